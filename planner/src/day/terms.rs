//! What a trip is worth to a vehicle, and how to read the log. `fit` stores these in the instance,
//! so that `backtest` judges by the same terms.

use std::collections::BTreeMap;

use matchplan_runtime::Step;
use serde::{Deserialize, Serialize};

use crate::day::instance::Resource;
use crate::error::{Result, refuse};
use crate::monitor::Monitor;
use crate::threshold::SimpleRule;
use crate::trips::place::{Place, Spot};
use crate::trips::zones::Zones;
use crate::trips::{self, Day, LogOptions, LogSummary, Reading, Trip, TripLog};

/// Where everything is put at a single site, so that every distance is 0.
pub(crate) const SITE: Place = Place(0.0, 0.0);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Terms {
    /// The first and last day that the forecast was fitted on.
    pub(crate) fitted: Option<[Day; 2]>,
    pub(crate) max_km: Option<f64>,
    pub(crate) cost_per_km: f64,
    /// Present when vehicles return.
    pub(crate) speed_kmh: Option<f64>,
    #[serde(flatten)]
    pub(crate) log: LogOptions,
    /// The fleet has no places: every stand and trip is at [`SITE`].
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) one_site: bool,
    /// One for each resource.
    pub(crate) stands: Vec<Place>,
    pub(crate) zones: Option<BTreeMap<String, Place>>,
    /// How many trips the forecast rests on. Release 1.0 stored none of the fields from here on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) trips: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) simple_rule: Option<SimpleRule>,
    /// For each kind of request, the steps that rounding took off its busy times, on average.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) busy_rounding: BTreeMap<String, f64>,
}

/// What a day plan needs of a [`Trip`], whose fields these are, with its start as a place.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) instant: i64,
    pub(crate) day: Day,
    pub(crate) second: u32,
    pub(crate) place: Place,
    pub(crate) value: f64,
    pub(crate) seconds: f64,
}

/// A trip that one vehicle can serve at a profit.
pub(crate) struct Job {
    pub(crate) resource: usize,
    pub(crate) value: f64,
    /// The seconds until it is back at its stand, if vehicles return.
    pub(crate) busy: Option<f64>,
}

impl Terms {
    pub(crate) fn check(&self) -> Result<()> {
        if self.max_km.is_some_and(|km| !(km >= 0.0 && km.is_finite())) {
            refuse!("the greatest distance must be a finite number from 0");
        } else if !(0.0..1e50).contains(&self.cost_per_km) {
            refuse!("the cost per km must be a finite number from 0");
        } else if self.speed_kmh.is_some_and(|speed| !(speed > 0.0 && speed.is_finite())) {
            refuse!("the speed must be a finite number above 0");
        }
        Ok(())
    }

    /// Calls `visit` with each usable trip, in order of time. Once the
    /// terms are fitted, `options` add to the stored ones.
    pub(crate) fn read_log(
        &self,
        log: &TripLog,
        options: &LogOptions,
        dates: [Option<Day>; 2],
        monitor: &dyn Monitor,
        mut visit: impl FnMut(Request) -> Result<()>,
    ) -> Result<LogSummary> {
        let zones = self.zones.as_ref().map(Zones::from_map);
        let spot = |&stand| if self.one_site { Spot::Site } else { Spot::Point(stand) };
        let reading = Reading {
            fitted: self.fitted.map(|_| &self.log),
            dates,
            zones: zones.as_ref(),
            stands: &self.stands.iter().map(spot).collect::<Vec<_>>(),
            durations: self.has_returns(),
            ..Reading::new(options)
        };
        trips::read(log, &reading, monitor, |trip| {
            let Trip { instant, day, second, origin, value, seconds, .. } = trip;
            let place = origin.place(zones.as_ref()).unwrap_or(SITE);
            visit(Request { instant, day, second, place, value, seconds })
        })
    }

    pub(crate) fn has_returns(&self) -> bool {
        self.speed_kmh.is_some()
    }

    /// The [`Self::jobs`] of `request`, for those of `resources` that work in `step`.
    pub(crate) fn jobs_on_shift(
        &self,
        request: &Request,
        resources: &[Resource],
        step: Step,
    ) -> impl Iterator<Item = Job> {
        self.jobs(request.place, request.value, request.seconds)
            .filter(move |job| resources[job.resource].works_at(step.0))
    }

    /// The vehicles that could serve a trip from `place`, worth `value` and lasting `seconds`.
    pub(crate) fn jobs(&self, place: Place, value: f64, seconds: f64) -> impl Iterator<Item = Job> {
        let stands = self.stands.iter().enumerate();
        stands.filter_map(move |(resource, stand)| {
            self.job(resource, stand.km_to(place), value, seconds)
        })
    }

    /// The same for one vehicle, whose stand is `km` away.
    pub(crate) fn job(&self, resource: usize, km: f64, value: f64, seconds: f64) -> Option<Job> {
        let value = value - self.cost_per_km * km;
        let busy = self.speed_kmh.map(|speed| seconds + 2.0 * km / speed * 3600.0);
        let is_in_reach = self.max_km.is_none_or(|most| km <= most);
        (value > 0.0 && is_in_reach).then_some(Job { resource, value, busy })
    }
}
