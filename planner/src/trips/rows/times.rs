//! Reading the cells of one table as times.

use super::unusable::{Unusable, blame};
use crate::files::table::Column;
use crate::trips::columns::{DateColumns, TimeColumns};
use crate::trips::source::{Cell, Rows};
use crate::trips::time::{DAY, Day, LATEST_HOUR, Moment, Stamp, TimeReader, Unread, duration};

/// What databases write for an end that never came.
const NEVER: [&str; 3] = ["0000-", "0001-", "9999-"];
const DAYS_FROM_1900_TO_1904: i64 = 1462;
pub(super) const UNREADABLE: &str = "unreadable time";

pub(super) struct Times<'a> {
    pub(super) reader: TimeReader<'a>,
    /// Some row had no time in the time's column, and a whole one in the date's.
    pub(super) has_times_in_dates: bool,
}

fn unread(rows: &dyn Rows, column: &Column, unread: Unread, text: &str) -> Unusable {
    let error = blame(rows, column, unread.about(text));
    match unread {
        Unread::Ambiguous(customary) => Unusable::OpenOrder(customary, error),
        _ => Unusable::Unreadable(UNREADABLE, error),
    }
}

fn cell<'r>(rows: &'r dyn Rows, column: &Column) -> Result<Cell<'r>, Unusable> {
    rows.cell(column).map_err(|error| Unusable::Unreadable(UNREADABLE, blame(rows, column, error)))
}

impl<'a> Times<'a> {
    pub(super) fn new(reader: TimeReader<'a>) -> Self {
        Self { reader, has_times_in_dates: false }
    }

    /// The time, joined with its date's columns if it has no date itself. It stays a
    /// [`Stamp::Time`] only if there is no date to join.
    pub(super) fn read(
        &mut self,
        rows: &dyn Rows,
        columns: &TimeColumns,
    ) -> Result<Option<Stamp>, Unusable> {
        if let Some(moment) = elapsed(rows, columns) {
            return Ok(Some(Stamp::Full(moment)));
        }
        let mut stamp = match (self.stamp(rows, &columns.time, false), &columns.date) {
            (Ok(Some(Stamp::Time(time))), Some(date)) => match self.day(rows, date, time)? {
                Some(day) => Stamp::Full(Moment { local: day.start() + time.local, ..time }),
                None => Stamp::Time(time),
            },
            (Ok(Some(stamp)), _) => stamp,
            (Err(Unusable::Unreadable(cause, error)), Some(DateColumns::Whole(date)))
                if !error.is_ambiguity =>
            {
                self.time_in_date(rows, date)?.ok_or(Unusable::Unreadable(cause, error))?
            }
            (Ok(None), Some(DateColumns::Whole(date))) => match self.time_in_date(rows, date)? {
                Some(stamp) => stamp,
                None => return Ok(None),
            },
            (none, _) => return none,
        };
        if columns.is_utc
            && let Stamp::Full(moment) | Stamp::Serial(moment) | Stamp::Time(moment) = &mut stamp
        {
            moment.offset.get_or_insert(0);
        }
        Ok(Some(stamp))
    }

    /// Beside a `start_date` that has the time of day too, a column `start` may hold a place.
    fn time_in_date(&mut self, rows: &dyn Rows, date: &Column) -> Result<Option<Stamp>, Unusable> {
        let stamp = match self.stamp(rows, date, true) {
            Ok(Some(Stamp::Date(_)) | None) => return Ok(None),
            Ok(Some(stamp)) => stamp,
            Err(Unusable::Unreadable(_, error)) if !error.is_ambiguity => return Ok(None),
            Err(error) => return Err(error),
        };
        // Many files write a bare date as its midnight.
        let has_time = stamp.moment().second() != 0;
        self.has_times_in_dates |= has_time;
        Ok(has_time.then_some(stamp))
    }

    fn stamp(
        &mut self,
        rows: &dyn Rows,
        column: &Column,
        is_date: bool,
    ) -> Result<Option<Stamp>, Unusable> {
        let cell = cell(rows, column)?;
        let stamp = match cell {
            Cell::Missing => return Ok(None),
            Cell::Text(ref text) => match self.reader.read(text) {
                Err(_) if NEVER.iter().any(|year| text.starts_with(year)) => return Ok(None),
                read => read,
            },
            Cell::Whole(_) | Cell::Number(_) => self.reader.read(&cell.spelt()),
            Cell::Stamp(Stamp::Full(moment)) if !moment.is_in_calendar() => return Ok(None),
            Cell::Stamp(stamp) => Ok(stamp),
            Cell::Seconds(second) if (0.0..(LATEST_HOUR + 1) as f64 * 3600.0).contains(&second) => {
                Ok(Stamp::Time(Moment { local: second.round() as i64, offset: None }))
            }
            Cell::Seconds(_) | Cell::Shape(_) => Err(Unread::Invalid),
        };
        let cause = match stamp {
            Ok(Stamp::Time(_)) | Err(Unread::Invalid) if is_date => Unread::NotADate,
            Ok(Stamp::Serial(moment)) if rows.counts_days_from_1904() => {
                let local = moment.local + DAYS_FROM_1900_TO_1904 * DAY;
                return Ok(Some(Stamp::Serial(Moment { local, ..moment })));
            }
            Ok(stamp) => return Ok(Some(stamp)),
            Err(Unread::Invalid) if cell.spelt().parse::<f64>().is_ok() => Unread::Number,
            Err(cause) => cause,
        };
        Err(unread(rows, column, cause, &cell.spelt()))
    }

    /// The date that goes with `time`.
    fn day(
        &mut self,
        rows: &dyn Rows,
        columns: &DateColumns,
        time: Moment,
    ) -> Result<Option<Day>, Unusable> {
        let [year, month, day] = match columns {
            DateColumns::Whole(column) => {
                let stamp = self.stamp(rows, column, true)?;
                return Ok(stamp.map(|stamp| self.reader.day_meant(stamp.moment(), time)));
            }
            DateColumns::Parts(parts) => parts.as_ref(),
        };
        let parts = [cell(rows, year)?, cell(rows, month)?, cell(rows, day)?];
        if parts.contains(&Cell::Missing) {
            return Ok(None);
        }
        let parts = parts.each_ref().map(Cell::spelt);
        let parts = parts.each_ref().map(|part| part.strip_suffix(".0").unwrap_or(part));
        // Four digits show that the year comes first.
        let text = format!("{:0>4}-{}-{}", parts[0], parts[1], parts[2]);
        text.parse().map(Some).map_err(|_| unread(rows, day, Unread::NotADate, &text))
    }
}

/// A number or a duration such as `26:10:00`, in a log whose times count from a given start.
fn elapsed(rows: &dyn Rows, columns: &TimeColumns) -> Option<Moment> {
    let (start, unit) = columns.elapsed?;
    let seconds = match rows.cell(&columns.time).ok()? {
        Cell::Whole(number) => number as f64 * unit,
        Cell::Number(number) => number * unit,
        Cell::Seconds(seconds) => seconds,
        Cell::Text(text) => match rows.numbers().number(&text) {
            Ok(number) => number * unit,
            Err(_) => duration::read(&text, None)?,
        },
        _ => return None,
    };
    let local = start.local.checked_add((seconds + 1e-6).floor() as i64)?;
    Some(Moment { local, ..start }).filter(|moment| moment.is_in_calendar())
}
