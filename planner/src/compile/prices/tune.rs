//! Improving prices by simulation.
//!
//! Start from the LP's duals. In each round, simulate days under the current prices and note for
//! each edge by how much it beats the best rival that is free. Put that into the recursion of
//! `worth`, and move part of the way to the result. Later rounds add the scarcity term. Last, try
//! the candidates at several overall levels on fresh days, and keep the best.

use std::array::from_fn;

use rayon::prelude::*;
use wide::f32x8;

use super::days::{self, Contender, Contest, DAYS, Lanes, Observer};
use super::market::Market;
use super::scarcity::Scarcity;
use super::worth::Worth;
use crate::monitor::Monitor;
use crate::random::{self, Purpose};

/// How many rounds move how far, first without the scarcity term and then with it.
const PLAIN_ROUNDS: [(usize, f32); 2] = [(12, 0.4), (8, 0.15)];
const SCARCITY_ROUNDS: [(usize, f32); 2] = [(8, 0.3), (8, 0.15)];
const LEVELS: [f32; 8] = [1.0, 1.015, 1.03, 1.06, 1.12, 0.97, 0.92, 0.8];

/// A round simulates about this many slots, times 64 days, within the two bounds on blocks.
const ROUND_WORK: usize = 4_000_000;
const BLOCKS: [usize; 2] = [2, 64];
/// Each block in flight has a tally for every slot. This bounds their memory.
const TALLIED_SLOTS: usize = 8_000_000;

/// Days on which a resource is taken still say a little about what it would have been worth, and
/// are all there is to go on where it is almost never free.
const TAKEN_DAY_WEIGHT: f32 = 0.02;

pub(super) struct Tuned {
    pub(super) worth: Worth,
    pub(super) scarcity: Scarcity,
    /// According to the [`Judge`].
    pub(super) income: f64,
}

pub(super) fn tune<'a>(
    market: &'a Market<'a>,
    duals: &[f64],
    seed: u64,
    monitor: &dyn Monitor,
) -> (Tuned, Judge<'a>) {
    let blocks = (ROUND_WORK / market.slots().max(1)).clamp(BLOCKS[0], BLOCKS[1]);
    let mut worth = Worth::from_gains(market, |demand, edge, _, cost| {
        market.value[edge] - (duals[demand] / market.unit) as f32 - cost
    });
    let mut scarcity = Scarcity::none();
    let mut candidates = vec![(worth.clone(), scarcity.clone(), &LEVELS[..1])];

    // Where units return, the count of those taken for good says nothing.
    let phases =
        &[PLAIN_ROUNDS, SCARCITY_ROUNDS][..if market.instance.has_returns() { 1 } else { 2 }];
    let rounds: usize = phases.as_flattened().iter().map(|&(rounds, _)| rounds).sum();
    let mut round = 0;
    for (phase, schedule) in phases.iter().enumerate() {
        for share in schedule.iter().flat_map(|&(rounds, share)| std::iter::repeat_n(share, rounds))
        {
            monitor.progress("tuning prices", round as f64 / rounds as f64, "");
            let seeds = (0..blocks)
                .map(|b| random::derive(seed, Purpose::Tuning, (round * blocks + b) as u64));
            let tally = Tally::gather(market, &worth.cost, &scarcity, &seeds.collect::<Vec<_>>());
            if phase == 1 {
                let taken: Vec<f64> =
                    tally.taken.iter().map(|n| n / (blocks * DAYS) as f64).collect();
                scarcity =
                    Scarcity::fit(market, &taken, &worth.cost, |slot| tally.slots[slot].weight);
            }
            let target = Worth::from_gains(market, |_, _, slot, cost| tally.gain(slot, cost));
            worth = worth.towards(market, &target, share);
            round += 1;
        }
        candidates.push((worth.clone(), scarcity.clone(), &LEVELS[..]));
    }

    let judge = Judge { market, reference: worth, blocks: 4 * blocks, seed };
    let mut best =
        Tuned { worth: Worth::zero(market), scarcity: Scarcity::none(), income: f64::MIN };
    for (index, (worth, scarcity, levels)) in candidates.iter().enumerate() {
        monitor.progress("choosing prices", index as f64 / candidates.len() as f64, "");
        for worth in levels.iter().map(|&level| worth.scaled(level)) {
            let income = judge.income(&worth.cost, scarcity);
            if income > best.income {
                best = Tuned { worth, scarcity: scarcity.clone(), income };
            }
        }
    }
    (best, judge)
}

/// Weighted sums over days for one slot.
#[derive(Clone, Copy, Default)]
struct Sums {
    weight: f32,
    /// The weight of the days on which it would win, and by how much in all.
    wins: f32,
    lead: f32,
}

struct Tally<'a> {
    market: &'a Market<'a>,
    costs: &'a [f32],
    slots: Vec<Sums>,
    taken: Vec<f64>,
}

