//! A log's trips in a setting's own terms: at its places, and by its clock.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::{PlaceId, Time};

use super::check::{LONGEST_JOB, check_date};
use super::{DAY, Forecast, Geography, Trip};
use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;
use crate::rolling::setting::{Map, Place};
use crate::trips::place::Spot;
use crate::trips::zones::{Zone, Zones};
use crate::trips::{self, Day, LogOptions, LogSummary, Reading, TripLog};

/// A trip, and when it was asked for.
#[derive(Clone, Copy, Debug)]
pub(in crate::rolling) struct Arrival {
    /// In UTC if the setting has a time zone, and otherwise by the log's own clock.
    pub(in crate::rolling) time: Time,
    /// By the local clock.
    pub(in crate::rolling) day: Day,
    pub(in crate::rolling) trip: Trip,
}

/// What was done with a log.
pub(in crate::rolling) struct LogRead {
    pub(in crate::rolling) summary: LogSummary,
    /// By day, the trips that start or end in no place. The summary counts them among its trips.
    pub(in crate::rolling) out_of_area: BTreeMap<Day, u64>,
}

/// Finds places as a device does.
pub(in crate::rolling) struct Locator(Map);

impl Locator {
    pub(in crate::rolling) fn new(places: &[Place], radius_km: f64) -> Self {
        Self(Map::of(places, radius_km))
    }

    /// `None` for coordinates that are far from every place.
    pub(in crate::rolling) fn place(&self, spot: Spot) -> Result<Option<PlaceId>> {
        Ok(match spot {
            Spot::Site => Some(PlaceId(0)),
            Spot::Zone(number) => Some(PlaceId(number as u16)),
            Spot::Point(_) if self.0.centres.is_empty() => refuse!(
                "it gives coordinates, and the zones have none; give theirs with --zones, or name \
                 the zones here"
            ),
            Spot::Point(point) => self.0.place_at(point),
        })
    }

    /// `None` if it starts or ends in no place. Without a destination it ends where it began.
    pub(in crate::rolling) fn trip(&self, logged: &trips::Trip) -> Result<Option<Trip>> {
        let from = self.place(logged.origin)?;
        let to = logged.destination.map_or(Ok(from), |spot| self.place(spot))?;
        Ok(from.zip(to).map(|(from, to)| Trip::of(logged, from, to)))
    }
}

impl Trip {
    pub(in crate::rolling) fn of(logged: &trips::Trip, from: PlaceId, to: PlaceId) -> Self {
        let seconds = whole_seconds(logged.seconds).min(LONGEST_JOB);
        Self {
            second: logged.second,
            from,
            to,
            seconds,
            value: logged.value,
            needs: 0,
            priority: None,
        }
    }
}

/// Rounds up, so that no vehicle is booked before it is free, but not for a float's last digits.
pub(in crate::rolling) fn whole_seconds(seconds: f64) -> u32 {
    (seconds - 1e-9).ceil() as u32
}

impl Forecast {
    /// Calls `visit` with each trip of `log` that lies in the places, at times that never go back.
    /// `options` are those given now, and the fitted ones fill them in.
    pub(in crate::rolling) fn read_log(
        &self,
        log: &TripLog,
        options: &LogOptions,
        dates: [Option<Day>; 2],
        monitor: &dyn Monitor,
        mut visit: impl FnMut(Arrival) -> Result<()>,
    ) -> Result<LogRead> {
        let (places, stands) = (&self.setting.places, self.stands());
        let zone = |place: &Place| Zone::new(&place.id, place.centre);
        let zones = Zones::from(places.iter().map(zone).collect::<Vec<_>>());
        let reading = Reading {
            fitted: Some(&self.log),
            dates,
            zones: Some(&zones).filter(|_| self.geography == Geography::Zones),
            stands: &stands,
            durations: true,
            destinations: self.geography != Geography::Site,
            ..Reading::new(options)
        };
        let locator = Locator::new(places, self.setting.radius_km);
        let (mut latest, mut out_of_area) = (Time(0), BTreeMap::new());
        let summary = trips::read(log, &reading, monitor, |logged| {
            let Some(trip) = locator.trip(&logged).map_err(|error| error.in_file(log))? else {
                *out_of_area.entry(logged.day).or_default() += 1;
                return Ok(());
            };
            // A log with offsets and no zone repeats an hour of its own clock in autumn.
            latest = latest.max(self.time_of(&logged).map_err(|error| error.in_file(log))?);
            visit(Arrival { time: latest, day: logged.day, trip })
        })?;
        Ok(LogRead { summary, out_of_area })
    }

    fn stands(&self) -> Vec<Spot> {
        let spot = |stand: PlaceId| match self.setting.places[usize::from(stand.0)].centre {
            _ if self.geography == Geography::Site => Spot::Site,
            Some(centre) if self.geography == Geography::Groups => Spot::Point(centre),
            _ => Spot::Zone(stand.0.into()),
        };
        self.setting.vehicles.iter().map(|vehicle| spot(vehicle.stand)).collect()
    }

    fn time_of(&self, logged: &trips::Trip) -> Result<Time> {
        check_date(logged.day)?;
        let seconds = match self.setting.time_zone {
            Some(_) => logged.instant,
            None => i64::from(logged.day.0) * i64::from(DAY) + i64::from(logged.second),
        };
        let before_1970 =
            |_| Error::limit("a trip is before 1970 in UTC, where a plan's time begins");
        seconds.try_into().map(Time).map_err(before_1970)
    }
}
