//! The prices policy's tables: tune prices by simulation, then store them in few bytes.
//!
//! `market` and `worth` hold the model, `days` simulates it for `tally`, `stakes` and `judge`, and
//! `tune` improves it. `lines` or `regression` fit its `staircases` with `curves`, and `ticks` and
//! `lists` turn the values into words.

mod curves;
mod days;
mod judge;
mod lines;
mod lists;
mod market;
mod regression;
mod scarcity;
mod staircases;
mod stakes;
mod tally;
pub(crate) mod ticks;
mod tune;
mod worth;

use matchplan_shared::format::records::prices::Head;
use matchplan_shared::format::{PRICES, PRICES_WITH_RETURNS};

use self::curves::Curves;
use self::judge::Judge;
use self::lists::Lists;
use self::market::Market;
use self::scarcity::Scarcity;
use self::staircases::{Fit, Staircases};
use self::ticks::Ticks;
use self::tune::Tuned;
use self::worth::Worth;
use super::Tables;
use crate::error::Result;
use crate::instance::Instance;
use crate::monitor::Monitor;
use crate::solve::Solution;

/// Tolerances, as shares of a price, for curves that one node cannot hold closely enough.
const TOLERANCES: [f64; 6] = [0.04, 0.02, 0.01, 0.004, 0.001, 0.0];
/// Rounding can put a price that was just off a value exactly on it. These move it off again.
const NUDGES: [f64; 3] = [1.0, 0.9999, 1.0001];
/// The share of income for which coarser curves are accepted. It leaves room below 0.1% for the
/// noise in measuring it and for rounding the values.
const LOSS: f64 = 5e-4;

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
    let curves = Staircases::of(&market, &Worth::zero(&market)).fit(ticks, Fit::Within(0.0), 1.0);
    Ok(assemble(&market, &curves, &Scarcity::none(), ticks, true))
}

/// The coarsest curves that lose next to nothing on simulated days, or else the best of all tried.
///
/// The first fits give each unit one node, which is the smallest plan and the quickest decision.
fn compress(
    staircases: &Staircases<'_>,
    tuned: &Tuned,
    judge: &Judge<'_>,
    ticks: Ticks,
    monitor: &dyn Monitor,
) -> Curves {
    let market = judge.market;
    // Where units return, a cost is a difference of prices, which jumps between lines would spoil.
    let stakes =
        (!market.instance.has_returns()).then(|| stakes::measure(market, tuned, judge.seed));
    let weighted = stakes.as_deref().map(Fit::Weighted);
    let tolerances = std::iter::once(f64::INFINITY).chain(TOLERANCES).map(Fit::Within);
    let fits: Vec<Fit<'_>> = weighted.into_iter().chain(tolerances).collect();
    let mut best = (f64::MIN, Curves::default());
    for (attempt, &fit) in fits.iter().enumerate() {
        monitor.progress("compressing prices", attempt as f64 / fits.len() as f64, "");
        for nudge in NUDGES {
            let curves = staircases.fit(ticks, fit, nudge);
            let income = judge.income(&curves.costs(market, ticks), &tuned.scarcity);
            if income >= tuned.income * (1.0 - LOSS) {
                return curves;
            } else if income > best.0 {
                best = (income, curves);
            }
        }
    }
    best.1
}

fn assemble(
    market: &Market<'_>,
    curves: &Curves,
    scarcity: &Scarcity,
    ticks: Ticks,
    with_lists: bool,
) -> Tables {
    let lists = if with_lists { Lists::of(market.instance, ticks) } else { Lists::default() };
    let (nodes, [bases, slots, edges]) = (curves.nodes(), lists.counts());
    let head: Head =
        [ticks.scale.exponent() as u32, scarcity.rate, nodes.len() as u32, bases, slots, edges];
    let mut words = head.to_vec();
    let periods = scarcity.records(market, ticks);
    words.extend((0..2).flat_map(|word| periods.map(|record| record[word])));
    words.extend(nodes.as_flattened().as_flattened());
    lists.write(&mut words);
    let policy = if market.instance.has_returns() { PRICES_WITH_RETURNS } else { PRICES };
    Tables { policy, has_requests: with_lists, row_shift: 0, alias_bits: 0, words }
}
