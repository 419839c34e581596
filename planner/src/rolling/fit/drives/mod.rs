//! Settling the drives between the places: from a table, from a speed, or from the log's own trips.

mod evidence;
mod extents;
mod learning;
mod report;
mod samples;
mod shrinkage;
mod statistics;
mod surface;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use matchplan_runtime::rolling::PlaceId;

use self::evidence::{Errors, why_not_drives};
use self::learning::{Distances, Ground};
pub use self::report::{DriveSource, FittedDrives};
use self::samples::Sample;
pub(super) use self::samples::Sampler;
use self::statistics::median;
use super::FitOptions;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::rolling::forecast::{
    DETOUR, DriveModel, Drives, Locator, centres, great_circles, whole_seconds,
};
use crate::rolling::setting::Place;
use crate::rolling::travel::{Drive, Travel};
use crate::trips::LogSummary;

/// In a city, as the crow flies.
pub(super) const USUAL_SPEED_KMH: f64 = 20.0;
/// A drive within a place is guessed to be no longer, since zones that lie far apart may be small.
const LONGEST_GUESS_KM: f64 = 1.0;
/// The spread of drives where the log cannot tell.
const USUAL_SPREAD: f64 = 0.25;
/// The log contradicts a table or a speed if its median trip takes more or less than this many
/// times as long.
const AGREEMENT: RangeInclusive<f64> = 0.8..=1.25;
/// Fewer held-out trips than this say too little of the spread.
const LEAST_TESTED: usize = 5;

pub(super) struct Settled {
    pub(super) travel: Travel,
    pub(super) drives: Drives,
    pub(super) found: FittedDrives,
}

/// What drives are settled from.
pub(super) struct Sources<'a> {
    pub(super) places: &'a [Place],
    /// How many of the places, from the first, are areas and not stands or stations.
    pub(super) areas: usize,
    pub(super) locator: &'a Locator,
    pub(super) log: &'a LogSummary,
    pub(super) options: &'a FitOptions,
    pub(super) monitor: &'a dyn Monitor,
}

