//! Dates and times in the spellings that logs use.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::files::id;

const DAY: i64 = 86_400;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// Spreadsheets count days from 1899-12-30. This range is 1954 to 2119.
const SERIAL_DAYS: std::ops::Range<f64> = 20_000.0..80_000.0;
const SERIAL_OF_1970: f64 = 25_569.0;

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

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noon =
            Timestamp::from_second(i64::from(self.0) * DAY + DAY / 2).map_err(|_| fmt::Error)?;
        f.pad(&TimeZone::UTC.to_datetime(noon).date().to_string())
    }
}

impl FromStr for Day {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let start = match read_date(text, &mut None) {
            Err(Unread::Ambiguous(mut customary)) => read_date(text, &mut customary),
            read => read,
        };
        let day = start.map(|seconds| Self(seconds.div_euclid(DAY) as i32));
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

/// A time as the log's clock shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Moment {
    /// Seconds since 1970 on that clock.
    local: i64,
    /// How far that clock is ahead of UTC, where the log says.
    pub(super) offset: Option<i64>,
}

/// The instant of one date and time, as [`Trip::instant`](super::Trip) counts it.
pub(crate) fn parse_instant(
    text: &str,
    mut order: Option<DateOrder>,
    zone: Option<&TimeZone>,
) -> Result<i64> {
    let moment = read_moment(text.trim(), &mut order).map_err(|_| {
        Error::input(format_args!("{text:?} is not a date and time, such as 2019-03-21 08:30"))
    })?;
    Ok(moment.instant(zone))
}

impl Moment {
    pub(super) fn instant(self, zone: Option<&TimeZone>) -> i64 {
        let in_zone = || {
            let civil = TimeZone::UTC.to_datetime(Timestamp::from_second(self.local).ok()?);
            Some(zone?.to_timestamp(civil).ok()?.as_second())
        };
        self.offset.map(|offset| self.local - offset).or_else(in_zone).unwrap_or(self.local)
    }

    pub(super) fn day(self) -> Day {
        Day(self.local.div_euclid(DAY) as i32)
    }

    pub(super) fn second(self) -> u32 {
        self.local.rem_euclid(DAY) as u32
    }

    pub(super) fn seconds_until(self, end: Self) -> i64 {
        let change = self.offset.zip(end.offset).map_or(0, |(before, after)| after - before);
        end.local - self.local - change
    }

