//! Turning any solver's output into a feasible x and a valid bound, in time linear in the edges.
//!
//! For any λ ≥ 0, the LP is worth at most Σ_k p_k λ_k + Σ_i capacity_i V_i(0), where V comes from
//! `recursion` with the gain (z)⁺.

use super::recursion::{allocate, fleet_worth};
use super::{Solution, Solver, Stop, both};
use crate::day::instance::Instance;
use crate::day::instance::supply::Supply;

/// An edge with x / p below this is a solver's noise, and would only take up flash.
const DUST: f64 = 1e-7;

pub(super) fn gap(value: f64, bound: f64) -> f64 {
    if bound > 0.0 { (1.0 - value / bound).max(0.0) } else { 0.0 }
}

/// The best feasible x and the best bound seen so far.
pub(super) struct Certificate<'a> {
    pub(super) instance: &'a Instance,
    pub(super) supply: &'a Supply,
    x: Vec<f64>,
    value: f64,
    duals: Vec<f64>,
    bound: f64,
}

impl<'a> Certificate<'a> {
    pub(super) fn new(instance: &'a Instance, supply: &'a Supply) -> Self {
        let (x, duals) = (vec![0.0; instance.edge_count()], vec![0.0; instance.demands()]);
        let bound = upper_bound(instance, supply, &duals);
        Self { instance, supply, x, value: 0.0, duals, bound }
    }

    pub(super) fn gap(&self) -> f64 {
        gap(self.value, self.bound)
    }

    /// Repairs `x` and bounds by `duals`, and keeps whichever improves. Either may hold anything.
    pub(super) fn submit(&mut self, mut x: Vec<f64>, mut duals: Vec<f64>) {
        let Self { instance, supply, .. } = *self;
        let (value, bound) = both(
            instance,
            || {
                repair(instance, supply, &mut x);
                x.iter().zip(&instance.value).map(|(x, w)| x * w).sum::<f64>()
            },
            || {
                for (demand, dual) in duals.iter_mut().enumerate() {
                    // `max` also turns NaN into 0. A λ above every value only loosens the bound.
                    *dual = dual.max(0.0).min(instance.best_value(demand));
                }
                upper_bound(instance, supply, &duals)
            },
        );
        if value > self.value {
            (self.x, self.value) = (x, value);
        }
        if bound < self.bound {
            (self.duals, self.bound) = (duals, bound);
        }
    }

    pub(super) fn into_solution(self, solver: Solver, stop: Stop) -> Solution {
        let Self { x, value, duals, bound, .. } = self;
        // At the optimum the two can cross by a rounding error.
        Solution { lp_value: value, upper_bound: bound.max(value), x, solver, stop, duals }
    }
}

fn upper_bound(instance: &Instance, supply: &Supply, duals: &[f64]) -> f64 {
    let requests: f64 = instance.probability.iter().zip(duals).map(|(p, dual)| p * dual).sum();
    requests + fleet_worth(instance, supply, duals, |_, _, surplus| surplus.max(0.0))
}

/// Makes `x` feasible by lowering it, which breaks no constraint, then uses any room that is left.
fn repair(instance: &Instance, supply: &Supply, x: &mut [f64]) {
    let mut free_at = vec![0.0; x.len()];
    let free = allocate(instance, supply, x, |demand, free, x| {
        let p = instance.probability[demand];
        let mut total = 0.0;
        for edge in instance.edges_of(demand) {
            free_at[edge] = free[instance.resource_of(edge)].max(0.0);
            let lowered = x[edge].max(0.0).min(p * free_at[edge].min(1.0));
            x[edge] = if lowered > DUST * p { lowered } else { 0.0 };
            total += x[edge];
        }
        if total > p {
            x[instance.edges_of(demand)].iter_mut().for_each(|x| *x *= p / total);
        }
    });
    if !instance.has_returns() {
        fill(instance, &free_at, free, x);
    }
}

/// Raises x where both its request and its resource have room. Going backward, `spare` is what
/// each resource can give without breaking the constraint of any later edge.
fn fill(instance: &Instance, free_at: &[f64], mut spare: Vec<f64>, x: &mut [f64]) {
    let mut order = Vec::new();
    for step in (0..instance.steps()).rev() {
        for demand in instance.demands_of(step) {
            let p = instance.probability[demand];
            let mut unserved = p - x[instance.edges_of(demand)].iter().sum::<f64>();
            if unserved <= 0.0 {
                continue;
            }
            order.clear();
            order.extend(
                instance.edges_of(demand).filter(|&e| spare[instance.resource_of(e)] > 0.0),
            );
            order.sort_by(|&a, &b| instance.value[b].total_cmp(&instance.value[a]));
            for &edge in &order {
                let spare = &mut spare[instance.resource_of(edge)];
                let room = unserved.min(*spare).min(p * free_at[edge] - x[edge]);
                if room > 0.0 && x[edge] + room > DUST * p {
                    x[edge] += room;
                    unserved -= room;
                    *spare -= room;
                }
            }
        }
        for demand in instance.demands_of(step) {
            for edge in instance.edges_of(demand).filter(|&edge| x[edge] > 0.0) {
                let spare = &mut spare[instance.resource_of(edge)];
                *spare = spare.min(free_at[edge] - x[edge] / instance.probability[demand]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate;

    #[test]
    fn nonsense_from_a_solver_still_gives_a_true_certificate() {
        let instance = generate::gap_instance();
        let supply = Supply::of(&instance);
        let mut certificate = Certificate::new(&instance, &supply);
        certificate.submit(vec![9.0, f64::NAN, -1.0, f64::INFINITY], vec![f64::NAN, -5.0, 1e300]);
        assert_eq!(certificate.x, [0.5, 0.0, 0.0, 1.0]);
        assert_eq!((certificate.value, certificate.bound), (1.5, 2.0));
    }
}
