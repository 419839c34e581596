//! Playing a forecast's own days.

use matchplan_runtime::rolling::{PlaceId, Plan, Time, VehicleId};
use rand::RngExt;

use super::World;
use super::observer::{Driven, Observer, Outcome};
use crate::random::{self, Purpose};
use crate::rolling::forecast::{Arrival, DAY, Forecast, LoggedDay, Trip};
use crate::trips::Day;

/// A day's income is kept for each of this many equal parts of it.
const PARTS: usize = 12;

/// What a plan did on one day.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::rolling) struct DayResult {
    pub(in crate::rolling) incomes: [f64; PARTS],
    pub(in crate::rolling) moves: u32,
}

impl DayResult {
    pub(in crate::rolling) fn income(&self) -> f64 {
        self.incomes.iter().sum()
    }
}

/// What a draft `plan` does on each of `days` of `forecast`, played one after another.
pub(in crate::rolling) fn play_days(
    forecast: &Forecast,
    plan: Plan<'_>,
    days: &[&LoggedDay],
) -> Vec<DayResult> {
    let mut world = World::new(forecast, &forecast.setting, plan, 0);
    let mut accounts = Accounts { days, results: vec![DayResult::default(); days.len()] };
    for day in days {
        // The forecast's times are rounded down, and trips that share one did not come at once.
        let mut random = random::stream(0, Purpose::Judging, day.day.0 as u64);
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
    days: &'d [&'d LoggedDay],
    results: Vec<DayResult>,
}

impl Accounts<'_> {
    /// What happens between two days counts on the earlier.
    fn add(&mut self, time: Time, income: f64, moves: u32) {
        let later = self.days.partition_point(|day| day.day <= Day((time.0 / DAY) as i32));
        let result = &mut self.results[later.saturating_sub(1)];
        result.incomes[(time.0 % DAY) as usize * PARTS / DAY as usize] += income;
        result.moves += moves;
    }
}

impl Observer for Accounts<'_> {
    fn settled(&mut self, arrival: &Arrival, outcome: Outcome, driven: Driven) {
        if outcome != Outcome::Declined {
            self.add(arrival.time, outcome.income(arrival, driven), 0);
        }
    }

    fn moved(&mut self, now: Time, _: [PlaceId; 2], driven: Driven) {
        self.add(now, -driven.cost, 1);
    }

    fn cut_short(&mut self, now: Time, _: VehicleId, _: PlaceId, saved: Driven) {
        self.add(now, saved.cost, 0);
    }
}
