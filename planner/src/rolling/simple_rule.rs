//! The baselines: greedy, and the best rule that a dispatcher could follow by hand.

use std::fmt;

use matchplan_runtime::rolling::Plan;
use rayon::prelude::*;
use serde::Serialize;

use super::encode::{Encoder, Moves, Policy, Waits};
use super::forecast::{Forecast, LoggedDay};
use super::setting::Setting;
use super::world;
use crate::error::Result;
use crate::threshold::SimpleRule as Least;

/// Rules are compared on the latest days, up to this many trips or days of a vehicle.
const MOST_TRIPS: usize = 150_000;
const MOST_VEHICLE_DAYS: usize = 5000;
/// The numbers of busiest places that are tried.
const BUSIEST: [u16; 6] = [1, 2, 4, 8, 16, 40];

/// Send the vehicle that can be there first, among those for which the job pays enough.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimpleRule {
    /// What is enough.
    pub least: Least,
    /// Where idle vehicles go.
    pub idle: IdleRule,
}

/// Where a [`SimpleRule`] sends idle vehicles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum IdleRule {
    /// Nowhere.
    Stay,
    /// Each to its stand.
    Stand,
    /// To the nearest of so many busiest places.
    Busiest(u16),
}

impl SimpleRule {
    /// Nearest-vehicle dispatch, as fleets run it today.
    pub(super) fn greedy(setting: &Setting) -> Self {
        Self {
            least: Least::GREEDY,
            idle: if setting.has_moves() { IdleRule::Stand } else { IdleRule::Stay },
        }
    }

    /// The rule that earns most on the days of `forecast`.
    ///
    /// It settles where idle vehicles go, then the least value, and then each again.
    pub(super) fn best(forecast: &Forecast, encoder: &Encoder<'_>) -> Result<Self> {
        let (setting, days) = (&forecast.setting, latest_days(forecast));
        let income = |rule: Self| {
            let plan = encoder.draft(&rule.policy(encoder));
            let incomes = world::daily_incomes(forecast, Plan::load(&plan)?, days).into_iter();
            Ok((
                incomes
                    .zip(days)
                    .filter(|(_, day)| !day.is_festival)
                    .map(|(income, _)| income)
                    .sum(),
                rule,
            ))
        };
        let improve = |best: (f64, Self), rivals: Vec<Self>| -> Result<(f64, Self)> {
            let rivals = rivals.into_par_iter().filter(|&rival| rival != best.1);
            let played: Vec<(f64, Self)> = rivals.map(income).collect::<Result<_>>()?;
            Ok(played
                .into_iter()
                .fold(best, |best, rival| if rival.0 > best.0 { rival } else { best }))
        };
        let with_each_idle_rule = |rule: Self| {
            let busiest = BUSIEST.into_iter().filter(|&k| usize::from(k) < setting.places.len());
            let idle =
                [IdleRule::Stay, IdleRule::Stand].into_iter().chain(busiest.map(IdleRule::Busiest));
            idle.filter(|_| setting.has_moves()).map(|idle| Self { idle, ..rule }).collect()
        };

        let greedy = Self::greedy(setting);
        let mut best = improve(income(greedy)?, with_each_idle_rule(greedy))?;
        if !setting.rules.never_decline {
            let with = |rule: Self, leasts: &[Least]| {
                leasts.iter().map(|&least| Self { least, ..rule }).collect()
            };
            best = improve(best, with(best.1, &leasts_to_try(days)))?;
            if best.1.least != Least::GREEDY {
                best = improve(best, with_each_idle_rule(best.1))?;
                best = improve(
                    best,
                    with(best.1, &[0.85, 0.93, 1.07, 1.15].map(|by| scaled(best.1.least, by))),
                )?;
            }
        }
        Ok(best.1)
    }