    /// The same instant on `zone`'s clock. A time without an offset is local already.
    pub(super) fn in_zone(self, zone: &TimeZone) -> Self {
        let instant =
            self.offset.and_then(|offset| Timestamp::from_second(self.local - offset).ok());
        instant.map_or(self, |instant| {
            let offset = zone.to_offset(instant).seconds().into();
            Self { local: instant.as_second() + offset, offset: Some(offset) }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unread {
    /// Day and month could be either way round. This holds the order that custom suggests.
    Ambiguous(Option<DateOrder>),
    /// Day and month are the other way round from the rest of the log.
    OtherOrder,
    /// It is a time of day alone.
    NoDate,
    Invalid,
}

/// Reads a date and time. A date that settles an open `order` does so.
pub(super) fn read_moment(text: &str, order: &mut Option<DateOrder>) -> Result<Moment, Unread> {
    let Some(colon) = text.find(':') else {
        if let Some(spelt_out) = unpack(text) {
            return read_moment(&spelt_out, order);
        }
        return match text.replace(',', ".").parse::<f64>() {
            Ok(number) if !(text.len() == 8 && read_date(text, order).is_ok()) => {
                from_number(number)
            }
            _ => Ok(Moment { local: read_date(text, order)?, offset: None }),
        };
    };
    let (date, time) =
        text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (time, offset) = split_offset(time).ok_or(Unread::Invalid)?;
    let time = &if time.ends_with('.') { without_periods(time) } else { Cow::Borrowed(time) };
    // Fractions of a second are dropped.
    let second = match time.split_once(['.', ',']) {
        Some((whole, rest)) => id::time_of_day(&format!(
            "{whole}{}",
            rest.trim_start_matches(|c: char| c.is_ascii_digit())
        )),
        None => id::time_of_day(time),
    };
    let second = i64::from(second.ok_or(Unread::Invalid)?);
    if date.is_empty() {
        return Err(Unread::NoDate);
    }
    Ok(Moment { local: read_date(date.trim_end_matches('T'), order)? + second, offset })
}

/// `8:21 p.m.` as `8:21 pm`.
fn without_periods(time: &str) -> Cow<'_, str> {
    let (digits, half) = time.split_at(time.find(char::is_alphabetic).unwrap_or(time.len()));
    format!("{digits}{}", half.replace(['.', ' '], "")).into()
}

/// `201903232021`, `20190323202109` or `20190323T202109Z`, with the usual marks put in.
fn unpack(text: &str) -> Option<String> {
    let (date, rest) = text.split_at_checked(8)?;
    let rest = rest.trim_start_matches(['T', ' ']);
    let offset = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let time = &rest[..rest.len() - offset.len()];
    let is_date = matches!(date.parse(), Ok(19_000_000..22_000_000_u32));
    (is_date && matches!(time.len(), 4 | 6))
        .then(|| format!("{date} {}:{}:{:0>2}{offset}", &time[..2], &time[2..4], &time[4..]))
}

/// A spreadsheet's serial day, or Unix time from 1973 on in any usual unit. Smaller numbers are
/// more likely hours, `HHMM`, or a clock that was never set.
fn from_number(number: f64) -> Result<Moment, Unread> {
    let (local, offset) = match number {
        _ if SERIAL_DAYS.contains(&number) => {
            (((number - SERIAL_OF_1970) * DAY as f64).round(), None)
        }
        1e8..1e10 => (number, Some(0)),
        1e11..1e13 => (number / 1e3, Some(0)),
        1e14..1e16 => (number / 1e6, Some(0)),
        1e17..1e19 => (number / 1e9, Some(0)),
        _ => return Err(Unread::Invalid),
    };
    Ok(Moment { local: local as i64, offset })
}

fn split_offset(time: &str) -> Option<(&str, Option<i64>)> {
    fn without_utc(time: &str) -> Option<&str> {
        ["Z", "z", "UTC", "GMT"].iter().find_map(|name| time.trim_end().strip_suffix(name))
    }
    let Some(sign) = time.find(['+', '-']) else {
        return Some(without_utc(time).map_or((time, None), |time| (time, Some(0))));
    };
    let digits =
        without_utc(&time[sign + 1..]).unwrap_or(&time[sign + 1..]).trim().replace(':', "");
    let number = i64::from(digits.parse::<u16>().ok()?);
    let minutes = if digits.len() > 2 { number / 100 * 60 + number % 100 } else { number * 60 };
    let offset = 60 * if time[sign..].starts_with('-') { -minutes } else { minutes };
    (minutes <= 18 * 60)
        .then(|| (without_utc(&time[..sign]).unwrap_or(&time[..sign]), Some(offset)))
}

/// Seconds from 1970 to the start of a date.
fn read_date(text: &str, order: &mut Option<DateOrder>) -> Result<i64, Unread> {
    let (mut numbers, mut month) = (Vec::with_capacity(3), None);
    for word in text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end));
        if let Ok(number) = digits.unwrap_or(word).parse::<u32>() {
            numbers.push(number);
        } else {
            let word = word.to_lowercase();
            let position =
                MONTHS.iter().position(|name| word.len() >= 3 && name.starts_with(&word));
            month = month.or(position.map(|index| index as u32 + 1));
        }
    }
    let [year, month, day] = match (&numbers[..], month) {
        (&[packed @ 19_000_000..22_000_000], None) => {
            [packed / 10_000, packed / 100 % 100, packed % 100]
        }
        (&[year @ 1000..3000, month, day], None) | (&[year @ 1000..3000, day], Some(month)) => {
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
    let year = if year < 100 { year + 2000 } else { year };
    let start = || {
        let date =
            Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        let start = TimeZone::UTC.to_timestamp(date.to_datetime(Time::midnight())).ok()?;
        (1900..3000).contains(&year).then_some(start.as_second())
    };
    start().ok_or(Unread::Invalid)
}

fn settle_order(
    first: u32,
    second: u32,
    dotted: bool,
    order: &mut Option<DateOrder>,
) -> Result<DateOrder, Unread> {
    let shown = match (first, second, *order) {
        (.., Some(DateOrder::YearFirst)) => DateOrder::YearFirst,
        (13..=31, ..=12, _) => DateOrder::DayFirst,
        (..=12, 13..=31, _) => DateOrder::MonthFirst,
        (13.., ..) | (_, 13.., _) => return Err(Unread::Invalid),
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
    fn usual_spellings_give_the_same_time() {
        for text in [
            "2019-03-23 20:21:09",
            "2019-03-23T20:21:09.250Z",
            "2019-03-23T20:21:09-04:00",
            "2019/3/23 20:21:09 UTC",
            "03/23/2019 08:21:09 PM",
            "23/03/19 20:21:09",
            "23.03.2019 20:21:09",
            "23 Mar 2019 20:21:09",
            "Sat, March 23, 2019 8:21:09 pm",
            "23-OCT-2018 20:21:09",
            "1553372469",
            "1553372469000",
            "1553372469000000",
            "1553372469500000000",
            "20190323202109",
            "20190323T202109Z",
            "March 23rd, 2019 8:21:09 p.m.",
            "43547.848020833",
        ] {
            let moment = read_moment(text, &mut None).unwrap();
            let day = if text.contains("OCT") { "2018-10-23" } else { "2019-03-23" };
            assert_eq!((&*moment.day().to_string(), moment.second()), (day, 73_269), "{text}");
        }
    }

    #[test]
    fn doubtful_dates_are_not_guessed() {
        assert_eq!(read_moment("01/02/2024 10:00", &mut None), Err(Unread::Ambiguous(None)));
        assert_eq!("01.02.2024".parse::<Day>().unwrap().to_string(), "2024-02-01");
        let mut order = None;
        assert!(read_moment("13.04.2024 10:00", &mut order).is_ok());
        assert_eq!(read_moment("03.13.2024 10:00", &mut order), Err(Unread::OtherOrder));
        assert_eq!(read_moment("830", &mut None), Err(Unread::Invalid));
        assert_eq!(read_moment("201903232021", &mut None).map(Moment::second), Ok(73_260));
        assert_eq!(read_moment("10:00", &mut None), Err(Unread::NoDate));
        for text in ["2019-02-30 10:00", "2019-03-23 25:00", "Total", "NaN", "2019-03-23 10:00 XYZ"]
        {
            assert_eq!(read_moment(text, &mut None), Err(Unread::Invalid), "{text}");
        }
    }

    #[test]
    fn instants_move_to_the_zone_s_clock() {
        let zone = TimeZone::posix("EST5EDT,M3.2.0,M11.1.0").unwrap();
        let moment = read_moment("2019-03-24T00:21:09Z", &mut None).unwrap().in_zone(&zone);
        assert_eq!((&*moment.day().to_string(), moment.second()), ("2019-03-23", 73_269));
    }
}
