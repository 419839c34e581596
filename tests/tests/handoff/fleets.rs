//! Capacities, shifts and resources that come back.

use matchplan::{Silent, Solver, optimum};
use matchplan_runtime::{Error, Plan, PolicyKind, RequestId, ResourceId, Step};

use crate::support::brute_force::online_optimum;
use crate::support::drive::exact_value;
use crate::support::lp::assert_feasible;
use crate::support::random::{hostile, ordinary};
use crate::support::spec::{Link, Spec};
use crate::support::{Device, SOLVERS, assert_at_least, assert_close, device, planned, solved};

/// Every combination of the three features.
fn variants(base: &Spec, seed: u64) -> impl Iterator<Item = Spec> {
    (1..8).map(move |features| {
        let spec = base.clone();
        let spec = if features & 1 != 0 { spec.with_capacities(2) } else { spec };
        let spec = if features & 2 != 0 { spec.with_shifts(seed) } else { spec };
        if features & 4 != 0 { spec.with_returns(3, seed) } else { spec }
    })
}

#[test]
fn optimum_and_both_bounds_agree_with_brute_force() {
    for seed in 0..24 {
        let base = if seed % 2 == 0 { ordinary([3, 9, 2, 2], seed) } else { hostile(seed) };
        for spec in variants(&base, seed) {
            let best = online_optimum(&spec);
            assert_close(optimum(&spec.instance(), &Silent).unwrap(), best, 1e-12);
            for solver in SOLVERS {
                let solution = solved(&spec, solver);
                assert_feasible(&spec, &solution);
                assert_at_least(solution.upper_bound, best);
                assert!(solution.gap() <= 1e-3, "{solver:?}, seed {seed}: {}", solution.gap());
            }
        }
    }
}

#[test]
fn prices_stay_near_the_online_optimum() {
    let mut shares = Vec::new();
    for seed in 0..3 {
        for spec in variants(&ordinary([3, 10, 2, 2], seed), seed) {
            let planned = planned(&spec, None);
            let (earned, best) = (exact_value(&spec, &planned), online_optimum(&spec));
            assert_at_least(earned, planned.guaranteed_value);
            assert_at_least(best, earned);
            assert_at_least(earned, 0.97 * best);
            shares.push(earned / best);
        }
    }
    assert_at_least(shares.iter().sum::<f64>() / shares.len() as f64, 0.99);
}

#[test]
fn a_capacity_is_worth_as_much_as_that_many_copies() {
    for base in [ordinary([1, 12, 2, 1], 1), ordinary([1, 12, 2, 1], 2).with_returns(6, 2)] {
        let copied = Spec { fleet: Spec::new(3).fleet, ..base.clone() }.with_requests(|request| {
            request.links = (0..3).map(|resource| Link { resource, ..request.links[0] }).collect();
        });
        let pooled = base.with_capacities(3);
        let [pooled_lp, copied_lp] = [&pooled, &copied].map(|s| solved(s, Solver::Exact).lp_value);
        assert_close(pooled_lp, copied_lp, 1e-7);
        assert_close(optimum(&pooled.instance(), &Silent).unwrap(), online_optimum(&copied), 1e-12);
    }
}

#[test]
fn the_lp_is_exact_for_one_resource_that_returns() {
    for seed in 0..10 {
        let spec = ordinary([1, 15, 2, 1], seed).with_returns(4, seed);
        assert_close(solved(&spec, Solver::Exact).lp_value, online_optimum(&spec), 1e-7);
    }
}

/// One resource, and a sure request in each of six steps, each richer than all later ones.
fn shuttle(busy: Option<u32>) -> Spec {
    let values = [243.0, 81.0, 27.0, 9.0, 3.0, 1.0];
    let spec = values.into_iter().fold(Spec::new(1), |spec, value| spec.then(1.0, &[(0, value)]));
    spec.with_links(|link| link.busy = busy)
}

fn steps_served(device: &mut Device<'_>, from: u32) -> Vec<u32> {
    let serves = |&step: &u32| device.dispatch(Step(step), RequestId(0)).unwrap().unit().is_some();
    (from..6).filter(serves).collect()
}

#[test]
fn a_resource_is_free_again_exactly_after_its_busy_time() {
    for (busy, steps, value) in [
        (1, &[0, 1, 2, 3, 4, 5][..], 364.0),
        (2, &[0, 2, 4], 273.0),
        (5, &[0, 5], 244.0),
        (6, &[0], 243.0),
        (u32::MAX, &[0], 243.0),
    ] {
        let spec = shuttle(Some(busy));
        let planned = planned(&spec, None);
        assert_close(planned.solution.lp_value, value, 1e-7);
        assert_eq!(optimum(&spec.instance(), &Silent).unwrap(), value);
        assert_eq!(steps_served(&mut device(&Plan::load(&planned.bytes).unwrap(), 0), 0), steps);
    }
}

#[test]
fn a_shift_includes_its_start_but_not_its_end() {
    for (shift, steps) in [((1, 4), &[1, 2, 3][..]), ((4, 2), &[0, 1, 4, 5]), ((3, 3), &[])] {
        let mut spec = shuttle(Some(1));
        spec.fleet[0].shift = Some(shift);
        let planned = planned(&spec, PolicyKind::Prices);
        let plan = Plan::load(&planned.bytes).unwrap();
        assert_eq!(steps_served(&mut device(&plan, 0), 0), steps);
        let on_shift = (0..9).filter(|&step| plan.is_on_shift(ResourceId(0), Step(step)));
        assert_eq!(on_shift.collect::<Vec<_>>(), steps);
    }
}

#[test]
fn a_real_return_replaces_the_planned_one() {
    let planned = planned(&shuttle(Some(3)), None);
    let plan = Plan::load(&planned.bytes).unwrap();
    for (back, steps) in [(1, &[1, 4][..]), (3, &[3]), (5, &[5]), (100, &[])] {
        let mut device = device(&plan, 0);
        let unit = device.dispatch(Step(0), RequestId(0)).unwrap().unit().unwrap();
        assert_eq!(device.status(unit).unwrap().back_at, Step(3));
        device.set_return(unit, Step(back)).unwrap();
        assert_eq!(steps_served(&mut device, 1), steps);
    }
}

#[test]
fn a_resource_that_serves_once_cannot_return() {
    let planned = planned(&shuttle(None), None);
    let plan = Plan::load(&planned.bytes).unwrap();
    assert_eq!(
        device(&plan, 0).set_return(ResourceId(0).unit(0), Step(1)),
        Err(Error::NeedsReturns)
    );
}