impl<'a> Tally<'a> {
    /// Simulates a block of days for each seed. Blocks are added in order, whatever the threads.
    fn gather(
        market: &'a Market<'a>,
        costs: &'a [f32],
        scarcity: &Scarcity,
        seeds: &[u64],
    ) -> Self {
        let empty = || Self {
            market,
            costs,
            slots: vec![Sums::default(); market.slots()],
            taken: vec![0.0; market.instance.steps()],
        };
        let block = |&seed: &u64| {
            let mut tally = empty();
            days::simulate(market, costs, scarcity, seed, &mut tally);
            tally
        };
        let waves = seeds.chunks((TALLIED_SLOTS / market.slots().max(1)).max(2));
        let tallies = waves.flat_map(|wave| wave.par_iter().map(block).collect::<Vec<_>>());
        tallies.reduce(Self::merged).unwrap_or_else(empty)
    }

    fn merged(mut self, other: Self) -> Self {
        for (sums, more) in self.slots.iter_mut().zip(other.slots) {
            sums.weight += more.weight;
            sums.wins += more.wins;
            sums.lead += more.lead;
        }
        self.taken.iter_mut().zip(other.taken).for_each(|(sum, more)| *sum += more);
        self
    }

    /// The slot's mean lead over its rivals at a new `cost`, if it won on the same days.
    fn gain(&self, slot: usize, cost: f32) -> f32 {
        let Sums { weight, wins, lead } = self.slots[slot];
        if wins > 0.0 { (lead - wins * (cost - self.costs[slot])) / weight } else { 0.0 }
    }

    fn free_days(&self, edge: usize, free: &[u64]) -> u64 {
        self.market.copies(edge).fold(0, |days, (_, unit)| days | free[unit])
    }
}

impl Observer for Tally<'_> {
    fn step(&mut self, step: usize, taken: f32) {
        self.taken[step] = taken.into();
    }

    fn contest(&mut self, demand: usize, contest: &Contest<'_>) {
        let market = self.market;
        for edge in market.instance.edges_of(demand) {
            let free = self.free_days(edge, contest.free).count_ones() as f32;
            let weight = free + TAKEN_DAY_WEIGHT * (DAYS as f32 - free);
            self.slots[market.slots_of(edge)].iter_mut().for_each(|sums| sums.weight = weight);
        }
        let Contest { best, second, .. } = contest;
        for &Contender { edge, ref margin } in contest.contenders {
            let rival: Lanes = from_fn(|v| margin[v].simd_eq(best[v]).select(second[v], best[v]));
            let taken_days = [f32x8::splat(TAKEN_DAY_WEIGHT); _];
            let weights = days::on_days(self.free_days(edge, contest.free), 1.0, &taken_days);
            for slot in market.slots_of(edge) {
                let own = f32x8::splat(market.value[edge] - self.costs[slot]);
                let (mut wins, mut lead) = (f32x8::ZERO, f32x8::ZERO);
                for (&rival, &weight) in rival.iter().zip(&weights) {
                    let weight = weight & own.simd_gt(rival);
                    wins += weight;
                    lead += weight * (own - rival);
                }
                (self.slots[slot].wins, self.slots[slot].lead) = (sum(wins), sum(lead));
            }
        }
    }
}

/// Adds the lanes in a fixed order, which a vector reduction does not promise.
fn sum(lanes: f32x8) -> f32 {
    let [a, b, c, d, e, f, g, h] = lanes.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// Compares prices on common days, with little noise.
///
/// A day's income is the reference worth of the fleet at dawn, plus every surplus over reference
/// cost, less the worth that free units shed as time passes. Luck in who arrives cancels out.
pub(super) struct Judge<'a> {
    market: &'a Market<'a>,
    reference: Worth,
    blocks: usize,
    seed: u64,
}

struct Account<'a> {
    judge: &'a Judge<'a>,
    balance: f64,
}

impl Judge<'_> {
    pub(super) fn income(&self, costs: &[f32], scarcity: &Scarcity) -> f64 {
        let block = |block: usize| {
            let mut account = Account { judge: self, balance: 0.0 };
            let seed = random::derive(self.seed, Purpose::Selection, block as u64);
            days::simulate(self.market, costs, scarcity, seed, &mut account);
            account.balance
        };
        let balances: Vec<f64> = (0..self.blocks).into_par_iter().map(block).collect();
        self.reference.total + balances.iter().sum::<f64>() / (self.blocks * DAYS) as f64
    }
}

impl Observer for Account<'_> {
    fn contest(&mut self, demand: usize, contest: &Contest<'_>) {
        let Judge { market, reference, .. } = self.judge;
        for (slot, unit) in market.instance.edges_of(demand).flat_map(|edge| market.copies(edge)) {
            if reference.drop[slot] > 0.0 {
                self.balance -=
                    f64::from(reference.drop[slot]) * f64::from(contest.free[unit].count_ones());
            }
        }
    }

    fn win(&mut self, demand: usize, edge: usize, slot: usize, days: u64) {
        let Judge { market, reference, .. } = self.judge;
        let surplus = f64::from(market.value[edge] - reference.cost[slot]);
        self.balance +=
            market.instance.probability[demand] * surplus * f64::from(days.count_ones());
    }
}
