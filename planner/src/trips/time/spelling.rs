//! Dates with times, in the spellings that logs use. Text that is only partly understood is refused.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{DAY, DateOrder, Day, LATEST_HOUR, Moment, Stamp, Unread, date, offset};
use crate::files::id;

/// Spreadsheets count days from 1899-12-30. This range is 1954 to 2119.
const SERIAL_DAYS: std::ops::Range<f64> = 20_000.0..80_000.0;
const SERIAL_OF_1970: f64 = 25_569.0;

/// Reads the times of one file.
#[derive(Clone, Copy)]
pub(in crate::trips) struct TimeReader<'a> {
    /// The first date that shows the order sets it.
    pub(in crate::trips) order: Option<DateOrder>,
    /// Settles what an abbreviation such as `CST` means.
    zone: Option<&'a TimeZone>,
    /// The latest plain date and its day. Most rows share theirs with the row before.
    latest: Option<([u8; 10], Day)>,
}

impl<'a> TimeReader<'a> {
    pub(in crate::trips) fn new(order: Option<DateOrder>, zone: Option<&'a TimeZone>) -> Self {
        Self { order, zone, latest: None }
    }

    pub(in crate::trips) fn read(&mut self, text: &str) -> Result<Stamp, Unread> {
        if let Some(local) = read_plain(text.as_bytes(), &mut self.latest) {
            return Ok(Stamp::Full(Moment { local, offset: None }));
        }
        let Some(colon) = text.find(':') else { return self.read_without_colon(text) };
        let hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        // Web servers write 23/Mar/2019:20:21:09.
        let (date, time) = match colon - hour {
            4 => (&text[..colon], &text[colon + 1..]),
            _ => text.split_at(hour),
        };
        if let Some(local) = date.is_empty().then(|| past_midnight(time)).flatten() {
            return Ok(Stamp::Time(Moment { local, offset: None }));
        }
        let (second, rest) = split_time_of_day(time).ok_or(Unread::Invalid)?;
        // C's `ctime` and Unix's `date` put the year last.
        let (zone, year) = rest.rsplit_once(' ').unwrap_or(("", rest));
        let has_year = year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit());
        let offset = offset::read(if has_year { zone.trim() } else { rest }, self.zone)?;
        let day = match date.strip_suffix(['T', 't', '_']).unwrap_or(date) {
            date if has_year => date::read(&format!("{date} {year}"), &mut self.order)?,
            "" => return Ok(Stamp::Time(Moment { local: second, offset })),
            date => date::read(date, &mut self.order)?,
        };
        Ok(Stamp::Full(Moment { local: day.start() + second, offset }))
    }

    /// The day that a cell of `date`s stands for, beside the `time` of day. Parquet stores a date
    /// that has a zone as the instant of its midnight, in UTC.
    pub(in crate::trips) fn day_meant(&self, date: Moment, time: Moment) -> Day {
        /// Midnight is later than this in UTC only where the date is a day ahead.
        const WESTERNMOST_MIDNIGHT: u32 = 10 * 3600;
        let second = date.second();
        if date.offset != Some(0) || second == 0 || second == time.second() {
            return date.day();
        }
        let ahead = match (self.zone, Timestamp::from_second(date.local)) {
            (Some(zone), Ok(instant)) => zone.to_offset(instant).seconds().into(),
            _ if second.is_multiple_of(900) && second > WESTERNMOST_MIDNIGHT => DAY,
            _ => 0,
        };
        Moment { local: date.local + ahead, offset: None }.day()
    }

    fn read_without_colon(&mut self, text: &str) -> Result<Stamp, Unread> {
        if let Some(spelt_out) = unpack(text) {
            return self.read(&spelt_out);
        }
        match text.replace(',', ".").parse::<f64>() {
            Ok(number) => from_number(number),
            Err(_) => date::read(text, &mut self.order).map(Stamp::Date),
        }
    }
}

/// `2019-03-23 20:21:09`, which most rows of most logs hold, read quickly.
fn read_plain(text: &[u8], latest: &mut Option<([u8; 10], Day)>) -> Option<i64> {
    let [_, _, _, _, b'-', _, _, b'-', _, _, b' ' | b'T', _, _, b':', _, _, b':', _, _] = text
    else {
        return None;
    };
    let number = |at: usize, digits: usize| {
        let add = |sum: u32, &byte: &u8| Some(sum * 10 + char::from(byte).to_digit(10)?);
        text[at..at + digits].iter().try_fold(0, add)
    };
    let date = *text.first_chunk()?;
    let day = match *latest {
        Some((known, day)) if known == date => day,
        _ => latest.insert((date, Day::new(number(0, 4)?, number(5, 2)?, number(8, 2)?)?)).1,
    };
    let (hour, minute, second) = (number(11, 2)?, number(14, 2)?, number(17, 2)?);
    (hour < 24 && minute < 60 && second < 60)
        .then(|| day.start() + i64::from(hour * 3600 + minute * 60 + second))
}

/// The seconds in a time such as `25:30:00`, from the start of the day before.
fn past_midnight(text: &str) -> Option<i64> {
    let (hour, rest) = text.split_once(':')?;
    let hour = hour.parse().ok().filter(|hour| (24..=LATEST_HOUR).contains(hour))?;
    Some(hour * 3600 + i64::from(id::time_of_day(&format!("0:{rest}"))?))
}

