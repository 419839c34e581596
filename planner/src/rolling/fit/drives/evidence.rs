//! Whether a log's durations are drives, and how well some usual times foretell them.

use super::learning::LEAST_TRIPS;
use super::samples::Sample;
use super::statistics::{DEVIATIONS_PER_MAD, median, slope};
use crate::rolling::forecast::WIDEST_SPREAD;
use crate::trips::LogSummary;

/// In a city, a trip twice as long takes about 2^0.75 times the time. With a power below this,
/// most of a job is something other than driving.
const LEAST_GROWTH: f64 = 0.35;
/// Where all trips are of one length, they pass for drives within this factor of the expected time.
const NEAR_ENOUGH: f64 = 3.0;

/// Why the log says nothing of drives, if it does not. `expected` gives rough seconds for a trip,
/// or `None` for one that cannot tell.
pub(super) fn why_not_drives(
    samples: &[Sample],
    log: &LogSummary,
    has_destinations: bool,
    expected: impl Fn(&Sample) -> Option<f64>,
) -> Option<&'static str> {
    let point = |sample: &Sample| Some([expected(sample)?.ln(), sample.seconds.ln()]);
    let points: Vec<[f64; 2]> = samples.iter().filter_map(point).collect();
    let is_on = |step: u32| samples.iter().all(|sample| sample.seconds % f64::from(step) == 0.0);
    if log.options.each_lasts.is_some() {
        return Some("--each-lasts gives every trip the same duration");
    } else if !has_destinations {
        return Some("no trip has a destination");
    } else if points.len() < LEAST_TRIPS {
        return Some("too few timed trips go from one place to another");
    } else if log.days.rounding.is_some_and(is_on) {
        return Some("the durations are rounded as the times are");
    }
    let excess = median(points.iter().map(|[expected, logged]| logged - expected))?;
    match slope(points) {
        Some(LEAST_GROWTH..) => None,
        Some(_) => Some("the durations hardly grow with the distance, so they are not drives"),
        None if excess.abs() <= NEAR_ENOUGH.ln() => None,
        None => Some("the durations do not fit the distances, so they are not drives"),
    }
}

/// How trips compared with what was foretold for them.
pub(super) struct Errors {
    pub(super) trips: usize,
    /// The median trip took this many times as long.
    pub(super) ratio: f64,
    /// The standard deviation of the logarithms about that, as their middle half suggests it.
    pub(super) spread: f64,
    /// Half of the trips were foretold within this share of their time.
    pub(super) median_error: f64,
}

impl Errors {
    /// `foretold` gives the logarithm of a trip's seconds, if it can.
    pub(super) fn of<'s>(
        samples: impl Iterator<Item = &'s Sample>,
        foretold: impl Fn(&Sample) -> Option<f64>,
    ) -> Option<Self> {
        let errors = samples.filter_map(|sample| Some(sample.seconds.ln() - foretold(sample)?));
        let errors: Vec<f64> = errors.collect();
        let bias = median(errors.iter().copied())?;
        let spread = DEVIATIONS_PER_MAD * median(errors.iter().map(|error| (error - bias).abs()))?;
        Some(Self {
            trips: errors.len(),
            ratio: bias.exp(),
            spread: spread.min(WIDEST_SPREAD),
            median_error: median(errors.iter().map(|error| ((-error).exp() - 1.0).abs()))?,
        })
    }
}
