//! Telling a log that holds only the trips which a fleet took on, and so understates the demand.
//!
//! Requests come independently, so the number of jobs under way at one time of day varies from day
//! to day at least as a Poisson count does: its variance is no less than its mean. A fleet that
//! turns requests away when it is busy evens that out.

use std::collections::BTreeMap;

use super::{DAY, Roster, weekday_of};
use crate::monitor::Monitor;
use crate::rolling::setting::Setting;
use crate::trips::{self, Day, Outcome};

/// Jobs under way are counted this often.
const PERIOD: u32 = 1800;
const COUNTS_A_DAY: usize = (DAY / PERIOD) as usize;
/// Only the times of day at which this share of the fleet has a rider can show anything.
const LEAST_LOAD: f64 = 0.25;
/// With this many degrees of freedom, chance seldom takes the ratio below [`EVENED_OUT`].
const LEAST_FREEDOM: usize = 150;
/// The ratios of variance to mean that a fleet's limit gives. A lower one is a timetable's.
const EVENED_OUT: std::ops::Range<f64> = 0.05..0.7;
/// A fleet may well have served fewer requests than this without declining one.
const LEAST_RECORDED: u64 = 100;

#[derive(Default)]
pub(in crate::rolling) struct ServedOnly {
    under_way: BTreeMap<Day, [u32; COUNTS_A_DAY]>,
    /// The trips that have an outcome, and those of them that were declined.
    recorded: u64,
    declined: u64,
}

impl ServedOnly {
    pub(in crate::rolling) fn add(&mut self, trip: &trips::Trip) {
        self.recorded += u64::from(trip.outcome.is_some());
        self.declined += u64::from(trip.outcome == Some(Outcome::Declined));
        self.add_job(trip.day, trip.second, trip.seconds);
    }

    fn add_job(&mut self, day: Day, second: u32, seconds: f64) {
        let end = second.saturating_add(seconds as u32).min(DAY);
        let counts = self.under_way.entry(day).or_insert([0; COUNTS_A_DAY]);
        for period in second.div_ceil(PERIOD)..end.div_ceil(PERIOD) {
            counts[period as usize] += 1;
        }
    }

    /// Warns if the log seems to lack the requests that the fleet of `setting` declined.
    pub(in crate::rolling) fn warn(&self, setting: &Setting, monitor: &dyn Monitor) {
        let (vehicles, may_decline) =
            (Roster::of(&setting.vehicles).most(), !setting.rules.never_decline);
        let sign = if self.declined > 0 {
            return;
        } else if self.recorded >= LEAST_RECORDED && may_decline {
            "no trip in it has the outcome \"declined\""
        } else if self.recorded == 0 && self.is_evened_out(vehicles) {
            "the jobs under way vary less from day to day than chance would have it"
        } else {
            return;
        };
        monitor.warning(&format!(
            "the log may hold only the requests that were accepted, since {sign}; then it \
             understates the demand, and a backtest on it misleads; `run --record` keeps them all"
        ));
    }

    fn is_evened_out(&self, vehicles: usize) -> bool {
        let (mut squares, mut poisson_squares, mut freedom) = (0.0, 0.0, 0);
        for is_weekend in [false, true] {
            let is_alike = |(day, _): &(&Day, _)| (weekday_of(**day) >= 5) == is_weekend;
            let days: Vec<_> = self.under_way.iter().filter(is_alike).map(|it| it.1).collect();
            for period in 0..COUNTS_A_DAY {
                let counts = days.iter().map(|counts| f64::from(counts[period]));
                let mean = counts.clone().sum::<f64>() / days.len().max(1) as f64;
                if mean >= LEAST_LOAD * vehicles.max(1) as f64 {
                    squares += counts.map(|count| (count - mean).powi(2)).sum::<f64>();
                    poisson_squares += mean * (days.len() - 1) as f64;
                    freedom += days.len() - 1;
                }
            }
        }
        freedom >= LEAST_FREEDOM && EVENED_OUT.contains(&(squares / poisson_squares))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn the_jobs_of_a_busy_fleet_are_told_from_the_demand_for_them() {
        const VEHICLES: usize = 10;
        for seed in 0..20 {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
            let (mut demand, mut served) = (ServedOnly::default(), ServedOnly::default());
            for day in (20_000..20_007).map(Day) {
                let mut free_from = [0; VEHICLES];
                for second in 0..DAY {
                    if random.random_bool(0.015) {
                        let seconds = random.random_range(300..1500);
                        demand.add_job(day, second, seconds.into());
                        if let Some(free) = free_from.iter_mut().find(|free| **free <= second) {
                            // It also drives empty.
                            *free = second + seconds + 300;
                            served.add_job(day, second, seconds.into());
                        }
                    }
                }
            }
            assert!(served.is_evened_out(VEHICLES) && !demand.is_evened_out(VEHICLES), "{seed}");
        }
    }
}
