//! Going through the rows of one table, and telling a few bad rows from a misread column.

use super::Gathered;
use super::cells::Cells;
use super::look_ahead::LookAhead;
use super::parser::{Parsed, Parser};
use super::row::Row;
use super::times;
use super::unusable::Unusable;
use crate::error::{Error, Result, refuse};
use crate::files::table::{self, Shape};
use crate::monitor::Monitor;
use crate::trips::DateOrder;
use crate::trips::columns::{Columns, DateColumns};
use crate::trips::source::{Found, Rows};
use crate::trips::summary::{Position, cause};
use crate::trips::time::TimeReader;

/// More unreadable rows than this share are no accident: a column is being misread.
const UNREADABLE_SHARE: f64 = 0.25;
/// Numbers that would be dates over more days than this count something else.
const SERIAL_SPAN: i32 = 25 * 365;
/// As do those over a year or more with fewer rows than this a day.
const SERIAL_DENSITY: f64 = 0.1;

pub(super) struct Gatherer<'a, 'r> {
    pub(super) parser: Parser<'a>,
    pub(super) look_ahead: LookAhead<'a>,
    pub(super) monitor: &'a dyn Monitor,
    pub(super) gathered: Gathered<'r>,
}

/// The reading of one table.
struct Progress<'a> {
    file: usize,
    name: &'a str,
    cells: Cells<'a>,
    has_sought_mark: bool,
    within_dates: u64,
    unreadable: u64,
    first_unreadable: Option<(&'static str, Error)>,
}

impl Gatherer<'_, '_> {
    pub(super) fn table(
        &mut self,
        file: usize,
        Found { name, header, rows }: Found<'_>,
    ) -> Result<()> {
        let mut columns = (self.look_ahead.columns)(&header)?;
        // After a fit this may be another log, so the fitted order is only a last resort, unless
        // it is the one that no log shows.
        let order = (self.parser.reading.options.date_order).or(self
            .parser
            .options
            .date_order
            .filter(|&order| order == DateOrder::YearFirst));
        let times = TimeReader::new(order, self.parser.clock.written_in());
        let mut progress = Progress {
            file,
            name,
            cells: Cells::new(times, rows.numbers()),
            has_sought_mark: false,
            within_dates: 0,
            unreadable: 0,
            first_unreadable: None,
        };
        let mut part = self.begin_part(name, &columns);
        let mut is_first = true;
        while let Some(shape) = rows.advance()? {
            let position = Position { part, line: rows.line() };
            let parsed = self.parse(rows, shape, &columns, &mut progress, position);
            if matches!(parsed, Err(Unusable::Because(_) | Unusable::Unreadable(..)))
                && let Some(header) = rows.take_as_header(is_first)
            {
                let next = (self.look_ahead.columns)(&header);
                let next = next.map_err(|error| rows.blame(error.at("a new header")))?;
                self.gathered.survey.end_part(name, &columns, self.monitor);
                (part, columns) = (self.begin_part(name, &next), next);
                continue;
            }
            is_first = false;
            self.record(parsed, &mut progress, position)?;
        }
        self.end_table(progress, &columns)
    }

    /// Returns the number of the rows below a header.
    fn begin_part(&mut self, name: &str, columns: &Columns) -> u32 {
        let (part, names) = (self.gathered.account.begin_part(name), columns.names());
        self.gathered.has_bare_distances |= columns.distance.iter().any(|it| it.unit.is_none());
        if part == 0 {
            if let Some(place) = &columns.unused_place {
                self.monitor.warning(&format!(
                    "the fleet has no places, so all is at one site and the log's column {:?} is ignored",
                    place.name
                ));
            }
            self.gathered.columns = names;
        } else if let (Some(first), Some(other)) = (&self.gathered.columns.value, &names.value)
            && !first.eq_ignore_ascii_case(other)
        {
            self.monitor.warning(&format!(
                "{name} takes its values from {other:?}, and the first file from {first:?}"
            ));
        }
        part
    }

