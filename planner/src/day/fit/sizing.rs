//! How large a forecast is: the trips that it keeps, the length of its steps, and its kinds.

use matchplan_runtime::Clock;

use super::kinds::{self, Kind};
use super::pool::{HOURS, Pool};
use crate::day::terms::Terms;
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::trips::fleet::Vehicle;

/// By default, as many kinds as give about this many edges, within the two bounds.
const TARGET_EDGES: f64 = 1.2e6;
const DEFAULT_KINDS: [usize; 2] = [12, 64];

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
/// Vehicles that return can serve many short trips. Work for this many more vehicles than there are
/// keeps them busy to within 2% of what any demand would, by the Erlang B formula.
const SPARE_WORK: f64 = 50.0;

/// How many trips of the whole log the forecast keeps.
pub(super) fn trip_budget(pools: &[Pool], fleet: &[Vehicle], terms: &Terms, days: u32) -> f64 {
    let all = Pool::of(pools);
    let units: f64 = fleet.iter().map(|vehicle| f64::from(vehicle.capacity)).sum();
    let peak_share = all.by_hour.into_iter().fold(0.0, f64::max) / all.trips;
    let mut wanted = KEPT_TRIPS.max(units * KEPT_PER_UNIT[usize::from(terms.has_returns())]);
    if terms.has_returns() {
        let filling = (units + SPARE_WORK) * f64::from(Clock::DAY) / all.seconds().max(1.0);
        let steps_per_trip = HOURS as f64 * peak_share / BUSIEST_STEP;
        let edges_per_trip = steps_per_trip * units * pools.len().min(DEFAULT_KINDS[0]) as f64;
        wanted = wanted.max(filling.min(TARGET_EDGES / edges_per_trip));
    }
    // Steps are a second long at least. Half is slack, as the best trips may peak more sharply.
    wanted.min(0.5 * 3600.0 / peak_share) * f64::from(days)
}

pub(super) fn choose_clock(
    hourly: &[f64; HOURS],
    terms: &Terms,
    asked: Option<u32>,
) -> Result<Clock> {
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
        None => {
            (1..=LONGEST_STEP[usize::from(terms.has_returns())]).rfind(|&s| suits(s, BUSIEST_STEP))
        }
    };
    seconds.and_then(|seconds| Clock::new(0, seconds, Clock::DAY / seconds)).ok_or_else(|| {
        Error::limit(
            "trips peak at about one a second or more; a smaller --max-km leaves fewer in reach",
        )
    })
}

pub(super) fn choose_kinds(
    pools: &[Pool],
    fleet: &[Vehicle],
    terms: &Terms,
    clock: Clock,
    asked: Option<usize>,
) -> Result<Vec<Kind>> {
    let steps = (Clock::DAY / clock.step_seconds()) as usize;
    // The edges, and the same counted for each unit of capacity, which is what planning limits.
    let size = |kinds: &[Kind]| {
        let jobs = kinds.iter().flat_map(|kind| &kind.jobs);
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
