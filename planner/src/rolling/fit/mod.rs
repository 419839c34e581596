//! From a trip log and a fleet to a rolling forecast.

mod area;
mod borrowed_routes;
mod doubts;
mod drives;
mod groups;
mod k_means;
mod listed;
mod options;
mod places;
mod services;
mod travel_table;
mod vehicles;

use std::collections::BTreeMap;
use std::path::Path;

use self::area::Area;
pub use self::drives::{DriveSource, FittedDrives};
use self::drives::{Sampler, Settled, Sources};
pub use self::options::FitOptions;
use self::places::{Bases, Places};
use self::services::Terms;
use super::forecast::{
    Drives, Forecast, Geography, LoggedDay, MINUTE, ServedOnly, TRIPS, Trip, Valuation, check_date,
    check_logged_priorities, check_setting, check_stations,
};
use super::setting::Setting;
use super::travel::Travel;
use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;
use crate::trips::days::Days;
use crate::trips::festivals::festivals;
use crate::trips::place::Spot;
use crate::trips::{self, Day, LogSummary, Reading, TripLog};

/// A rolling forecast, and what went into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The forecast.
    pub forecast: Forecast,
    /// What was done with the rows of the log.
    pub log: LogSummary,
    /// Its trips that were left out, since they start far from every place or, in the ideal world,
    /// end there.
    pub out_of_area: u64,
    /// The most seconds that a request waits, as given or by default.
    pub max_wait: u16,
    /// What was found out about drives. One site has none.
    pub drives: Option<FittedDrives>,
    /// How many stations there are.
    pub stations: usize,
    /// The days from the first to the last on which there really were no trips, as on an office's
    /// Sundays.
    pub quiet_days: usize,
    /// The other days without trips, which are taken for gaps in the log.
    pub missing_days: usize,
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
    let in_fleet = |error: Error| error.in_file(fleet_path.display());
    let mut log = log.clone();
    let (zones, table) = listed::read(&mut log, fleet_path, options, monitor)?;
    let log = &log;
    let stations = services::read_stations(zones.as_ref(), options, monitor)?;
    let fleet = vehicles::read(fleet_path, zones.as_ref(), &stations, options, monitor)
        .map_err(|error| log.explain_fleet_error(error, &options.log))?;
    let stands: Vec<Spot> = fleet.iter().map(|row| row.stand).collect();
    let geography = match zones {
        Some(_) => Geography::Zones,
        None if stands.iter().any(|&stand| stand != Spot::Site) => Geography::Groups,
        None if stations.is_empty() => Geography::Site,
        None => refuse!("with --stations, each vehicle of the fleet needs a stand"),
    };
    doubts::about_options(geography, options, monitor);
    let mut terms = Terms::read(geography, options, monitor)?;
    let equipment = vehicles::equipment(&fleet).map_err(in_fleet)?;
    let mut vehicles = vehicles::of(&fleet, &equipment).map_err(in_fleet)?;
    let bases =
        Bases { geography, stations: &stations, fleet: &fleet, fleet_path, options, monitor };
    let mut area = Area::new(zones.as_ref(), table, &bases, &terms.rules)?;

    let priority_ids: Vec<String> = terms.priorities.iter().map(|it| it.id.clone()).collect();
    let reading = Reading {
        dates: [options.from, options.to],
        zones: zones.as_ref(),
        stands: &stands,
        durations: true,
        destinations: geography != Geography::Site,
        needs: Some(&equipment),
        priorities: options.priorities.is_some().then_some(&priority_ids),
        values_are_optional: options.priorities.is_some() || options.target_wait.is_some(),
        ..Reading::new(&options.log)
    };
    let valuation = Valuation::new(terms.worths.clone(), options.log.each_worth.is_none());
    let Read { summary, sampler, served_only, mean_paid, are_all_paid } =
        read(log, &reading, &valuation, &mut area, monitor)?;
    check_logged_priorities(&summary, &terms.priorities).map_err(|error| error.in_file(log))?;
    if are_all_paid && terms.worths.iter().any(Option::is_some) {
        monitor.warning(
            "the priorities' worths are not used, since every trip has a value of its own; to go \
             by the worths, give --value-column ''",
        );
    }
    terms.settle_worths(mean_paid.or(options.log.each_worth).unwrap_or(valuation.least_worth()));

    let Terms { rules, priorities, .. } = terms;
    let (places, locator, trips) = area.finish(&bases, &rules)?;
    let days = logged_days(&summary.days, trips, monitor);
    if days.iter().all(|day| day.trips.is_empty()) {
        let cause = "every trip is far from all the zones; check that lat and lon are not swapped";
        return Err(Error::input(cause).in_file(log));
    }
    let Places { list: places, areas, radius_km, table, stations, stands } = places;
    vehicles::place_stands(&mut vehicles, &fleet, &stands);
    let has_destinations = sampler.has_destinations();
    let (travel, drives, found) = if geography == Geography::Site {
        (Travel::unconnected(1), Drives::Table, None)
    } else {
        let sources =
            Sources { places: &places, areas, locator: &locator, log: &summary, options, monitor };
        let Settled { travel, drives, found } = sources.settle(table, sampler)?;
        (travel, drives, Some(found))
    };
    let (needs, time_zone) = (summary.needs.clone(), summary.options.time_zone.clone());
    let setting = Setting {
        places,
        travel,
        vehicles,
        rules,
        stations,
        priorities,
        needs,
        time_zone,
        radius_km,
    };
    check_setting(&setting)?;
    if let Some(path) = &options.stations {
        check_stations(&setting).map_err(|error| error.in_file(path.display()))?;
    }
    let forecast = Forecast {
        setting,
        days,
        resolution: summary.days.rounding.unwrap_or(MINUTE),
        geography,
        drives,
        has_money: mean_paid.is_some(),
        log: summary.options.clone(),
    };
    served_only.warn(&forecast.setting, monitor);
    doubts::about_forecast(&forecast, summary.trips, has_destinations, monitor);
    Ok(Fitted::new(forecast, summary, found))
}

