//! Real days through the runtime, each trip with its true value and duration.

mod replay;
mod spread;

use std::path::Path;

use matchplan_runtime::Plan;

use self::replay::Replayer;
use crate::day::instance::Instance;
use crate::error::Result;
use crate::gain::Gain;
use crate::limits::Limit;
use crate::monitor::Monitor;
use crate::threshold::SimpleRule;
use crate::trips::{Day, LogOptions, LogSummary, Skipped, TripLog};

/// The trips within the dates are held in memory.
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
    /// What [`Backtest::simple_rule`] earned.
    pub simple_rule: Option<f64>,
    /// The most that could be earned knowing the day in advance. `None` where vehicles return.
    pub hindsight: Option<f64>,
}

impl Takings {
    fn total(days: &[(Day, Self)]) -> Self {
        let add = |sum: Option<f64>, day: Option<f64>| Some(sum? + day?);
        let total = days.iter().map(|&(_, day)| day).reduce(|sum, day| Self {
            requests: sum.requests + day.requests,
            served: sum.served + day.served,
            plan: sum.plan + day.plan,
            greedy: sum.greedy + day.greedy,
            simple_rule: add(sum.simple_rule, day.simple_rule),
            hindsight: add(sum.hindsight, day.hindsight),
        });
        total.unwrap_or_default()
    }
}

/// The result of [`backtest`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Backtest {
    /// Each day with trips, in order.
    pub days: Vec<(Day, Takings)>,
    /// Their sum.
    pub total: Takings,
    /// The rule that earned most on the fitted days. `None` for an instance that release 1.0
    /// fitted.
    pub simple_rule: Option<SimpleRule>,
    /// The plan's gain over that rule.
    pub gain: Option<Gain>,
    /// Where vehicles return and the log's times are rounded: the total if the trips of each
    /// instant are spread evenly until the next. All other figures take the times as logged.
    pub spread: Option<Takings>,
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
    let (mut requests, range) = (Vec::new(), [options.from, options.to]);
    let summary = replayer.terms.read_log(log, &options.log, range, monitor, |request| {
        requests.push(request);
        TRIPS.check(requests.len())
    })?;
    // They come in order of time, but a log with several offsets may go back over midnight.
    requests.sort_by_key(|request| request.day);
    monitor.progress("replaying days", 0.0, "");
    let days = replayer.days(&requests)?;
    let spread = match summary.days.rounding.filter(|_| replayer.terms.has_returns()) {
        Some(rounding) => {
            spread::spread(&mut requests, rounding);
            Some(Takings::total(&replayer.days(&requests)?))
        }
        None => None,
    };
    let against_rule = days.iter().map(|(_, day)| Some([day.plan, day.simple_rule?]));
    let gain = against_rule.collect::<Option<Vec<_>>>().map(Gain::over_days);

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
        total: Takings::total(&days),
        days,
        simple_rule: replayer.terms.simple_rule,
        gain,
        spread,
        overlapping_days,
        skipped: summary.skipped.clone(),
        log: summary,
    })
}
