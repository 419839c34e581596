//! LP-Match's constraints as the paper prints them, with no running variables.

use matchplan::Solution;

use super::assert_close;
use super::spec::Spec;

/// The rounding of a sum of floats, as a share of a request's probability.
const ROUNDING: f64 = 1e-11;

/// x meets every constraint, is worth `lp_value`, and lies under `upper_bound`.
#[track_caller]
pub(crate) fn assert_feasible(spec: &Spec, solution: &Solution) {
    let x = &solution.x;
    assert_eq!(x.len(), spec.values().len());
    // For each resource, the step, busy time and x of its edges so far.
    let mut history = vec![Vec::<(u32, Option<u32>, f64)>::new(); spec.fleet.len()];
    for (demands, step) in spec.demands().iter().zip(0..) {
        for demand in demands {
            let p = demand.probability;
            let served: f64 = demand.edges.iter().map(|&(edge, _)| x[edge]).sum();
            assert!(served <= p * (1.0 + ROUNDING), "step {step} serves {served} of {p}");
            for &(edge, link) in &demand.edges {
                let away = history[link.resource].iter().filter(|&&(since, busy, _)| {
                    since < step && busy.is_none_or(|busy| step < since + busy)
                });
                let capacity = f64::from(spec.fleet[link.resource].capacity);
                let limit = p * (capacity - away.map(|&(.., x)| x).sum::<f64>() + ROUNDING);
                assert!((0.0..=limit).contains(&x[edge]), "x[{edge}] = {} of {limit}", x[edge]);
                history[link.resource].push((step, link.busy, x[edge]));
            }
        }
    }
    assert_close(solution.lp_value, spec.income(x), 1e-10);
    assert!(solution.lp_value <= solution.upper_bound);
}
