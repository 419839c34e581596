//! Calendar days, in the spellings that logs and options use.

use std::fmt;
use std::str::FromStr;

use jiff::SignedDuration;
use jiff::civil::{Date, date};
use serde::{Deserialize, Serialize};

use super::{DAY, Unread};
use crate::error::{Error, Result};

const EPOCH: Date = date(1970, 1, 1);
const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// Short weekdays in German, French and Spanish, and words that only join a date's parts.
const FILLERS: &str = "mo di mi do fr sa so lun mer jeu ven sam dim mié jue vie sáb dom of at";

/// How to read a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DateOrder {
    /// As 1 February.
    DayFirst,
    /// As January 2.
    MonthFirst,
    /// With a year of two digits first, as in 24/02/01. No log can show this by itself.
    YearFirst,
}

/// A calendar day. It parses from any unambiguous spelling, and prints as `2019-03-21`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Day(pub(crate) i32);

impl Day {
    /// The day with these numbers, if there is one from 1900 to 2999.
    pub(in crate::trips) fn new(year: u32, month: u32, day: u32) -> Option<Self> {
        let year = (1900..3000).contains(&year).then_some(year as i16)?;
        let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(Self((date.duration_since(EPOCH).as_secs() / DAY) as i32))
    }

    /// Seconds from 1970 to its start.
    pub(in crate::trips) fn start(self) -> i64 {
        i64::from(self.0) * DAY
    }

    pub(in crate::trips) fn of_month(self) -> Option<i8> {
        self.date().map(Date::day)
    }

    fn date(self) -> Option<Date> {
        EPOCH.checked_add(SignedDuration::from_secs(self.start())).ok()
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.date().ok_or(fmt::Error)?.to_string())
    }
}

impl FromStr for Day {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let day = match read(text, &mut None) {
            Err(Unread::Ambiguous(mut customary)) => read(text, &mut customary),
            read => read,
        };
        day.map_err(|_| Error::input(format_args!("{text:?} is not a date such as 2019-03-21")))
    }
}

impl From<Day> for String {
    fn from(day: Day) -> Self {
        day.to_string()
    }
}

impl TryFrom<String> for Day {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

/// The words of a date, each understood.
#[derive(Default)]
struct Words {
    numbers: [u32; 3],
    count: usize,
    /// The first number has four digits, even if it is `0015`.
    starts_with_year: bool,
    month: Option<u32>,
    /// From 0 for Monday.
    weekday: Option<u32>,
}

impl Words {
    fn of(text: &str) -> Option<Self> {
        let mut words = Self::default();
        let is_mark = |c: char| c.is_whitespace() || "-/.,年月日".contains(c);
        for word in text.split(is_mark).filter(|word| !word.is_empty()) {
            let digits = word.trim_end_matches(|c: char| c.is_ascii_alphabetic());
            if digits.starts_with(|c: char| c.is_ascii_digit()) {
                let ending = &word[digits.len()..];
                ["", "st", "nd", "rd", "th"].iter().find(|end| end.eq_ignore_ascii_case(ending))?;
                *words.numbers.get_mut(words.count)? = digits.parse().ok()?;
                words.starts_with_year |= words.count == 0 && digits.len() == 4;
                words.count += 1;
                continue;
            }
            let word = word.to_lowercase();
            let among = |names: &str| {
                let is_it = |name: &str| word.len() >= 3 && name.starts_with(&word);
                names.split(' ').position(is_it).map(|index| index as u32)
            };
            let is_new = match (among(MONTHS), among(WEEKDAYS)) {
                (Some(month), _) => words.month.replace(month + 1).is_none(),
                (_, Some(weekday)) => words.weekday.replace(weekday).is_none(),
                _ => FILLERS.split(' ').any(|filler| filler == word),
            };
            is_new.then_some(())?;
        }
        Some(words)
    }
}

/// Reads a date and nothing else. One that settles an open `order` does so.
pub(super) fn read(text: &str, order: &mut Option<DateOrder>) -> Result<Day, Unread> {
    let words = Words::of(text).ok_or(Unread::Invalid)?;
    let [year, month, day] = match (&words.numbers[..words.count], words.month) {
        (&[packed @ 19_000_000..22_000_000], None) => {
            [packed / 10_000, packed / 100 % 100, packed % 100]
        }
        // Databases write 0001-01-01 for no date.
        (&[..2, ..], _) if words.starts_with_year => return Err(Unread::Invalid),
        (&[year, month, day], None) | (&[year, day], Some(month)) if words.starts_with_year => {
            [year, month, day]
        }
        (&[year, day @ ..100], Some(month)) if *order == Some(DateOrder::YearFirst) => {
            [year, month, day]
        }
        (&[day, year], Some(month)) => [year, month, day],
        (&[first, second, third], None) => {
            match settle_order(first, second, text.contains('.'), order)? {
                DateOrder::DayFirst => [third, second, first],
                DateOrder::MonthFirst => [third, first, second],
                DateOrder::YearFirst => [first, second, third],
            }
        }
        _ => return Err(Unread::Invalid),
    };
    let day = Day::new(if year < 100 { year + 2000 } else { year }, month, day);
    let is_on = |day: &Day, weekday| {
        day.date().is_some_and(|date| date.weekday().to_monday_zero_offset() as u32 == weekday)
    };
    match day.ok_or(Unread::Invalid)? {
        day if words.weekday.is_none_or(|weekday| is_on(&day, weekday)) => Ok(day),
        _ => Err(Unread::OtherWeekday),
    }
}

fn settle_order(
    first: u32,
    second: u32,
    dotted: bool,
    order: &mut Option<DateOrder>,
) -> Result<DateOrder, Unread> {
    let shown = match (first, second, *order) {
        (.., Some(DateOrder::YearFirst)) => DateOrder::YearFirst,
        (13..=31, 1..=12, _) => DateOrder::DayFirst,
        (1..=12, 13..=31, _) => DateOrder::MonthFirst,
        (0 | 13.., ..) | (_, 0 | 13.., _) => return Err(Unread::Invalid),
        (.., Some(order)) => order,
        _ if first == second => return Ok(DateOrder::DayFirst),
        // No custom writes the month first with dots.
        _ => return Err(Unread::Ambiguous(dotted.then_some(DateOrder::DayFirst))),
    };
    if *order.get_or_insert(shown) == shown { Ok(shown) } else { Err(Unread::OtherOrder) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_is_understood_whole_or_refused() {
        for text in ["0015-03-02", "02.03.2015", "Monday, 2nd of March 2015", "2015年3月2日"] {
            assert_eq!(text.parse::<Day>().unwrap().to_string(), "2015-03-02", "{text}");
        }
        for text in [
            "2026-03-02T18:30",
            "2026-03-02 18",
            "before 2026-03-02",
            "2026-03-02?",
            "2 March April 2026",
            "Tue 2 March 2026",
            "0001-01-01",
        ] {
            assert!(text.parse::<Day>().is_err(), "{text}");
        }
    }
}
