//! From a trip log and a fleet to a rolling forecast.

mod doubts;
mod groups;
mod k_means;
mod options;
mod places;
mod travel_table;
mod vehicles;

use std::collections::BTreeMap;
use std::path::Path;

pub use self::options::FitOptions;
use self::places::Area;
use super::forecast::{Forecast, Geography, LoggedDay, MINUTE, TRIPS, Trip, check_date};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::trips::days::Days;
use crate::trips::festivals::festivals;
use crate::trips::{self, Day, LogSummary, Reading, TripLog, fleet};

/// The spread of drives in a city.
const USUAL_SPREAD: f64 = 0.25;

/// A rolling forecast, and what went into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The forecast.
    pub forecast: Forecast,
    /// What was done with the rows of the log.
    pub log: LogSummary,
    /// Its trips that were left out, since they start or end far from every place.
    pub out_of_area: u64,
    /// The most seconds that a request waits, as given or by default.
    pub max_wait: u16,
}

/// Fits a rolling forecast to `log`, for the vehicles in the CSV file at `fleet`.
pub fn fit(
    log: &TripLog,
    fleet: impl AsRef<Path>,
    options: &FitOptions,
    monitor: &dyn Monitor,
) -> Result<Fitted> {
    options.check()?;
    let fleet_path = fleet.as_ref();
    let zones = places::read_zones(options, monitor)?;
    let listed = zones.as_ref().map(|(zones, _)| zones.clone());
    let fleet = fleet::read(fleet_path, listed.as_ref(), &options.tables, monitor)
        .map_err(|error| log.explain_fleet_error(error, &options.log))?;
    let stands: Vec<_> = fleet.iter().map(|vehicle| vehicle.stand).collect();
    let mut area = Area::new(zones, fleet, options, monitor)
        .map_err(|error| error.in_file(fleet_path.display()))?;

    let reading = Reading {
        dates: [options.from, options.to],
        zones: listed.as_ref(),
        stands: &stands,
        durations: true,
        destinations: area.geography() != Geography::Site,
        ..Reading::new(&options.log)
    };
    let (mut count, mut has_destinations) = (0, false);
    let summary = trips::read(log, &reading, monitor, |trip| {
        count += 1;
        has_destinations |= trip.destination.is_some();
        let within_limits = TRIPS.check(count).and_then(|()| check_date(trip.day));
        let within_limits =
            within_limits.map_err(|error| error.and("choose the days with --from and --to"));
        within_limits.and_then(|()| area.add(&trip)).map_err(|error| error.in_file(log))
    })?;
    summary.require_times().map_err(|error| error.in_file(log))?;

    let geography = area.geography();
    let (mut setting, speed_kmh, trips) = area.finish(options, monitor)?;
    setting.time_zone.clone_from(&summary.options.time_zone);
    if !options.ideal && geography != Geography::Site {
        setting.travel.spread = options.drive_spread.unwrap_or(USUAL_SPREAD);
    }
    let forecast = Forecast {
        setting,
        days: logged_days(&summary.days, trips, monitor),
        resolution: summary.days.rounding.unwrap_or(MINUTE),
        geography,
        speed_kmh,
        has_money: summary.options.each_worth.is_none(),
        log: summary.options.clone(),
    };
    if forecast.trips() == 0 {
        let cause = "every trip is far from all the zones; check that lat and lon are not swapped";
        return Err(Error::input(cause).in_file(log));
    }
    let out_of_area = summary.trips - forecast.trips() as u64;
    doubts::about_area(out_of_area, summary.trips, monitor);
    if !has_destinations {
        doubts::about_no_destinations(&forecast.setting, monitor);
    }
    doubts::about_routes(&forecast, monitor);
    Ok(Fitted { max_wait: forecast.setting.rules.max_wait, forecast, log: summary, out_of_area })
}

fn logged_days(
    days: &Days,
    mut trips: BTreeMap<Day, Vec<Trip>>,
    monitor: &dyn Monitor,
) -> Vec<LoggedDay> {
    let (festivals, usual) = festivals(&days.list);
    for festival in &festivals {
        monitor.warning(&format!(
            "{} has {} trips where a usual day has {usual:.0}, so prices are not learnt on it; to \
             plan for such days, fit them alone",
            festival.day, festival.trips
        ));
    }
    let logged = days.list.iter().map(|logged| {
        let mut trips = trips.remove(&logged.day).unwrap_or_default();
        trips.iter_mut().for_each(|trip| trip.second -= trip.second % MINUTE);
        // In autumn the clock shows an hour twice.
        trips.sort_by_key(|trip| trip.second);
        trips.shrink_to_fit();
        let is_festival = festivals.binary_search_by_key(&logged.day, |day| day.day).is_ok();
        LoggedDay { day: logged.day, covered: logged.covered.clone(), is_festival, trips }
    });
    logged.collect()
}
