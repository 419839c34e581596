//! From a trip log and a fleet to an instance.

mod document;
mod doubts;
mod kinds;
mod pool;
mod rates;

use std::path::{Path, PathBuf};

use matchplan_runtime::Clock;

use self::document::Forecast;
use self::pool::{Grid, HOURS, Pool};
use crate::error::{Error, Result, refuse};
use crate::instance::Instance;
use crate::limits::{self, Limit};
use crate::monitor::Monitor;
use crate::trips::fleet::{self, Vehicle};
use crate::trips::place::Spot;
use crate::trips::terms::{SITE, Terms};
use crate::trips::zones::Zones;
use crate::trips::{ColumnNames, DateOrder, Day, LogOptions, LogSummary, Skipped, TripLog};

/// By default, as many kinds as give about this many edges, within the two bounds.
const TARGET_EDGES: f64 = 1.2e6;
const DEFAULT_KINDS: [usize; 2] = [12, 64];
const KINDS: Limit = Limit::new(4096, "kinds");

/// Steps are short enough that a request arrives in one with at most this probability.
const BUSIEST_STEP: f64 = 0.7;
/// The most for steps of a given length. It leaves room for rounding the probabilities.
const FULLEST_STEP: f64 = 0.999;
/// The longest step, in seconds, where vehicles serve once and where they return.
const LONGEST_STEP: [u32; 2] = [300, 120];
/// Trips a day that the forecast keeps: at least this many, and this many for each unit of
/// capacity where vehicles serve once and where they return.
const KEPT_TRIPS: f64 = 1500.0;
const KEPT_PER_UNIT: [f64; 2] = [10.0, 60.0];

/// How to fit. Start from `FitOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FitOptions {
    /// How to read the log.
    pub log: LogOptions,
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
    let zones = options.zones.as_deref().map(Zones::read).transpose()?;
    let fleet = fleet::read(fleet.as_ref(), zones.as_ref(), monitor)
        .map_err(|error| log.explain_fleet_error(error, &log_options))?;
    let one_site = fleet.iter().all(|vehicle| vehicle.stand == Spot::Site);
    if options.returns && options.speed_kmh.is_none() && !one_site {
        refuse!("vehicles that return to their stands need a speed; give --speed-kmh");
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
    };
    terms.check()?;
    let mut grid = Grid::default();
    let summary =
        terms.read_log(log, &log_options, [options.from, options.to], monitor, |trip, place| {
            grid.add(&trip, place);
            Ok(())
        })?;
    summary.require_times().map_err(|error| error.in_file(log))?;
    let (dates, days) = (summary.days.dates(), summary.days.list.len() as u32);
    (terms.fitted, terms.log) = (Some(dates), summary.options.clone());

    monitor.progress("grouping trips", 0.0, "");
    let mut pools = grid.into_pools();
    doubts::about_trips(&Pool::of(&pools), monitor);
    pools.retain(|pool| terms.jobs(pool.place(), pool.value(), pool.seconds()).next().is_some());
    if pools.is_empty() {
        refuse!(
            "no vehicle can serve any trip at a profit; check --max-km, --cost-per-km, and that lat and lon are not swapped"
        );
    }
    let reachable = Pool::of(&pools);
    let pools = kinds::keep_best(pools, &terms, trip_budget(&reachable, &fleet, &terms, days));
    let kept = Pool::of(&pools);
    let hourly = rates::hourly(&kept, days);
    let clock = choose_clock(&hourly, &terms, options.step_seconds)?;
    let kinds = choose_kinds(&pools, &fleet, &terms, clock, options.kinds)?;
    doubts::about_fleet(&fleet, &kinds, &terms, monitor);

    let mut json = Vec::new();
    Forecast { fleet: &fleet, terms: &terms, kinds: &kinds, hourly, clock }.write(&mut json)?;
    Ok(Fitted {
        instance: Instance::parse(&json)?,
        json,
        trips: summary.trips,
        out_of_reach: summary.trips - reachable.trips.round() as u64,
        beyond_capacity: (reachable.trips - kept.trips).round() as u64,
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

/// How many trips of the whole log the forecast keeps.
fn trip_budget(reachable: &Pool, fleet: &[Vehicle], terms: &Terms, days: u32) -> f64 {
    let units: f64 = fleet.iter().map(|vehicle| f64::from(vehicle.capacity)).sum();
    let wanted = KEPT_TRIPS.max(units * KEPT_PER_UNIT[usize::from(terms.speed_kmh.is_some())]);
    // Steps are a second long at least. Half is slack, as the best trips may peak more sharply.
    let peak_share = reachable.by_hour.into_iter().fold(0.0, f64::max) / reachable.trips;
    wanted.min(0.5 * 3600.0 / peak_share) * f64::from(days)
}

fn choose_clock(hourly: &[f64; HOURS], terms: &Terms, asked: Option<u32>) -> Result<Clock> {
    let peak = hourly.iter().copied().fold(0.0, f64::max);
    let suits = |seconds: u32, most: f64| {
        3600u32.is_multiple_of(seconds) && peak * f64::from(seconds) / 3600.0 <= most
    };
    let seconds = match asked {
        Some(seconds) if suits(seconds, FULLEST_STEP) => Some(seconds),
        Some(seconds) => refuse!(
            "steps of {seconds} seconds will not do: they must divide an hour, and each hold at \
             most one of the busiest hour's {peak:.0} trips"
        ),
        None => (1..=LONGEST_STEP[usize::from(terms.speed_kmh.is_some())])
            .rfind(|&s| suits(s, BUSIEST_STEP)),
    };
    seconds.and_then(|seconds| Clock::new(0, seconds, Clock::DAY / seconds)).ok_or_else(|| {
        Error::limit(
            "trips peak at about one a second or more; a smaller --max-km leaves fewer in reach",
        )
    })
}

fn choose_kinds(
    pools: &[Pool],
    fleet: &[Vehicle],
    terms: &Terms,
    clock: Clock,
    asked: Option<usize>,
) -> Result<Vec<Pool>> {
    let steps = (Clock::DAY / clock.step_seconds()) as usize;
    // The edges, and the same counted for each unit of capacity, which is what planning limits.
    let size = |kinds: &[Pool]| {
        let jobs = kinds.iter().flat_map(|k| terms.jobs(k.place(), k.value(), k.seconds()));
        jobs.fold([0, 0], |[edges, unit_edges], job| {
            [edges + steps, unit_edges + steps * fleet[job.resource].capacity as usize]
        })
    };
    let most = limits::UNIT_EDGES.most;
    let mut kinds = kinds::group(pools, terms, asked.unwrap_or(DEFAULT_KINDS[1]).max(1));
    let [edges, unit_edges] = size(&kinds).map(|count| count as f64);
    let room = (TARGET_EDGES / edges).min(0.5 * most as f64 / unit_edges);
    let affordable = (kinds.len() as f64 * room) as usize;
    if asked.is_none() && affordable < kinds.len() {
        kinds = kinds::group(pools, terms, affordable.max(DEFAULT_KINDS[0]));
    }
    let needed = size(&kinds)[1].max(steps * kinds.len());
    if needed > most {
        return Err(Error::limit(format_args!(
            "the instance would have {needed} edges, capacities counted, past the limit of {most}; \
             a smaller --kinds than {}, a smaller --max-km or a smaller fleet makes it smaller",
            kinds.len()
        )));
    }
    Ok(kinds)
}
