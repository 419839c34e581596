//! From a trip log and a fleet to an instance.

pub(crate) mod baseline;
mod document;
mod doubts;
mod kinds;
mod pool;
mod rates;
mod simple_rule;
mod sizing;
mod spool;
mod weights;

use std::path::{Path, PathBuf};

use self::document::Forecast;
use self::pool::{Grid, Pool};
use self::spool::Spool;
use self::weights::Weights;
use crate::day::instance::Instance;
use crate::day::terms::{SITE, Terms};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::Limit;
use crate::monitor::Monitor;
use crate::trips::fleet;
use crate::trips::place::Spot;
use crate::trips::zones::Zones;
use crate::trips::{
    ColumnNames, DateOrder, Day, LogOptions, LogSummary, Skipped, TableOptions, TripLog,
};

const KINDS: Limit = Limit::new(4096, "kinds");

/// How to fit. Start from `FitOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FitOptions {
    /// How to read the log.
    pub log: LogOptions,
    /// How to read the fleet and the zones.
    pub tables: TableOptions,
    /// Short for `log.columns`.
    pub columns: ColumnNames,
    /// A CSV file of zones and their coordinates, for a log that gives places as zones.
    pub zones: Option<PathBuf>,
    /// The first day to use.
    pub from: Option<Day>,
    /// The last day to use.
    pub to: Option<Day>,
    /// How far from its stand a vehicle serves. The default is any distance.
    pub max_km: Option<f64>,
    /// What each km from the stand to the trip's start costs.
    pub cost_per_km: f64,
    /// With a speed, vehicles return: each is busy for the trip and twice the distance to it.
    /// Without, each unit of capacity serves once a day.
    pub speed_kmh: Option<f64>,
    /// Vehicles return even without a speed, which a fleet at one site does not need.
    pub returns: bool,
    /// The most kinds of request. The default is up to 64, fewer for a large instance.
    pub kinds: Option<usize>,
    /// The length of a step, which must divide an hour. The default suits the busiest hour.
    /// A forecast for a re-plan needs the same as the one that it follows.
    pub step_seconds: Option<u32>,
    /// Short for `log.date_order`.
    pub date_order: Option<DateOrder>,
    /// Short for `log.time_zone`.
    pub time_zone: Option<String>,
}

impl FitOptions {
    fn log_options(&self) -> LogOptions {
        let mut short = LogOptions::default();
        (short.columns, short.date_order) = (self.columns.clone(), self.date_order);
        short.time_zone.clone_from(&self.time_zone);
        self.log.or(&short)
    }
}

/// A fitted instance, and what went into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The instance.
    pub instance: Instance,
    /// The same, as a file in JSON's compact form.
    pub json: Vec<u8>,
    /// What was done with the rows of the log. The next five fields repeat a part of it.
    pub log: LogSummary,
    /// The columns that were used.
    pub columns: ColumnNames,
    /// The rows of the log.
    pub rows: u64,
    /// Those outside the dates.
    pub outside_dates: u64,
    /// Those that were unusable.
    pub skipped: Vec<Skipped>,
    /// The rest.
    pub trips: u64,
    /// Trips that no vehicle can serve at a profit.
    pub out_of_reach: u64,
    /// Poor trips left out because demand is far beyond what the fleet can serve.
    pub beyond_capacity: u64,
    /// The first and last day with trips.
    pub dates: [Day; 2],
    /// The days over which the trips are averaged.
    pub days: u32,
    /// The length of a step.
    pub step_seconds: u32,
}

/// Fits a forecast to the log at `trips`, for the vehicles at `fleet`. The log is streamed.
pub fn fit(
    trips: impl AsRef<Path>,
    fleet: impl AsRef<Path>,
    options: &FitOptions,
    monitor: &dyn Monitor,
) -> Result<Fitted> {
    fit_log(&TripLog::files([trips.as_ref()]), fleet, options, monitor)
}

