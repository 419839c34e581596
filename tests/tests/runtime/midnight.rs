//! Units that are still out when a day ends.

use std::num::NonZeroU32;

use matchplan::{Edge, InstanceBuilder, PlanOptions, Silent};
use matchplan_runtime::{
    Amount, Candidate, Dispatcher, Error, Plan, PolicyKind, RequestId, ResourceId, Step, Unit,
};

use crate::v1;

const CAB: Unit = ResourceId(0).unit(0);

/// A plan for one cab, with a job of 12 steps forecast for the last step.
fn planned(steps: u32, step_seconds: Option<u32>) -> Vec<u8> {
    let mut builder = InstanceBuilder::new();
    let cab = builder.resource("cab").unwrap();
    if let Some(seconds) = step_seconds {
        builder.clock(0, seconds);
    }
    for step in 0..steps {
        builder.step(&format!("t{step}")).unwrap();
    }
    builder.request("job", 0.5, [Edge::new(cab, 10.0).busy_for(12)]).unwrap();
    let mut options = PlanOptions::default();
    options.policy = Some(PolicyKind::Prices);
    matchplan::plan(&builder.build().unwrap(), &options, &Silent).unwrap().bytes
}

fn started<'a>(plan: &'a Plan<'a>) -> Dispatcher<'a, Vec<u8>> {
    let mut device = Dispatcher::with_memory(plan, vec![0; plan.state_bytes()], 0).unwrap();
    device.carry_to_day(100).unwrap();
    device
}

#[test]
fn a_two_hour_job_from_23_50_keeps_its_cab_until_01_50() {
    let bytes = planned(144, Some(600));
    let plan = Plan::load(&bytes).unwrap();
    let at = |hour: u32, minute: u32| plan.clock().unwrap().step_at(3600 * hour + 60 * minute);
    let mut device = started(&plan);
    assert_eq!(device.dispatch(at(23, 50).unwrap(), RequestId(0)).unwrap().unit(), Some(CAB));
    let job = Candidate::new(CAB.resource, Amount::MAX).busy_for(NonZeroU32::MIN);
    for (step, sent) in [(at(0, 2), None), (at(1, 49), None), (at(1, 50), Some(CAB))] {
        device.carry_to_day(101).unwrap();
        assert_eq!(device.offer(step.unwrap(), [job]).unwrap().unit(), sent);
    }
}

#[test]
fn a_return_moves_by_the_time_that_has_passed() {
    // The plan's steps and their seconds, the days that pass, and the return before and after.
    let cases = [
        (8, Some(3600), 1, 23, 0), // The cab comes back in hours that have no plan.
        (8, Some(3600), 1, 26, 2),
        (8, Some(3600), 2, 51, 3),
        (8, Some(3600), u32::MAX - 100, u32::MAX, 0),
        (8, Some(7000), 1, 13, 1), // It is back 4,600 seconds into the day, within step 0.
        (8, None, 1, 11, 3),
    ];
    for (steps, seconds, days, before, after) in cases {
        let bytes = planned(steps, seconds);
        let plan = Plan::load(&bytes).unwrap();
        let mut device = started(&plan);
        device.set_return(CAB, Step(before)).unwrap();
        device.carry_to_day(100 + days).unwrap();
        assert_eq!(device.status(CAB).unwrap().back_at, Step(after), "from step {before}");
    }
}

#[test]
fn held_and_offline_units_stay_so() {
    for name in ["two-pick.plan", "prices.plan", "returns.plan"] {
        let bytes = v1(name);
        let plan = Plan::load(&bytes).unwrap();
        let (mut device, other) = (started(&plan), ResourceId(1).unit(0));
        device.hold(CAB).unwrap();
        device.set_offline(other).unwrap();
        device.carry_to_day(101).unwrap();
        assert!(device.status(CAB).unwrap().held && device.status(other).unwrap().offline);
        assert_eq!((device.carry_to_day(100), device.day()), (Err(Error::BackInTime), 101));
    }
}

#[test]
fn a_replan_keeps_its_commitments_for_its_one_day() {
    let bytes = v1("replan.plan");
    let plan = Plan::load(&bytes).unwrap();
    let mut device = started(&plan);
    let fresh = Dispatcher::with_memory(&plan, vec![0; plan.state_bytes()], 0).unwrap();
    assert_eq!((device.step(), device.status(CAB)), (fresh.step(), fresh.status(CAB)));
    assert_eq!(device.carry_to_day(101), Err(Error::ReplanOver));
}
