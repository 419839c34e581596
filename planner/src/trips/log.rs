//! Streaming a trip log, one row in memory at a time.

use std::fs::File;
use std::path::Path;

use jiff::tz::TimeZone;
use matchplan_runtime::Clock;

use super::columns::{Columns, LengthColumn, PlaceColumns};
use super::place::Place;
use super::summary::Summary;
use super::terms::Terms;
use super::time::{self, DateOrder, Day, Moment, Unread};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::number::Numbers;
use crate::files::table::{Column, Table};
use crate::monitor::Monitor;

/// More unreadable rows than this share are no accident: a column is being misread.
const UNREADABLE_SHARE: f64 = 0.25;

pub(crate) struct Trip {
    pub(crate) day: Day,
    pub(crate) second: u32,
    pub(crate) place: Place,
    pub(crate) value: f64,
    /// 0 unless vehicles return.
    pub(crate) seconds: f64,
}

/// Why a row gives no trip.
enum Unusable {
    OutsideDates,
    Because(&'static str),
    Unreadable(&'static str, Error),
    Fatal(Error),
}

/// Calls `visit` with each usable trip from the first of `dates` to the second, both included.
pub(crate) fn read(
    path: &Path,
    terms: &Terms,
    dates: [Option<Day>; 2],
    monitor: &dyn Monitor,
    visit: impl FnMut(Trip) -> Result<()>,
) -> Result<Summary> {
    if let [Some(from), Some(to)] = dates
        && from > to
    {
        refuse!("the first day, {from}, is after the last, {to}");
    }
    let zone = terms.time_zone.as_deref().map(|name| {
        TimeZone::get(name).map_err(|_| {
            Error::input(format_args!("{name:?} is not a time zone such as America/Chicago"))
        })
    });
    let zone = zone.transpose()?;
    let read = || {
        let (table, columns) = open(path, terms)?;
        // After a fit this may be another log, so the fitted order is only a last resort,
        // unless it is the one that no log shows.
        let order = (terms.date_order)
            .filter(|&order| terms.fitted.is_none() || order == DateOrder::YearFirst);
        let log = Log { path, terms, table, zone, order, offsets: None, dates };
        log.read_all(&columns, monitor, visit)
    };
    read().map_err(|error| error.in_file(path.display()))
}

fn open(path: &Path, terms: &Terms) -> Result<(Table<'static>, Columns)> {
    let (has_zones, returns) = (terms.zones.is_some(), terms.speed_kmh.is_some());
    Table::open(File::open(path)?, |header| {
        Columns::find(header, &terms.columns, has_zones, returns)
    })
}

struct Log<'a> {
    path: &'a Path,
    terms: &'a Terms,
    table: Table<'static>,
    zone: Option<TimeZone>,
    order: Option<DateOrder>,
    /// The least and greatest offset from UTC so far.
    offsets: Option<[i64; 2]>,
    dates: [Option<Day>; 2],
}

impl Log<'_> {
    fn read_all(
        mut self,
        columns: &Columns,
        monitor: &dyn Monitor,
        mut visit: impl FnMut(Trip) -> Result<()>,
    ) -> Result<Summary> {
        let size = self.path.metadata()?.len().max(1) as f64;
        let mut summary = Summary { columns: columns.names(), ..Summary::default() };
        let (mut unreadable, mut first_unreadable) = (0, None);
        while self.table.advance()? {
            summary.rows += 1;
            if summary.rows.is_multiple_of(50_000) {
                let share = (self.table.bytes_read() as f64 / size).min(1.0);
                monitor.progress("reading trips", share, "");
            }
            match self.trip(columns) {
                Ok(trip) => visit(trip)?,
                Err(Unusable::OutsideDates) => summary.outside_dates += 1,
                Err(Unusable::Because(cause)) => summary.skip(cause, self.table.line),
                Err(Unusable::Unreadable(cause, error)) if !error.is_ambiguity => {
                    unreadable += 1;
                    first_unreadable.get_or_insert(error);
                    summary.skip(cause, self.table.line);
                }
                Err(Unusable::Unreadable(_, error) | Unusable::Fatal(error)) => return Err(error),
            }
        }
        if let Some(error) = first_unreadable {
            let within_dates = summary.rows - summary.outside_dates;
            if unreadable as f64 > UNREADABLE_SHARE * within_dates as f64 {
                return Err(error);
            }
            let error = error.in_file(self.path.display());
            monitor.warning(&format!("skipped unreadable rows, the first in {error}"));
        }
        if self.offsets == Some([0, 0]) && self.terms.fitted.is_none() {
            monitor.warning("the log's times are in UTC, and so are the steps, shifts and dates; give --time-zone for local time");
        }
        summary.date_order = self.order;
        summary.check_usable()?;
        Ok(summary)
    }

