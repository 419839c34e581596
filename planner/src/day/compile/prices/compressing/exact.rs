//! Each unit's exact price over the day, from which its curve is fitted.

use matchplan_shared::format::day::records::prices::PIECES;
use rayon::prelude::*;

use super::curves::{Curves, Level};
use super::sensitivity::UnitSensitivities;
use super::{fit_weighted, fit_within};
use crate::day::compile::prices::tuning::{Model, Worth};
use crate::ticks::Ticks;

/// How to fit curves.
#[derive(Clone, Copy)]
pub(super) enum Fit<'a> {
    /// Within this share of the price.
    Within(f64),
    /// In one node, closest where an error matters most.
    Weighted(&'a [UnitSensitivities]),
}

/// Every unit's exact price, which steps down at each of its edges.
pub(super) struct ExactPrices<'a> {
    model: &'a Model<'a>,
    /// For each unit, its levels and the mean value of its edges, in the instance's unit.
    units: Vec<(Vec<Level>, f64)>,
}

impl<'a> ExactPrices<'a> {
    pub(super) fn of(model: &'a Model<'a>, worth: &Worth) -> Self {
        let instance = model.instance;
        // Built backward, so the last level is the earliest so far.
        let mut levels = vec![vec![Level { start: 0, price: 0.0 }]; model.units()];
        let mut sums = vec![(0.0, f64::MIN_POSITIVE); model.units()];
        for step in (0..instance.steps()).rev() {
            for demand in instance.demands_of(step) {
                let p = instance.probability[demand];
                for edge in instance.edges_of(demand) {
                    for (pairing, unit) in model.pairings_and_units(edge) {
                        sums[unit] = (sums[unit].0 + p * instance.value[edge], sums[unit].1 + p);
                        if step > 0 && worth.drop[pairing] > 0.0 {
                            raise(
                                &mut levels[unit],
                                step as u32,
                                f64::from(worth.drop[pairing]) * model.value_unit,
                            );
                        }
                    }
                }
            }
        }
        levels.iter_mut().for_each(|levels| levels.reverse());
        let means = sums.into_iter().map(|(value, weight)| value / weight);
        Self { model, units: levels.into_iter().zip(means).collect() }
    }

    /// The highest price of any unit. Prices only fall, so it is at the first step.
    pub(super) fn highest(&self) -> f64 {
        self.units.iter().map(|(levels, _)| levels[0].price).fold(0.0, f64::max)
    }

    /// Curves for these prices times `nudge`.
    pub(super) fn fit(&self, ticks: Ticks, fit: Fit<'_>, nudge: f64) -> Curves {
        let steps = self.model.instance.steps() as u32;
        let fit_unit = |(unit, (levels, mean_value)): (usize, &(Vec<Level>, f64))| {
            let levels: Vec<Level> =
                levels.iter().map(|&level| Level { price: nudge * level.price, ..level }).collect();
            match fit {
                Fit::Within(tolerance) => {
                    fit_within::fit(&levels, *mean_value, tolerance, steps, ticks)
                }
                _ if levels.len() <= PIECES => {
                    fit_within::fit(&levels, *mean_value, 0.0, steps, ticks)
                }
                Fit::Weighted(sensitivities) => {
                    fit_weighted::fit(&levels, &sensitivities[unit], steps, ticks)
                }
            }
        };
        Curves(self.units.par_iter().enumerate().map(fit_unit).collect())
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
