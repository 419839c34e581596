//! The tables of the prices policy, made in two jobs.
//!
//! 1. [`tuning`] finds good prices: what each unit of the fleet is worth at each step if it stays
//!    free. It improves the LP's prices by simulating days, and gives floating-point numbers.
//! 2. [`compressing`] stores those in few bytes: a few straight lines for each unit, in integer
//!    ticks. It simulates again, to check that they earn as much.
//!
//! A *demand* is one request in one step, and an *edge* is a demand with a resource that can serve
//! it. A resource with a capacity of k is k *units*, and a *pairing* is an edge with one of them.

mod compressing;
mod tuning;

use self::tuning::Model;
use super::Tables;
use crate::day::instance::Instance;
use crate::day::solve::Solution;
use crate::error::Result;
use crate::monitor::Monitor;

/// Tunes and compiles prices. Without `with_lists`, requests must bring their own values.
pub(crate) fn compile(
    instance: &Instance,
    solution: &Solution,
    with_lists: bool,
    seed: u64,
    monitor: &dyn Monitor,
) -> Result<Tables> {
    let model = Model::new(instance, solution.upper_bound)?;
    let (tuned, estimator) = tuning::tune(&model, &solution.duals, seed, monitor);
    let compressed = compressing::compress(&tuned, &estimator, solution.upper_bound, monitor);
    Ok(compressed.tables(with_lists))
}

/// Zero prices, under which the rule is plain greedy.
pub(crate) fn greedy(instance: &Instance, upper_bound: f64) -> Result<Tables> {
    let model = Model::new(instance, upper_bound)?;
    Ok(compressing::zero_prices(&model, upper_bound).tables(true))
}
