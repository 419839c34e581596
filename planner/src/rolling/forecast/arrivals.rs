//! A log's trips in a setting's own terms: at its places, and by its clock.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::{PlaceId, Time};

use super::check::{LONGEST_JOB, check_date};
use super::unrounding::Unrounding;
use super::{DAY, Forecast, Geography, ServedOnly, Trip, Valuation, check_logged_priorities};
use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;
use crate::rolling::setting::{Map, Place, Rules, Setting};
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
    /// By day, the trips that are out of the area. The summary counts them among its trips.
    pub(in crate::rolling) out_of_area: BTreeMap<Day, u64>,
}

/// Finds places as a device does.
pub(in crate::rolling) struct Locator {
    map: Map,
    /// Whether a trip that ends in no place ends where it began, and is not out of the area.
    takes_far_ends: bool,
}

impl Locator {
    pub(in crate::rolling) fn new(places: &[Place], radius_km: f64, rules: &Rules) -> Self {
        Self { map: Map::of(places, radius_km), takes_far_ends: !rules.ideal }
    }

    /// `None` for coordinates that are far from every place.
    pub(in crate::rolling) fn place(&self, spot: Spot) -> Result<Option<PlaceId>> {
        Ok(match spot {
            Spot::Site => Some(PlaceId(0)),
            Spot::Zone(number) => Some(PlaceId(number as u16)),
            Spot::Point(_) if self.map.centres.is_empty() => refuse!(
                "it gives coordinates, and the zones have none; give theirs with --zones, or name \
                 the zones here"
            ),
            Spot::Point(point) => self.map.place_at(point),
        })
    }

    /// `None` for a trip that is out of the area. Without a destination it ends where it began.
    pub(in crate::rolling) fn ends(
        &self,
        origin: Spot,
        destination: Option<Spot>,
    ) -> Result<Option<[PlaceId; 2]>> {
        let from = self.place(origin)?;
        let to = destination.map_or(Ok(from), |spot| self.place(spot))?;
        let to = to.or(from.filter(|_| self.takes_far_ends));
        Ok(from.zip(to).map(Into::into))
    }
}

impl Trip {
    pub(in crate::rolling) fn of(
        logged: &trips::Trip,
        [from, to]: [PlaceId; 2],
        value: f64,
    ) -> Self {
        let seconds = whole_seconds(logged.seconds).min(LONGEST_JOB);
        let trips::Trip { second, needs, priority, .. } = *logged;
        Self { second, from, to, seconds, value, needs, priority }
    }
}

/// Rounds up, so that no vehicle is booked before it is free, but not for a float's last digits.
pub(in crate::rolling) fn whole_seconds(seconds: f64) -> u32 {
    (seconds - 1e-9).ceil() as u32
}

impl Forecast {
    /// Calls `visit` with each trip of `log` that lies in the places, at times that never go back.
    /// Outside the ideal world, rounded times are spread within their period. A need that the
    /// setting lacks has a bit beyond its own, which no vehicle has.
    /// `options` are those given now, and the fitted ones fill them in. `note` sees every trip as it
    /// was logged, with its value.
    pub(in crate::rolling) fn read_log(
        &self,
        log: &TripLog,
        options: &LogOptions,
        dates: [Option<Day>; 2],
        monitor: &dyn Monitor,
        mut note: impl FnMut(&trips::Trip, f64),
        visit: impl FnMut(Arrival) -> Result<()>,
    ) -> Result<LogRead> {
        let (places, stands) = (&self.setting.places, self.stands());
        let zone = |place: &Place| Zone::new(&place.id, place.centre);
        let zones = Zones::from(places.iter().map(zone).collect::<Vec<_>>());
        let Setting { rules, needs, priorities, radius_km, .. } = &self.setting;
        let priority_ids: Vec<String> = priorities.iter().map(|it| it.id.clone()).collect();
        let reading = Reading {
            fitted: Some(&self.log),
            dates,
            zones: Some(&zones).filter(|_| self.geography == Geography::Zones),
            stands: &stands,
            durations: true,
            destinations: self.geography != Geography::Site,
            needs: (!needs.is_empty()).then_some(needs),
            priorities: (!priorities.is_empty()).then_some(&priority_ids),
            values_are_optional: !self.has_money || !priorities.is_empty(),
            ..Reading::new(options)
        };
        let locator = Locator::new(places, *radius_km, rules);
        let worths = priorities.iter().map(|priority| Some(priority.worth)).collect();
        let valuation = Valuation::new(worths, self.has_money && options.each_worth.is_none());
        let mut unrounding = Unrounding::new(!rules.ideal, visit);
        let (mut latest, mut out_of_area) = (Time(0), BTreeMap::new());
        let (mut served_only, mut has_priorities, mut has_needs) =
            (ServedOnly::default(), false, false);
        let summary = trips::read(log, &reading, monitor, |logged| {
            note(&logged, valuation.of(&logged));
            served_only.add(&logged);
            has_priorities |= logged.priority.is_some();
            has_needs |= logged.needs != 0;
            let ends = locator.ends(logged.origin, logged.destination);
            let Some(ends) = ends.map_err(|error| error.in_file(log))? else {
                *out_of_area.entry(logged.day).or_default() += 1;
                return Ok(());
            };
            // The log is refused below, once all its unknown priorities can be named.
            if logged.priority.is_some_and(|number| usize::from(number) >= priorities.len()) {
                return Ok(());
            }
            // A log with offsets and no zone repeats an hour of its own clock in autumn.
            latest = latest.max(self.time_of(&logged).map_err(|error| error.in_file(log))?);
            let trip = Trip::of(&logged, ends, valuation.of(&logged));
            unrounding.push(&logged, Arrival { time: latest, day: logged.day, trip })
        })?;
        check_logged_priorities(&summary, priorities).map_err(|error| error.in_file(log))?;
        unrounding.finish()?;
        served_only.warn(&self.setting, monitor);
        let fitted = || self.days.iter().flat_map(|day| &day.trips);
        for (column, is_lost) in [
            ("priority", !has_priorities && fitted().any(|trip| trip.priority.is_some())),
            ("needs", !has_needs && fitted().any(|trip| trip.needs != 0)),
        ] {
            if is_lost {
                monitor.warning(&format!(
                    "no trip of this log has {column:?}, as the fitted ones do, which flatters \
                     every figure; if its column has another name, give --{column}-column"
                ));
            }
        }
        if let Some(need) = summary.needs.get(needs.len()) {
            monitor
                .warning(&format!("no vehicle has {need:?}, so trips that need it are not served"));
        }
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
