//! Playing a rolling plan and its baselines on logged days that it has not seen.

mod assumptions;
mod findings;
mod fleet_sizes;
mod losses;
mod matching;
mod play;
mod prices;
mod recorded;
mod resizing;
mod takings;
mod tally;
mod tape;
mod waits;

use matchplan_runtime::rolling::Plan;

pub use self::fleet_sizes::{FleetSizes, GreedyMatch};
pub(super) use self::losses::LossTest;
use self::play::Rivals;
pub(super) use self::prices::HourlyPrices;
pub use self::recorded::Recorded;
use self::recorded::Recording;
pub(crate) use self::takings::Goal;
pub use self::takings::{Group, Service, Takings};
pub(super) use self::tally::{HOURS, Moves};
use self::tape::Tape;
pub use self::waits::{Percentiles, Waits};
use super::baseline::SimpleRule;
use super::forecast::Forecast;
use super::setting::{Place, Priority, Rules};
use crate::error::{Result, refuse};
use crate::gain::Gain;
use crate::monitor::Monitor;
use crate::trips::{Day, LogOptions, LogSummary, TripLog};

/// Which days to play, and what to work out. Start from `BacktestOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BacktestOptions {
    /// The first day.
    pub from: Option<Day>,
    /// The last day.
    pub to: Option<Day>,
    /// How to read the log, where that differs from how the fitted one was read.
    pub log: LogOptions,
    /// Which other sizes of the fleet to play.
    pub fleet_sizes: FleetSizes,
}

/// The result of [`backtest`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Backtest {
    /// Each day with trips, in order. A job counts on the day of its request.
    pub days: Vec<(Day, Takings)>,
    /// How many days a figure "a day" is over: those, and a sparse log's days without trips. Gaps
    /// in a log do not count.
    pub days_counted: usize,
    /// The sum of the days.
    pub total: Takings,
    /// The same by hour of the local clock, from midnight.
    pub hours: Vec<Takings>,
    /// The same by the id of the place where a request or a move starts, for every place.
    pub places: Vec<(String, Takings)>,
    /// The same by priority. Empty if the forecast has none.
    pub priorities: Vec<Group>,
    /// The same by need. A request counts under each of its needs.
    pub needs: Vec<Group>,
    /// How long the served requests waited.
    pub waits: Waits,
    /// The same for each of `hours`.
    pub waits_by_hour: Vec<Waits>,
    /// The same for each of `places`. Where their number times the longest wait is over a million,
    /// these are rounded up to a step of one second for each million.
    pub waits_by_place: Vec<Waits>,
    /// Nearest-vehicle dispatch, with idle vehicles staying or going to their stands, whichever
    /// earned more on the fitted days.
    pub greedy: SimpleRule,
    /// The rule that earned most on the fitted days.
    pub simple_rule: SimpleRule,
    /// The plan's gain over greedy.
    pub gain_over_greedy: Gain,
    /// Its gain over the simple rule.
    pub gain_over_simple_rule: Gain,
    /// Its gain over greedy in the number of requests reached in time.
    pub on_time_over_greedy: Gain,
    /// The same over the simple rule.
    pub on_time_over_simple_rule: Gain,
    /// The size of the fleet.
    pub vehicles: u16,
    /// How many vehicles the better of the baselines needs to earn what the plan did. Where there
    /// is a target and no money, it must reach as many in time. `None` for [`FleetSizes::Own`].
    pub baseline_match: Option<GreedyMatch>,
    /// How many vehicles greedy needs to earn what the plan did. `None` for [`FleetSizes::Own`].
    pub greedy_match: Option<GreedyMatch>,
    /// The totals of each size of [`FleetSizes::Planned`] and of the fleet's own, smallest first.
    pub fleet_sizes: Vec<(u16, Takings)>,
    /// What the simulation assumed, in one line for people.
    pub world: String,
    /// What really happened, if `run --record` wrote the log.
    pub recorded: Option<Recorded>,
    /// How many of the days the forecast was fitted on. Such days flatter the plan.
    pub overlapping_days: usize,
    /// Requests whose coordinates lie in no place. They count in `days` and `total`, unserved.
    pub out_of_area: u64,
    /// All that was done with the rows of the log.
    pub log: LogSummary,
    pub(crate) goal: Goal,
    pub(super) detail: Detail,
}

