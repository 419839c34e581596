//! Telling the days on which nobody called from the days that the log lacks.

use super::{Forecast, weekday_of};
use crate::trips::Day;

/// More days in a row without a trip are a gap in the log, whatever their days of the week.
const LONGEST_CLOSURE: i32 = 6;
/// A day of the week must be missed this often to show a habit.
const LEAST_MISSES: u32 = 2;

impl Forecast {
    /// The days from the first to the last that really had no trips, in order: those that it lists
    /// with none, and those on a day of the week that usually has none, such as an office's Sunday.
    /// Any other day that it does not list is a gap in the log, of which nothing is known.
    pub(in crate::rolling) fn quiet_days(&self) -> Vec<Day> {
        let spells = self.days.array_windows().map(|[a, b]| a.day.0 + 1..b.day.0);
        let spells = spells.filter(|spell| spell.end - spell.start <= LONGEST_CLOSURE);
        let mut quiet: Vec<Day> = spells.flatten().map(Day).collect();
        let (mut missed, mut listed) = ([0; 7], [0; 7]);
        quiet.iter().for_each(|&day| missed[weekday_of(day)] += 1);
        self.days.iter().for_each(|day| listed[day.weekday()] += 1);
        quiet.retain(|&day| missed[weekday_of(day)] >= listed[weekday_of(day)].max(LEAST_MISSES));
        quiet.extend(self.days.iter().filter(|day| day.trips.is_empty()).map(|day| day.day));
        quiet.sort_unstable();
        quiet
    }
}
