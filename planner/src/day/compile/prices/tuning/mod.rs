//! Finding good prices, by simulation.
//!
//! The LP's prices are a fair start, but they take no account of which rivals happen to be free. A
//! unit is really worth only what it adds over the best free rival. So each round
//!
//! 1. runs a [`simulation`] of many days under the current prices,
//! 2. notes by how much each pairing [`leads`] its best free rival,
//! 3. works those leads back through the day into each unit's [`worth`], and
//! 4. moves the prices part of the way to the result.
//!
//! Later rounds add the [`scarcity`] term. Then the [`income`] of the candidates is estimated on
//! fresh days, at several overall levels, and the best is kept. In a small instance, the level of
//! each resource is searched too.

mod income;
pub(super) mod lanes;
mod leads;
mod model;
mod scarcity;
mod simulation;
mod worth;

pub(super) use self::income::IncomeEstimator;
use self::leads::Leads;
pub(super) use self::model::Model;
pub(super) use self::scarcity::Scarcity;
pub(super) use self::simulation::{Contest, Observer, simulate};
pub(super) use self::worth::Worth;
use crate::monitor::Monitor;
use crate::random::{self, Purpose};

/// How many rounds move how far, first without the scarcity term and then with it.
const PLAIN_ROUNDS: [(usize, f32); 2] = [(12, 0.4), (8, 0.15)];
const SCARCITY_ROUNDS: [(usize, f32); 2] = [(8, 0.3), (8, 0.15)];
/// Overall levels, tried upward and downward for as long as they help.
const LEVELS: [[f32; 5]; 2] = [[1.015, 1.03, 1.06, 1.12, 1.25], [0.98, 0.95, 0.9, 0.8, 0.65]];

/// A round has this many blocks of 64 days, over the square root of the pairings: errors in a large
/// instance average out, and its days cost more.
const ROUND_WORK: usize = 4000;
const BLOCKS: [usize; 2] = [2, 128];
const ESTIMATING_BLOCKS_PER_BLOCK: usize = 3;

/// Up to this many pairings, estimating income is cheap enough for the prices of rounds on the way.
const SMALL: usize = 1000;
/// Factors for one resource's prices, most useful first, and the pairings that the search may
/// visit.
const MOVES: [f32; 10] = [1.04, 0.96, 1.015, 0.985, 1.15, 0.87, 1.04, 0.96, 2.0, 0.5];
const SEARCH_WORK: usize = 14_000_000;
/// A step costs as much to simulate as this many pairings.
const STEP_WORK: usize = 10;

/// Prices, and what they earn.
pub(super) struct Tuned {
    pub(super) worth: Worth,
    pub(super) scarcity: Scarcity,
    /// A day's mean, according to the [`IncomeEstimator`].
    pub(super) income: f64,
}

/// Improves on the prices that the LP's `duals` give. The estimator comes back too, so that
/// compressed prices can be compared with the tuned ones on the same days.
pub(super) fn tune<'a>(
    model: &'a Model<'a>,
    duals: &[f64],
    seed: u64,
    monitor: &dyn Monitor,
) -> (Tuned, IncomeEstimator<'a>) {
    let blocks = (ROUND_WORK / model.pairings().max(1).isqrt())
        .clamp(BLOCKS[0], BLOCKS[1])
        .next_multiple_of(2);
    let from_duals = || {
        Worth::from_gains(model, |demand, edge, _, cost| {
            model.value[edge] - (duals[demand] / model.value_unit) as f32 - cost
        })
    };
    let (mut worth, mut scarcity) = (from_duals(), Scarcity::none());
    // The prices at the end of each phase, and those met on the way.
    let (mut candidates, mut passing) = (Vec::new(), Vec::new());

    // Where units return, the count of those taken for good says nothing.
    let phases =
        &[PLAIN_ROUNDS, SCARCITY_ROUNDS][..if model.instance.has_returns() { 1 } else { 2 }];
    let rounds: usize = phases.as_flattened().iter().map(|&(rounds, _)| rounds).sum();
    let mut round = 0;
    for (schedule, with_scarcity) in phases.iter().zip([false, true]) {
        for share in schedule.iter().flat_map(|&(rounds, share)| std::iter::repeat_n(share, rounds))
        {
            monitor.progress("tuning prices", round as f64 / rounds as f64, "");
            let seeds = (round * blocks..(round + 1) * blocks)
                .map(|b| random::derive(seed, Purpose::Tuning, b as u64));
            let leads = Leads::gather(model, &worth.cost, &scarcity, &seeds.collect::<Vec<_>>());
            if with_scarcity {
                scarcity = leads.scarcity();
            }
            let target = Worth::from_gains(model, |_, _, pairing, cost| leads.gain(pairing, cost));
            worth = worth.towards(model, &target, share);
            round += 1;
            // In a small fleet the rounds can circle, and pass better prices than they end on.
            if model.pairings() <= SMALL && round % 2 == 0 {
                passing.push((worth.clone(), scarcity.clone()));
            }
        }
        candidates.push((worth.clone(), scarcity.clone()));
    }

    monitor.progress("choosing prices", 0.0, "");
    let estimator = IncomeEstimator {
        model,
        reference: worth,
        blocks: ESTIMATING_BLOCKS_PER_BLOCK * blocks,
        seed,
    };
    let untuned = Tuned::estimated(from_duals(), &Scarcity::none(), &estimator);
    let levelled =
        candidates.iter().map(|(worth, scarcity)| best_level(worth, scarcity, &estimator));
    let passing =
        passing.into_iter().map(|(worth, scarcity)| Tuned::estimated(worth, &scarcity, &estimator));
    let mut best = levelled.chain(passing).fold(untuned, Tuned::or_better);
    let trials =
        SEARCH_WORK / (estimator.blocks * (model.pairings() + STEP_WORK * model.instance.steps()));
    best = search_resources(best, &estimator, trials);
    (best, estimator)
}

/// Tries moving one resource's prices at a time, for as many whole sweeps as `trials` allow.
fn search_resources(mut best: Tuned, estimator: &IncomeEstimator<'_>, trials: usize) -> Tuned {
    let resources = estimator.model.instance.resources.len();
    for factor in MOVES.into_iter().take(trials / resources.max(1)) {
        for resource in 0..resources {
            let moved = best.worth.with_resource_scaled(estimator.model, resource, factor);
            let moved = Tuned::estimated(moved, &best.scarcity, estimator);
            best = best.or_better(moved);
        }
    }
    best
}

impl Tuned {
    fn or_better(self, other: Self) -> Self {
        if other.income > self.income { other } else { self }
    }

    fn estimated(worth: Worth, scarcity: &Scarcity, estimator: &IncomeEstimator<'_>) -> Self {
        Self { income: estimator.income(&worth.cost, scarcity), worth, scarcity: scarcity.clone() }
    }
}

/// `worth`, multiplied by the best of [`LEVELS`] or left as it is.
fn best_level(worth: &Worth, scarcity: &Scarcity, estimator: &IncomeEstimator<'_>) -> Tuned {
    let mut best = Tuned::estimated(worth.clone(), scarcity, estimator);
    for direction in LEVELS {
        for level in direction {
            let next = Tuned::estimated(worth.scaled(level), scarcity, estimator);
            if next.income <= best.income {
                break;
            }
            best = next;
        }
    }
    best
}
