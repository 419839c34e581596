//! The scarcity term, by which all prices rise on a day when more units are taken than expected.
//!
//! One unit more taken, out of n left, raises prices by `RESPONSE` / (n + 1) of their mean.

use matchplan_shared::format::day::records::prices::{self, PERIODS, period};

use super::model::Model;
use crate::ticks::Ticks;

/// The best single value on random instances of many kinds; the optimum is flat around it.
const RESPONSE: f64 = 0.55;

/// The term during one of the equal parts of the day.
#[derive(Clone, Copy, Default)]
struct Period {
    /// The rise in prices for each unit taken beyond those expected.
    per_unit: f64,
    /// The expected number of units taken.
    taken: f64,
}

#[derive(Clone)]
pub(crate) struct Scarcity {
    /// What turns a step into its period.
    pub(crate) rate: u32,
    periods: [Period; PERIODS],
}

impl Scarcity {
    pub(crate) fn none() -> Self {
        Self { rate: 0, periods: Default::default() }
    }

    /// From the mean number of units `taken` before each step, and each pairing's cost and the
    /// `weight` of the days on which it was free.
    pub(super) fn fit(
        model: &Model<'_>,
        taken: &[f64],
        costs: &[f32],
        weight: impl Fn(usize) -> f32,
    ) -> Self {
        let instance = model.instance;
        let rate = u32::MAX / instance.steps() as u32;
        // The weight, and the weighted sums of cost and of units taken.
        let mut sums = [[f64::MIN_POSITIVE, 0.0, 0.0]; PERIODS];
        for (step, demand) in instance.demands_by_step() {
            let [weights, cost, units] = &mut sums[period(step as u32, rate)];
            for pairing in instance.edges_of(demand).flat_map(|edge| model.pairings_of(edge)) {
                let weight = instance.probability[demand] * f64::from(weight(pairing));
                *weights += weight;
                *cost += weight * f64::from(costs[pairing]);
                *units += weight * taken[step];
            }
        }
        let periods = sums.map(|[weight, cost, units]| {
            let taken = units / weight;
            Period {
                per_unit: RESPONSE * cost / weight / (model.units() as f64 - taken + 1.0),
                taken,
            }
        });
        Self { rate, periods }
    }

    /// The term for each unit taken, and the number expected to be taken, at `step`.
    pub(super) fn at(&self, step: usize) -> (f32, f32) {
        let Period { per_unit, taken } = self.periods[period(step as u32, self.rate)];
        (per_unit as f32, taken as f32)
    }

    /// The form in a plan: ticks for each unit taken, and the same for those expected.
    pub(crate) fn records(&self, model: &Model<'_>, ticks: Ticks) -> [prices::Scarcity; PERIODS] {
        // However many units are taken, price and term together must fit an `i32`.
        let steepest = ((1 << 30) / model.units().max(1)) as f64;
        self.periods.map(|period| {
            let per_unit = ticks.count(period.per_unit * model.value_unit).min(steepest).round();
            [per_unit as u32, (per_unit * period.taken).round() as u32]
        })
    }
}
