//! The scarcity term, by which all prices rise on a day when more units are taken than expected.
//!
//! One unit more taken, out of n left, raises prices by `RESPONSE` / (n + 1) of their mean.

use matchplan_shared::format::records;

use super::market::Market;
use super::ticks::Ticks;

/// The best single value on random instances of many kinds; the optimum is flat around it.
const RESPONSE: f64 = 0.55;
const MOST_PERIODS: usize = 32;

#[derive(Clone, Copy, Default)]
struct Period {
    per_unit: f64,
    /// The expected number of units taken is `taken + per_step * step`.
    taken: f64,
    per_step: f64,
}

#[derive(Clone)]
pub(super) struct Scarcity {
    /// A period is 2^`shift` steps.
    pub(super) shift: u8,
    periods: Vec<Period>,
}

impl Scarcity {
    pub(super) fn none() -> Self {
        Self { shift: 31, periods: vec![Period::default()] }
    }

    /// From the mean number of units `taken` before each step, and each slot's cost and the
    /// `weight` of the days on which it was free.
    pub(super) fn fit(
        market: &Market<'_>,
        taken: &[f64],
        costs: &[f32],
        weight: impl Fn(usize) -> f32,
    ) -> Self {
        let instance = market.instance;
        let shift = instance.steps().div_ceil(MOST_PERIODS).next_power_of_two().ilog2() as u8;
        let period = |(index, taken): (usize, &[f64])| {
            let first = index << shift;
            let (mut cost_sum, mut weight_sum) = (0.0, f64::MIN_POSITIVE);
            for demand in (first..first + taken.len()).flat_map(|step| instance.demands_of(step)) {
                for slot in instance.edges_of(demand).flat_map(|edge| market.slots_of(edge)) {
                    let weight = instance.probability[demand] * f64::from(weight(slot));
                    cost_sum += weight * f64::from(costs[slot]);
                    weight_sum += weight;
                }
            }
            let (start, end) = (taken[0], taken[taken.len() - 1]);
            let left = market.units() as f64 - (start + end) / 2.0;
            let per_step = (end - start) / (taken.len() - 1).max(1) as f64;
            let per_unit = RESPONSE * cost_sum / weight_sum / (left + 1.0);
            Period { per_unit, taken: start - per_step * first as f64, per_step }
        };
        Self { shift, periods: taken.chunks(1 << shift).enumerate().map(period).collect() }
    }

    /// The term for each unit taken, and the number expected to be taken, at `step`.
    pub(super) fn at(&self, step: usize) -> (f32, f32) {
        let Period { per_unit, taken, per_step } = self.periods[step >> self.shift];
        (per_unit as f32, (taken + per_step * step as f64) as f32)
    }

    pub(super) fn write(&self, market: &Market<'_>, ticks: Ticks, words: &mut Vec<u32>) {
        // However many units are taken, price and term together must fit an `i32`.
        let steepest = ((1 << 30) / market.units().max(1)) as f64;
        for (index, period) in self.periods.iter().enumerate() {
            let first = (index << self.shift) as f64;
            let per_unit = ticks.count(period.per_unit * market.unit).min(steepest).round();
            let per_step = (per_unit * period.per_step).round();
            let offset = per_unit * (period.taken + period.per_step * first) - per_step * first;
            let record: records::Scarcity<f64> = [per_unit, offset, per_step];
            words.extend(record.map(|number| number as i64 as u32));
        }
    }
}