/// The seconds after midnight with which `text` starts, and the rest. Fractions are dropped.
fn split_time_of_day(text: &str) -> Option<(i64, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':');
    let digits = &text[..text.len() - rest.len()];
    let fraction = rest.strip_prefix(['.', ',']).filter(|_| digits.matches(':').count() == 2);
    let rest = fraction.map_or(rest, |rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    let rest = rest.trim_start();
    let second = id::time_of_day(digits)?;
    let halves = [(0, ["am", "a.m.", "a. m."]), (12, ["pm", "p.m.", "p. m."])];
    for (hours, spellings) in halves {
        for spelling in spellings {
            if let Some((half, rest)) = rest.split_at_checked(spelling.len())
                && half.eq_ignore_ascii_case(spelling)
                && !rest.starts_with(char::is_alphabetic)
            {
                let second = (1..=12).contains(&(second / 3600)).then_some(second % 43_200)?;
                return Some(((second + hours * 3600).into(), rest.trim_start()));
            }
        }
    }
    Some((second.into(), rest))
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

/// A spreadsheet's serial day, a date such as 20190323, or Unix time from 1973 on in any usual
/// unit. Smaller numbers are more likely hours, `HHMM`, or a clock that was never set.
fn from_number(number: f64) -> Result<Stamp, Unread> {
    let seconds = match number {
        _ if SERIAL_DAYS.contains(&number) => {
            let local = ((number - SERIAL_OF_1970) * DAY as f64).round() as i64;
            return Ok(Stamp::Serial(Moment { local, offset: None }));
        }
        19e6..22e6 => return date::read(&number.to_string(), &mut None).map(Stamp::Date),
        1e8..1e10 => number,
        1e11..1e13 => number / 1e3,
        1e14..1e16 => number / 1e6,
        // A float cannot hold every nanosecond, and must not fall short of a whole second.
        1e17..1e19 => (number / 1e3).round() / 1e6,
        _ => return Err(Unread::Invalid),
    };
    Ok(Stamp::Full(Moment { local: seconds as i64, offset: Some(0) }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Stamp, Unread> {
        TimeReader::new(None, None).read(text)
    }

    #[test]
    fn usual_spellings_give_the_same_time_and_their_offset() {
        for (text, hours) in [
            ("2019-03-23 20:21:09", None),
            ("0019-03-23 20:21:09", None),
            ("2019-03-23T20:21:09.250Z", Some(0)),
            ("2019-03-23T20:21:09-04:00[America/New_York]", Some(-4)),
            ("2019-03-23 20:21:09 -0400 EDT", Some(-4)),
            ("2019/3/23 20:21:09 UTC", Some(0)),
            ("03/23/2019 08:21:09 PM", None),
            ("03/23/2019 08:21:09 PM PDT", Some(-7)),
            ("23/03/19 20:21:09", None),
            ("Sa, 23.03.2019 20:21:09 MEZ", Some(1)),
            ("Sat, 23 Mar 2019 20:21:09 GMT", Some(0)),
            ("Saturday, March 23, 2019 at 8:21:09 pm", None),
            ("Sat Mar 23 20:21:09 EDT 2019", Some(-4)),
            ("Sat Mar 23 2019 20:21:09 GMT-0400 (Eastern Daylight Time)", Some(-4)),
            ("23/Mar/2019:20:21:09 +0100", Some(1)),
            ("23-MAR-2019 20:21:09", None),
            ("1553372469", Some(0)),
            ("1553372469000", Some(0)),
            ("1553372469000000", Some(0)),
            ("1553372469000000000", Some(0)),
            ("20190323202109", None),
            ("20190323T202109Z", Some(0)),
            ("March 23rd, 2019 8:21:09 p.m.", None),
        ] {
            let moment = Moment { local: 1_553_372_469, offset: hours.map(|hours| hours * 3600) };
            assert_eq!(read(text), Ok(Stamp::Full(moment)), "{text}");
        }
        let serial = Stamp::Serial(Moment { local: 1_553_372_469, offset: None });
        assert_eq!(read("43547.848020833"), Ok(serial));
    }

    #[test]
    fn doubtful_dates_are_not_guessed() {
        assert_eq!(read("01/02/2024 10:00"), Err(Unread::Ambiguous(None)));
        let mut reader = TimeReader::new(None, None);
        assert!(reader.read("13.04.2024 10:00").is_ok());
        assert_eq!(reader.read("03.13.2024 10:00"), Err(Unread::OtherOrder));
        assert_eq!(read("2019-03-23 10:00 XYZ"), Err(Unread::UnknownZone));
        for text in [
            "830",
            "2019-02-30 10:00",
            "2019-03-23 25:00:00",
            "2019-03-23 10:00.5",
            "2019-03-23 10:00-11:30 pm",
            "2019-03-23 10:00+01:75",
            "about 2019-03-23 10:00",
            "2019-03-23 PM 10:00",
            "Total",
            "NaN",
        ] {
            assert_eq!(read(text), Err(Unread::Invalid), "{text}");
        }
    }

    #[test]
    fn the_fleet_s_zone_says_what_an_abbreviation_means() {
        let china = TimeZone::posix("CST-8").unwrap();
        let time = |hours: i32| Ok(Stamp::Time(Moment { local: 60, offset: Some(hours * 3600) }));
        assert_eq!(TimeReader::new(None, Some(&china)).read("00:01 CST"), time(8));
        assert_eq!(read("00:01 CST"), time(-6));
    }
}
