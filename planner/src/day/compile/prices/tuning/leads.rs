//! What simulated days say about each pairing: its *lead*, by how much it beats the best free
//! rival.
//!
//! That is the income that would be lost without its unit, and so what the unit's worth is made of.

use rayon::prelude::*;
use wide::f32x8;

use super::lanes::{DAYS, VECTORS, mask, sum};
use super::model::Model;
use super::scarcity::Scarcity;
use super::simulation::{Contest, Observer, simulate};

/// Each block in flight has sums for every pairing. This bounds their memory.
const PAIRINGS_IN_FLIGHT: usize = 4_000_000;

/// Days on which a resource is taken still say a little about what it would have been worth, and
/// are all there is to go on where it is almost never free.
const TAKEN_DAY_WEIGHT: f32 = 0.02;

/// Weighted sums over days for one pairing.
#[derive(Clone, Copy, Default)]
struct Sums {
    weight: f32,
    /// The weight of the days on which it would win, and by how much in all.
    wins: f32,
    lead: f32,
}

pub(super) struct Leads<'a> {
    model: &'a Model<'a>,
    costs: &'a [f32],
    pairings: Vec<Sums>,
    /// Bookings before each step.
    taken: Vec<u64>,
    days: usize,
}

impl<'a> Leads<'a> {
    /// Simulates a block of days for each seed. Blocks are added in order, whatever the threads.
    pub(super) fn gather(
        model: &'a Model<'a>,
        costs: &'a [f32],
        scarcity: &Scarcity,
        seeds: &[u64],
    ) -> Self {
        let empty = || Self {
            model,
            costs,
            pairings: vec![Sums::default(); model.pairings()],
            taken: vec![0; model.instance.steps()],
            days: DAYS,
        };
        let block = |&seed: &u64| {
            let mut leads = empty();
            simulate(model, costs, scarcity, seed, &mut leads);
            leads
        };
        let waves = seeds.chunks((PAIRINGS_IN_FLIGHT / model.pairings().max(1)).max(2));
        let blocks = waves.flat_map(|wave| wave.par_iter().map(block).collect::<Vec<_>>());
        blocks.reduce(Self::merged).unwrap_or_else(empty)
    }

    fn merged(mut self, other: Self) -> Self {
        for (sums, more) in self.pairings.iter_mut().zip(other.pairings) {
            sums.weight += more.weight;
            sums.wins += more.wins;
            sums.lead += more.lead;
        }
        self.taken.iter_mut().zip(other.taken).for_each(|(sum, more)| *sum += more);
        self.days += other.days;
        self
    }

    /// The pairing's mean lead over its rivals at a new `cost`, if it won on the same days.
    pub(super) fn gain(&self, pairing: usize, cost: f32) -> f32 {
        let Sums { weight, wins, lead } = self.pairings[pairing];
        if wins > 0.0 { (lead - wins * (cost - self.costs[pairing])) / weight } else { 0.0 }
    }

    /// The scarcity term that suits these days.
    pub(super) fn scarcity(&self) -> Scarcity {
        let taken: Vec<f64> = self.taken.iter().map(|&n| n as f64 / self.days as f64).collect();
        Scarcity::fit(self.model, &taken, self.costs, |pairing| self.pairings[pairing].weight)
    }
}

impl Observer for Leads<'_> {
    fn step(&mut self, step: usize, taken: u64) {
        self.taken[step] = taken;
    }

    fn contest(&mut self, demand: usize, contest: &Contest, free: &[u64]) {
        let model = self.model;
        let free_days =
            |edge| model.pairings_and_units(edge).fold(0, |days, (_, unit)| days | free[unit]);
        for edge in model.instance.edges_of(demand) {
            let free = free_days(edge).count_ones() as f32;
            let weight = free + TAKEN_DAY_WEIGHT * (DAYS as f32 - free);
            self.pairings[model.pairings_of(edge)].iter_mut().for_each(|sums| sums.weight = weight);
        }
        for copies in contest.contenders.chunk_by(|a, b| a.edge == b.edge) {
            let (free, won) =
                (free_days(copies[0].edge), copies.iter().fold(0, |won, copy| won | copy.won));
            for contender in copies.iter().filter(|copy| won != 0 || copy.margin > contest.bar) {
                let own = f32x8::splat(contender.margin);
                let (mut wins, mut lead) = (f32x8::ZERO, f32x8::ZERO);
                for vector in 0..VECTORS {
                    let rival =
                        mask(won, vector).select(contest.second[vector], contest.best[vector]);
                    let weight =
                        mask(free, vector).select(f32x8::ONE, f32x8::splat(TAKEN_DAY_WEIGHT));
                    let weight = weight & own.simd_gt(rival);
                    wins += weight;
                    lead += weight * (own - rival);
                }
                let sums = &mut self.pairings[contender.pairing];
                (sums.wins, sums.lead) = (sum(wins), sum(lead));
            }
        }
    }
}
