//! Playing a rolling plan and its baselines on logged days that it has not seen.

mod fleet_sizes;
mod matching;
mod play;
mod prices;
mod takings;
mod tape;

use matchplan_runtime::rolling::Plan;

pub use self::fleet_sizes::{FleetSizes, GreedyMatch};
pub(super) use self::play::{HOURS, Moves};
use self::play::{Rivals, Tally};
pub(super) use self::prices::HourlyPrices;
pub use self::takings::{Service, Takings};
use self::tape::Tape;
use super::baseline::SimpleRule;
use super::forecast::Forecast;
use super::setting::{Place, Rules};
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
    /// Their sum.
    pub total: Takings,
    /// The same by hour of the local clock, from midnight.
    pub hours: Vec<Takings>,
    /// The same by the id of the place where a request or a move starts, for every place.
    pub places: Vec<(String, Takings)>,
    /// The rule that earned most on the fitted days.
    pub simple_rule: SimpleRule,
    /// The plan's gain over greedy.
    pub gain_over_greedy: Gain,
    /// Its gain over the simple rule.
    pub gain_over_simple_rule: Gain,
    /// The size of the fleet.
    pub vehicles: u16,
    /// How many vehicles greedy needs to earn what the plan did. `None` for [`FleetSizes::Own`].
    pub greedy_match: Option<GreedyMatch>,
    /// The totals of each size of [`FleetSizes::Planned`] and of the fleet's own, smallest first.
    pub fleet_sizes: Vec<(u16, Takings)>,
    /// How many of the days the forecast was fitted on. Such days flatter the plan.
    pub overlapping_days: usize,
    /// Requests whose coordinates lie in no place. They count in `days` and `total`, unserved.
    pub out_of_area: u64,
    /// All that was done with the rows of the log.
    pub log: LogSummary,
    pub(super) detail: Detail,
}

/// What only the report shows.
#[derive(Clone, Debug)]
pub(super) struct Detail {
    pub(super) rules: Rules,
    pub(super) places: Vec<Place>,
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
    matching::check(&rivals, plan)?;
    options.fleet_sizes.check()?;
    let (mut tape, dates) = (Tape::new(), [options.from, options.to]);
    let read = forecast.read_log(log, &options.log, dates, monitor, |trip| tape.push(&trip))?;
    if tape.is_empty() {
        refuse!("none of the log's trips lies in the forecast's places");
    }

    monitor.progress("choosing the simple rule", 0.0, "");
    let baselines = rivals.choose()?;
    monitor.progress("playing days", 0.0, "");
    let tallies = rivals.play_beside(setting, *plan, baselines, &tape)?;
    let mut days = Tally::by_day(&tallies);
    for (&day, &requests) in &read.out_of_area {
        days.entry(day).or_default().requests += requests;
    }
    let days: Vec<(Day, Takings)> = days.into_iter().collect();
    let total: Takings = days.iter().map(|&(_, day)| day).sum();
    let overlapping_days = count_overlap(forecast, &days, monitor);
    let (greedy_match, fleet_sizes) =
        options.fleet_sizes.play(&rivals, baselines.greedy, &tape, &total, monitor)?;

    let gain_over = |rival: fn(&Takings) -> Service| {
        Gain::over_days(days.iter().map(|(_, day)| [day.plan.income, rival(day).income]))
    };
    let at = |hour, place| Tally::at(&tallies, hour, place);
    let places = 0..setting.places.len();
    Ok(Backtest {
        total,
        hours: (0..HOURS).map(|hour| places.clone().map(|place| at(hour, place)).sum()).collect(),
        places: (places.clone().zip(&setting.places))
            .map(|(place, Place { id, .. })| {
                (id.clone(), (0..HOURS).map(|hour| at(hour, place)).sum())
            })
            .collect(),
        simple_rule: baselines.best,
        gain_over_greedy: gain_over(|day| day.greedy),
        gain_over_simple_rule: gain_over(|day| day.simple_rule),
        days,
        vehicles: plan.vehicles(),
        greedy_match,
        fleet_sizes,
        overlapping_days,
        out_of_area: read.out_of_area.values().sum(),
        log: read.summary,
        detail: Detail {
            rules: setting.rules,
            places: setting.places.clone(),
            requests: (0..HOURS)
                .map(|hour| places.clone().map(|place| at(hour, place).requests).collect())
                .collect(),
            moves: tallies[0].moves.clone(),
            prices: HourlyPrices::of(plan),
        },
    })
}

impl Backtest {
    /// The places where the plan serves fewer requests than greedy, by more than chance explains.
    /// Those that lose most come first.
    pub fn places_served_worse(&self) -> Vec<&(String, Takings)> {
        let mut worse: Vec<_> = self.places.iter().filter(|(_, it)| it.is_served_worse()).collect();
        worse.sort_by_key(|(_, place)| std::cmp::Reverse(place.greedy.served - place.plan.served));
        worse
    }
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
