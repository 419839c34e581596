//! The two recursions over the day. Forward, x gives how much of each resource is free. Backward,
//! the request prices λ give what each resource is worth:
//!
//! V_i(t) = V_i(t+1) + Σ_k p_k gain(w_ik − λ_k − cost_ik), where the cost is V_i(t+1), less
//! V_i(t+d) if i is back after d steps.

use crate::day::instance::Instance;
use crate::day::instance::supply::Supply;

/// Σ_i capacity_i V_i(0) under `gain(demand, edge, surplus)`, which is called once for each edge.
#[inline]
pub(super) fn fleet_worth(
    instance: &Instance,
    supply: &Supply,
    duals: &[f64],
    mut gain: impl FnMut(usize, usize, f64) -> f64,
) -> f64 {
    let mut worth = vec![0.0; instance.resources.len()];
    let mut worth_at = supply.per_edge();
    let mut gains = Vec::new();
    for step in (0..instance.steps()).rev() {
        gains.clear();
        for demand in instance.demands_of(step) {
            let (p, dual) = (instance.probability[demand], duals[demand]);
            gains.extend(instance.edges_of(demand).map(|edge| {
                let regained = supply.back(edge).map_or(0.0, |back| worth_at[back]);
                let cost = worth[instance.resource_of(edge)] - regained;
                p * gain(demand, edge, instance.value[edge] - dual - cost)
            }));
        }
        for (edge, gain) in instance.edges_in(step).zip(&gains) {
            worth[instance.resource_of(edge)] += gain;
        }
        if instance.has_returns() {
            instance.edges_in(step).for_each(|e| worth_at[e] = worth[instance.resource_of(e)]);
        }
    }
    supply.initial.iter().zip(&worth).map(|(units, worth)| units * worth).sum::<f64>()
        + supply.latecomers.iter().map(|&(edge, _)| worth_at[edge as usize]).sum::<f64>()
}

/// Goes through the day, letting `choose(demand, free, x)` set x on the demand's edges from each
/// resource's free units at the start of the step. Returns those that are free at the end.
#[inline]
pub(super) fn allocate(
    instance: &Instance,
    supply: &Supply,
    x: &mut [f64],
    mut choose: impl FnMut(usize, &[f64], &mut [f64]),
) -> Vec<f64> {
    let (mut free, mut entering) = (supply.initial.clone(), supply.entering());
    for step in 0..instance.steps() {
        if instance.has_returns() {
            instance.edges_in(step).for_each(|e| free[instance.resource_of(e)] += entering[e]);
        }
        instance.demands_of(step).for_each(|demand| choose(demand, &free, x));
        for edge in instance.edges_in(step) {
            free[instance.resource_of(edge)] -= x[edge];
            if let Some(back) = supply.back(edge) {
                entering[back] += x[edge];
            }
        }
    }
    free
}
