//! Fitting one unit's price with lines that stay within a tolerance of it.

use matchplan_shared::format::day::records::prices::PIECES;

use super::curves::{Level, Line};
use crate::ticks::Ticks;

/// Where the closest tolerance that fits one node is looked for.
const TOLERANCE_RANGE: [f64; 2] = [1e-5, 1e5];

/// Lines that stay within `tolerance`, a share of the price, or closer where one node has room for
/// that. With an infinite tolerance, they are the closest that fit one node.
pub(super) fn fit(
    levels: &[Level],
    mean_value: f64,
    tolerance: f64,
    steps: u32,
    ticks: Ticks,
) -> Vec<Line> {
    // A unit that returns is worth many jobs, but its costs are the size of one.
    let within = |tolerance: f64| {
        lines_within(levels, steps, ticks, |price| {
            tolerance * (price + 0.1 * mean_value).min(mean_value)
        })
    };
    // Bisect for the closest tolerance whose lines still fit one node.
    let [mut tight, mut loose] = TOLERANCE_RANGE;
    loose = loose.min(tolerance);
    let mut lines = within(if levels.len() <= PIECES { 0.0 } else { loose });
    while levels.len() > PIECES && lines.len() <= PIECES && loose > 1.05 * tight {
        let middle = (tight * loose).sqrt();
        match within(middle) {
            closer if closer.len() <= PIECES => (lines, loose) = (closer, middle),
            _ => tight = middle,
        }
    }
    lines
}

/// Starts each line on the exact price, and extends it while some slope keeps it within `slack`.
fn lines_within(
    levels: &[Level],
    steps: u32,
    ticks: Ticks,
    slack: impl Fn(f64) -> f64,
) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut next = 0;
    while let Some(&Level { start, price }) = levels.get(next) {
        let (anchor, slack) = (ticks.count(price).round(), ticks.count(slack(price)) + 0.5);
        // The range of slopes that keep the line within the slack of every level so far.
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
