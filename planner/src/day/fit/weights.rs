//! How much each trip counts towards a usual day.
//!
//! A trip counts once, with two exceptions. An hour that a partial first or last day lacks was seen
//! on fewer days, so its trips count for more. A festival's trips count for less, so that together
//! they are one usual day's: otherwise every day's prices would wait for a crowd that never comes.

use std::collections::BTreeMap;

use super::pool::HOURS;
use crate::day::terms::Request;
use crate::monitor::Monitor;
use crate::trips::Day;
use crate::trips::days::LoggedDay;
use crate::trips::festivals::festivals;

pub(super) struct Weights {
    by_hour: [f64; HOURS],
    festivals: BTreeMap<Day, f64>,
}

impl Weights {
    pub(super) fn of(days: &[LoggedDay], monitor: &dyn Monitor) -> Self {
        let by_hour = std::array::from_fn(|hour| {
            let seen = days.iter().filter(|day| day.covered.contains(&(3600 * hour as u32)));
            days.len() as f64 / seen.count().max(1) as f64
        });
        let (festivals, usual) = festivals(days);
        let weigh = |&LoggedDay { day, trips, ref covered }: &LoggedDay| {
            monitor.warning(&format!(
                "{day} has {trips} trips where a usual day has {usual:.0}, so it counts as one \
                 usual day; to plan for such a day, fit it alone with --from and --to"
            ));
            (day, usual * covered.len() as f64 / (3600 * HOURS) as f64 / trips as f64)
        };
        Self { by_hour, festivals: festivals.into_iter().map(weigh).collect() }
    }

    pub(super) fn get(&self, request: &Request) -> f64 {
        let of_day = self.festivals.get(&request.day).unwrap_or(&1.0);
        of_day * self.by_hour[request.second as usize / 3600]
    }
}
