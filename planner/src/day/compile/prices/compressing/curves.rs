//! Each unit's price over the day as a few straight lines.
//!
//! A plan stores a unit's lines in a *node* of eight pieces. A curve with more lines is a tree of
//! nodes, in which a piece may link to a child.

use matchplan_runtime::Amount;
use matchplan_shared::format::day::records::prices::{LINK, Node, PIECES, Piece, VACANT};

use crate::day::compile::prices::tuning::Model;
use crate::ticks::Ticks;

/// What lines are fitted to: a unit's exact price, which holds from `start` until the next level.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) start: u32,
    pub(super) price: f64,
}

/// From step `start` on, a price falls by `slope` ticks in each step.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) start: u32,
    pub(super) price: u32,
    pub(super) slope: u32,
}

impl Line {
    /// The form in a plan, whose price is that of the line extended back to step 0.
    fn piece(&self) -> Piece {
        [self.start, self.price.wrapping_add(self.slope.wrapping_mul(self.start)), self.slope]
    }
}

/// The lines of each unit.
#[derive(Default)]
pub(super) struct Curves(pub(super) Vec<Vec<Line>>);

impl Curves {
    /// What booking each pairing costs under these curves, in the model's unit of value.
    pub(super) fn costs(&self, model: &Model<'_>, ticks: Ticks) -> Vec<f32> {
        let instance = model.instance;
        let price = |unit: usize, step: u32| {
            let lines = &self.0[unit];
            let line = lines[lines.partition_point(|line| line.start <= step) - 1];
            if step as usize >= instance.steps() {
                0
            } else {
                line.price - line.slope * (step - line.start)
            }
        };
        let mut costs = Vec::with_capacity(model.pairings());
        for step in 0..instance.steps() as u32 {
            for edge in instance.edges_in(step as usize) {
                costs.extend(model.pairings_and_units(edge).map(|(_, unit)| {
                    let last_busy =
                        instance.busy(edge).map(|busy| step.saturating_add(busy.get() - 1));
                    let cost =
                        price(unit, step).saturating_sub(last_busy.map_or(0, |s| price(unit, s)));
                    // Single precision must not break a tie that the runtime would see, or make
                    // one.
                    let (value, rounded) = (
                        model.value[edge],
                        (ticks.value(Amount::from_ticks(cost)) / model.value_unit) as f32,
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
