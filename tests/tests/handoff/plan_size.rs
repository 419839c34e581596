//! Plans are small on any shape of instance, and being small does not make them wrong.

use matchplan::{Planned, Silent, optimum};
use matchplan_runtime::{Plan, PolicyKind, Reason, RequestId, Step};
use rand::RngExt;
use rand::seq::index;

use crate::support::drive::{decide, exact_value, offer};
use crate::support::marginals::{Rule, chances, picks};
use crate::support::random::{hostile, ordinary, seeded};
use crate::support::spec::{Request, Spec};
use crate::support::{Device, SIGMAS, device, plan_options, planned_with, sigmas};

const PROBES: u32 = 400;

fn stripped(spec: &Spec, policy: PolicyKind, prices_only: bool) -> Planned {
    let mut options = plan_options(policy);
    (options.strip, options.prices_only) = (true, prices_only);
    planned_with(spec, &options)
}

/// Holds a two-pick plan to its budget, and each of its requests to the paper's rule.
fn check_two_pick(spec: &Spec) {
    let planned = stripped(spec, PolicyKind::TwoPick, false);
    let edges = planned.solution.x.iter().filter(|&&x| x > 0.0).count();
    let requests = spec.steps.iter().flatten().count();
    let (size, budget) = (planned.bytes.len(), 12 * edges + 16 * requests + 64);
    assert!(size <= budget, "{size} bytes of {budget}: {edges} edges, {requests} requests");

    let plan = Plan::load(&planned.bytes).unwrap();
    let mut device = device(&plan, 1);
    for (demands, step) in picks(spec, &planned.solution.x).iter().zip(0..) {
        for (demand, picks) in demands {
            let mut served = vec![0.0; picks.len()];
            for _ in 0..PROBES {
                device.new_day();
                if let Some(unit) = decide(&mut device, step, demand).unit() {
                    let pick = picks.iter().position(|pick| pick.unit == spec.position(unit));
                    served[pick.expect("an edge without x")] += 1.0 / f64::from(PROBES);
                }
            }
            for (rate, chance) in served.into_iter().zip(chances(picks, |_| true, Rule::Paper)) {
                let distance = sigmas(rate, chance, PROBES).abs();
                assert!(distance < SIGMAS, "{rate} for {chance} in step {step}, {demand:?}");
            }
        }
    }
    assert_other_requests_are_not_planned(spec, &mut device);
}

fn assert_other_requests_are_not_planned(spec: &Spec, device: &mut Device<'_>) {
    device.new_day();
    for (demands, step) in spec.demands().iter().zip(0..) {
        for id in (0..device.plan().requests()).map(RequestId) {
            if demands.iter().all(|demand| demand.id != id) {
                let reason = device.dispatch(Step(step), id).unwrap().reason();
                assert_eq!(reason, Reason::NotPlanned, "step {step}, {id:?}");
            }
        }
    }
}

/// `count(step)` requests in each step, named from among `ids`, with one or two edges each.
fn sparse(steps: usize, ids: usize, count: impl Fn(usize) -> usize) -> Spec {
    let (mut random, mut spec) = (seeded(ids as u64), Spec::new(2 * steps.min(60)));
    for step in 0..steps {
        let names = index::sample(&mut random, ids, count(step));
        let request = |name| {
            let degree = random.random_range(1..=2);
            let reached = index::sample(&mut random, spec.fleet.len(), degree).into_iter();
            let values: Vec<_> = reached.map(|r| (r, random.random_range(1.0..2.0))).collect();
            Request::new(name, 0.5 / count(step) as f64, &values)
        };
        let requests = names.into_iter().map(request).collect();
        spec.steps.push(requests);
    }
    spec
}

fn crowded_steps() -> [Spec; 4] {
    [
        sparse(14, 3000, |step| 3 * step + 1),
        sparse(14, 60, |step| 40 - 3 * step),
        sparse(10, 500, |_| 16),
        sparse(300, 400, |step| if step % 50 == 7 { 40 } else { 0 }),
    ]
}

#[test]
fn tiny_two_pick_plans_keep_the_budget() {
    let mut empty = Spec::new(1);
    empty.steps.push(Vec::new());
    check_two_pick(&empty);
    check_two_pick(&Spec::new(1).then(1.0, &[]));
    check_two_pick(&Spec::new(1).then(1.0, &[(0, 1.0)]));
    check_two_pick(&Spec::new(20_000).then(0.5, &[(19_999, 1.0)]));
    (0..10).for_each(|seed| check_two_pick(&hostile(seed)));
}

#[test]
fn empty_steps_cost_a_two_pick_plan_nothing() {
    check_two_pick(&sparse(1000, 1, |step| usize::from(step == 999)));
    check_two_pick(&sparse(1000, 5, |step| usize::from(step % 97 == 0)));
    check_two_pick(&sparse(1000, 300, |step| if (500..520).contains(&step) { 3 } else { 0 }));
}

#[test]
fn a_new_request_id_in_every_step_keeps_the_two_pick_budget() {
    let mut names = 0..;
    let rename = |request: &mut Request| request.name = names.next().unwrap().to_string();
    check_two_pick(&sparse(300, 1, |_| 1).with_requests(rename));
}

#[test]
fn up_to_forty_requests_a_step_from_many_ids_keep_the_two_pick_budget() {
    crowded_steps().iter().for_each(check_two_pick);
    check_two_pick(&ordinary([30, 60, 3, 10], 1));
}

#[test]
fn prices_find_the_values_of_requests_drawn_from_many_ids() {
    for spec in crowded_steps() {
        let planned = stripped(&spec, PolicyKind::Prices, false);
        let plan = Plan::load(&planned.bytes).unwrap();
        for (demands, step) in spec.demands().iter().zip(0..) {
            for demand in demands {
                let forecast = decide(&mut device(&plan, 0), step, demand);
                assert_eq!(forecast, offer(&mut device(&plan, 0), step, demand));
            }
        }
        assert_other_requests_are_not_planned(&spec, &mut device(&plan, 0));
    }
}

#[test]
fn equal_value_lists_are_stored_once() {
    // The same two lists of 40 values come under ever new names, so no two steps are alike.
    let lists = ordinary([40, 1, 2, 40], 1).steps.remove(0);
    let mut names = 0..;
    let spec = Spec { steps: vec![lists; 50], ..Spec::new(40) }
        .with_requests(|request| request.name = names.next().unwrap().to_string());
    let [whole, prices] =
        [false, true].map(|only| stripped(&spec, PolicyKind::Prices, only).bytes.len());
    // Each copy of a list would take at least 160 bytes. A request needs only to point to one.
    assert!(whole - prices <= 2 * 40 * 8 + 100 * 24, "{whole} bytes against {prices}");
}

#[test]
fn prices_take_far_less_than_a_number_for_each_step_of_a_long_day() {
    let (resources, steps) = (8, 1500);
    let spec = ordinary([resources, steps, 1, 4], 1).with_requests(|r| r.probability /= 30.0);
    let planned = stripped(&spec, PolicyKind::Prices, true);
    assert!(planned.bytes.len() < 4 * resources * steps / 20, "{} bytes", planned.bytes.len());
    let earned = exact_value(&spec, &planned);
    let best = optimum(&spec.instance(), &Silent).unwrap();
    assert!(earned >= 0.99 * best, "{earned} of {best}");
}
