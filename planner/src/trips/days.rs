//! What a log shows of its own days: which it covers, from when to when, and how finely.

use std::collections::BTreeMap;
use std::ops::Range;

use matchplan_runtime::Clock;

use super::{Day, Trip};
use crate::files::id::clock_time;
use crate::monitor::Monitor;

const HOUR: u32 = 3600;
/// Below this many trips on a usual day, a day without any is chance and not a gap in the log.
const SPARSE_DAY: u64 = 5;
const LONGEST_QUIET_SPELL: i32 = 14;
/// A first or last day is partial if it lacks hours that hold this many trips on other days, and
/// this share of them. Chance leaves such hours empty on fewer than one day in fifty.
const MISSING_TRIPS: f64 = 4.0;
const MISSING_SHARE: f64 = 0.15;
/// What times may be rounded to, in seconds, with how to say it.
const ROUNDINGS: [(u32, &str); 6] = [
    (3600, "the hour"),
    (1800, "a half hour"),
    (900, "a quarter hour"),
    (600, "a multiple of 10 minutes"),
    (300, "a multiple of 5 minutes"),
    (60, "a whole minute"),
];
/// Round times are taken for rounded ones if this share of the trips have another's very time.
const TIED_SHARE: f64 = 0.1;
/// Days that usually lie a month or more apart suggest that a date's parts are in another order.
const MONTH: i32 = 28;

/// A day that the log covers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LoggedDay {
    pub(crate) day: Day,
    pub(crate) trips: u64,
    /// The seconds after midnight that the log covers, in whole hours. Only its first and last
    /// days can be partial.
    pub(crate) covered: Range<u32>,
}

impl LoggedDay {
    pub(crate) fn is_partial(&self) -> bool {
        self.covered != (0..Clock::DAY)
    }
}

/// The days of a log, without strays.
#[derive(Clone, Debug, Default)]
pub(crate) struct Days {
    /// In order, and never empty. Gaps in the log are left out, but a sparse log's quiet days are
    /// here with no trips.
    pub(crate) list: Vec<LoggedDay>,
    /// The seconds to which times are rounded, if that is 5 minutes or more.
    pub(crate) rounding: Option<u32>,
    /// Whether any trip is at another time than midnight, as a column of bare dates gives.
    pub(crate) has_times: bool,
}

impl Days {
    /// The first and last day.
    pub(crate) fn dates(&self) -> [Day; 2] {
        [self.list.first(), self.list.last()].map(|day| day.map_or(Day(0), |day| day.day))
    }

    /// `needed_order` says that the dates were written as 01/02/24 is.
    pub(super) fn warn(&self, is_fit: bool, needed_order: bool, monitor: &dyn Monitor) {
        if let Some((_, name)) = ROUNDINGS.iter().find(|(step, _)| Some(*step) == self.rounding) {
            monitor.warning(&format!(
                "every time is on {name}, so the times seem rounded: trips that came one after \
                 another are logged as coming at once"
            ));
        }
        if !is_fit {
            return;
        }
        let ends = [("first", self.list.first()), ("last", self.list.last())];
        for (which, day) in ends.into_iter().filter_map(|(which, day)| Some((which, day?))) {
            if day.is_partial() {
                let [from, to] = [day.covered.start, day.covered.end].map(clock_time);
                monitor.warning(&format!(
                    "the log's {which} day, {}, is partial, and counts only from {from} to {to}",
                    day.day
                ));
            }
        }
        let mut gaps: Vec<i32> =
            self.list.array_windows().map(|[a, b]| b.day.0 - a.day.0).collect();
        gaps.sort_unstable();
        // 24-Mar-01 and 24-Mar-02, misread, are the 24th of March in two years.
        let share_a_number =
            self.list.array_windows().all(|[a, b]| a.day.of_month() == b.day.of_month());
        if (needed_order || share_a_number)
            && gaps.get(gaps.len() / 2).is_some_and(|&gap| gap >= MONTH)
        {
            monitor.warning(
                "the log's days lie a month or more apart; if the dates are misread, give \
                 --date-order",
            );
        }
    }
}