    fn trip(&mut self, columns: &Columns) -> Result<Trip, Unusable> {
        self.present(&columns.time, "no time")?;
        let start = self.moment(&columns.time, columns)?;
        self.check_offset(start, &columns.time).map_err(Unusable::Fatal)?;
        let [from, to] = self.dates;
        if from.is_some_and(|from| start.day() < from) || to.is_some_and(|to| start.day() > to) {
            return Err(Unusable::OutsideDates);
        }
        let place = self.place(&columns.place)?;
        self.present(&columns.value, "no value")?;
        let value = self.table.cell(&columns.value, Numbers::value);
        let value = value.map_err(|error| Unusable::Unreadable("unreadable value", error))?;
        if value <= 0.0 {
            return Err(Unusable::Because("value not above 0"));
        }
        let seconds = columns
            .length
            .as_ref()
            .map_or(Ok(0.0), |length| self.seconds(start, length, columns))?;
        Ok(Trip { day: start.day(), second: start.second(), place, value, seconds })
    }

    fn present(&self, column: &Column, cause: &'static str) -> Result<(), Unusable> {
        if self.table.is_missing(column) { Err(Unusable::Because(cause)) } else { Ok(()) }
    }

    fn place(&mut self, columns: &PlaceColumns) -> Result<Place, Unusable> {
        let unreadable = |error| Unusable::Unreadable("unreadable place", error);
        match columns {
            PlaceColumns::Zone(column) => {
                self.present(column, "no place")?;
                let zone = id::likeness(&self.table.id(column).map_err(unreadable)?);
                let place = self.terms.zones.as_ref().and_then(|zones| zones.get(&zone));
                place.copied().ok_or(Unusable::Because("unknown zone"))
            }
            PlaceColumns::Coordinates(columns) => {
                columns.iter().try_for_each(|column| self.present(column, "no place"))?;
                // Receivers without a fix report 0, 0.
                let place = Place::read(&mut self.table, columns).map_err(unreadable)?;
                if place == Place(0.0, 0.0) {
                    Err(Unusable::Because("no place"))
                } else {
                    Ok(place)
                }
            }
        }
    }

    fn seconds(
        &mut self,
        start: Moment,
        length: &LengthColumn,
        columns: &Columns,
    ) -> Result<f64, Unusable> {
        let (LengthColumn::End(column) | LengthColumn::Duration(column, _)) = length;
        self.present(column, "no duration")?;
        let seconds = match length {
            LengthColumn::End(_) => {
                let seconds = start.seconds_until(self.moment(column, columns)?);
                let dateless =
                    self.table.cell(column, |_, text| Ok(id::time_of_day(text).is_some()));
                // Without a date of its own, an end before the start is past midnight.
                (if dateless.is_ok_and(|is| is) {
                    seconds.rem_euclid(Clock::DAY.into())
                } else {
                    seconds
                }) as f64
            }
            LengthColumn::Duration(_, unit) => {
                let read = |numbers: &mut Numbers, text: &str| match id::time_of_day(text) {
                    Some(seconds) if text.matches(':').count() == 2 => Ok(seconds.into()),
                    _ => Ok(numbers.number(text)? * unit),
                };
                self.table
                    .cell(column, read)
                    .map_err(|error| Unusable::Unreadable("unreadable duration", error))?
            }
        };
        if seconds < 0.0 {
            Err(Unusable::Because("ends before it starts"))
        } else {
            Ok(seconds.min(Clock::DAY.into()))
        }
    }

