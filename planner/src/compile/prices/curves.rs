//! Fitting each unit's price over the day with a few straight pieces.

use matchplan_runtime::Amount;
use matchplan_shared::format::records::{Piece, WINDOW, piece_key};
use rayon::prelude::*;

use super::market::Market;
use super::ticks::Ticks;
use super::worth::Worth;

/// A unit's exact price holds from `start` until the next level.
#[derive(Clone, Copy)]
struct Level {
    start: u32,
    price: f64,
}

/// Every unit's exact price, which steps down at each of its edges.
pub(super) struct Staircases<'a> {
    pub(super) market: &'a Market<'a>,
    /// For each unit, its levels and the mean value of its edges, in the instance's unit.
    units: Vec<(Vec<Level>, f64)>,
}

impl<'a> Staircases<'a> {
    pub(super) fn of(market: &'a Market<'a>, worth: &Worth) -> Self {
        let instance = market.instance;
        // Built backward, so the last level is the earliest so far.
        let mut levels = vec![vec![Level { start: 0, price: 0.0 }]; market.units()];
        let mut sums = vec![(0.0, f64::MIN_POSITIVE); market.units()];
        for step in (0..instance.steps()).rev() {
            for demand in instance.demands_of(step) {
                let p = instance.probability[demand];
                for edge in instance.edges_of(demand) {
                    for (slot, unit) in market.copies(edge) {
                        sums[unit] = (sums[unit].0 + p * instance.value[edge], sums[unit].1 + p);
                        if step > 0 && worth.drop[slot] > 0.0 {
                            raise(
                                &mut levels[unit],
                                step as u32,
                                f64::from(worth.drop[slot]) * market.unit,
                            );
                        }
                    }
                }
            }
        }
        levels.iter_mut().for_each(|levels| levels.reverse());
        let means = sums.into_iter().map(|(value, weight)| value / weight);
        Self { market, units: levels.into_iter().zip(means).collect() }
    }

    pub(super) fn highest(&self) -> f64 {
        self.units.iter().map(|(levels, _)| levels[0].price).fold(0.0, f64::max)
    }

    /// Curves that stay within `tolerance`, a share of the price. If they must be `short`, any
    /// that would not fit the runtime's window gets a wider tolerance.
    pub(super) fn fit(&self, ticks: Ticks, tolerance: f64, short: bool) -> Curves {
        let steps = self.market.instance.steps() as u32;
        let fit_unit = |(levels, mean_value): &(Vec<Level>, f64)| {
            let mut tolerance = tolerance;
            loop {
                // A unit that returns is worth many jobs, but its costs are the size of one.
                let slack = |price: f64| tolerance * (price + 0.1 * mean_value).min(*mean_value);
                let lines = fit_lines(levels, steps, ticks, slack);
                if !short || lines.len() <= WINDOW || tolerance > 1e3 {
                    return lines;
                }
                tolerance *= 1.25;
            }
        };
        Curves(self.units.par_iter().map(fit_unit).collect())
    }
}

/// Adds `rise` to the price before `step`.
fn raise(levels: &mut Vec<Level>, step: u32, rise: f64) {
    let last = levels.len() - 1;
    if last > 0 && levels[last - 1].start == step {
        levels[last].price += rise;
    } else {
        levels[last].start = step;
        levels.push(Level { start: 0, price: levels[last].price + rise });
    }
}

#[derive(Clone, Copy)]
struct Line {
    start: u32,
    price: u32,
    slope: u32,
}

/// Starts each line on the exact price, and extends it while some slope keeps it within `slack`.
fn fit_lines(levels: &[Level], steps: u32, ticks: Ticks, slack: impl Fn(f64) -> f64) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut next = 0;
    while let Some(&Level { start, price }) = levels.get(next) {
        let (anchor, slack) = (ticks.count(price).round(), ticks.count(slack(price)) + 0.5);
        let (mut flattest, mut steepest) = (0.0, f64::MAX);
        // Least squares for the slope, over the ends of the levels.
        let (mut moment, mut spread) = (0.0, f64::MIN_POSITIVE);
        let first = next;
        while let Some(level) = levels.get(next) {
            let end = levels.get(next + 1).map_or(steps, |after| after.start);
            let (near, far) = (f64::from(level.start - start), f64::from(end - 1 - start));
            let fall = anchor - ticks.count(level.price);
            let low =
                if next == first { 0.0 } else { ((fall - slack) / near).ceil().max(flattest) };
            let high = if far == 0.0 {
                steepest
            } else {
                ((fall + slack).min(anchor) / far).floor().min(steepest)
            };
            if low > high && next > first {
                break;
            }
            (flattest, steepest) = (low, high.max(low));
            moment += fall * (near + far);
            spread += near * near + far * far;
            next += 1;
        }
        let slope = (moment / spread).round().clamp(flattest, steepest);
        lines.push(Line { start, price: anchor as u32, slope: slope as u32 });
    }
    lines
}

/// The lines of each unit.
pub(super) struct Curves(Vec<Vec<Line>>);

impl Curves {
    /// What booking each slot costs under these curves, in the market's unit.
    pub(super) fn costs(&self, market: &Market<'_>, ticks: Ticks) -> Vec<f32> {
        let instance = market.instance;
        let price = |unit: usize, step: u32| {
            let lines = &self.0[unit];
            let line = lines[lines.partition_point(|line| line.start <= step) - 1];
            if step as usize >= instance.steps() {
                0
            } else {
                line.price - line.slope * (step - line.start)
            }
        };
        let mut costs = Vec::with_capacity(market.slots());
        for step in 0..instance.steps() as u32 {
            for edge in instance.edges_in(step as usize) {
                costs.extend(market.copies(edge).map(|(_, unit)| {
                    let last_busy =
                        instance.busy(edge).map(|busy| step.saturating_add(busy.get() - 1));
                    let cost =
                        price(unit, step).saturating_sub(last_busy.map_or(0, |s| price(unit, s)));
                    (ticks.value(Amount::from_ticks(cost)) / market.unit) as f32
                }));
            }
        }
        costs
    }

    /// Appends the starts and the pieces, and returns the number of pieces.
    pub(super) fn write(&self, words: &mut Vec<u32>) -> u32 {
        let mut count = 0;
        for lines in &self.0 {
            words.push(count);
            count += lines.len() as u32;
        }
        words.push(count);
        for (lines, unit) in self.0.iter().zip(0..) {
            words.extend(lines.iter().flat_map(|&Line { start, price, slope }| -> Piece<u32> {
                [piece_key(unit, start), price.wrapping_add(slope.wrapping_mul(start)), slope]
            }));
        }
        words.extend([[piece_key(self.0.len() as u32, 0), 0, 0]; WINDOW - 1].as_flattened());
        count + WINDOW as u32 - 1
    }
}
