//! Tuning the baselines, one setting at a time.

use matchplan_shared::format::rolling::MAX_COVERING_STATIONS;
use rayon::prelude::*;

use super::{IdleRule, SimpleRule, cover};
use crate::error::Result;
use crate::gain::Gain;
use crate::rolling::encode::Encoder;
use crate::rolling::forecast::{Forecast, LoggedDay};
use crate::rolling::{judging, world};
use crate::threshold::SimpleRule as Least;

/// Rules are compared on the latest days, up to this many trips or days of a vehicle.
const MOST_TRIPS: usize = 50_000;
const MOST_VEHICLE_DAYS: usize = 2500;
/// Where one day alone has far more trips, only one value in this many is tried for each setting.
const COARSE_STRIDE: usize = 3;
/// The numbers of busiest places that are tried.
const BUSIEST: [u16; 5] = [1, 2, 4, 8, 24];
/// In rebalancing, the seconds of driving that are tried as the worth of a missing vehicle.
const REBALANCING: [u16; 5] = [1000, 400, 10_000, 2000, 4000];
/// The limits that are tried on the wait and on the drive, as shares of the longest wait.
const LONGEST_WAITS: [f64; 2] = [0.65, 0.8];
const LONGEST_DRIVES: [f64; 3] = [0.35, 0.5, 0.65];
/// How much sooner a rare vehicle must be to get an ordinary job, as shares of the target wait.
const RESERVES: [f64; 3] = [0.01, 0.25, 1.0];
/// Crews that wait at stations are moved at most this often for each request.
const MOST_MOVES_FOR_A_REQUEST: f64 = 2.2;

/// The rules that a plan is compared with.
#[derive(Clone, Copy, Debug)]
pub(in crate::rolling) struct Baselines {
    /// Nearest-vehicle dispatch, with idle vehicles staying or going home, whichever earns more.
    pub(in crate::rolling) greedy: SimpleRule,
    /// The best of all that are tried, greedy included.
    pub(in crate::rolling) best: SimpleRule,
}

impl Baselines {
    /// The rules that do best on the latest of `days`.
    pub(in crate::rolling) fn choose(
        forecast: &Forecast,
        encoder: &Encoder<'_>,
        days: &[&LoggedDay],
    ) -> Result<Self> {
        let (setting, days) = (encoder.setting, latest(encoder, days));
        let trips: usize = days.iter().map(|day| day.trips.len()).sum();
        let stride = if trips > 2 * MOST_TRIPS { COARSE_STRIDE } else { 1 };
        let mut search = Search { forecast, encoder, days, greedy: Vec::new(), tried: Vec::new() };
        let idle_rules = [IdleRule::Stay, IdleRule::Stand];
        let greedy = search.improve(
            idle_rules[..1 + usize::from(setting.has_moves())]
                .iter()
                .map(|&it| SimpleRule::greedy(it)),
        )?;
        search.greedy = search.best().map(|(_, scores)| scores.clone()).unwrap_or_default();

        let mut best = search
            .improve(idle_rules_to_try(encoder, stride).into_iter().map(SimpleRule::greedy))?;
        if !(setting.rules.never_decline || setting.rules.send_nearest) {
            let before = best;
            best = search.improve(
                leasts_to_try(days)
                    .into_iter()
                    .step_by(stride)
                    .map(|least| SimpleRule { least, ..best }),
            )?;
            let limit = |share: f64| {
                Some((share * f64::from(setting.rules.max_wait)) as u16).filter(|&it| it > 0)
            };
            best = search.improve(
                LONGEST_DRIVES.map(|it| SimpleRule { longest_drive: limit(it), ..best }),
            )?;
            if !setting.rules.ideal && stride == 1 {
                best = search.improve(
                    LONGEST_WAITS.map(|it| SimpleRule { longest_wait: limit(it), ..best }),
                )?;
            }
            if best.least != before.least && stride == 1 {
                best = search.improve(
                    idle_rules_to_try(encoder, stride)
                        .into_iter()
                        .map(|idle| SimpleRule { idle, ..best }),
                )?;
                best = search.improve(
                    [0.85, 0.93, 1.07, 1.15]
                        .map(|by| SimpleRule { least: scaled(best.least, by), ..best }),
                )?;
            }
        }
        if let IdleRule::Cover { busy_percent, .. } = best.idle {
            let with_moves =
                |gain| IdleRule::Cover { busy_percent, least_gain_per_mille: Some(gain) };
            best = search.improve(
                [20, 10, 5, 2].map(|gain| SimpleRule { idle: with_moves(gain), ..best }),
            )?;
        }
        if setting.is_mixed() && !setting.rules.send_nearest {
            let reserve = |share: f64| Some((share * encoder.layout.target_wait).max(1.0) as u16);
            // Of two vehicles that are equally near, the plain one always goes.
            search.tried.clear();
            best =
                search.improve(RESERVES.map(|it| SimpleRule { reserve: reserve(it), ..best }))?;
        }
        Ok(Self { greedy, best })
    }
}

struct Search<'a> {
    forecast: &'a Forecast,
    encoder: &'a Encoder<'a>,
    days: &'a [&'a LoggedDay],
    /// What greedy scored on each day. Empty until it is chosen.
    greedy: Vec<f64>,
    /// Each rule that may be chosen, with its score on each day, in the order of trying.
    tried: Vec<(SimpleRule, Vec<f64>)>,
}

