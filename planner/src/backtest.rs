//! Real days through the runtime, each trip with its true value and duration.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::Path;

use matchplan_runtime::{Candidate, Clock, Dispatcher, Plan, ResourceId, Step};
use rayon::prelude::*;
use serde::Deserialize;

use crate::error::{Error, Result, refuse};
use crate::instance::Instance;
use crate::limits::Limit;
use crate::monitor::Monitor;
use crate::simulate::check_match;
use crate::ticks::Ticks;
use crate::trips::place::Place;
use crate::trips::terms::{Job, Terms};
use crate::trips::{Day, LogOptions, LogSummary, Skipped, Trip, TripLog};
use crate::yardsticks::hindsight::Hindsight;

/// A log need not be sorted, so the trips within the dates are held in memory.
const TRIPS: Limit = Limit::new(50_000_000, "trips in a backtest; narrow --from and --to");

/// Which days to replay. Start from `BacktestOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BacktestOptions {
    /// The first day.
    pub from: Option<Day>,
    /// The last day.
    pub to: Option<Day>,
    /// How to read the log, where that differs from how the fitted one was read.
    pub log: LogOptions,
}

/// What was earned on a day, or on all days.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Takings {
    /// The usable trips, within reach or not.
    pub requests: u64,
    /// How many of them the plan served.
    pub served: u64,
    /// What the plan earned.
    pub plan: f64,
    /// What taking the free vehicle with the highest positive value earned.
    pub greedy: f64,
    /// The most that could be earned knowing the day in advance. `None` where vehicles return.
    pub hindsight: Option<f64>,
}

/// The result of [`backtest`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Backtest {
    /// Each day with trips, in order.
    pub days: Vec<(Day, Takings)>,
    /// Their sum.
    pub total: Takings,
    /// How many of the days the forecast was fitted on. Such days flatter the plan.
    pub overlapping_days: usize,
    /// Unusable rows within the dates.
    pub skipped: Vec<Skipped>,
    /// All that was done with the rows of the log.
    pub log: LogSummary,
}

/// Replays the log at `trips` through `plan`. `instance` must come from [`crate::fit`], whose
/// settings it carries, and the plan from that instance.
pub fn backtest(
    instance: &Instance,
    plan: &Plan<'_>,
    trips: impl AsRef<Path>,
    options: &BacktestOptions,
    monitor: &dyn Monitor,
) -> Result<Backtest> {
    backtest_log(instance, plan, &TripLog::files([trips.as_ref()]), options, monitor)
}

/// As [`backtest`], for a log in several files or in memory.
pub fn backtest_log(
    instance: &Instance,
    plan: &Plan<'_>,
    log: &TripLog,
    options: &BacktestOptions,
    monitor: &dyn Monitor,
) -> Result<Backtest> {
    let replayer = Replayer::new(instance, plan)?;
    let mut trips = Vec::new();
    let summary = replayer.terms.read_log(
        log,
        &options.log,
        [options.from, options.to],
        monitor,
        |trip, place| {
            trips.push((trip, place));
            TRIPS.check(trips.len())
        },
    )?;
    // When the clocks go back, the order of time is not that of the plan's steps.
    trips.sort_by_key(|(trip, _)| (trip.day, trip.second));
    monitor.progress("replaying days", 0.0, "");
    let days = trips
        .par_chunk_by(|a, b| a.0.day == b.0.day)
        .map(|trips| Ok((trips[0].0.day, replayer.day(trips)?)));
    let days: Vec<(Day, Takings)> = days.collect::<Result<_>>()?;

    let total = days.iter().map(|&(_, day)| day).reduce(|sum, day| Takings {
        requests: sum.requests + day.requests,
        served: sum.served + day.served,
        plan: sum.plan + day.plan,
        greedy: sum.greedy + day.greedy,
        hindsight: sum.hindsight.zip(day.hindsight).map(|(sum, day)| sum + day),
    });
    let is_fitted =
        |day: &Day| replayer.terms.fitted.is_some_and(|[first, last]| (first..=last).contains(day));
    let overlapping_days = days.iter().filter(|(day, _)| is_fitted(day)).count();
    if overlapping_days > 0 {
        monitor.warning(&format!(
            "{overlapping_days} of these {} days overlap the fitted ones, which flatters the plan; \
             choose others with --from and --to",
            days.len()
        ));
    }
    Ok(Backtest {
        days,
        total: total.unwrap_or_default(),
        overlapping_days,
        skipped: summary.skipped.clone(),
        log: summary,
    })
}