/// The trips on a usual day: a median in which a day weighs as the root of its trips, so that
/// neither many stray dates nor one festival can move it.
pub(crate) fn usual_trips(counts: impl Iterator<Item = u64>) -> u64 {
    let mut counts: Vec<u64> = counts.collect();
    counts.sort_unstable();
    let weight = |count: u64| (count as f64).sqrt();
    let mut below = counts.iter().copied().map(weight).sum::<f64>() / 2.0;
    let is_past_half = |&count: &u64| {
        below -= weight(count);
        below < 0.0
    };
    counts.into_iter().find(is_past_half).unwrap_or(0)
}

/// The greatest of the usual roundings that divides all of some seconds, or 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Resolution {
    /// For each of [`ROUNDINGS`], whether some second is off it.
    is_off: [bool; ROUNDINGS.len()],
}

impl Resolution {
    pub(super) fn add(&mut self, second: u32) {
        for (is_off, (step, _)) in self.is_off.iter_mut().zip(ROUNDINGS) {
            *is_off |= !second.is_multiple_of(step);
        }
    }

    pub(super) fn seconds(self) -> u32 {
        self.is_off.iter().position(|is_off| !is_off).map_or(1, |index| ROUNDINGS[index].0)
    }
}

/// A day's trips, and the seconds of its first and last.
struct Seen {
    trips: u64,
    first: u32,
    last: u32,
}

/// Finds the [`Days`] of trips that come in order of time.
#[derive(Default)]
pub(crate) struct DayCounter {
    days: BTreeMap<Day, Seen>,
    by_hour: [u64; 24],
    resolution: Resolution,
    latest: Option<i64>,
    tied: u64,
}

impl DayCounter {
    pub(crate) fn add(&mut self, &Trip { instant, day, second, .. }: &Trip) {
        let seen = self.days.entry(day).or_insert(Seen { trips: 0, first: second, last: second });
        seen.trips += 1;
        (seen.first, seen.last) = (seen.first.min(second), seen.last.max(second));
        self.by_hour[(second / HOUR) as usize] += 1;
        self.resolution.add(second);
        self.tied += u64::from(self.latest.replace(instant) == Some(instant));
    }

    /// `goes_on` says whether the log has trips on a day just outside the chosen dates.
    pub(crate) fn finish(self, goes_on: impl Fn(Day) -> bool) -> Days {
        let is_sparse = usual_trips(self.days.values().map(|seen| seen.trips)) < SPARSE_DAY;
        let whole = |day, trips| LoggedDay { day, trips, covered: 0..Clock::DAY };
        let mut list: Vec<LoggedDay> = Vec::new();
        for (&day, seen) in &self.days {
            if let Some(&LoggedDay { day: before, .. }) = list.last()
                && is_sparse
                && day.0 - before.0 <= LONGEST_QUIET_SPELL
            {
                list.extend((before.0 + 1..day.0).map(|quiet| whole(Day(quiet), 0)));
            }
            list.push(whole(day, seen.trips));
        }
        if let [first, .., last] = &mut list[..] {
            let start = self.days[&first.day].first / HOUR * HOUR;
            if !goes_on(Day(first.day.0 - 1)) && self.lacks(0..start, |seen| seen.first >= start) {
                first.covered.start = start;
            }
            let end = (self.days[&last.day].last / HOUR + 1) * HOUR;
            if !goes_on(Day(last.day.0 + 1)) && self.lacks(end..Clock::DAY, |seen| seen.last < end)
            {
                last.covered.end = end;
            }
        }
        let trips = self.by_hour.iter().sum::<u64>() as f64;
        let has_times = self.days.values().any(|seen| seen.last > 0);
        let step = self.resolution.seconds();
        let varies = self.days.values().any(|seen| seen.first < seen.last);
        let is_rounded = step >= 300 && varies && self.tied as f64 >= (TIED_SHARE * trips).max(3.0);
        Days { list, rounding: is_rounded.then_some(step), has_times }
    }

    /// Whether an end day that has no trips in `hours` was cut off, by what the other days hold.
    fn lacks(&self, hours: Range<u32>, is_as_empty: impl Fn(&Seen) -> bool) -> bool {
        let hours = (hours.start / HOUR) as usize..(hours.end / HOUR) as usize;
        let within = self.by_hour[hours].iter().sum::<u64>() as f64;
        let others = self.days.len() - 1;
        // Weekends may start late every week.
        let as_empty = self.days.values().filter(|seen| is_as_empty(seen)).count() - 1;
        within >= MISSING_TRIPS * others as f64
            && within >= MISSING_SHARE * self.by_hour.iter().sum::<u64>() as f64
            && as_empty * 10 <= others
    }
}