    /// Parses a row, looking ahead if it cannot be read without.
    fn parse(
        &mut self,
        rows: &dyn Rows,
        shape: Shape,
        columns: &Columns,
        progress: &mut Progress<'_>,
        position: Position,
    ) -> Result<Parsed, Unusable> {
        if shape == Shape::Long {
            return Err(Unusable::Unreadable(cause::RAGGED, rows.blame(table::too_many_fields())));
        }
        let Progress { file, name, cells, has_sought_mark, .. } = progress;
        loop {
            match self.parser.row(rows, columns, cells, position) {
                Err(Unusable::OpenOrder(customary, error)) => {
                    let shown = self.look_ahead.date_order(*file, name, cells.times.reader);
                    let order = shown.map_err(Unusable::Fatal)?.or(self.parser.options.date_order);
                    cells.times.reader.order =
                        Some(order.or(customary).ok_or(Unusable::Fatal(error))?);
                }
                Err(Unusable::Unreadable(_, error))
                    if error.is_ambiguity && shape == Shape::Whole =>
                {
                    if std::mem::replace(has_sought_mark, true) {
                        return Err(Unusable::Fatal(error));
                    }
                    let amount =
                        self.look_ahead.clear_amount(*file, name).map_err(Unusable::Fatal)?;
                    if amount.is_none_or(|amount| cells.numbers.value(&amount).is_err()) {
                        return Err(Unusable::Fatal(error));
                    }
                }
                Ok(Parsed::Row(row)) => {
                    return Ok(Parsed::Row(Row { is_short: shape == Shape::Short, ..row }));
                }
                Err(Unusable::Because(_) | Unusable::Unreadable(..)) if shape == Shape::Short => {
                    return Err(Unusable::Because(cause::RAGGED));
                }
                parsed => return parsed,
            }
        }
    }

    fn record(
        &mut self,
        parsed: Result<Parsed, Unusable>,
        progress: &mut Progress<'_>,
        position: Position,
    ) -> Result<()> {
        let Gathered { rows, survey, account, .. } = &mut self.gathered;
        account.rows += 1;
        progress.within_dates += u64::from(!matches!(parsed, Err(Unusable::OutsideDates)));
        match parsed {
            Ok(Parsed::Row(row)) => {
                survey.add(&row);
                rows.push(row)?;
            }
            Ok(Parsed::Refund(refund)) => {
                survey.refunds.add(&refund);
                account.skip(cause::WORTHLESS, position, 0.0);
            }
            Err(Unusable::OutsideDates) => account.outside_dates += 1,
            Err(Unusable::Because(cause)) => account.skip(cause, position, 0.0),
            Err(Unusable::Unreadable(cause, error)) => {
                progress.unreadable += 1;
                progress.first_unreadable.get_or_insert((cause, error));
                account.skip(cause, position, 0.0);
            }
            Err(Unusable::OpenOrder(_, error) | Unusable::Fatal(error)) => return Err(error),
        }
        if account.rows.is_multiple_of(50_000) {
            self.monitor.progress(
                "reading trips",
                self.look_ahead.sources.share_done(progress.file),
                "",
            );
        }
        Ok(())
    }

    fn end_table(&mut self, progress: Progress<'_>, columns: &Columns) -> Result<()> {
        if let Some([first, last]) = self.parser.serial_days.take() {
            let span = last.0 - first.0;
            let is_thin = (progress.within_dates as f64) < SERIAL_DENSITY * f64::from(span);
            if span > SERIAL_SPAN
                || (span > 365 && is_thin && self.parser.reading.dates == [None; 2])
            {
                refuse!(
                    "the numbers in the column {:?} are no dates: as a spreadsheet's days they \
                     would run from {first} to {last}; if they are seconds from a start, give \
                     that with --elapsed-from",
                    columns.start.time.name
                );
            }
        }
        if let Some((cause, error)) = progress.first_unreadable {
            if progress.unreadable as f64 > UNREADABLE_SHARE * progress.within_dates as f64 {
                let advice = "if another column holds the time, give --time-column or --end-column";
                return Err(if cause == times::UNREADABLE { error.and(advice) } else { error });
            }
            let error = error.in_file(progress.name);
            self.monitor.warning(&format!("skipped unreadable rows, the first in {error}"));
        }
        self.gathered.survey.end_part(progress.name, columns, self.monitor);
        if let Some(DateColumns::Whole(date)) = &columns.start.date
            && progress.cells.times.has_times_in_dates
            && progress.file == 0
        {
            self.gathered.columns.time = Some(date.name.clone());
        }
        self.gathered.duration_unit = self.gathered.duration_unit.or(progress.cells.duration_unit);
        self.gathered.has_bare_durations |=
            progress.cells.has_bare_durations && columns.end.is_none();
        self.gathered.date_order = self.gathered.date_order.or(progress.cells.times.reader.order);
        Ok(())
    }
}
