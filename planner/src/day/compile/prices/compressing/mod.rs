//! Storing tuned prices in few bytes, at next to no loss of income.
//!
//! A unit's [`exact`] price steps down at each of its edges, which may be thousands. A plan holds
//! [`curves`] instead: a few straight lines for each unit. There are two ways to fit them:
//!
//! - [`fit_weighted`] gives the eight lines of one node, closest where an error would change the
//!   most decisions, as [`sensitivity`] measures;
//! - [`fit_within`] gives as many lines as it takes to stay within a tolerance.
//!
//! [`compress`] tries fits from the smallest to the closest. [`tick_size`] chooses the integer
//! scale, and [`value_lists`] stores the forecast's values beside the prices.

mod curves;
mod exact;
mod fit_weighted;
mod fit_within;
mod sensitivity;
mod tick_size;
mod value_lists;

use matchplan_shared::format::day::records::prices::Head;
use matchplan_shared::format::day::{PRICES, PRICES_WITH_RETURNS};

use self::curves::Curves;
use self::exact::{ExactPrices, Fit};
use self::value_lists::ValueLists;
use super::tuning::{IncomeEstimator, Model, Scarcity, Tuned, Worth};
use crate::day::compile::Tables;
use crate::monitor::Monitor;
use crate::ticks::Ticks;

/// Tolerances, as shares of a price, for curves that one node cannot hold closely enough.
const TOLERANCES: [f64; 6] = [0.04, 0.02, 0.01, 0.004, 0.001, 0.0];
/// Rounding can put a price that was just off a value exactly on it. These move it off again.
const NUDGES: [f64; 3] = [1.0, 0.9999, 1.0001];
/// The share of income for which coarser curves are accepted. It leaves room below 0.1% for the
/// noise in measuring it and for rounding the values.
const LOSS: f64 = 5e-4;

/// Prices in the form that a plan holds.
pub(super) struct Compressed<'a> {
    model: &'a Model<'a>,
    curves: Curves,
    scarcity: Scarcity,
    ticks: Ticks,
    /// In the instance's unit of value.
    highest_price: f64,
}

pub(super) fn compress<'a>(
    tuned: &Tuned,
    estimator: &IncomeEstimator<'a>,
    upper_bound: f64,
    monitor: &dyn Monitor,
) -> Compressed<'a> {
    let model = estimator.model;
    let exact = ExactPrices::of(model, &tuned.worth);
    let highest_price = exact.highest();
    let ticks = tick_size::choose(model.instance, upper_bound, highest_price);
    let curves = coarsest_curves(&exact, tuned, estimator, ticks, monitor);
    Compressed { model, curves, scarcity: tuned.scarcity.clone(), ticks, highest_price }
}

pub(super) fn zero_prices<'a>(model: &'a Model<'a>, upper_bound: f64) -> Compressed<'a> {
    let ticks = tick_size::choose(model.instance, upper_bound, 0.0);
    let curves = ExactPrices::of(model, &Worth::zero(model)).fit(ticks, Fit::Within(0.0), 1.0);
    Compressed { model, curves, scarcity: Scarcity::none(), ticks, highest_price: 0.0 }
}

/// The coarsest curves that lose next to nothing on simulated days, or else the best of all tried.
///
/// The first fits give each unit one node, which is the smallest plan and the quickest decision.
fn coarsest_curves(
    exact: &ExactPrices<'_>,
    tuned: &Tuned,
    estimator: &IncomeEstimator<'_>,
    ticks: Ticks,
    monitor: &dyn Monitor,
) -> Curves {
    let model = estimator.model;
    // Where units return, a cost is a difference of prices, which jumps between lines would spoil.
    let sensitivities =
        (!model.instance.has_returns()).then(|| sensitivity::measure(model, tuned, estimator.seed));
    let weighted = sensitivities.as_deref().map(Fit::Weighted);
    let tolerances = std::iter::once(f64::INFINITY).chain(TOLERANCES).map(Fit::Within);
    let fits: Vec<Fit<'_>> = weighted.into_iter().chain(tolerances).collect();
    let mut best = (f64::MIN, Curves::default());
    for (attempt, &fit) in fits.iter().enumerate() {
        monitor.progress("compressing prices", attempt as f64 / fits.len() as f64, "");
        for nudge in NUDGES {
            let curves = exact.fit(ticks, fit, nudge);
            let income = estimator.income(&curves.costs(model, ticks), &tuned.scarcity);
            if income >= tuned.income * (1.0 - LOSS) {
                return curves;
            } else if income > best.0 {
                best = (income, curves);
            }
        }
    }
    best.1
}

impl Compressed<'_> {
    /// The policy's words, in the order of `docs/format.md`.
    pub(super) fn tables(&self, with_lists: bool) -> Tables {
        let &Self { model, ref curves, ref scarcity, ticks, highest_price } = self;
        let lists = match with_lists {
            true => ValueLists::of(model.instance, ticks, highest_price),
            false => ValueLists::default(),
        };
        let (nodes, [bases, slots, edges]) = (curves.nodes(), lists.counts());
        let head: Head =
            [ticks.scale.exponent() as u32, scarcity.rate, nodes.len() as u32, bases, slots, edges];
        let mut words = head.to_vec();
        let periods = scarcity.records(model, ticks);
        words.extend((0..2).flat_map(|word| periods.map(|record| record[word])));
        words.extend(nodes.as_flattened().as_flattened());
        lists.write(&mut words);
        let policy = if model.instance.has_returns() { PRICES_WITH_RETURNS } else { PRICES };
        Tables { policy, has_requests: with_lists, row_shift: 0, alias_bits: 0, words }
    }
}
