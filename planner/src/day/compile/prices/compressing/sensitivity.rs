//! How much an error in a unit's price matters, at each of its pairings.
//!
//! An error δ changes a decision only if it passes the gap g to the best other choice, and then
//! loses g, which is at most δ² / g. So the weight to give δ², the pairing's *sensitivity*, is the
//! mean of p / g over the days on which its unit is free, where p is the request's probability.

use wide::f32x8;

use crate::day::compile::prices::tuning::lanes::{VECTORS, mask, sum};
use crate::day::compile::prices::tuning::{Contest, Model, Observer, Tuned, simulate};
use crate::random::{self, Purpose};

/// Blocks of days. The result only weighs errors against each other, so a rough one will do.
const BLOCKS: u64 = 2;
/// Gaps count as at least this share of the value, so that a tie does not outweigh all else.
const LEAST_GAP: f32 = 0.03;
/// A unit that is never free in the sample may be after a cancellation.
const TAKEN_DAY_WEIGHT: f32 = 0.005;

/// The step and sensitivity of each of a unit's pairings, in order of time.
pub(super) type UnitSensitivities = Vec<(u32, f32)>;

struct Sensitivities<'a> {
    model: &'a Model<'a>,
    costs: &'a [f32],
    pairings: Vec<f32>,
}

/// The sensitivities of each unit, up to a common factor.
pub(super) fn measure(model: &Model<'_>, tuned: &Tuned, seed: u64) -> Vec<UnitSensitivities> {
    let costs = &tuned.worth.cost;
    let mut sensitivities = Sensitivities { model, costs, pairings: vec![0.0; model.pairings()] };
    for block in 0..BLOCKS {
        let seed = random::derive(seed, Purpose::Tuning, block);
        simulate(model, costs, &tuned.scarcity, seed, &mut sensitivities);
    }
    let mut units = vec![Vec::new(); model.units()];
    for step in 0..model.instance.steps() {
        for (pairing, unit) in
            model.instance.edges_in(step).flat_map(|edge| model.pairings_and_units(edge))
        {
            units[unit].push((step as u32, sensitivities.pairings[pairing]));
        }
    }
    units
}

impl Observer for Sensitivities<'_> {
    fn contest(&mut self, demand: usize, contest: &Contest, free: &[u64]) {
        let model = self.model;
        for edge in model.instance.edges_of(demand) {
            let least_gap = f32x8::splat((LEAST_GAP * model.value[edge]).max(1e-20));
            for (pairing, unit) in model.pairings_and_units(edge) {
                let own = f32x8::splat(model.value[edge] - self.costs[pairing]);
                let mut sensitivity = f32x8::ZERO;
                for vector in 0..VECTORS {
                    let (best, second) = (contest.best[vector], contest.second[vector]);
                    let gap = (own - own.simd_eq(best).select(second, best)).abs();
                    let weight =
                        mask(free[unit], vector).select(f32x8::ONE, f32x8::splat(TAKEN_DAY_WEIGHT));
                    sensitivity += weight / (gap + least_gap);
                }
                self.pairings[pairing] +=
                    model.instance.probability[demand] as f32 * sum(sensitivity);
            }
        }
    }
}