impl Sources<'_> {
    pub(super) fn settle(&self, table: Option<Travel>, sampler: Sampler) -> Result<Settled> {
        if self.options.ideal {
            return table.map_or_else(|| self.at_speed(None), |table| Ok(Settled::of_table(table)));
        }
        self.monitor.progress("learning drives", 0.0, "");
        let has_destinations = sampler.has_destinations();
        let mut samples = sampler.into_samples(self.locator);
        samples.sort_by_key(|sample| sample.ends);
        let (mut settled, errors) = match table {
            Some(table) => self.with_table(table, &samples, has_destinations),
            None => self.without_table(&samples, has_destinations)?,
        };
        let errors = errors.filter(|errors| errors.trips >= LEAST_TESTED);
        let learnt = errors.as_ref().map(|errors| to_thousandths(errors.spread));
        settled.travel.spread = self.options.drive_spread.or(learnt).unwrap_or(USUAL_SPREAD);
        settled.found.spread = settled.travel.spread;
        if let Some(errors) = errors {
            let found = &mut settled.found;
            (found.trips, found.tested_trips) = (samples.len(), errors.trips);
            found.median_error = Some(to_thousandths(errors.median_error));
            found.median_ratio = Some(to_thousandths(errors.ratio));
            self.warn_of_contradiction(found, errors.ratio);
        }
        Ok(settled)
    }

    fn with_table(
        &self,
        table: Travel,
        samples: &[Sample],
        has_destinations: bool,
    ) -> (Settled, Option<Errors>) {
        let expected = |sample: &Sample| seconds_between(&table, sample);
        let are_drives = why_not_drives(samples, self.log, has_destinations, expected).is_none();
        let errors = are_drives.then(|| errors_of(&table, samples)).flatten();
        if are_drives {
            let remedy = "the travel table gives them no time; add a row from each zone to itself";
            self.doubt_instant_drives(&table, samples, remedy);
        }
        (Settled::of_table(table), errors)
    }

    /// Warns if the log has many trips within places where `travel` takes no time.
    fn doubt_instant_drives(&self, travel: &Travel, samples: &[Sample], remedy: &str) {
        let is_instant = |sample: &&Sample| {
            let [from, to] = places_of(sample);
            from == to && travel.get(from, to).is_some_and(|drive| drive.seconds == 0)
        };
        let within: Vec<f64> = samples.iter().filter(is_instant).map(|it| it.seconds).collect();
        if within.len() >= learning::LEAST_TRIPS {
            let usual = median(within).unwrap_or(0.0);
            let doubt =
                format!("the log's trips within a zone usually take {usual:.0} s, and {remedy}");
            self.monitor.warning(&doubt);
        }
    }

    fn without_table(
        &self,
        samples: &[Sample],
        has_destinations: bool,
    ) -> Result<(Settled, Option<Errors>)> {
        let centres = centres(self.places)?;
        let ground = Ground { extents: extents::of(&centres, self.areas, samples), centres };
        let speed = self.options.speed_kmh.unwrap_or(USUAL_SPEED_KMH);
        let expected = |sample: &Sample| Some(ground.covered(sample)? / speed * 3600.0);
        let doubt = why_not_drives(samples, self.log, has_destinations, expected);
        if doubt.is_none() && self.options.speed_kmh.is_none() {
            return self.learn(samples, ground);
        }
        let mut settled = self.at_speed(doubt)?;
        if self.options.speed_kmh.is_none() {
            for place in 0..self.places.len() {
                let (km, id) =
                    (ground.line([place; 2]).min(LONGEST_GUESS_KM), PlaceId(place as u16));
                let seconds = whole_seconds(km / speed * 3600.0);
                settled.travel.set(id, id, Drive { seconds, km: to_thousandths(km) as f32 });
            }
        } else if doubt.is_none() {
            let remedy =
                "--speed-kmh gives them no time; leave it out to learn drives from the log";
            self.doubt_instant_drives(&settled.travel, samples, remedy);
        }
        let errors = doubt.is_none().then(|| errors_of(&settled.travel, samples)).flatten();
        Ok((settled, errors))
    }

    /// `doubt` is why drives are not learnt.
    fn at_speed(&self, doubt: Option<&str>) -> Result<Settled> {
        let speed = self.options.speed_kmh.unwrap_or_else(|| {
            let why = doubt.map(|why| format!("drives are not learnt from the log, since {why}; "));
            self.monitor.warning(&format!(
                "{}vehicles are taken to drive at {USUAL_SPEED_KMH} km/h as the crow flies; give \
                 --speed-kmh or --travel",
                why.unwrap_or_default()
            ));
            USUAL_SPEED_KMH
        });
        Ok(Settled {
            travel: great_circles(self.places, speed)?,
            drives: Drives::Speed(speed),
            found: FittedDrives::new(DriveSource::Speed, Some(speed)),
        })
    }

    fn learn(&self, samples: &[Sample], ground: Ground) -> Result<(Settled, Option<Errors>)> {
        let test = || {
            let mut kept = samples.iter().filter(|sample| !sample.is_held_out).peekable();
            kept.peek()?;
            let (seconds, paces) = learning::seconds(kept, &ground);
            let foretold = |it: &Sample| Some(ground.foretell(&seconds, it.ends) + paces[it.hour]);
            Errors::of(samples.iter().filter(|sample| sample.is_held_out), foretold)
        };
        let distances = || learning::distances(samples, &ground, self.log.has_bare_distances);
        let ((seconds, paces), (errors, distances)) = rayon::join(
            || learning::seconds(samples.iter(), &ground),
            || rayon::join(test, distances),
        );

        let speed = |sample: &Sample| Some(ground.covered(sample)? / sample.seconds * 3600.0);
        let speed = median(samples.iter().filter_map(speed)).map(to_thousandths);
        let mut found = FittedDrives::new(DriveSource::Log, speed);
        found.trips = samples.len();
        let km = match distances {
            Distances::Learnt(surface, unit) => {
                (found.has_logged_km, found.inferred_unit) = (true, unit);
                Some(surface)
            }
            Distances::TooFew => None,
            Distances::Implausible(ratio) => {
                self.monitor.warning(&format!(
                    "the log's distances are {ratio:.2} times the km in a straight line, which \
                     fits no unit, so a drive is taken to be {DETOUR} times its straight line; \
                     give --distance-unit"
                ));
                None
            }
        };
        let model = DriveModel { extents: ground.extents, seconds, km };
        let mut travel = model.travel(self.places)?;
        let paces = paces.map(|pace| to_thousandths(pace.exp()));
        travel.paces = paces.map(|pace| pace as f32);
        found.paces = [f64::min, f64::max].map(|most| paces.into_iter().fold(paces[0], most));
        Ok((Settled { travel, drives: Drives::Learnt(Box::new(model)), found }, errors))
    }

    fn warn_of_contradiction(&self, found: &FittedDrives, ratio: f64) {
        let (given, flag) = match (found.source, found.speed_kmh) {
            (DriveSource::Table, _) => ("the travel table says".to_owned(), "--travel"),
            (DriveSource::Speed, Some(speed)) => (
                format!("at {speed} km/h, since they do about {:.0}", speed / ratio),
                "--speed-kmh",
            ),
            _ => return,
        };
        if !AGREEMENT.contains(&ratio) {
            self.monitor.warning(&format!(
                "the log's trips take {ratio:.2} times as long as {given}; unless empty vehicles \
                 really drive otherwise, correct {flag}, or leave it out to learn drives from the log"
            ));
        }
    }
}

impl Settled {
    fn of_table(travel: Travel) -> Self {
        Self { travel, drives: Drives::Table, found: FittedDrives::new(DriveSource::Table, None) }
    }
}

fn places_of(sample: &Sample) -> [PlaceId; 2] {
    sample.ends.map(|end| PlaceId(end as u16))
}

/// What `travel` gives for a trip from one place to another.
fn seconds_between(travel: &Travel, sample: &Sample) -> Option<f64> {
    let [from, to] = places_of(sample);
    travel.get(from, to).filter(|drive| from != to && drive.seconds > 0).map(|it| it.seconds.into())
}

fn errors_of(travel: &Travel, samples: &[Sample]) -> Option<Errors> {
    Errors::of(samples.iter(), |sample| seconds_between(travel, sample).map(f64::ln))
}

fn to_thousandths(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}
