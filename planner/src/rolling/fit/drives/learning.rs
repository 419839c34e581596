//! Fitting the model of drives, and the pace of each hour, to a log's trips.

use super::samples::Sample;
use super::statistics::{median, slope};
use super::surface::{self, KM, Observation, SECONDS, Slopes};
use crate::rolling::forecast::{Extents, SLOWEST_PACE, Surface};
use crate::rolling::travel::HOURS;
use crate::trips::place::Place as Point;
use crate::trips::units::KM_PER_MILE;

/// The trips that it takes to move an hour's pace half way from that of the hours around it.
const PACE_PRIOR: f64 = 20.0;
/// With fewer trips than this, nothing is learnt from a log.
pub(super) const LEAST_TRIPS: usize = 30;
/// The units that a distance may be in, and their km.
const UNITS: [(&str, f64); 3] = [("km", 1.0), ("miles", KM_PER_MILE), ("metres", 1e-3)];
/// No road is shorter than its straight line, but a line between zones is a rough one.
const DETOURS: std::ops::Range<f64> = 0.93..3.0;

/// The places as the model sees them.
pub(super) struct Ground {
    pub(super) centres: Vec<Point>,
    pub(super) extents: Extents,
}

impl Ground {
    pub(super) fn line(&self, ends: [usize; 2]) -> f64 {
        self.extents.line(&self.centres, ends)
    }

    /// The km in a straight line that `sample` covered, unless it stayed somewhere in one place.
    pub(super) fn covered(&self, sample: &Sample) -> Option<f64> {
        sample.line.or_else(|| (sample.ends[0] != sample.ends[1]).then(|| self.line(sample.ends)))
    }

    /// The logarithm of what `surface` gives between `ends`.
    pub(super) fn foretell(&self, surface: &Surface, ends: [usize; 2]) -> f64 {
        surface.at(&self.extents, ends, self.line(ends).ln())
    }

    /// Each trip's amount, as it would be had the trip been as long as its pair's usual line. Few
    /// ride for a hundred metres, but an empty vehicle is often that near.
    fn observe(&self, trips: &[(&Sample, f64)], slopes: Slopes) -> Vec<Observation> {
        let points = trips.iter().filter_map(|(sample, y)| Some([sample.line?.ln(), *y]));
        let slope = slope(points.collect()).unwrap_or(slopes[0]).clamp(0.0, 1.0);
        let mut observations = Vec::with_capacity(trips.len());
        for pair in trips.chunk_by(|a, b| a.0.ends == b.0.ends) {
            let x = self.line(pair[0].0.ends).ln();
            observations.extend(pair.iter().map(|&(sample, y)| Observation {
                ends: sample.ends,
                x,
                y: y + sample.line.map_or(0.0, |line| slope * (x - line.ln())),
            }));
        }
        observations
    }
}

/// The usual seconds, and the logarithm of each hour's pace. `samples` are in order of their ends,
/// and there is at least one.
pub(super) fn seconds<'s>(
    samples: impl Iterator<Item = &'s Sample>,
    ground: &Ground,
) -> (Surface, [f64; HOURS]) {
    let trips: Vec<_> = samples.map(|sample| (sample, sample.seconds.ln())).collect();
    let mut observations = ground.observe(&trips, SECONDS);
    // A first fit shows the paces, without which a pair that is driven at night would seem quick.
    let first = surface::learn(&observations, &ground.extents, SECONDS);
    let mut by_hour = vec![Vec::new(); HOURS];
    for (&Observation { ends, x, y }, (sample, _)) in observations.iter().zip(&trips) {
        by_hour[sample.hour].push(y - first.at(&ground.extents, ends, x));
    }
    let paces = paces(&by_hour);
    for (observation, (sample, _)) in observations.iter_mut().zip(&trips) {
        observation.y -= paces[sample.hour];
    }
    (surface::learn(&observations, &ground.extents, SECONDS), paces)
}

/// Each hour's median residual, drawn towards that of the hours on either side of it.
fn paces(residuals: &[Vec<f64>]) -> [f64; HOURS] {
    let shrunk = |hours: &[usize], prior: f64| {
        let values: Vec<f64> = hours.iter().flat_map(|&hour| &residuals[hour]).copied().collect();
        let share = values.len() as f64 / (values.len() as f64 + PACE_PRIOR);
        prior + share * (median(values).unwrap_or(prior) - prior)
    };
    let most = f64::from(SLOWEST_PACE).ln();
    std::array::from_fn(|hour| {
        let around = [23, 1].map(|step| hour / 24 * 24 + (hour + step) % 24);
        shrunk(&[hour], shrunk(&around, 0.0)).clamp(-most, most)
    })
}

/// What a log's column of distances gave.
pub(super) enum Distances {
    /// With the name of the unit, if that had to be inferred.
    Learnt(Surface, Option<&'static str>),
    TooFew,
    /// They are this many times the straight lines, which fits no unit.
    Implausible(f64),
}

/// `samples` are in order of their ends. `are_bare` if nothing says the unit of their distances.
pub(super) fn distances(samples: &[Sample], ground: &Ground, are_bare: bool) -> Distances {
    let both = |sample: &Sample| Some([ground.covered(sample)?, sample.distance?]);
    let both: Vec<[f64; 2]> = samples.iter().filter_map(both).collect();
    if both.len() < LEAST_TRIPS {
        return Distances::TooFew;
    }
    // Long trips show the unit best, since it matters less where in its place each began.
    let middle = median(both.iter().map(|[line, _]| *line)).unwrap_or(0.0);
    let long = both.iter().filter(|[line, _]| *line >= middle);
    let ratio = median(long.map(|[line, distance]| distance / line)).unwrap_or(0.0);
    let (unit, km) = match UNITS.into_iter().find(|(_, km)| DETOURS.contains(&(ratio * km))) {
        _ if !are_bare => (None, 1.0),
        Some((name, km)) => (Some(name), km),
        None => return Distances::Implausible(ratio),
    };
    let trips = samples.iter().filter_map(|sample| Some((sample, (sample.distance? * km).ln())));
    let observations = ground.observe(&trips.collect::<Vec<_>>(), KM);
    Distances::Learnt(surface::learn(&observations, &ground.extents, KM), unit)
}
