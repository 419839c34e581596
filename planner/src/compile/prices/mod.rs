//! The prices policy's tables: tune prices by simulation, then store them in few bytes.
//!
//! `market` and `worth` hold the model, `days` simulates it for `tally` and `judge`, `tune`
//! improves it, and `ticks`, `curves` and `lists` turn the result into words.

mod curves;
mod days;
mod judge;
mod lists;
mod market;
mod scarcity;
mod tally;
pub(crate) mod ticks;
mod tune;
mod worth;

use matchplan_shared::format::{PolicyFields, PricesFields};

use self::curves::{Curves, Staircases};
use self::judge::Judge;
use self::lists::Lists;
use self::market::Market;
use self::scarcity::Scarcity;
use self::ticks::Ticks;
use self::tune::Tuned;
use self::worth::Worth;
use super::Tables;
use crate::error::Result;
use crate::instance::Instance;
use crate::monitor::Monitor;
use crate::solve::Solution;

/// Tolerances for the curves, as shares of a price, from coarse to fine.
const TOLERANCES: [f64; 7] = [0.16, 0.08, 0.04, 0.02, 0.01, 0.005, 0.0025];
/// The share of income for which coarser curves are accepted. It leaves room below 0.1% for the
/// noise in measuring it and for rounding the values.
const LOSS: f64 = 2e-4;
/// What keeping every curve within the runtime's quick search may cost.
const LOSS_FOR_SHORT_CURVES: f64 = 5e-4;

/// Tunes and compiles prices. Without `with_lists`, requests must bring their own values.
pub(crate) fn compile(
    instance: &Instance,
    solution: &Solution,
    with_lists: bool,
    seed: u64,
    monitor: &dyn Monitor,
) -> Result<Tables> {
    let market = Market::new(instance, solution.upper_bound)?;
    let (tuned, judge) = tune::tune(&market, &solution.duals, seed, monitor);
    let staircases = Staircases::of(&market, &tuned.worth);
    let ticks = Ticks::choose(instance, solution.upper_bound, staircases.highest());
    let curves = compress(&staircases, &tuned, &judge, ticks, monitor);
    Ok(assemble(&market, &curves, &tuned.scarcity, ticks, with_lists))
}

/// Zero prices, under which the rule is plain greedy.
pub(crate) fn greedy(instance: &Instance, upper_bound: f64) -> Result<Tables> {
    let market = Market::new(instance, upper_bound)?;
    let ticks = Ticks::choose(instance, upper_bound, 0.0);
    let curves = Staircases::of(&market, &Worth::zero(&market)).fit(ticks, 0.0, false);
    Ok(assemble(&market, &curves, &Scarcity::none(), ticks, true))
}

/// The coarsest curves that lose next to nothing on simulated days.
fn compress(
    staircases: &Staircases<'_>,
    tuned: &Tuned,
    judge: &Judge<'_>,
    ticks: Ticks,
    monitor: &dyn Monitor,
) -> Curves {
    let market = staircases.market;
    let short = !market.instance.has_returns();
    let finest = TOLERANCES[TOLERANCES.len() - 1];
    let attempts = TOLERANCES.iter().map(|&tolerance| (tolerance, short, LOSS)).chain([
        (finest, short, LOSS_FOR_SHORT_CURVES),
        (finest / 4.0, false, LOSS),
        (finest / 16.0, false, LOSS),
    ]);
    let accepted = attempts.enumerate().find_map(|(attempt, (tolerance, short, loss))| {
        monitor.progress("compressing prices", attempt as f64 / 10.0, "");
        let curves = staircases.fit(ticks, tolerance, short);
        let income = judge.income(&curves.costs(market, ticks), &tuned.scarcity);
        (income >= tuned.income * (1.0 - loss)).then_some(curves)
    });
    accepted.unwrap_or_else(|| staircases.fit(ticks, 0.0, false))
}

fn assemble(
    market: &Market<'_>,
    curves: &Curves,
    scarcity: &Scarcity,
    ticks: Ticks,
    with_lists: bool,
) -> Tables {
    let lists = if with_lists { Lists::of(market.instance, ticks) } else { Lists::default() };
    let mut words = Vec::new();
    let pieces = curves.write(&mut words);
    scarcity.write(market, ticks, &mut words);
    let (slots, edges) = lists.write(&mut words);
    let fields = PricesFields {
        exponent: ticks.scale.exponent(),
        returns: market.instance.has_returns(),
        pieces,
        period_shift: scarcity.shift,
        has_lists: with_lists,
        slots,
        edges,
    };
    Tables { fields: PolicyFields::Prices(fields), words }
}
