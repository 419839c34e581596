//! The first pass over a log: every row of every table is read, and surveyed or accounted for.

mod cells;
mod gatherer;
pub(super) mod labels;
mod look_ahead;
mod parser;
pub(super) mod row;
mod selection;
mod start;
mod times;
mod unusable;

use std::ops::ControlFlow;

use self::gatherer::Gatherer;
use self::labels::{LabelReader, Numbering};
use self::look_ahead::LookAhead;
use self::parser::Parser;
use self::row::Row;
use self::selection::Selection;
use super::clean::Survey;
use super::columns::Columns;
use super::sorter::Sorter;
use super::source::{Found, Sources, Visitor};
use super::summary::Account;
use super::time::clock::{FleetClock, Offsets};
use super::{ColumnNames, DateOrder, Day, LogOptions, Reading, TripLog};
use crate::error::{Error, Result};
use crate::files::table::Header;
use crate::monitor::Monitor;

/// All that the first pass yields.
pub(super) struct Gathered<'a> {
    pub(super) rows: Sorter<Row>,
    pub(super) survey: Survey<'a>,
    pub(super) account: Account,
    /// Those of the first table.
    pub(super) columns: ColumnNames,
    pub(super) date_order: Option<DateOrder>,
    /// Whether durations were used whose unit nothing said or checked.
    pub(super) has_bare_durations: bool,
    /// The seconds in the unit of the first table's durations, if they are numbers.
    pub(super) duration_unit: Option<f64>,
    /// Whether distances were read whose unit nothing said.
    pub(super) has_bare_distances: bool,
    pub(super) offsets: Offsets,
    pub(super) next_to_dates: [Option<Day>; 2],
}

/// `options` are those of `reading`, with the fitted ones filled in.
pub(super) fn gather<'a>(
    log: &TripLog,
    reading: &Reading<'a>,
    options: &LogOptions,
    monitor: &dyn Monitor,
) -> Result<(Gathered<'a>, Numbering)> {
    let (sources, zone, log_zone) = (Sources::open(log)?, options.zone()?, options.log_zone()?);
    let columns = &|header: &Header| Columns::find(header, options, reading);
    let fitted_offsets = options.fitted_log.map(|log| log.utc_offsets);
    let clock = FleetClock::new(zone.as_ref(), log_zone.as_ref(), fitted_offsets);
    let mut gatherer = Gatherer {
        parser: Parser {
            reading,
            options,
            clock,
            labels: LabelReader::new(reading),
            selection: Selection::default(),
            next_to_dates: [None; 2],
            serial_days: None,
        },
        look_ahead: LookAhead { sources: &sources, columns, any_order: None },
        monitor,
        gathered: Gathered {
            rows: Sorter::default(),
            survey: Survey::new(reading),
            account: Account::default(),
            columns: ColumnNames::default(),
            date_order: None,
            has_bare_durations: false,
            duration_unit: None,
            has_bare_distances: false,
            offsets: None,
            next_to_dates: [None; 2],
        },
    };
    let passed_over = &|error: &Error| monitor.warning(&format!("passed over {error}"));
    let accept = &|header: &Header| Ok(columns(header)?.indices());
    for file in 0..sources.len() {
        let table = &mut |found: Found<'_>| gatherer.table(file, found).map(ControlFlow::Continue);
        sources.visit(file, &mut Visitor { accept, table, passed_over })?;
    }
    let Gatherer {
        parser: Parser { clock, labels, selection, next_to_dates, .. }, gathered, ..
    } = gatherer;
    selection.warn(monitor);
    let fitted_zone = reading.fitted.and_then(|fitted| fitted.time_zone.as_ref());
    clock.warn(reading.fitted.is_none(), zone.is_some() && fitted_zone.is_none(), monitor);
    Ok((Gathered { offsets: clock.offsets(), next_to_dates, ..gathered }, labels.finish()))
}
