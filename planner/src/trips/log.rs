//! Streaming a trip log, one row in memory at a time.

use std::fs::File;
use std::path::Path;

use jiff::tz::TimeZone;
use matchplan_runtime::Clock;

use super::columns::{Columns, LengthColumn, PlaceColumns};
use super::days::DayCounter;
use super::place::{Place, Spot};
use super::time::{self, DateOrder, Day, Moment, Unread};
use super::{LogOptions, LogSummary, Reading, Trip, TripLog};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::number::Numbers;
use crate::files::table::{Column, Table};
use crate::monitor::Monitor;

/// More unreadable rows than this share are no accident: a column is being misread.
const UNREADABLE_SHARE: f64 = 0.25;

/// Why a row gives no trip.
enum Unusable {
    OutsideDates,
    Because(&'static str),
    Unreadable(&'static str, Error),
    Fatal(Error),
}

/// Calls `visit` with each usable trip, in order of time.
pub(crate) fn read(
    log: &TripLog,
    reading: &Reading<'_>,
    monitor: &dyn Monitor,
    mut visit: impl FnMut(Trip) -> Result<()>,
) -> Result<LogSummary> {
    let dates = reading.dates;
    if let [Some(from), Some(to)] = dates
        && from > to
    {
        refuse!("the first day, {from}, is after the last, {to}");
    }
    let options =
        reading.fitted.map_or(reading.options.clone(), |fitted| reading.options.or(fitted));
    options.check()?;
    let zone = options.zone()?;
    let mut summary = LogSummary { options: options.clone(), ..LogSummary::default() };
    let mut trips = Vec::new();
    for path in &log.paths {
        let mut read = || {
            let (table, columns) = open(path, &options, reading)?;
            let order = (options.date_order).filter(|&order| {
                reading.options.date_order.is_some() || order == DateOrder::YearFirst
            });
            let log = Log {
                path,
                options: &options,
                reading,
                table,
                zone: zone.clone(),
                order,
                offsets: None,
                dates,
            };
            log.read_all(&columns, monitor, &mut summary, &mut trips)
        };
        read().map_err(|error| error.in_file(path.display()))?;
    }
    summary.trips = trips.len() as u64;
    summary.check_usable().map_err(|error| error.in_file(log))?;
    summary.options.columns.value.clone_from(&summary.columns.value);
    trips.sort_by_key(|trip| trip.instant);
    let mean = trips.iter().map(|trip| trip.seconds).sum::<f64>() / trips.len() as f64;
    if reading.fitted.is_none()
        && summary.columns.duration.is_some()
        && !(90.0..21_600.0).contains(&mean)
    {
        monitor.warning(&format!("trips last {mean:.1} seconds on average; a duration is read as seconds unless its column's name has a unit, as \"duration_min\" does"));
    }
    let mut days = DayCounter::default();
    for trip in trips {
        days.add(&trip);
        visit(trip)?;
    }
    summary.days = days.finish(|_| false);
    summary.days.warn(reading.fitted.is_none(), monitor);
    Ok(summary)
}

fn open(
    path: &Path,
    options: &LogOptions,
    reading: &Reading<'_>,
) -> Result<(Table<'static>, Columns)> {
    Table::open(File::open(path)?, |header| {
        Columns::find(header, &options.columns, options, reading)
    })
}

struct Log<'a> {
    path: &'a Path,
    options: &'a LogOptions,
    reading: &'a Reading<'a>,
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
        summary: &mut LogSummary,
        trips: &mut Vec<Trip>,
    ) -> Result<()> {
        let size = self.path.metadata()?.len().max(1) as f64;
        summary.columns = columns.names();
        let (mut unreadable, mut first_unreadable) = (0, None);
        while self.table.advance()? {
            summary.rows += 1;
            if summary.rows.is_multiple_of(50_000) {
                let share = (self.table.bytes_read() as f64 / size).min(1.0);
                monitor.progress("reading trips", share, "");
            }
            match self.trip(columns) {
                Ok(trip) => trips.push(trip),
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
        if self.offsets == Some([0, 0]) && self.reading.fitted.is_none() {
            monitor.warning("the log's times are in UTC, and so are the steps, shifts and dates; give --time-zone for local time");
        }
        summary.options.date_order = self.order;
        Ok(())
    }

    fn trip(&mut self, columns: &Columns) -> Result<Trip, Unusable> {
        self.present(&columns.time, "no time")?;
        let start = self.moment(&columns.time, columns)?;
        self.check_offset(start, &columns.time).map_err(Unusable::Fatal)?;
        let [from, to] = self.dates;
        if from.is_some_and(|from| start.day() < from) || to.is_some_and(|to| start.day() > to) {
            return Err(Unusable::OutsideDates);
        }
        let origin = self.place(&columns.place)?;
        let destination = columns
            .to_zone
            .as_ref()
            .map(|zone| self.place(&PlaceColumns::Zone(zone.clone())))
            .transpose()?;
        let mut value = self.options.each_worth.unwrap_or_default();
        if let Some(column) = &columns.value {
            self.present(column, "no value")?;
            value = self
                .table
                .cell(column, Numbers::value)
                .map_err(|error| Unusable::Unreadable("unreadable value", error))?;
        }
        if value <= 0.0 {
            return Err(Unusable::Because("value not above 0"));
        }
        let seconds = columns
            .length
            .as_ref()
            .map_or(Ok(self.options.each_lasts.unwrap_or(0.0)), |length| {
                self.seconds(start, length, columns)
            })?;
        Ok(Trip {
            instant: start.instant(self.zone.as_ref()),
            day: start.day(),
            second: start.second(),
            origin,
            destination,
            value,
            seconds,
        })
    }

    fn present(&self, column: &Column, cause: &'static str) -> Result<(), Unusable> {
        if self.table.is_missing(column) { Err(Unusable::Because(cause)) } else { Ok(()) }
    }

    fn place(&mut self, columns: &PlaceColumns) -> Result<Spot, Unusable> {
        let unreadable = |error| Unusable::Unreadable("unreadable place", error);
        match columns {
            PlaceColumns::Zone(column) => {
                self.present(column, "no place")?;
                let zone = self.table.id(column).map_err(unreadable)?;
                self.reading
                    .zones
                    .and_then(|zones| zones.find(&zone))
                    .map(Spot::Zone)
                    .ok_or(Unusable::Because("unknown zone"))
            }
            PlaceColumns::Site => Ok(Spot::Site),
            PlaceColumns::Coordinates(columns) => {
                columns.iter().try_for_each(|column| self.present(column, "no place"))?;
                // Receivers without a fix report 0, 0.
                let place = Place::read(&mut self.table, columns).map_err(unreadable)?;
                if place == Place(0.0, 0.0) {
                    Err(Unusable::Because("no place"))
                } else {
                    Ok(Spot::Point(place))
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
        if seconds < 0.0 { Err(Unusable::Because("ends before it starts")) } else { Ok(seconds) }
    }

    fn moment(&mut self, column: &Column, columns: &Columns) -> Result<Moment, Unusable> {
        let mut read = read_time(&mut self.table, column, &columns.date, &mut self.order);
        if let Err(Unread::Ambiguous(customary)) = read {
            let shown = self.search_date_order().map_err(Unusable::Fatal)?;
            self.order = shown.or(self.options.date_order).or(customary);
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
            let (mut table, columns) = open(self.path, self.options, self.reading)?;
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