/// What only the report shows.
#[derive(Clone, Debug)]
pub(super) struct Detail {
    pub(super) rules: Rules,
    pub(super) places: Vec<Place>,
    pub(super) priorities: Vec<Priority>,
    /// As positions in `places`.
    pub(super) stations: Vec<usize>,
    /// By hour, and then by place.
    pub(super) requests: Vec<Vec<u64>>,
    /// The plan's.
    pub(super) moves: Moves,
    /// `None` if the plan holds the simple rule.
    pub(super) prices: Option<HourlyPrices>,
}

/// Plays `log` as unbroken days under `plan`, under greedy, and under the best simple rule.
///
/// The plan must be for the fleet, the places and the rules of `forecast`. It may be stripped.
pub fn backtest(
    forecast: &Forecast,
    plan: &Plan<'_>,
    log: &TripLog,
    options: &BacktestOptions,
    monitor: &dyn Monitor,
) -> Result<Backtest> {
    let (setting, rivals) = (&forecast.setting, Rivals::new(forecast));
    matching::check(&rivals, plan, monitor)?;
    options.fleet_sizes.check(setting)?;
    let (mut tape, mut recording) = (Tape::new(), Recording::new(setting));
    let read = forecast.read_log(
        log,
        &options.log,
        [options.from, options.to],
        monitor,
        |trip, value| recording.add(trip, value),
        |arrival| tape.push(&arrival),
    )?;
    if tape.is_empty() {
        refuse!("none of the log's trips lies in the forecast's places");
    }

    monitor.progress("choosing the simple rule", 0.0, "");
    let baselines = rivals.choose()?;
    monitor.progress("playing days", 0.0, "");
    let tallies = rivals.play_beside(*plan, baselines, &tape)?;
    let mut days = tallies.by_day();
    for (&day, &requests) in &read.out_of_area {
        days.entry(day).or_default().requests += requests;
    }
    let days: Vec<(Day, Takings)> = days.into_iter().collect();
    let total: Takings = days.iter().map(|&(_, day)| day).sum();
    let overlapping_days = count_overlap(forecast, &days, monitor);
    let other_sizes = options.fleet_sizes.play(&rivals, baselines, &tape, &total, monitor)?;

    let empty_days = read.summary.days.list.iter().filter(|day| day.trips == 0).count();
    let gain = |goal: Goal, rival: fn(&Takings) -> &Service| {
        let scores = days.iter().map(|(_, day)| [&day.plan, rival(day)].map(|it| goal.score(it)));
        Gain::over_days(scores.chain(std::iter::repeat_n([0.0; 2], empty_days)))
    };
    let ((hours, waits_by_hour), (places, waits_by_place)) =
        (tallies.by_hour(), tallies.by_place());
    Ok(Backtest {
        days_counted: days.len() + empty_days,
        total,
        hours,
        places: setting.places.iter().map(|place| place.id.clone()).zip(places).collect(),
        priorities: tallies.by_priority(setting),
        needs: tallies.by_need(setting),
        waits: tallies.waits(),
        waits_by_hour,
        waits_by_place,
        greedy: baselines.greedy,
        simple_rule: baselines.best,
        gain_over_greedy: gain(Goal::Income, |day| &day.greedy),
        gain_over_simple_rule: gain(Goal::Income, |day| &day.simple_rule),
        on_time_over_greedy: gain(Goal::OnTime, |day| &day.greedy),
        on_time_over_simple_rule: gain(Goal::OnTime, |day| &day.simple_rule),
        days,
        vehicles: plan.vehicles(),
        baseline_match: other_sizes.baseline,
        greedy_match: other_sizes.greedy,
        fleet_sizes: other_sizes.planned,
        world: forecast.assumptions(),
        recorded: recording.finish(&read.summary),
        overlapping_days,
        out_of_area: read.out_of_area.values().sum(),
        log: read.summary,
        goal: forecast.goal(),
        detail: Detail {
            rules: setting.rules,
            places: setting.places.clone(),
            priorities: setting.priorities.clone(),
            stations: setting.stations.iter().map(|station| station.place.0.into()).collect(),
            requests: tallies.0[0].requests.clone(),
            moves: tallies.0[0].moves.clone(),
            prices: HourlyPrices::of(plan),
        },
    })
}

fn count_overlap(forecast: &Forecast, days: &[(Day, Takings)], monitor: &dyn Monitor) -> usize {
    let is_fitted = |day: &Day| forecast.days.binary_search_by_key(day, |it| it.day).is_ok();
    let overlapping = days.iter().filter(|(day, _)| is_fitted(day)).count();
    if overlapping > 0 {
        monitor.warning(&format!(
            "{overlapping} of these {} days overlap the fitted ones, which flatters the plan; \
             choose others with --from and --to",
            days.len()
        ));
    }
    overlapping
}
