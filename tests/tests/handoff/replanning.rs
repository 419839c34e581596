//! Planning the rest of a day from a device's snapshot and a new forecast.

use matchplan::{Planned, Silent, plan};
use matchplan_runtime::{LoadError, Plan, PolicyKind, RequestId, Step};

use crate::support::brute_force::{Moment, NEVER, online_optimum_from};
use crate::support::drive::{exact_value_from, match_rates};
use crate::support::random::ordinary;
use crate::support::spec::Spec;
use crate::support::{
    Device, POLICIES, SHARE, SIGMAS, assert_at_least, device, plan_options, planned, sigmas,
};

/// The first step that a re-plan covers.
const NOON: u32 = 4;

#[derive(Clone, Copy)]
struct Case {
    old: PolicyKind,
    new: PolicyKind,
    returns: bool,
}

impl Case {
    fn all() -> impl Iterator<Item = Self> {
        let once = |old| POLICIES.map(|new| Self { old, new, returns: false });
        let prices = PolicyKind::Prices;
        POLICIES.into_iter().flat_map(once).chain([Self {
            old: prices,
            new: prices,
            returns: true,
        }])
    }

    fn forecast(self, seed: u64) -> Spec {
        let spec = ordinary([4, 12, 2, 3], seed).with_capacities(2);
        if self.returns { spec.with_returns(3, seed) } else { spec }
    }

    /// Plays a morning after which one unit is held, one offline, and any that can return away.
    fn morning<'a>(self, plan: &'a Plan<'a>) -> Device<'a> {
        let (mut device, units) = (device(plan, 5), self.forecast(1).units());
        device.hold(units[0]).unwrap();
        device.set_offline(units[2]).unwrap();
        if self.returns {
            device.set_return(units[3], Step(NOON + 3)).unwrap();
        }
        let _ = device.dispatch(Step(NOON - 1), RequestId(0)).unwrap();
        device
    }

    fn replan(self, device: &Device<'_>) -> Planned {
        let rest = self.forecast(2).instance().resumed_from(&snapshot(device, 1)).unwrap();
        plan(&rest, &plan_options(self.new), &Silent).unwrap()
    }
}

fn snapshot(device: &Device<'_>, sequence: u32) -> Vec<u8> {
    device.save(sequence, &mut vec![0; device.plan().snapshot_bytes()]).unwrap().to_vec()
}

fn noon(spec: &Spec, device: &Device<'_>) -> Moment {
    let free_from = spec.units().into_iter().map(|unit| {
        let status = device.status(unit).unwrap();
        if status.held || status.offline { NEVER } else { status.back_at.0 }
    });
    Moment { step: NOON, free_from: free_from.collect() }
}

#[track_caller]
fn assert_same_state(spec: &Spec, found: &Device<'_>, expected: &Device<'_>) {
    assert_eq!(found.step(), expected.step());
    for unit in spec.units() {
        assert_eq!(found.status(unit), expected.status(unit), "{unit:?}");
    }
}

#[test]
fn a_replan_keeps_bookings_offline_units_and_return_times() {
    for case in Case::all() {
        let spec = case.forecast(1);
        let old = planned(&spec, case.old);
        let old = Plan::load(&old.bytes).unwrap();
        let before = case.morning(&old);
        let new = case.replan(&before);
        let new = Plan::load(&new.bytes).unwrap();
        assert!(new.is_replan() && !old.is_replan());
        let mut after = device(&new, 0);
        assert_same_state(&spec, &after, &before);
        after.hold(spec.units()[5]).unwrap();
        after.new_day();
        assert_same_state(&spec, &after, &before);
    }
}

#[test]
fn a_replan_earns_its_share_of_what_is_left() {
    const DAYS: u32 = 100_000;
    for case in Case::all().filter(|case| case.old == case.new) {
        let old = planned(&case.forecast(1), case.old);
        let old = Plan::load(&old.bytes).unwrap();
        let (before, spec) = (case.morning(&old), case.forecast(2));
        let (start, replanned) = (noon(&spec, &before), case.replan(&before));
        let new = Plan::load(&replanned.bytes).unwrap();
        let best = online_optimum_from(&spec, &start);
        // A bound that forgot the morning or its commitments would be far higher.
        assert!((best..1.2 * best).contains(&replanned.solution.upper_bound));
        if case.new == PolicyKind::Prices {
            let earned = exact_value_from(&spec, device(&new, 0), start);
            assert_at_least(earned, replanned.guaranteed_value.max(0.97 * best));
            let error = (replanned.expected.mean() - earned).abs();
            assert!(error <= SIGMAS * replanned.expected.standard_error());
        } else {
            assert_at_least(replanned.guaranteed_value, (SHARE - 1e-6) * best);
            let rates = match_rates(&spec, &new, &start, DAYS);
            for (rate, x) in rates.into_iter().zip(&replanned.solution.x) {
                assert!(sigmas(rate, SHARE * x, DAYS) > -SIGMAS, "{rate} of {x}");
            }
        }
    }
}

#[test]
fn a_replan_accepts_the_old_plans_later_snapshots_but_not_earlier_ones() {
    for case in Case::all() {
        let spec = case.forecast(1);
        let old = planned(&spec, case.old);
        let old = Plan::load(&old.bytes).unwrap();
        let mut running = case.morning(&old);
        let new = case.replan(&running);
        let new = Plan::load(&new.bytes).unwrap();
        // The device goes on working while the new plan is made.
        let _ = running.dispatch(Step(NOON + 1), RequestId(1)).unwrap();
        running.hold(spec.units()[4]).unwrap();
        running.set_online(spec.units()[2]).unwrap();

        let mut switched = device(&new, 0);
        assert_eq!(switched.restore(&snapshot(&running, 7)), Ok(7));
        assert_same_state(&spec, &switched, &running);
        assert_eq!(switched.restore(&snapshot(&device(&old, 0), 8)), Err(LoadError::WrongPlan));
        assert_eq!(running.restore(&snapshot(&switched, 9)), Err(LoadError::WrongPlan));
        assert_same_state(&spec, &switched, &running);
    }
}

#[test]
fn a_snapshot_of_another_fleet_or_day_is_refused() {
    let spec = ordinary([4, 12, 2, 3], 1);
    let planned = planned(&spec, PolicyKind::TwoPick);
    let saved = snapshot(&device(&Plan::load(&planned.bytes).unwrap(), 0), 1);
    assert!(spec.instance().resumed_from(&saved).is_ok());
    for other in [
        ordinary([5, 12, 2, 3], 1),
        ordinary([4, 13, 2, 3], 1),
        spec.clone().with_capacities(2),
        spec.with_returns(2, 1),
    ] {
        assert!(other.instance().resumed_from(&saved).is_err());
    }
}
