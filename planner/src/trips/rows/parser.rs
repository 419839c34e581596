//! From the cells of a row to a [`Row`], or to the cause for which it is none.

use super::cells::{self, Cells};
use super::labels::LabelReader;
use super::row::{Length, Refund, Row};
use super::selection::Selection;
use super::start::{self, Start};
use super::unusable::{Unusable, blame};
use crate::trips::columns::Columns;
use crate::trips::place::Spot;
use crate::trips::source::Rows;
use crate::trips::summary::{Position, cause};
use crate::trips::time::clock::FleetClock;
use crate::trips::time::{DAY, Moment, Stamp};
use crate::trips::{Day, LogOptions, Outcome, Reading};

/// An end this long before the start is a placeholder, such as 1970-01-01.
const PLACEHOLDER: i64 = 365 * DAY;
const QUARTER_HOUR: i64 = 900;

pub(super) enum Parsed {
    Row(Row),
    Refund(Refund),
}

pub(super) struct Parser<'a> {
    pub(super) reading: &'a Reading<'a>,
    pub(super) options: &'a LogOptions,
    pub(super) clock: FleetClock<'a>,
    pub(super) labels: LabelReader,
    pub(super) selection: Selection,
    /// The days just outside the dates on which the log goes on.
    pub(super) next_to_dates: [Option<Day>; 2],
    /// The first and last day that a number was taken for.
    pub(super) serial_days: Option<[Day; 2]>,
}

