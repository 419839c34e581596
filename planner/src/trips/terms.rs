//! What a trip is worth to a vehicle, and how to read the log. `fit` stores these in the instance,
//! so that `backtest` judges by the same terms.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::place::{Place, Spot};
use super::zones::Zones;
use super::{Day, LogOptions, LogSummary, Reading, Trip, TripLog};
use crate::error::{Result, refuse};
use crate::monitor::Monitor;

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

    /// Calls `visit` with each usable trip and the place of its start, in order of time. Once the
    /// terms are fitted, `options` add to the stored ones.
    pub(crate) fn read_log(
        &self,
        log: &TripLog,
        options: &LogOptions,
        dates: [Option<Day>; 2],
        monitor: &dyn Monitor,
        mut visit: impl FnMut(Trip, Place) -> Result<()>,
    ) -> Result<LogSummary> {
        let zones = self.zones.as_ref().map(Zones::from_map);
        let spot = |&stand| if self.one_site { Spot::Site } else { Spot::Point(stand) };
        let reading = Reading {
            options,
            fitted: self.fitted.map(|_| &self.log),
            dates,
            zones: zones.as_ref(),
            stands: &self.stands.iter().map(spot).collect::<Vec<_>>(),
            durations: self.speed_kmh.is_some(),
            destinations: false,
        };
        super::read(log, &reading, monitor, |trip| {
            visit(trip, trip.origin.place(zones.as_ref()).unwrap_or(SITE))
        })
    }

    /// The vehicles that could serve a trip from `place`, worth `value` and lasting `seconds`.
    pub(crate) fn jobs(&self, place: Place, value: f64, seconds: f64) -> impl Iterator<Item = Job> {
        self.stands.iter().enumerate().filter_map(move |(resource, stand)| {
            let km = stand.km_to(place);
            let value = value - self.cost_per_km * km;
            let busy = self.speed_kmh.map(|speed| seconds + 2.0 * km / speed * 3600.0);
            (value > 0.0 && self.max_km.is_none_or(|most| km <= most)).then_some(Job {
                resource,
                value,
                busy,
            })
        })
    }
}