    pub(super) fn policy(self, encoder: &Encoder<'_>) -> Policy {
        let (least_profit, least_per_second) = match self.least {
            Least::LeastValue(least) => (least, 0.0),
            Least::LeastValuePerBusyMinute(least) => (0.0, least / 60.0),
        };
        let waits = match self.idle {
            IdleRule::Stay => Waits::After(Moves::new()),
            IdleRule::Stand => Waits::AtStands,
            IdleRule::Busiest(count) => Waits::After(to_nearest_busy_place(encoder, count.into())),
        };
        Policy::Simple { least_profit, least_per_second, waits }
    }
}

impl fmt::Display for SimpleRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, and idle vehicles ", self.least)?;
        match self.idle {
            IdleRule::Stay => write!(f, "staying where they are"),
            IdleRule::Stand => write!(f, "going to their stands"),
            IdleRule::Busiest(1) => write!(f, "going to the busiest place"),
            IdleRule::Busiest(count) => {
                write!(f, "going to the nearest of the {count} busiest places")
            }
        }
    }
}

/// They reach back to a usual day at least, if there is one.
fn latest_days(forecast: &Forecast) -> &[LoggedDay] {
    let setting = &forecast.setting;
    // Without moves, time between requests costs nothing to play.
    let vehicles = if setting.has_moves() { setting.vehicles.len() } else { 0 };
    let mut trips = 0;
    let fits = |(later, day): &(usize, &LoggedDay)| {
        trips += day.trips.len();
        trips <= MOST_TRIPS && later * vehicles < MOST_VEHICLE_DAYS
    };
    let first =
        forecast.days.len() - forecast.days.iter().rev().enumerate().take_while(fits).count();
    let last_usual = forecast.days.iter().rposition(LoggedDay::is_usual);
    &forecast.days[first.min(last_usual.unwrap_or(0))..]
}

/// Least values and rates that spread over those of the trips. A vehicle also drives empty, so its
/// rate is below the trip's own.
fn leasts_to_try(days: &[LoggedDay]) -> Vec<Least> {
    let trips = || days.iter().flat_map(|day| &day.trips);
    let mut values: Vec<f64> = trips().map(|trip| trip.value).collect();
    let mut rates: Vec<f64> =
        trips().map(|t| 60.0 * t.value / f64::from(t.seconds.max(1))).collect();
    values.sort_by(f64::total_cmp);
    rates.sort_by(f64::total_cmp);
    let at = |sorted: &[f64], share: f64| {
        sorted.get((share * sorted.len() as f64) as usize).copied().unwrap_or(0.0)
    };
    let values =
        [0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9].map(|share| Least::LeastValue(at(&values, share)));
    let lower = [0.25, 0.4, 0.55, 0.7, 0.85].map(|share| share * at(&rates, 0.5));
    let upper = [0.5, 0.7, 0.9].map(|share| at(&rates, share));
    let rates = lower.into_iter().chain(upper).map(Least::LeastValuePerBusyMinute);
    let mut leasts: Vec<Least> =
        values.into_iter().chain(rates).map(|least| scaled(least, 1.0)).collect();
    leasts.dedup();
    leasts
}

/// `least` times `by`, to three digits, as a person would set it.
fn scaled(least: Least, by: f64) -> Least {
    let round = |least: f64| format!("{:.2e}", least * by).parse().unwrap_or(least);
    match least {
        Least::LeastValue(least) => Least::LeastValue(round(least)),
        Least::LeastValuePerBusyMinute(least) => Least::LeastValuePerBusyMinute(round(least)),
    }
}

fn to_nearest_busy_place(encoder: &Encoder<'_>, count: usize) -> Moves {
    let (setting, mut busiest) = (encoder.setting, encoder.layout.busiest());
    busiest.truncate(count);
    let target = |from| {
        let routes =
            busiest.iter().filter_map(|&to| Some((setting.travel.get(from, to)?.seconds, to)));
        let nearest = routes.min().map(|(_, to)| to);
        nearest.filter(|_| !busiest.contains(&from)).into_iter().collect()
    };
    setting.place_ids().map(target).collect()
}
