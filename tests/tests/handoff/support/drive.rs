//! Driving the real runtime: over every state that it can reach, or over random days.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use matchplan::Planned;
use matchplan_runtime::{Amount, Candidate, Decision, Plan, PolicyKind, ResourceId, Step};
use rand::RngExt;

use super::brute_force::Moment;
use super::marginals::{Rule, marginals};
use super::random::{Random, seeded};
use super::spec::{Demand, Link, Spec};
use super::{Device, device};

/// What a tick of a prices plan is worth.
pub(crate) fn tick(plan: &Plan<'_>) -> f64 {
    10f64.powi(plan.scale().unwrap().exponent())
}

pub(crate) fn amount(plan: &Plan<'_>, value: f64) -> Amount {
    Amount::from_ticks((value / tick(plan)).round() as u32)
}

/// Offers a demand with its values, as if they were known only now.
pub(crate) fn offer(device: &mut Device<'_>, step: u32, demand: &Demand) -> Decision {
    let plan = device.plan();
    let candidate = |&(_, link): &(usize, Link)| {
        let once = Candidate::new(ResourceId(link.resource as u32), amount(plan, link.value));
        link.busy.and_then(NonZeroU32::new).map_or(once, |steps| once.busy_for(steps))
    };
    device.offer(Step(step), demand.edges.iter().map(candidate)).unwrap()
}

/// Decides a demand in whichever way the plan takes it.
pub(crate) fn decide(device: &mut Device<'_>, step: u32, demand: &Demand) -> Decision {
    if device.plan().is_prices_only() {
        offer(device, step, demand)
    } else {
        device.dispatch(Step(step), demand.id).unwrap()
    }
}

/// The demand that arrives in a step, if any.
pub(crate) fn arrival<'a>(demands: &'a [Demand], random: &mut Random) -> Option<&'a Demand> {
    let (draw, mut below): (f64, f64) = (random.random(), 0.0);
    demands.iter().find(|demand| {
        below += demand.probability;
        draw < below
    })
}

/// What a plan earns in a day, with no sampling.
///
/// Prices are deterministic, so the runtime itself is asked in every state. Two-pick's coins cannot
/// be enumerated from outside, so its value is the paper's rule's, to which `two_pick` holds it.
pub(crate) fn exact_value(spec: &Spec, planned: &Planned) -> f64 {
    let plan = Plan::load(&planned.bytes).unwrap();
    match plan.policy() {
        PolicyKind::Prices => exact_value_from(spec, device(&plan, 0), Moment::dawn(spec)),
        _ => spec.income(&marginals(spec, &planned.solution.x, Rule::Paper)),
    }
}

/// What a prices dispatcher earns from `start` on. Every match is checked to be allowed.
pub(crate) fn exact_value_from(spec: &Spec, device: Device<'_>, start: Moment) -> f64 {
    let first = start.step as usize;
    let mut reached = BTreeMap::from([(start, (1.0, device))]);
    let mut income = 0.0;
    for demands in &spec.demands()[first..] {
        for (now, (mass, device)) in std::mem::take(&mut reached) {
            let mut unchanged = mass;
            for demand in demands.iter().filter(|demand| demand.probability > 0.0) {
                let mut device = device.clone();
                let Some(unit) = decide(&mut device, now.step, demand).unit() else { continue };
                let ((_, link), flow) = (demand.edge_to(unit.resource), mass * demand.probability);
                income += flow * link.value;
                unchanged -= flow;
                let next = now.booking(spec.position(unit), link);
                reached.entry(next).or_insert((0.0, device)).0 += flow;
            }
            reached.entry(now.idle()).or_insert((0.0, device)).0 += unchanged;
        }
    }
    income
}

/// The share of random days on which each edge is matched. No unit may be matched while taken.
pub(crate) fn match_rates(spec: &Spec, plan: &Plan<'_>, start: &Moment, days: u32) -> Vec<f64> {
    let (mut device, mut random) = (device(plan, 1), seeded(2));
    let steps = spec.demands();
    let mut matches = vec![0; spec.values().len()];
    let mut free_from = Vec::new();
    for _ in 0..days {
        device.new_day();
        free_from.clone_from(&start.free_from);
        for (demands, step) in steps.iter().zip(0..).skip(start.step as usize) {
            let Some(demand) = arrival(demands, &mut random) else { continue };
            let Some(unit) = decide(&mut device, step, demand).unit() else { continue };
            let ((edge, link), from) =
                (demand.edge_to(unit.resource), &mut free_from[spec.position(unit)]);
            assert!(*from <= step, "{unit:?} is matched twice in step {step}");
            *from = link.busy.map_or(u32::MAX, |steps| step + steps);
            matches[edge] += 1;
        }
    }
    matches.into_iter().map(|count: u32| f64::from(count) / f64::from(days)).collect()
}

/// Every decision of some random days.
pub(crate) fn decisions(spec: &Spec, plan: &Plan<'_>, days: u32) -> Vec<Decision> {
    let (mut device, mut random) = (device(plan, 1), seeded(2));
    let steps = spec.demands();
    let mut decisions = Vec::new();
    for _ in 0..days {
        device.new_day();
        for (demands, step) in steps.iter().zip(0..) {
            decisions.extend(arrival(demands, &mut random).map(|d| decide(&mut device, step, d)));
        }
    }
    decisions
}
