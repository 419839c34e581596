//! When a vehicle works: hours, on some days of the week.

use matchplan_runtime::Clock;

use crate::error::{Result, refuse};
use crate::files::id;

const WEEK: u32 = 7 * Clock::DAY;
const NAMES: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Days of the week. Bit 0 is Monday, and bit 6 is Sunday.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weekdays(pub(crate) u8);

impl Weekdays {
    pub(crate) const ALL: Self = Self(0x7f);

    /// Reads `mon-fri`, `Sat|Sun`, `Fr to Mo`, `Mon Wed Fri`, `weekends` or `daily`. Numbers are
    /// refused, since weeks start on different days.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let mut plain = text.to_lowercase().replace(['–', '—'], "-").replace("..", "-");
        for (word, meaning) in [(" to ", "-"), (" through ", "-"), (" and ", ","), (" day", "day")]
        {
            plain = plain.replace(word, meaning);
        }
        let plain = plain.split('-').map(str::trim).collect::<Vec<_>>().join("-");
        let parts = plain.split(['|', ',', ';', '/', '+', '&', ' ']).filter(|it| !it.is_empty());
        match parts.map(Self::part).try_fold(0, |days, part| Some(days | part?)) {
            Some(days @ 1..) => Ok(Self(days)),
            _ => refuse!("{text:.40?} is not days of the week such as mon-fri or sat|sun"),
        }
    }

    fn part(text: &str) -> Option<u8> {
        let day = |name: &str| {
            let name = name.trim_end_matches('.');
            let name = name.strip_suffix('s').filter(|it| it.len() > 2).unwrap_or(name);
            NAMES.iter().position(|full| name.len() >= 2 && full.starts_with(name))
        };
        match text {
            "daily" | "all" | "everyday" => Some(Self::ALL.0),
            "weekday" | "weekdays" => Some(0x1f),
            "weekend" | "weekends" => Some(0x60),
            _ => {
                let (first, last) = text.split_once('-').unwrap_or((text, text));
                let (first, last) = (day(first)?, day(last)?);
                Some((0..=(last + 7 - first) % 7).map(|later| 1 << ((first + later) % 7)).sum())
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shift {
    /// The days on which it starts.
    pub(crate) days: Weekdays,
    /// Its start and end, in seconds after midnight up to 24:00. An end that is not after the
    /// start is on the next day.
    pub(crate) hours: [u32; 2],
}

impl Shift {
    /// How long it lasts, from a second to a whole day.
    pub(crate) fn seconds(self) -> u32 {
        let [start, end] = self.hours;
        (end + 2 * Clock::DAY - start - 1) % Clock::DAY + 1
    }

    /// Each of its starts, in seconds after Monday's midnight.
    pub(crate) fn starts(self) -> impl Iterator<Item = u32> {
        let days = (0..7).filter(move |day| self.days.0 >> day & 1 == 1);
        days.map(move |day| (day * Clock::DAY + self.hours[0]) % WEEK)
    }

    pub(super) fn is_always(self) -> bool {
        self.days == Weekdays::ALL && self.seconds() == Clock::DAY
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        let starts_within = |one: Self, other: Self| {
            let is_within =
                |at| other.starts().any(|start| (at + WEEK - start) % WEEK < other.seconds());
            one.starts().any(is_within)
        };
        starts_within(self, other) || starts_within(other, self)
    }
}

pub(super) fn time_of_day(text: &str) -> Result<u32> {
    match id::time_of_day(text) {
        Some(seconds) => Ok(seconds),
        None => refuse!("{text:?} is not a time of day such as 06:30"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weekdays_are_read_as_people_write_them() {
        for (texts, days) in [
            (
                &["mon-fri", "Monday to Friday", "Mo – Fr", "weekdays", "mon-wed, thurs, Fri."][..],
                0x1f,
            ),
            (&["Sat|Sun", "sat sun", "Saturdays and Sundays", "weekend"], 0x60),
            (&["fri-mon"], 0x71),
            (&["daily", "every day", "tues-mon"], 0x7f),
        ] {
            texts
                .iter()
                .for_each(|text| assert_eq!(Weekdays::parse(text).unwrap().0, days, "{text}"));
        }
        for text in ["1-5", "t", "mon-", "mon-wed-fri", "month", "|"] {
            assert!(Weekdays::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_night_shift_overlaps_the_next_morning_even_across_the_week_s_end() {
        let shift = |days, hours: [u32; 2]| Shift {
            days: Weekdays::parse(days).unwrap(),
            hours: hours.map(|hour| hour * 3600),
        };
        let night = shift("sun", [22, 6]);
        assert!(night.overlaps(shift("mon", [5, 9])) && shift("mon", [5, 9]).overlaps(night));
        assert!(!night.overlaps(shift("mon", [6, 9])) && !night.overlaps(shift("sun", [5, 22])));
        assert_eq!([[0, 24], [6, 6], [24, 0]].map(|it| shift("mon", it).seconds()), [86_400; 3]);
    }
}
