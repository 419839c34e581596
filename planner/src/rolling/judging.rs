//! Which days are kept from learning, and what they show about the prices.

use super::forecast::LoggedDay;
use super::world::DayResult;
use crate::error::{Result, refuse};
use crate::gain::Gain;

/// One day in this many is kept from learning.
const HELD_OUT_EVERY: usize = 5;
/// Judging plays every day of a log with up to this many trips.
const MOST_TRIPS: usize = 1_000_000;
/// Each day is played up to this many times.
const MOST_PLAYS: usize = 16;
/// Learning plays about this many days for each that a plan plays to be judged.
const LEARNING_TO_JUDGING: usize = 32;
/// With fewer days held out than this, the parts of those days count as the evidence.
pub(super) const LEAST_DAYS_AS_EVIDENCE: usize = 5;
/// A gain is beyond chance if it is more than this share of its 95% margin of error. That is a
/// test on one side at about 5%.
const EVIDENCE: f64 = 0.8;

/// The days that stand for days to come. Partial days and festivals do so only if there are too
/// few others.
pub(super) struct Split<'d> {
    /// In order of date.
    pub(super) days: Vec<&'d LoggedDay>,
    /// For each of them, whether it is kept from learning and from choosing the baselines.
    is_held_out: Vec<bool>,
}

impl<'d> Split<'d> {
    pub(super) fn of(all: &'d [LoggedDay]) -> Self {
        let mut days: Vec<&LoggedDay> = all.iter().filter(|day| day.is_usual()).collect();
        if days.iter().filter(|day| !day.trips.is_empty()).count() < 2 {
            days = all.iter().collect();
        }
        // Counting through the days by weekday gives each weekday its share, in any working week.
        let mut order: Vec<usize> = (0..days.len()).collect();
        order.sort_by_key(|&day| days[day].weekday());
        // Two days are the fewest that give an interval.
        let every = HELD_OUT_EVERY.min(days.len().saturating_sub(1)).max(2);
        let most = if days.len() < 4 { 1 } else { usize::MAX };
        let mut is_held_out = vec![false; days.len()];
        order
            .iter()
            .rev()
            .step_by(every)
            .take(most)
            .for_each(|&day| is_held_out[day] = days.len() > 1);
        Self { days, is_held_out }
    }

    /// The days to play in judging. That is all of them, so that each held-out one starts with the
    /// jobs of the day before, unless the log is so large that the held-out ones show enough.
    pub(super) fn to_play(&self) -> Self {
        let plays_all = self.days.iter().map(|day| day.trips.len()).sum::<usize>() <= MOST_TRIPS;
        let days = self.days.iter().copied().zip(self.is_held_out.iter().copied());
        let (days, is_held_out) = days.filter(|&(_, is_held_out)| is_held_out || plays_all).unzip();
        Self { days, is_held_out }
    }

    /// How often to play each day, with other luck each time, after learning has played `learnt` days.
    /// One drive's luck changes the rest of a day, and in a single play that hides a gain of a few percent.
    pub(super) fn plays(&self, learnt: usize) -> u64 {
        (learnt / LEARNING_TO_JUDGING / self.days.len()).clamp(1, MOST_PLAYS) as u64
    }

