//! From a trip log and a fleet to a rolling forecast.

mod doubts;
mod groups;
mod k_means;
mod places;
mod travel_table;
mod vehicles;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use self::places::Area;
use super::forecast::{
    Forecast, Geography, LoggedDay, MINUTE, PLACES, TRIPS, Trip, check_date, check_rules,
};
use super::setting::{AfterJob, Rules};
use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;
use crate::trips::days::Days;
use crate::trips::festivals::festivals;
use crate::trips::{self, Day, LogOptions, LogSummary, Reading, TripLog, fleet};

/// How long a request waits, in seconds, where vehicles have to drive to it.
const USUAL_WAIT: u16 = 600;

/// How to fit a rolling forecast. Start from [`FitOptions::new`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// Where a vehicle is when its job is over.
    pub after_job: AfterJob,
    /// How to read the log.
    pub log: LogOptions,
    /// The first day to use.
    pub from: Option<Day>,
    /// The last day to use.
    pub to: Option<Day>,
    /// A CSV file of zones and their coordinates: `id,lat,lon`.
    pub zones: Option<PathBuf>,
    /// A CSV file of the drives between zones: `from,to,seconds,km`. A missing pair is no route.
    pub travel: Option<PathBuf>,
    /// Without that file, the speed as the crow flies. The default is 20, with a warning.
    pub speed_kmh: Option<f64>,
    /// Without zones, how many places the log's coordinates are grouped into. The default is from
    /// 16 to 128, more for a longer log.
    pub places: Option<usize>,
    /// The most seconds that a request waits for its vehicle. The default is 600, or 0 at one site.
    pub max_wait: Option<u16>,
    /// What each km driven empty costs.
    pub cost_per_km: f64,
    /// Whether an idle vehicle may be told to move. The default is that it may.
    pub moves: bool,
    /// Serve every request that some vehicle can serve.
    pub never_decline: bool,
}

impl FitOptions {
    /// The defaults.
    pub fn new(after_job: AfterJob) -> Self {
        Self {
            after_job,
            log: LogOptions::default(),
            from: None,
            to: None,
            zones: None,
            travel: None,
            speed_kmh: None,
            places: None,
            max_wait: None,
            cost_per_km: 0.0,
            moves: true,
            never_decline: false,
        }
    }

    fn rules(&self, geography: Geography) -> Rules {
        let Self { after_job, cost_per_km, moves, never_decline, .. } = *self;
        let usual_wait = if geography == Geography::Site { 0 } else { USUAL_WAIT };
        let max_wait = self.max_wait.unwrap_or(usual_wait);
        Rules { after_job, max_wait, cost_per_km, moves, never_decline }
    }

    fn check(&self) -> Result<()> {
        if self.travel.is_some() && self.speed_kmh.is_some() {
            refuse!("travel comes from a table or from a speed, not from both");
        } else if self.places.is_some() && (self.zones.is_some() || self.travel.is_some()) {
            refuse!("the zones are the places, so their number cannot be chosen");
        } else if self.places == Some(0) {
            refuse!("there must be at least one place");
        }
        PLACES.check(self.places.unwrap_or(0))?;
        check_rules(&self.rules(Geography::Zones), self.speed_kmh)
    }
}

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
    let fleet = fleet::read(fleet_path, listed.as_ref(), monitor)
        .map_err(|error| log.explain_fleet_error(error, &options.log))?;
    let stands: Vec<_> = fleet.iter().map(|vehicle| vehicle.stand).collect();
    let mut area = Area::new(zones, fleet, options, monitor)
        .map_err(|error| error.in_file(fleet_path.display()))?;

    let reading = Reading {
        options: &options.log,
        fitted: None,
        dates: [options.from, options.to],
        zones: listed.as_ref(),
        stands: &stands,
        durations: true,
        destinations: area.geography() != Geography::Site,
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
    let forecast = Forecast {
        setting,
        days: logged_days(&summary.days, trips, monitor),
        resolution: summary.days.rounding.unwrap_or(MINUTE),
        geography,
        speed_kmh,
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