impl Parser<'_> {
    pub(super) fn row(
        &mut self,
        rows: &dyn Rows,
        columns: &Columns,
        cells: &mut Cells<'_>,
        position: Position,
    ) -> Result<Parsed, Unusable> {
        Selection::check_filters(rows, columns)?;
        let Start { wanted, pickup, is_booked_ahead } = start::read(rows, columns, cells)?;
        self.note_serial(wanted);
        let written = wanted.moment();
        let start = self.clock.start(written);
        let start =
            start.map_err(|error| Unusable::Fatal(blame(rows, &columns.start.time, error)))?;
        self.check_dates(start.shown.day())?;
        let outcome = columns.outcome.as_ref().and_then(|column| rows.cell(column).ok());
        let outcome = outcome.and_then(|cell| Outcome::of(&cell.spelt()));
        self.selection.check_status(rows, columns, outcome.is_some())?;
        self.selection.check_currency(rows, columns)?;
        let (instant, zones) = (start.instant, self.reading.zones);
        let id = columns.trip_id.as_ref().and_then(|column| cells::id(rows, column));
        let origin = match &columns.origin {
            Some(origin) => cells.spot(rows, origin, zones),
            None => Ok(Some(Spot::Site)),
        };
        let value = match &columns.value {
            Some(column) => cells.value(rows, column),
            None => Ok(self.options.each_worth),
        };
        if let Ok(Some(value @ ..0.0)) = value {
            let origin = origin.ok().flatten();
            return Ok(Parsed::Refund(Refund { id, instant, origin, amount: -value }));
        }
        let (origin, value) = (origin?.ok_or(Unusable::Because("no place"))?, value?);
        // The end of a job that was not done is when it was given up.
        let has_end = outcome.is_none_or(|outcome| outcome == Outcome::Served);
        let length = self.length(rows, columns, cells, pickup.unwrap_or(written), has_end);
        // A request that was never served has no end, and then it may have no fare either.
        let is_unserved =
            self.reading.durations && length.as_ref().is_ok_and(|it| it.either().is_none());
        let may_lack_value = self.reading.values_are_optional || outcome.is_some() || is_unserved;
        match value {
            None if !may_lack_value => return Err(Unusable::Because(cause::NO_VALUE)),
            Some(0.0) if !self.reading.values_are_optional => {
                return Err(Unusable::Because(cause::WORTHLESS));
            }
            _ => {}
        }
        let includes_wait = columns.pickup.is_some() && pickup.is_none();
        let wait = pickup.filter(|_| !is_booked_ahead).map(|at| self.clock.elapsed(written, at));
        let destination = columns.destination.as_ref().map(|place| cells.spot(rows, place, zones));
        let row = Row {
            position,
            instant,
            ahead: (start.shown.local - instant) as i32,
            origin,
            destination: destination.transpose()?.flatten(),
            value: value.filter(|&value| value > 0.0),
            length: Length { includes_wait, ..length? },
            wait: wait.map(|seconds| seconds.clamp(0, u32::MAX.into()) as u32),
            is_booked_ahead,
            km: columns.distance.as_ref().and_then(|distance| cells.km(rows, distance)),
            labels: self.labels.read(rows, columns)?,
            outcome,
            id,
            is_short: false,
            fingerprint: 0,
        };
        Ok(Parsed::Row(row.with_fingerprint()))
    }

    fn note_serial(&mut self, stamp: Stamp) {
        if let Stamp::Serial(moment) = stamp {
            let [first, last] = self.serial_days.get_or_insert([moment.day(); 2]);
            (*first, *last) = (moment.day().min(*first), moment.day().max(*last));
        }
    }

    fn check_dates(&mut self, day: Day) -> Result<(), Unusable> {
        let (side, distance) = match self.reading.dates {
            [Some(from), _] if day < from => (0, from.0 - day.0),
            [_, Some(to)] if day > to => (1, day.0 - to.0),
            _ => return Ok(()),
        };
        if distance == 1 {
            self.next_to_dates[side] = Some(day);
        }
        Err(Unusable::OutsideDates)
    }

    fn length(
        &mut self,
        rows: &dyn Rows,
        columns: &Columns,
        cells: &mut Cells<'_>,
        start: Moment,
        has_end: bool,
    ) -> Result<Length, Unusable> {
        let stated = match &columns.duration {
            Some(duration) => cells.duration(rows, duration),
            None => Ok(self.options.each_lasts.filter(|_| self.reading.durations)),
        };
        let end = columns
            .end
            .as_ref()
            .filter(|_| has_end)
            .map_or(Ok(None), |end| cells.times.read(rows, end));
        // Either will do if the other is unreadable.
        let (stated, end) = match (stated, end) {
            (Err(Unusable::Unreadable(_, error)), Ok(Some(end))) if !error.is_ambiguity => {
                (None, Some(end))
            }
            (Ok(Some(stated)), Err(Unusable::Unreadable(..))) => (Some(stated), None),
            (stated, end) => (stated?, end?),
        };
        let elapsed = end.and_then(|end| self.elapsed(start, end)).map(|seconds| seconds as f64);
        let mut length = Length {
            stated: stated.filter(|&seconds| seconds >= 0.0),
            elapsed: elapsed.filter(|&seconds| seconds >= 0.0),
            disagrees: false,
            includes_wait: false,
            end_is_date: matches!(end, Some(Stamp::Date(_))),
        };
        if length.either().is_none() && stated.or(elapsed).is_some() {
            return Err(Unusable::Because(cause::BACKWARD));
        }
        if let (Some(stated), Some(elapsed), Some(end)) = (length.stated, length.elapsed, end) {
            let are_round = [start, end.moment()].iter().all(|time| time.local % QUARTER_HOUR == 0);
            length.disagrees = !length.end_is_date && disagree(stated, elapsed, are_round);
        }
        Ok(length)
    }

    fn elapsed(&mut self, start: Moment, end: Stamp) -> Option<i64> {
        match end {
            // Without a date of its own, an end before the start is past midnight.
            Stamp::Time(time) => [0, DAY].into_iter().find_map(|later| {
                let end = Moment { local: start.day().start() + later + time.local % DAY, ..time };
                Some(self.clock.elapsed(start, end)).filter(|&seconds| seconds >= 0)
            }),
            Stamp::Date(day) if day == start.day() => None,
            end => Some(self.clock.elapsed(start, end.moment())).filter(|&s| s > -PLACEHOLDER),
        }
    }
}

/// Whether a duration and the time to the end differ by more than has an innocent cause.
/// `are_round` says that the start and the end may be rounded to a quarter of an hour.
fn disagree(stated: f64, elapsed: f64, are_round: bool) -> bool {
    let gap = (stated - elapsed).abs();
    let is_in_larger_unit =
        [60.0, 3600.0].iter().any(|unit| stated > 0.0 && (stated * unit - elapsed).abs() < 60.0);
    let rounding = if are_round && !is_in_larger_unit { QUARTER_HOUR as f64 } else { 60.0 };
    let is_change_of_clocks = (gap - 3600.0).abs() <= 60.0 && !is_in_larger_unit;
    // An end that equals the start says nothing.
    elapsed > 0.0 && gap > rounding.max(0.2 * elapsed) && !is_change_of_clocks
}