impl Fitted {
    fn new(forecast: Forecast, log: LogSummary, drives: Option<FittedDrives>) -> Self {
        let ([first, last], quiet_days) = (forecast.dates(), forecast.quiet_days().len());
        let busy_days = forecast.days.iter().filter(|day| !day.trips.is_empty()).count();
        Self {
            out_of_area: log.trips - forecast.trips() as u64,
            max_wait: forecast.setting.rules.max_wait,
            stations: forecast.setting.stations.len(),
            missing_days: (last.0 - first.0 + 1) as usize - busy_days - quiet_days,
            quiet_days,
            drives,
            forecast,
            log,
        }
    }
}

/// What reading the log gives, beside the trips.
struct Read {
    summary: LogSummary,
    sampler: Sampler,
    served_only: ServedOnly,
    /// The mean value of the trips that paid money, if any did.
    mean_paid: Option<f64>,
    are_all_paid: bool,
}

fn read(
    log: &TripLog,
    reading: &Reading<'_>,
    valuation: &Valuation,
    area: &mut Area,
    monitor: &dyn Monitor,
) -> Result<Read> {
    let (mut sampler, mut count, mut paid, mut money) = (Sampler::default(), 0, 0_u32, 0.0);
    let mut served_only = ServedOnly::default();
    let summary = trips::read(log, reading, monitor, |trip| {
        count += 1;
        let within_limits = TRIPS.check(count).and_then(|()| check_date(trip.day));
        within_limits.map_err(|it| it.and("choose the days with --from and --to").in_file(log))?;
        sampler.add(&trip);
        served_only.add(&trip);
        if valuation.is_paid(&trip) {
            (paid, money) = (paid + 1, money + trip.value);
        }
        area.add(&trip, valuation.of(&trip)).map_err(|error| error.in_file(log))
    })?;
    summary.require_times().map_err(|error| error.in_file(log))?;
    Ok(Read {
        summary,
        sampler,
        served_only,
        mean_paid: (paid > 0).then(|| money / f64::from(paid)),
        are_all_paid: paid as usize == count,
    })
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
