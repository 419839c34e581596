//! Going through a table a second time for a row that settles how earlier ones are spelt, so that
//! the order of the rows does not decide whether they can be read.

use std::ops::ControlFlow;

use super::cells::Cells;
use super::unusable::Unusable;
use crate::error::{Error, ErrorKind, Result};
use crate::files::table::{Header, Shape};
use crate::trips::columns::Columns;
use crate::trips::source::{Cell, Found, Rows, Sources, Visitor};
use crate::trips::time::TimeReader;
use crate::trips::{DateOrder, LogOptions, TripLog};

pub(super) struct LookAhead<'a> {
    pub(super) sources: &'a Sources<'a>,
    pub(super) columns: &'a dyn Fn(&Header) -> Result<Columns>,
    /// The first order that any table of the log shows, once that has been sought.
    pub(super) any_order: Option<Option<DateOrder>>,
}

impl LookAhead<'_> {
    /// The order of day and month in the table `name` of `file`, or else in the rest of the log.
    pub(super) fn date_order(
        &mut self,
        file: usize,
        name: &str,
        times: TimeReader<'_>,
    ) -> Result<Option<DateOrder>> {
        let shown = |rows: &dyn Rows, columns: &Columns| {
            let mut cells = Cells::new(times, Default::default());
            for time in columns.times() {
                let _ = cells.times.read(rows, time);
            }
            cells.times.reader.order
        };
        if let Some(order) = self.find(file, Some(name), shown)? {
            return Ok(Some(order));
        }
        if self.any_order.is_none() {
            let mut orders = (0..self.sources.len()).map(|file| self.find(file, None, shown));
            self.any_order = Some(orders.find_map(Result::transpose).transpose()?);
        }
        Ok(self.any_order.flatten())
    }

    /// An amount in the table `name` of `file` that shows its decimal mark.
    pub(super) fn clear_amount(&self, file: usize, name: &str) -> Result<Option<String>> {
        self.find(file, Some(name), |rows, columns| {
            let Ok(Cell::Text(text)) = rows.cell(columns.value.as_ref()?) else { return None };
            let mut numbers = rows.numbers();
            (numbers.value(&text).is_ok() && numbers.knows_decimal_mark())
                .then(|| text.into_owned())
        })
    }

    /// What `probe` first finds in the tables of `file`, or in the one called `only`.
    fn find<T>(
        &self,
        file: usize,
        only: Option<&str>,
        probe: impl Fn(&dyn Rows, &Columns) -> Option<T>,
    ) -> Result<Option<T>> {
        let mut found = None;
        let table = &mut |Found { name, header, rows }: Found<'_>| {
            let columns = (self.columns)(&header)?;
            while only.is_none_or(|only| only == name)
                && let Some(shape) = rows.advance()?
            {
                found = probe(rows, &columns).filter(|_| shape != Shape::Long);
                if found.is_some() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        };
        let accept = &|header: &Header| Ok((self.columns)(header)?.indices());
        self.sources.visit(file, &mut Visitor { accept, table, passed_over: &|_| {} })?;
        Ok(found)
    }
}

impl TripLog {
    /// Adds what is wrong with the log's times to the refusal of a fleet in a plane. Such files
    /// come from simulations, which seldom have dates either.
    pub(crate) fn explain_fleet_error(&self, error: Error, options: &LogOptions) -> Error {
        if error.kind() != ErrorKind::Unsupported {
            return error;
        }
        let mut of_times = None;
        let table = &mut |Found { name, header, rows }: Found<'_>| {
            let columns = Columns::of_time(&header, options)?;
            let mut cells = Cells::new(TimeReader::new(None, None), rows.numbers());
            if rows.advance()?.is_some()
                && let Err(Unusable::Unreadable(_, error)) = cells.times.read(rows, &columns.start)
            {
                of_times = Some(error.in_file(name));
            }
            Ok(ControlFlow::Break(()))
        };
        let accept = &|header: &Header| Ok(Columns::of_time(header, options)?.indices());
        let visitor = &mut Visitor { accept, table, passed_over: &|_| {} };
        match Sources::open(self).and_then(|sources| sources.visit(0, visitor)).ok().and(of_times) {
            Some(of_times) => error.and(format_args!("the times are no dates either: {of_times}")),
            None => error,
        }
    }
}