    fn moment(&mut self, column: &Column, columns: &Columns) -> Result<Moment, Unusable> {
        let mut read = read_time(&mut self.table, column, &columns.date, &mut self.order);
        if let Err(Unread::Ambiguous(customary)) = read {
            let shown = self.search_date_order().map_err(Unusable::Fatal)?;
            self.order = shown.or(self.terms.date_order).or(customary);
            read = read_time(&mut self.table, column, &columns.date, &mut self.order);
        }
        let moment = read.map_err(|unread| self.explain(unread, column))?;
        Ok(self.zone.as_ref().map_or(moment, |zone| moment.in_zone(zone)))
    }

    fn explain(&mut self, unread: Unread, column: &Column) -> Unusable {
        let cause = match unread {
            Unread::Ambiguous(_) => {
                "is ambiguous, and no date in the file shows whether day or month comes first; \
                 give --date-order"
            }
            Unread::OtherOrder => {
                "has day and month the other way round from earlier dates or from --date-order"
            }
            Unread::NoDate => "has no date; name the dates' column with --date-column",
            Unread::Invalid => "is not a date and time, such as 2019-03-21 08:30",
        };
        let text = self.table.cell(column, |_, text| Ok(format!("{text:.40}"))).unwrap_or_default();
        let error = self.table.at_cell(column, Error::input(format_args!("{text:?} {cause}")));
        match unread {
            // Any other date may be misread too.
            Unread::Ambiguous(_) | Unread::OtherOrder => Unusable::Fatal(error),
            Unread::NoDate | Unread::Invalid => Unusable::Unreadable("unreadable time", error),
        }
    }

    /// Reads ahead, in a second pass, to the first date that settles the order.
    fn search_date_order(&self) -> Result<Option<DateOrder>> {
        let mut order = None;
        if self.path.is_file() {
            let (mut table, columns) = open(self.path, self.terms)?;
            while order.is_none() && table.advance()? {
                let _ = read_time(&mut table, &columns.time, &columns.date, &mut order);
            }
        }
        Ok(order)
    }

    /// Offsets an hour apart are daylight saving. Any wider, and the clock times cannot be pooled.
    fn check_offset(&mut self, moment: Moment, column: &Column) -> Result<()> {
        let Some(offset) = moment.offset.filter(|_| self.zone.is_none()) else { return Ok(()) };
        let [least, most] = self.offsets.get_or_insert([offset; 2]);
        (*least, *most) = (offset.min(*least), offset.max(*most));
        if *most - *least > 3600 {
            let cause = "the times are in several time zones; give the fleet's with --time-zone";
            return Err(self.table.at_cell(column, Error::input(cause)));
        }
        Ok(())
    }
}

/// The time in `column`, joined with the `date` column if it has no date itself.
fn read_time(
    table: &mut Table<'_>,
    column: &Column,
    date: &Option<Column>,
    order: &mut Option<DateOrder>,
) -> Result<Moment, Unread> {
    let mut read =
        || match (table.cell(column, |_, text| Ok(time::read_moment(text, order)))?, date) {
            (Err(Unread::NoDate), Some(date)) => {
                let date = table.cell(date, |_, text| Ok(text.to_owned()))?;
                table
                    .cell(column, |_, text| Ok(time::read_moment(&format!("{date} {text}"), order)))
            }
            (read, _) => Ok(read),
        };
    read().unwrap_or(Err(Unread::Invalid))
}
