//! How much an error in each slot's price matters.
//!
//! An error δ changes a decision only if it passes the gap g to the best other choice, and then
//! loses g, which is at most δ² / g. So a slot's stake is the mean of p / g over the days on which
//! its unit is free.

use wide::f32x8;

use super::days::{self, Contest, Observer, VECTORS, mask, sum};
use super::market::Market;
use super::tune::Tuned;
use crate::random::{self, Purpose};

/// Blocks of days. Stakes only weigh errors against each other, so rough ones will do.
const BLOCKS: u64 = 2;
/// Gaps count as at least this share of the value, so that a tie does not outweigh all else.
const LEAST_GAP: f32 = 0.03;
/// A unit that is never free in the sample may be after a cancellation.
const TAKEN_DAY_WEIGHT: f32 = 0.005;

/// The step and stake of each of a unit's slots, in order of time.
pub(super) type UnitStakes = Vec<(u32, f32)>;

struct Stakes<'a> {
    market: &'a Market<'a>,
    costs: &'a [f32],
    slots: Vec<f32>,
}

/// The stakes of each unit, up to a common factor.
pub(super) fn measure(market: &Market<'_>, tuned: &Tuned, seed: u64) -> Vec<UnitStakes> {
    let costs = &tuned.worth.cost;
    let mut stakes = Stakes { market, costs, slots: vec![0.0; market.slots()] };
    for block in 0..BLOCKS {
        let seed = random::derive(seed, Purpose::Tuning, block);
        days::simulate(market, costs, &tuned.scarcity, seed, &mut stakes);
    }
    let mut units = vec![Vec::new(); market.units()];
    for step in 0..market.instance.steps() {
        for (slot, unit) in market.instance.edges_in(step).flat_map(|edge| market.copies(edge)) {
            units[unit].push((step as u32, stakes.slots[slot]));
        }
    }
    units
}

impl Observer for Stakes<'_> {
    fn contest(&mut self, demand: usize, contest: &Contest, free: &[u64]) {
        let market = self.market;
        for edge in market.instance.edges_of(demand) {
            let least_gap = f32x8::splat((LEAST_GAP * market.value[edge]).max(1e-20));
            for (slot, unit) in market.copies(edge) {
                let own = f32x8::splat(market.value[edge] - self.costs[slot]);
                let mut stake = f32x8::ZERO;
                for vector in 0..VECTORS {
                    let (best, second) = (contest.best[vector], contest.second[vector]);
                    let gap = (own - own.simd_eq(best).select(second, best)).abs();
                    let weight =
                        mask(free[unit], vector).select(f32x8::ONE, f32x8::splat(TAKEN_DAY_WEIGHT));
                    stake += weight / (gap + least_gap);
                }
                self.slots[slot] += market.instance.probability[demand] as f32 * sum(stake);
            }
        }
    }
}