    pub(super) fn learning(&self) -> Vec<&'d LoggedDay> {
        self.days
            .iter()
            .zip(&self.is_held_out)
            .filter(|(_, held)| !**held)
            .map(|(&day, _)| day)
            .collect()
    }

    pub(super) fn held_out_days(&self) -> usize {
        self.is_held_out.iter().filter(|&&held| held).count()
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.held_out_days() == 0 || self.learning().iter().all(|day| day.trips.is_empty()) {
            refuse!(
                "the log is too short: a rolling plan needs trips on at least two days, one to learn \
                 prices on and one to judge them on, and a few weeks are better"
            );
        }
        Ok(())
    }

    /// Weighs what prices and the simple rule did on each of the days.
    pub(super) fn judge(&self, prices: &[DayResult], rule: &[DayResult]) -> Verdict {
        let held_out = || {
            prices
                .iter()
                .zip(rule)
                .zip(&self.is_held_out)
                .filter(|(_, held)| **held)
                .map(|(it, _)| it)
        };
        let gain = Gain::over_days(held_out().map(|(prices, rule)| [prices.income, rule.income]));
        let evidence = if self.held_out_days() >= LEAST_DAYS_AS_EVIDENCE {
            Gain::over_days(held_out().map(|(prices, rule)| [prices.score(), rule.score()]))
        } else {
            let parts =
                held_out().flat_map(|(prices, rule)| prices.scores.into_iter().zip(rule.scores));
            Gain::over_days(parts.filter(|&part| part != (0.0, 0.0)).map(<[f64; 2]>::from))
        };
        let has_prices = beyond_chance(&evidence) > 0.0;

        // The simple rule has too few settings to fit the days that it was chosen on, so all days
        // show what it earns. Only those that were held out show what prices add to that.
        let of_rule = Gain::over_days(rule.iter().map(|day| [day.income, 0.0]));
        let (mut income, mut error) = (of_rule.per_day, margin(&of_rule));
        if has_prices {
            let (added, scale) = match gain.share {
                Some(share) => (share * of_rule.per_day, share * of_rule.per_day / gain.per_day),
                None => (gain.per_day, 1.0),
            };
            let growth = gain.share.map_or(1.0, |share| 1.0 + share);
            income += added;
            error = error
                .zip(margin(&gain))
                .map(|(of_rule, of_gain)| (growth * of_rule).hypot(scale * of_gain));
        }
        let interval_95 = error
            .filter(|_| self.held_out_days() > 1)
            .map(|error| [income - error, income + error]);
        Verdict { has_prices, gain, income, interval_95 }
    }
}

/// The part of a daily `gain` that chance does not explain. One day alone shows none.
pub(super) fn beyond_chance(gain: &Gain) -> f64 {
    margin(gain).map_or(0.0, |margin| gain.per_day - EVIDENCE * margin)
}

/// Half the width of the 95% interval.
fn margin(gain: &Gain) -> Option<f64> {
    gain.per_day_interval_95.map(|[low, high]| (high - low) / 2.0)
}

pub(super) struct Verdict {
    /// Whether the prices scored more than the simple rule, beyond chance.
    pub(super) has_prices: bool,
    pub(super) gain: Gain,
    /// What the better of the two is expected to earn in a day.
    pub(super) income: f64,
    pub(super) interval_95: Option<[f64; 2]>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rolling::forecast::DAY;
    use crate::trips::Day;

    /// The working days of so many weeks, from Monday 5 January 1970.
    fn working_days(weeks: i32) -> Vec<LoggedDay> {
        let days = (0..weeks).flat_map(|week| (4..9).map(move |day| Day(7 * week + day)));
        days.map(|day| LoggedDay { day, covered: 0..DAY, is_festival: false, trips: Vec::new() })
            .collect()
    }

    #[test]
    fn each_weekday_has_its_share_of_the_days_that_are_held_out() {
        let days = working_days(10);
        let learning = Split::of(&days).learning();
        for weekday in 0..5 {
            assert_eq!(learning.iter().filter(|day| day.weekday() == weekday).count(), 8);
        }
    }

    #[test]
    fn prices_are_shipped_only_for_a_gain_beyond_chance() {
        let days = working_days(5);
        let split = Split::of(&days);
        let earning = |income: f64| {
            let mut day = DayResult { income, ..DayResult::default() };
            day.scores[0] = income;
            day
        };
        let judge = |gains: [f64; 5]| {
            let mut gains = gains.into_iter();
            // A gain on the days that prices were learnt on is no evidence.
            let gain = |&held: &bool| if held { gains.next().unwrap() } else { 50.0 };
            let prices: Vec<_> =
                split.is_held_out.iter().map(gain).map(|it| earning(100.0 + it)).collect();
            let verdict = split.judge(&prices, &[earning(100.0); 25]);
            (verdict.has_prices, verdict.income.round())
        };
        // Both gain 3 a day, with standard errors of 4.3 and 0.7.
        assert_eq!(judge([15.0, -9.0, 10.0, -3.0, 2.0]), (false, 100.0));
        assert_eq!(judge([1.0, 2.0, 3.0, 4.0, 5.0]), (true, 103.0));
    }
}
