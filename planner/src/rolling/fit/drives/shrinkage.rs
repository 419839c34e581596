//! How far terms of one kind are drawn towards nothing.
//!
//! The best weight for that is the variance of a trip over the variance of the true terms. The
//! latter is estimated by MacKay's update: the terms' squares, over how many of them the data fix.

use super::learning::LEAST_TRIPS;
use super::statistics::{DEVIATIONS_PER_MAD, median};
use super::surface::Observation;

/// The least and the greatest weight, in trips.
const WEIGHTS: [f64; 2] = [0.5, 30.0];
/// A median varies this many times as much as a mean.
const MEDIAN_VARIANCE: f64 = std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy)]
pub(super) struct Shrinkage {
    /// The trips that it takes to move a term half way.
    pub(super) trips: f64,
    /// That of one trip. Without it, `trips` stays at its first guess.
    variance: Option<f64>,
}

impl Shrinkage {
    pub(super) fn new(trips: f64, variance: Option<f64>) -> Self {
        Self { trips, variance }
    }

    /// The term for a weighted sum of residuals, and their weight.
    pub(super) fn term(self, [sum, weight]: [f64; 2]) -> f64 {
        sum / (weight + self.trips)
    }

    /// `sums` are those of all the terms of this kind.
    pub(super) fn adapt(&mut self, sums: impl Iterator<Item = [f64; 2]>) {
        let [squares, fixed] = sums.fold([0.0; 2], |[squares, fixed], sums @ [_, weight]| {
            [squares + self.term(sums).powi(2), fixed + weight / (weight + self.trips)]
        });
        if let Some(variance) = self.variance.filter(|_| squares > 0.0) {
            self.trips = (variance * fixed / squares).clamp(WEIGHTS[0], WEIGHTS[1]);
        }
    }
}

/// What one trip adds to the variance of its pair's median, by how trips of one pair differ.
/// `observations` are in order of their ends.
pub(super) fn trip_variance(observations: &[Observation]) -> Option<f64> {
    let alike = observations.array_windows().filter(|[a, b]| a.ends == b.ends);
    let gaps: Vec<f64> = alike.map(|[a, b]| (a.y - b.y).abs()).collect();
    let is_enough = gaps.len() >= LEAST_TRIPS;
    let gap = median(gaps).filter(|_| is_enough)?;
    Some(MEDIAN_VARIANCE * (DEVIATIONS_PER_MAD * gap).powi(2) / 2.0)
}
