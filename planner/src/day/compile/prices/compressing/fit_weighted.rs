//! Fitting one unit's price with the eight lines of least weighted squared error, by dynamic
//! programming over where each line starts.

use std::ops::AddAssign;

use matchplan_shared::format::day::records::prices::PIECES;

use super::curves::{Level, Line};
use crate::ticks::Ticks;

/// Lines may start at this many places at most, which bounds the work on a long day.
const MOST_STARTS: usize = 96;
/// The share of the weight that is spread over the whole day, since live values come at any step.
const EVEN_SHARE: f64 = 0.02;

/// Weighted sums of 1, t, t², y, t y and y² over points with step t and price y.
#[derive(Clone, Copy, Default)]
struct Moments([f64; 6]);

impl AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        self.0 = std::array::from_fn(|index| self.0[index] + other.0[index]);
    }
}

impl Moments {
    fn of(t: f64, y: f64, weight: f64) -> Self {
        Self([1.0, t, t * t, y, t * y, y * y].map(|term| weight * term))
    }

    /// The mean step and price, the fall in each step of the best line through them that does not
    /// rise and is not below 0 at the `last` step, and its error.
    fn line(self, last: f64) -> [f64; 4] {
        let [weight, t, tt, y, ty, yy] = self.0;
        let (mean_t, mean_y) = (t / weight, y / weight);
        let (spread, covariance) = (tt - t * mean_t, ty - t * mean_y);
        // `max` turns the NaN of a single point into 0.
        let fall = (-covariance / spread).max(0.0).min(mean_y / (last - mean_t).max(1e-9));
        [mean_t, mean_y, fall, yy - y * mean_y + fall * (2.0 * covariance + fall * spread)]
    }
}

/// One node's lines for `levels`, given the step and sensitivity of each edge in order of time.
pub(super) fn fit(
    levels: &[Level],
    sensitivities: &[(u32, f32)],
    steps: u32,
    ticks: Ticks,
) -> Vec<Line> {
    let runs = runs(levels, sensitivities, steps, ticks);
    let end_of = |count: usize| runs.get(count).map_or(steps, |&(start, _)| start);
    // For the first n runs and k + 1 lines at most: the least error, and where the last line
    // starts.
    let mut best = vec![[(0.0, 0); PIECES]];
    for count in 1..=runs.len() {
        let (mut row, mut moments) = ([(f64::INFINITY, 0); PIECES], Moments::default());
        for first in (0..count).rev() {
            moments += runs[first].1;
            let [.., error] = moments.line(f64::from(end_of(count) - 1));
            for lines in usize::from(first > 0)..PIECES {
                let total = error + best[first][lines.saturating_sub(1)].0;
                if total < row[lines].0 {
                    row[lines] = (total, first);
                }
            }
        }
        best.push(row);
    }

    let (mut lines, mut count) = (Vec::new(), runs.len());
    while count > 0 {
        let first = best[count][PIECES - 1 - lines.len()].1;
        let mut moments = Moments::default();
        runs[first..count].iter().for_each(|&(_, run)| moments += run);
        let (start, last) = (runs[first].0, end_of(count) - 1);
        let [mean_t, mean_y, fall, _] = moments.line(last.into());
        let price = (mean_y + fall * (mean_t - f64::from(start))).round() as u32;
        let price = price.min(ticks.amount(2.0 * levels[0].price).ticks());
        let slope = (fall.round() as u32).min(price / (last - start).max(1));
        lines.push(Line { start, price, slope });
        count = first;
    }
    lines.reverse();
    lines
}

/// The first step and the moments of each run of neighbouring levels.
fn runs(
    levels: &[Level],
    sensitivities: &[(u32, f32)],
    steps: u32,
    ticks: Ticks,
) -> Vec<(u32, Moments)> {
    let total: f64 = sensitivities.iter().map(|&(_, sensitivity)| f64::from(sensitivity)).sum();
    let mut sensitivities = sensitivities.iter().peekable();
    let mut runs: Vec<(u32, Moments)> = Vec::new();
    for (index, level) in levels.iter().enumerate() {
        let end = levels.get(index + 1).map_or(steps, |next| next.start);
        let (price, mut moments) = (ticks.count(level.price), Moments::default());
        let even = EVEN_SHARE * f64::from(end - level.start) / f64::from(steps) / 2.0;
        for step in [level.start, end - 1] {
            moments += Moments::of(step.into(), price, even);
        }
        while let Some(&(step, sensitivity)) = sensitivities.next_if(|&&(step, _)| step < end) {
            moments += Moments::of(step.into(), price, f64::from(sensitivity) / total.max(1e-300));
        }
        match runs.last_mut().filter(|_| index % levels.len().div_ceil(MOST_STARTS) != 0) {
            Some((_, run)) => *run += moments,
            None => runs.push((level.start, moments)),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use matchplan_runtime::Scale;

    use super::*;

    #[test]
    fn a_price_of_eight_straight_pieces_is_found_exactly() {
        // Every tenth step the price drops, and from then on falls by one tick more in each step.
        let price = |t: u32| 10_000 - 1000 * (t / 10) - (t % 10) * (t / 10);
        let levels: Vec<_> = (0..80).map(|t| Level { start: t, price: price(t).into() }).collect();
        let sensitivities: Vec<_> = (0..80).map(|t| (t, 1.0 + (t % 7) as f32)).collect();
        let lines = fit(&levels, &sensitivities, 80, Ticks::of(Scale::new(0)));
        let found: Vec<_> = lines.iter().map(|line| [line.start, line.price, line.slope]).collect();
        assert_eq!(found, (0..8).map(|n| [10 * n, price(10 * n), n]).collect::<Vec<_>>());
    }
}