struct Replayer<'a> {
    instance: &'a Instance,
    plan: &'a Plan<'a>,
    terms: Terms,
    clock: Clock,
    ticks: Ticks,
}

/// Things that are away, by the second at which they are back.
struct Away<T>(BinaryHeap<Reverse<(u32, T)>>);

impl<T: Ord> Away<T> {
    fn leave(&mut self, trip: &Trip, job: &Job, thing: T) {
        if let Some(busy) = job.busy {
            self.0.push(Reverse(((f64::from(trip.second) + busy).ceil() as u32, thing)));
        }
    }

    fn back_by(&mut self, second: u32) -> Option<T> {
        self.0.peek().filter(|Reverse((back, _))| *back <= second)?;
        self.0.pop().map(|Reverse((_, thing))| thing)
    }
}

impl<'a> Replayer<'a> {
    fn new(instance: &'a Instance, plan: &'a Plan<'a>) -> Result<Self> {
        let (Some(settings), Some(clock)) = (&instance.fit, instance.clock) else {
            refuse!("the instance was not made by `fit`, so it does not say what a trip is worth");
        };
        let terms = Terms::deserialize(settings)
            .map_err(|e| Error::input(e).at("the instance's \"fit\""))?;
        terms.check()?;
        if terms.stands.len() != instance.resources.len()
            || terms.speed_kmh.is_some() != instance.has_returns()
        {
            refuse!(
                "the instance's \"fit\" no longer matches its resources or busy times; fit it again"
            );
        }
        check_match(instance, plan)?;
        let Some(scale) = plan.scale().filter(|_| !plan.is_replan()) else {
            return Err(Error::unsupported(
                "real trips bring their own values, so a backtest needs a whole-day plan with --policy prices",
            ));
        };
        Ok(Self { instance, plan, terms, clock, ticks: Ticks::of(scale) })
    }

    /// The trip's step, and the vehicles on shift that could serve it.
    fn jobs(&self, trip: &Trip, place: Place) -> Option<(Step, Vec<Job>)> {
        let step = self.clock.step_at(trip.second)?;
        let jobs = self.terms.jobs(place, trip.value, trip.seconds);
        Some((
            step,
            jobs.filter(|job| self.instance.resources[job.resource].works_at(step.0)).collect(),
        ))
    }

    fn day(&self, trips: &[(Trip, Place)]) -> Result<Takings> {
        let mut takings = Takings { requests: trips.len() as u64, ..Takings::default() };
        let mut dispatcher =
            Dispatcher::with_memory(self.plan, vec![0; self.plan.state_bytes()], 0)?;
        let mut greedy_free: Vec<u32> =
            self.instance.resources.iter().map(|r| r.capacity).collect();
        let mut hindsight =
            (!self.instance.has_returns()).then(|| Hindsight::new(greedy_free.clone()));
        let (mut away, mut greedy_away) =
            (Away(BinaryHeap::new()), Away::<usize>(BinaryHeap::new()));
        for (trip, place) in trips {
            let Some((step, jobs)) = self.jobs(trip, *place) else { continue };
            while let Some(unit) = away.back_by(trip.second) {
                dispatcher.release(unit)?;
            }
            if let Some(unit) =
                dispatcher.offer(step, jobs.iter().map(|job| self.candidate(job)))?.unit()
                && let Some(job) = jobs.iter().find(|job| job.resource == unit.resource.0 as usize)
            {
                // Held until its true return, to the second, just as greedy's vehicles are.
                dispatcher.hold(unit)?;
                away.leave(trip, job, unit);
                takings.plan += job.value;
                takings.served += 1;
            }

            while let Some(resource) = greedy_away.back_by(trip.second) {
                greedy_free[resource] += 1;
            }
            let free = jobs.iter().filter(|job| greedy_free[job.resource] > 0);
            if let Some(job) =
                free.reduce(|best, job| if job.value > best.value { job } else { best })
            {
                greedy_free[job.resource] -= 1;
                greedy_away.leave(trip, job, job.resource);
                takings.greedy += job.value;
            }
            if let Some(hindsight) = &mut hindsight {
                hindsight.add(jobs.iter().map(|job| (job.resource, job.value)).collect());
            }
        }
        Ok(Takings { hindsight: hindsight.map(|hindsight| hindsight.value()), ..takings })
    }

    fn candidate(&self, job: &Job) -> Candidate {
        let candidate =
            Candidate::new(ResourceId(job.resource as u32), self.ticks.amount(job.value));
        job.busy
            .map_or(candidate, |seconds| candidate.busy_for(self.clock.busy_steps(seconds as u32)))
    }
}
