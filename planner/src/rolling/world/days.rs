//! Playing a forecast's own days.

use matchplan_runtime::rolling::{PlaceId, Plan, Time, VehicleId};
use rand::RngExt;

use super::World;
use super::observer::{Driven, Observer, Outcome};
use crate::random::{self, Purpose};
use crate::rolling::forecast::{Arrival, DAY, Forecast, LoggedDay, Trip};
use crate::rolling::layout::Layout;
use crate::rolling::setting::Setting;
use crate::trips::Day;

/// A day's income is kept for each of this many equal parts of it.
const PARTS: usize = 12;

/// What a plan did on one day.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::rolling) struct DayResult {
    pub(in crate::rolling) income: f64,
    /// What plans are judged by, in each part of the day: the income, with the premiums for needs
    /// that were met, less `--move-cost` for each move that was not compulsory.
    pub(in crate::rolling) scores: [f64; PARTS],
    pub(in crate::rolling) moves: f64,
}

impl DayResult {
    pub(in crate::rolling) fn score(&self) -> f64 {
        self.scores.iter().sum()
    }

    /// For each day, the mean of the `plays` of it, each of which has every day.
    pub(in crate::rolling) fn means(plays: &[Vec<Self>]) -> Vec<Self> {
        let of_day = |day: usize| {
            let mean = |figure: &dyn Fn(&Self) -> f64| {
                plays.iter().map(|play| figure(&play[day])).sum::<f64>() / plays.len() as f64
            };
            Self {
                income: mean(&|it| it.income),
                scores: std::array::from_fn(|part| mean(&|it| it.scores[part])),
                moves: mean(&|it| it.moves),
            }
        };
        (0..plays.first().map_or(0, Vec::len)).map(of_day).collect()
    }
}

/// What a draft `plan` does on each of `days` of `forecast`, played one after another.
/// Plays with the same `seed` have the same luck.
pub(in crate::rolling) fn play_days(
    forecast: &Forecast,
    layout: &Layout,
    plan: Plan<'_>,
    days: &[&LoggedDay],
    seed: u64,
) -> Vec<DayResult> {
    let mut world = World::new(forecast, &forecast.setting, plan, seed);
    let mut accounts = Accounts {
        setting: &forecast.setting,
        need_premium: layout.need_premium,
        days,
        results: vec![DayResult::default(); days.len()],
    };
    for day in days {
        // The forecast's times are rounded down, and trips that share one did not come at once.
        let mut random = random::stream(seed, Purpose::Judging, day.day.0 as u64);
        let spread = |trip: &Trip| Trip {
            second: (trip.second + random.random_range(0..forecast.resolution)).min(DAY - 1),
            ..*trip
        };
        let mut trips: Vec<Trip> = day.trips.iter().map(spread).collect();
        trips.sort_by_key(|trip| trip.second);
        for trip in trips {
            let time = Time(day.day.0 as u32 * DAY + trip.second);
            world.offer(&Arrival { time, day: day.day, trip }, &mut accounts);
        }
    }
    world.finish(&mut accounts);
    accounts.results
}

struct Accounts<'d> {
    setting: &'d Setting,
    need_premium: f64,
    days: &'d [&'d LoggedDay],
    results: Vec<DayResult>,
}

impl Accounts<'_> {
    /// What happens between two days counts on the earlier. `bonus` counts only in the score.
    fn add(&mut self, time: Time, income: f64, bonus: f64) -> &mut DayResult {
        let later = self.days.partition_point(|day| day.day <= Day((time.0 / DAY) as i32));
        let result = &mut self.results[later.saturating_sub(1)];
        result.income += income;
        result.scores[(time.0 % DAY) as usize * PARTS / DAY as usize] += income + bonus;
        result
    }
}

impl Observer for Accounts<'_> {
    fn settled(&mut self, arrival: &Arrival, outcome: Outcome, driven: Driven) {
        if outcome != Outcome::Declined {
            let meets_needs = arrival.trip.needs != 0 && outcome != Outcome::StoodUp;
            let premium = if meets_needs { self.need_premium } else { 0.0 };
            self.add(arrival.time, outcome.income(arrival, driven), premium);
        }
    }

    fn moved(&mut self, now: Time, [from, _]: [PlaceId; 2], driven: Driven) {
        let Setting { stations, rules, .. } = self.setting;
        let could_stay = stations.is_empty() || stations.iter().any(|it| it.place == from);
        let cost = rules.move_cost.filter(|_| could_stay).unwrap_or(0.0);
        self.add(now, -driven.cost, -cost).moves += 1.0;
    }

    fn cut_short(&mut self, now: Time, _: VehicleId, _: PlaceId, saved: Driven) {
        self.add(now, saved.cost, 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plays_are_averaged_day_by_day() {
        let day = |income| DayResult { income, scores: [income; PARTS], moves: 1.0 };
        let means = DayResult::means(&[vec![day(1.0), day(10.0)], vec![day(3.0), day(30.0)]]);
        let figures = means.iter().map(|it| [it.income, it.score(), it.moves]);
        assert!(figures.eq([[2.0, 24.0, 1.0], [20.0, 240.0, 1.0]]));
    }
}
