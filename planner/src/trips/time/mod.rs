//! Dates, times and durations: how they are spelt, and on whose clock.

pub(super) mod clock;
mod date;
pub(crate) mod duration;
mod offset;
mod spelling;

use jiff::tz::TimeZone;

pub use self::date::{DateOrder, Day};
pub(super) use self::spelling::TimeReader;
use crate::error::{Error, Result};

pub(super) const DAY: i64 = 86_400;
/// A timetable writes the night after a day of service as its hours 24 and on.
pub(super) const LATEST_HOUR: i64 = 47;

/// A time as the log's clock shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Moment {
    /// Seconds since 1970 on that clock.
    pub(super) local: i64,
    /// How many seconds that clock is ahead of UTC, where the log says.
    pub(super) offset: Option<i32>,
}

impl Moment {
    pub(super) fn day(self) -> Day {
        Day(self.local.div_euclid(DAY) as i32)
    }

    pub(super) fn second(self) -> u32 {
        self.local.rem_euclid(DAY) as u32
    }

    /// The seconds from `earlier`, as the clocks show them unless both have an offset.
    pub(super) fn since(self, earlier: Self) -> i64 {
        let shift = self.offset.zip(earlier.offset).map_or(0, |(own, other)| own - other);
        self.local - earlier.local - i64::from(shift)
    }

    /// Whether it is within the years that a date may have.
    pub(super) fn is_in_calendar(self) -> bool {
        const YEARS_1900_TO_2999: std::ops::Range<i64> = -2_208_988_800..32_503_680_000;
        YEARS_1900_TO_2999.contains(&self.local)
    }
}

/// What a cell says of a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stamp {
    Full(Moment),
    /// A number taken for a spreadsheet's count of days, though it might count something else.
    Serial(Moment),
    Date(Day),
    /// A time of day alone, as if on the first day of 1970.
    Time(Moment),
}

impl Stamp {
    /// A date alone stands for its start.
    pub(super) fn moment(self) -> Moment {
        match self {
            Self::Full(moment) | Self::Serial(moment) | Self::Time(moment) => moment,
            Self::Date(day) => Moment { local: day.start(), offset: None },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unread {
    /// Day and month could be either way round. This holds the order that custom suggests.
    Ambiguous(Option<DateOrder>),
    /// Day and month are the other way round from the rest of the log.
    OtherOrder,
    OtherWeekday,
    UnknownZone,
    /// It is a time of day alone.
    NoDate,
    /// It stands where the date of a time of day should.
    NotADate,
    /// It is a number, and too small or too large for any usual count of time.
    Number,
    Invalid,
}

impl Unread {
    pub(super) fn about(self, text: &str) -> Error {
        let cause = match self {
            Self::Ambiguous(_) => {
                "is ambiguous, and no date in the file shows whether day or month comes first; \
                 give --date-order"
            }
            Self::OtherOrder => {
                "has day and month the other way round from earlier dates or from --date-order"
            }
            Self::OtherWeekday => "names a weekday that is not its date's",
            Self::UnknownZone => {
                "is not a date and time, or ends in a zone's abbreviation that needs --time-zone"
            }
            Self::NoDate => "has no date; name the dates' column with --date-column",
            Self::NotADate => {
                "is not a date, such as 2019-03-21; name the dates' column with --date-column"
            }
            Self::Number => {
                "is not a date and time, such as 2019-03-21 08:30; if times count from a start, \
                 give that with --elapsed-from"
            }
            Self::Invalid => "is not a date and time, such as 2019-03-21 08:30",
        };
        let cause = format!("{:?} {cause}", format!("{text:.40}"));
        match self {
            // Any other date may be misread too.
            Self::Ambiguous(_) | Self::OtherOrder => Error::ambiguous(cause),
            _ => Error::input(cause),
        }
    }
}

/// Reads dates and times one by one, with no later ones to settle an ambiguous date.
pub(crate) struct TimesAsWritten {
    order: Option<DateOrder>,
    zone: Option<TimeZone>,
}

impl TimesAsWritten {
    /// `zone` settles what an abbreviation such as `CST` means.
    pub(crate) fn new(zone: Option<TimeZone>, order: Option<DateOrder>) -> Self {
        Self { order, zone }
    }

    /// Seconds since 1970 on the clock of `text`, and that clock's lead over UTC if it says.
    pub(crate) fn read(&mut self, text: &str) -> Result<(i64, Option<i32>)> {
        let mut reader = TimeReader::new(self.order, self.zone.as_ref());
        let mut stamp = reader.read(text);
        if let Err(Unread::Ambiguous(customary @ Some(_))) = stamp {
            reader.order = customary;
            stamp = reader.read(text);
        }
        self.order = reader.order;
        match stamp.map_err(|unread| unread.about(text))? {
            Stamp::Time(_) => Err(Unread::Invalid.about(text)),
            stamp => Ok((stamp.moment().local, stamp.moment().offset)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_keep_their_own_clock_and_the_first_clear_date_settles_the_order() {
        let mut times = TimesAsWritten::new(None, None);
        assert!(times.read("01/02/2019 00:00").is_err());
        assert_eq!(times.read("23/03/2019 20:21:09").unwrap(), (1_553_372_469, None));
        assert_eq!(times.read("01/02/2019 00:00 -05:00").unwrap(), (1_548_979_200, Some(-18_000)));
        assert!(times.read("20:21").is_err());
    }
}