/// As [`fit`], for a log in several files or in memory.
pub fn fit_log(
    log: &TripLog,
    fleet: impl AsRef<Path>,
    options: &FitOptions,
    monitor: &dyn Monitor,
) -> Result<Fitted> {
    options.kinds.map_or(Ok(()), |kinds| KINDS.check(kinds))?;
    let log_options = options.log_options();
    let zones = options
        .zones
        .as_deref()
        .map(|path| Zones::read(path, &options.tables, monitor))
        .transpose()?;
    let fleet = fleet::read_for_a_day(fleet.as_ref(), zones.as_ref(), &options.tables, monitor)
        .map_err(|error| log.explain_fleet_error(error, &log_options))?;
    let one_site = fleet.iter().all(|vehicle| vehicle.stand == Spot::Site);
    if options.returns && options.speed_kmh.is_none() && !one_site {
        let cause = "vehicles that return to their stands need a speed; give --speed-kmh";
        return Err(Error::new(ErrorKind::Usage, cause));
    }
    let mut terms = Terms {
        fitted: None,
        max_km: options.max_km,
        cost_per_km: options.cost_per_km,
        // At one site nothing is driven, so any speed will do.
        speed_kmh: options.speed_kmh.or(options.returns.then_some(1.0)),
        log: LogOptions::default(),
        one_site,
        stands: fleet.iter().map(|v| v.stand.place(zones.as_ref()).unwrap_or(SITE)).collect(),
        zones: zones.as_ref().map(Zones::to_map),
        trips: None,
        simple_rule: None,
        busy_rounding: Default::default(),
    };
    terms.check()?;
    let mut spool = Spool::new();
    let range = [options.from, options.to];
    let summary = terms.read_log(log, &log_options, range, monitor, |trip| spool.push(&trip))?;
    summary.require_times().map_err(|error| error.in_file(log))?;
    let (dates, days) = (summary.days.dates(), summary.days.list.len() as u32);
    (terms.fitted, terms.log) = (Some(dates), summary.options.clone());

    monitor.progress("grouping trips", 0.0, "");
    let (weights, mut grid) = (Weights::of(&summary.days.list, monitor), Grid::default());
    spool.for_each(|_| true, |request| grid.add(request, weights.get(request)))?;
    let mut pools = grid.into_pools();
    doubts::about_trips(&Pool::of(&pools), monitor);
    doubts::about_rounding(&summary.days, &terms, monitor);
    pools.retain(|pool| terms.jobs(pool.place(), pool.value(), pool.seconds()).next().is_some());
    if pools.is_empty() {
        refuse!(
            "no vehicle can serve any trip at a profit; check --max-km, --cost-per-km, and that lat and lon are not swapped"
        );
    }
    doubts::about_fleet(&fleet, &pools, &terms, monitor);
    let reachable = Pool::of(&pools);
    let budget = sizing::trip_budget(&pools, &fleet, &terms, days);
    let pools = kinds::keep_best(pools, &terms, budget);
    let kept = Pool::of(&pools);
    let hourly = rates::hourly(&kept, days);
    let clock = sizing::choose_clock(&hourly, &terms, options.step_seconds)?;
    let kinds = sizing::choose_kinds(&pools, &fleet, &terms, clock, options.kinds)?;

    monitor.progress("choosing a simple rule", 0.0, "");
    let resources: Vec<_> =
        fleet.iter().map(|vehicle| document::resource(vehicle, clock)).collect();
    let rule = simple_rule::choose(&mut spool, &summary.days.list, &terms, &resources, clock)?;
    (terms.simple_rule, terms.trips) = (Some(rule), Some(reachable.logged as u64));
    terms.busy_rounding = document::busy_rounding(&kinds, clock);

    let mut json = Vec::new();
    Forecast { resources: &resources, terms: &terms, kinds: &kinds, hourly, clock }
        .write(&mut json)?;
    Ok(Fitted {
        instance: Instance::parse(&json)?,
        json,
        trips: summary.trips,
        out_of_reach: summary.trips - reachable.logged as u64,
        beyond_capacity: (reachable.logged - kept.logged).round() as u64,
        columns: summary.columns.clone(),
        rows: summary.rows,
        outside_dates: summary.outside_dates,
        skipped: summary.skipped.clone(),
        log: summary,
        dates,
        days,
        step_seconds: clock.step_seconds(),
    })
}
