//! Fitting each unit's price over the day with a few straight pieces.

use matchplan_runtime::Amount;
use matchplan_shared::format::records::prices::{LINK, Node, PIECES, Piece, VACANT};
use rayon::prelude::*;

use super::market::Market;
use super::ticks::Ticks;
use super::worth::Worth;

/// Where the closest tolerance that fits one node is looked for.
const TOLERANCE_RANGE: [f64; 2] = [1e-5, 1e5];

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

    /// Curves that stay within `tolerance`, a share of the price, or closer where one node has
    /// room for that. With an infinite tolerance, each is the closest that fits one node.
    pub(super) fn fit(&self, ticks: Ticks, tolerance: f64) -> Curves {
        let steps = self.market.instance.steps() as u32;
        let fit_unit = |(levels, mean_value): &(Vec<Level>, f64)| {
            // A unit that returns is worth many jobs, but its costs are the size of one.
            let within = |tolerance: f64| {
                fit_lines(levels, steps, ticks, |price| {
                    tolerance * (price + 0.1 * mean_value).min(*mean_value)
                })
            };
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

impl Line {
    fn piece(&self) -> Piece {
        [self.start, self.price.wrapping_add(self.slope.wrapping_mul(self.start)), self.slope]
    }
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
#[derive(Default)]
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
                    // Single precision must not break a tie that the runtime would see, or make one.
                    let (value, rounded) = (
                        market.value[edge],
                        (ticks.value(Amount::from_ticks(cost)) / market.unit) as f32,
                    );
                    match ticks.amount(instance.value[edge]).ticks() > cost {
                        true => rounded.min(value.next_down()),
                        false => rounded.max(value),
                    }
                }));
            }
        }
        costs
    }

    /// The root of each unit's curve, and then the nodes below the roots.
    pub(super) fn nodes(&self) -> Vec<Node> {
        let mut nodes = Vec::new();
        let mut waiting: Vec<&[Line]> = self.0.iter().map(Vec::as_slice).collect();
        while let Some(&lines) = waiting.get(nodes.len()) {
            let mut node = [[VACANT, 0, 0]; PIECES];
            // Children are full, so that there are few.
            let child = std::iter::successors(Some(1), |size| Some(size * PIECES))
                .find(|size| size * PIECES >= lines.len());
            let mut rest = lines;
            for (piece, later) in node.iter_mut().zip((0..PIECES).rev()) {
                let size = if rest.len() <= later + 1 {
                    1
                } else {
                    child.unwrap_or(1).min(rest.len() - later)
                };
                let Some(group) = rest.split_off(..size) else { break };
                *piece = match group {
                    [line] => line.piece(),
                    _ => {
                        waiting.push(group);
                        [group[0].start, waiting.len() as u32 - 1, LINK]
                    }
                };
            }
            nodes.push(node);
        }
        nodes
    }
}
