//! Improving prices by simulation.
//!
//! Start from the LP's duals. In each round, simulate days under the current prices and note for
//! each edge by how much it beats the best rival that is free. Put that into the recursion of
//! `worth`, and move part of the way to the result. Later rounds add the scarcity term. Last, try
//! the candidates at several overall levels on fresh days, keep the best and, in a small
//! instance, search on the level of each resource.

use super::judge::Judge;
use super::market::Market;
use super::scarcity::Scarcity;
use super::tally::Tally;
use super::worth::Worth;
use crate::monitor::Monitor;
use crate::random::{self, Purpose};

/// How many rounds move how far, first without the scarcity term and then with it.
const PLAIN_ROUNDS: [(usize, f32); 2] = [(12, 0.4), (8, 0.15)];
const SCARCITY_ROUNDS: [(usize, f32); 2] = [(8, 0.3), (8, 0.15)];
/// Overall levels, tried upward and downward for as long as they help.
const LEVELS: [[f32; 5]; 2] = [[1.015, 1.03, 1.06, 1.12, 1.25], [0.98, 0.95, 0.9, 0.8, 0.65]];

/// A round has this many blocks of 64 days, over the square root of the slots: errors in a large
/// instance average out, and its days cost more.
const ROUND_WORK: usize = 4000;
const BLOCKS: [usize; 2] = [2, 128];
const JUDGING_BLOCKS_PER_BLOCK: usize = 3;

/// Up to this many slots, judging is cheap enough for the prices of rounds on the way.
const SMALL: usize = 1000;
/// Factors for one resource's prices, most useful first, and the slots that the search may visit.
const MOVES: [f32; 10] = [1.04, 0.96, 1.015, 0.985, 1.15, 0.87, 1.04, 0.96, 2.0, 0.5];
const SEARCH_WORK: usize = 14_000_000;
/// A step costs as much to simulate as this many slots.
const STEP_WORK: usize = 10;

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
    let blocks = (ROUND_WORK / market.slots().max(1).isqrt())
        .clamp(BLOCKS[0], BLOCKS[1])
        .next_multiple_of(2);
    let from_duals = || {
        Worth::from_gains(market, |demand, edge, _, cost| {
            market.value[edge] - (duals[demand] / market.unit) as f32 - cost
        })
    };
    let (mut worth, mut scarcity) = (from_duals(), Scarcity::none());
    let (mut candidates, mut passing) = (Vec::new(), Vec::new());

    // Where units return, the count of those taken for good says nothing.
    let phases =
        &[PLAIN_ROUNDS, SCARCITY_ROUNDS][..if market.instance.has_returns() { 1 } else { 2 }];
    let rounds: usize = phases.as_flattened().iter().map(|&(rounds, _)| rounds).sum();
    let mut round = 0;
    for (schedule, with_scarcity) in phases.iter().zip([false, true]) {
        for share in schedule.iter().flat_map(|&(rounds, share)| std::iter::repeat_n(share, rounds))
        {
            monitor.progress("tuning prices", round as f64 / rounds as f64, "");
            let seeds = (round * blocks..(round + 1) * blocks)
                .map(|b| random::derive(seed, Purpose::Tuning, b as u64));
            let tally = Tally::gather(market, &worth.cost, &scarcity, &seeds.collect::<Vec<_>>());
            if with_scarcity {
                scarcity = tally.scarcity();
            }
            let target = Worth::from_gains(market, |_, _, slot, cost| tally.gain(slot, cost));
            worth = worth.towards(market, &target, share);
            round += 1;
            // In a small fleet the rounds can circle, and pass better prices than they end on.
            if market.slots() <= SMALL && round % 2 == 0 {
                passing.push((worth.clone(), scarcity.clone()));
            }
        }
        candidates.push((worth.clone(), scarcity.clone()));
    }

    monitor.progress("choosing prices", 0.0, "");
    let judge = Judge { market, reference: worth, blocks: JUDGING_BLOCKS_PER_BLOCK * blocks, seed };
    let untuned = Tuned::judged(from_duals(), &Scarcity::none(), &judge);
    let levelled = candidates.iter().map(|(worth, scarcity)| best_level(worth, scarcity, &judge));
    let passing =
        passing.into_iter().map(|(worth, scarcity)| Tuned::judged(worth, &scarcity, &judge));
    let mut best = levelled.chain(passing).fold(untuned, Tuned::or_better);
    let trials =
        SEARCH_WORK / (judge.blocks * (market.slots() + STEP_WORK * market.instance.steps()));
    best = search_resources(best, &judge, trials);
    (best, judge)
}

/// Tries moving one resource's prices at a time, for as many whole sweeps as `trials` allow.
fn search_resources(mut best: Tuned, judge: &Judge<'_>, trials: usize) -> Tuned {
    let resources = judge.market.instance.resources.len();
    for factor in MOVES.into_iter().take(trials / resources.max(1)) {
        for resource in 0..resources {
            let moved = best.worth.with_resource_scaled(judge.market, resource, factor);
            let moved = Tuned::judged(moved, &best.scarcity, judge);
            best = best.or_better(moved);
        }
    }
    best
}

impl Tuned {
    fn or_better(self, other: Self) -> Self {
        if other.income > self.income { other } else { self }
    }

    fn judged(worth: Worth, scarcity: &Scarcity, judge: &Judge<'_>) -> Self {
        Self { income: judge.income(&worth.cost, scarcity), worth, scarcity: scarcity.clone() }
    }
}

fn best_level(worth: &Worth, scarcity: &Scarcity, judge: &Judge<'_>) -> Tuned {
    let mut best = Tuned::judged(worth.clone(), scarcity, judge);
    for direction in LEVELS {
        for level in direction {
            let next = Tuned::judged(worth.scaled(level), scarcity, judge);
            if next.income <= best.income {
                break;
            }
            best = next;
        }
    }
    best
}
