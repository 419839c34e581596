//! One request and what became of it: a row of the record.

use matchplan_runtime::rolling::{Coordinates, PlaceId, Time};
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::files::csv_out::CsvOut;
use crate::rolling::live::clock::Clock;
use crate::rolling::live::directory::Directories;
use crate::rolling::live::event::{Location, degrees};
use crate::trips::Outcome;

/// A plan that was fitted on coordinates has no zones that `fit` would know, hence the last four.
pub(super) const HEADER: &str = "request_time,pickup_time,end_time,pickup_zone,dropoff_zone,value,\
    duration,needs,priority,outcome,vehicle,key,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n";

/// Times are those of [`Time`]. Text is empty where it is unknown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct RecordedTrip {
    pub(super) asked: u32,
    pub(super) pickup: Option<u32>,
    pub(super) end: Option<u32>,
    pub(super) origin: Spot,
    pub(super) destination: Spot,
    pub(super) value: Option<f64>,
    /// The duration that the caller gave.
    pub(super) seconds: Option<u32>,
    pub(super) needs: String,
    pub(super) priority: String,
    pub(super) outcome: Outcome,
    pub(super) vehicle: String,
    pub(super) key: String,
    /// Its number in the ledger, while news of it can come.
    pub(super) job: Option<u32>,
    /// When it last changed.
    pub(super) changed: u32,
}

/// An end of a trip.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Spot {
    zone: String,
    degrees: Option<[f64; 2]>,
}

impl Spot {
    /// `location`, which is in `place` if in any.
    pub(super) fn of(
        location: Option<&Location>,
        place: Option<PlaceId>,
        directories: &Directories<'_>,
    ) -> Self {
        let is_stripped = directories.plan.body().names.is_empty();
        let zone = match location {
            Some(Location::Place(id)) if is_stripped => id.clone(),
            _ if is_stripped => String::new(),
            _ => place.map(|place| directories.place_id(place)).unwrap_or_default(),
        };
        let point = match location {
            Some(Location::Point(Coordinates { latitude: 0, longitude: 0 })) => None,
            Some(Location::Point(point)) => Some(*point),
            _ => place.and_then(|place| directories.plan.centre(place)),
        };
        Self { zone, degrees: point.map(degrees) }
    }

    /// Takes `newer`, unless that is unknown.
    pub(super) fn update(&mut self, newer: Self) {
        if newer != Self::default() {
            *self = newer;
        }
    }
}

impl RecordedTrip {
    /// Adds its row to `rows`.
    pub(super) fn write(&self, clock: Clock<'_>, rows: &mut Vec<u8>) -> Result<()> {
        let time = |time: Option<u32>| time.map(|it| clock.show(Time(it))).unwrap_or_default();
        let number = |number: Option<f64>| number.map(|it| it.to_string()).unwrap_or_default();
        let is_served = self.outcome == Outcome::Served;
        let measured = self.pickup.zip(self.end).filter(|_| is_served);
        let duration = measured.map(|(pickup, end)| end.saturating_sub(pickup)).or(self.seconds);
        let [from, to] = [&self.origin, &self.destination].map(|spot| {
            spot.degrees.map_or_else(Default::default, |it| it.map(|it| it.to_string()))
        });
        let mut out = CsvOut::new(rows);
        out.row([
            &*time(Some(self.asked)),
            &time(self.pickup),
            &time(self.end.filter(|_| self.outcome != Outcome::Open)),
            &self.origin.zone,
            &self.destination.zone,
            &number(self.value),
            &number(duration.map(f64::from)),
            &self.needs,
            &self.priority,
            self.outcome.word(),
            &self.vehicle,
            &self.key,
            &from[0],
            &from[1],
            &to[0],
            &to[1],
        ])?;
        out.flush()
    }
}