impl Search<'_> {
    /// Tries `rules`, and gives the first of the best of all so far.
    fn improve(&mut self, rules: impl IntoIterator<Item = SimpleRule>) -> Result<SimpleRule> {
        let is_new = |rule: &SimpleRule| self.tried.iter().all(|(old, _)| old != rule);
        let new: Vec<SimpleRule> = rules.into_iter().filter(is_new).collect();
        let scored = new.into_par_iter().with_max_len(1).map(|rule| self.play(rule));
        self.tried.extend(scored.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        Ok(self.best().map_or(SimpleRule::greedy(IdleRule::Stay), |&(rule, _)| rule))
    }

    fn best(&self) -> Option<&(SimpleRule, Vec<f64>)> {
        let merit = |scores: &[f64]| merit(scores, &self.greedy);
        self.tried.iter().rev().max_by(|a, b| merit(&a.1).total_cmp(&merit(&b.1)))
    }

    /// `rule` with its daily scores, or `None` if it moves crews too often.
    fn play(&self, rule: SimpleRule) -> Result<Option<(SimpleRule, Vec<f64>)>> {
        let (setting, draft) =
            (self.encoder.setting, self.encoder.draft(&rule.policy(self.encoder)));
        let results =
            world::play_days(self.forecast, self.encoder.layout, draft.plan()?, self.days, 0);
        let moves: f64 = results.iter().map(|day| day.moves).sum();
        let requests: usize = self.days.iter().map(|day| day.trips.len()).sum();
        let is_optional =
            matches!(rule.idle, IdleRule::Cover { least_gain_per_mille: Some(_), .. });
        // A reserve is added only to a rule that has passed this test.
        let is_restless = is_optional
            && rule.reserve.is_none()
            && setting.rules.move_cost.is_none()
            && moves > MOST_MOVES_FOR_A_REQUEST * requests as f64;
        Ok((!is_restless).then(|| (rule, results.iter().map(|day| day.score()).collect())))
    }
}

/// Of many rules, one will have had lucky days. So its daily `scores` count only for the gain over
/// those of `greedy` that is beyond chance, where there are days enough to tell.
fn merit(scores: &[f64], greedy: &[f64]) -> f64 {
    if greedy.len() < judging::LEAST_DAYS_AS_EVIDENCE {
        return scores.iter().sum();
    }
    let days = scores.iter().zip(greedy).map(|(&own, &greedy)| [own, greedy]);
    judging::beyond_chance(&Gain::over_days(days))
}

/// There is one at least.
fn latest<'d>(encoder: &Encoder<'_>, days: &'d [&'d LoggedDay]) -> &'d [&'d LoggedDay] {
    // Without moves, time between requests costs little to play.
    let vehicles = if encoder.setting.has_moves() { encoder.setting.vehicles.len() } else { 0 };
    let mut trips = 0;
    let fits = |(later, day): &(usize, &&LoggedDay)| {
        let had_none = trips == 0;
        trips += day.trips.len();
        had_none || (trips <= MOST_TRIPS && later * vehicles < MOST_VEHICLE_DAYS)
    };
    &days[days.len() - days.iter().rev().enumerate().take_while(fits).count()..]
}

fn idle_rules_to_try(encoder: &Encoder<'_>, stride: usize) -> Vec<IdleRule> {
    let setting = encoder.setting;
    if !setting.has_moves() {
        return Vec::new();
    }
    let mut rules = vec![IdleRule::Stay, IdleRule::Stand, IdleRule::Spread];
    if setting.stations.is_empty() {
        let busiest =
            BUSIEST.into_iter().filter(|&count| usize::from(count) < setting.places.len());
        rules.extend(busiest.rev().step_by(2 * stride - 1).map(IdleRule::Busiest));
        rules.extend(REBALANCING.into_iter().step_by(stride).map(IdleRule::Rebalance));
    } else if setting.stations.len() <= MAX_COVERING_STATIONS {
        let percent = |by: f64| (100.0 * by * cover::busy_share(encoder)).clamp(5.0, 90.0) as u8;
        let cover = |by| IdleRule::Cover { busy_percent: percent(by), least_gain_per_mille: None };
        rules.extend([0.4, 0.7, 1.0].map(cover));
    }
    rules
}

/// Least values and rates that spread over those of the trips. A vehicle also drives empty, so its
/// rate is below the trip's own.
fn leasts_to_try(days: &[&LoggedDay]) -> Vec<Least> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_lucky_day_does_not_displace_greedy_and_a_small_steady_gain_does() {
        let greedy = [100.0; 5];
        let lucky = [300.0, 60.0, 70.0, 80.0, 90.0];
        let steady = [102.0, 103.0, 104.0, 103.0, 103.0];
        let [lucky, same, steady] = [lucky, greedy, steady].map(|it| merit(&it, &greedy));
        // A mean gain of 3, less 0.8 of a margin of 2.776 × √(0.5 / 5).
        assert!((steady - 2.298).abs() < 1e-3, "{steady}");
        assert!(lucky < same && same == 0.0, "{lucky}");
    }
}
