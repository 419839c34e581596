//! Which rows count: by the user's choice of a column's values, by their status, and only if all
//! are in one currency.

use std::collections::BTreeMap;

use super::unusable::{Unusable, blame};
use crate::error::Error;
use crate::files::id;
use crate::files::table::Column;
use crate::monitor::Monitor;
use crate::trips::columns::{Columns, Filter};
use crate::trips::source::{Cell, Rows};
use crate::trips::summary::cause;

/// Parts of a status that say that the trip was called off.
const CALLED_OFF: &str = "cancel noshow void abort fail incomplete storn annul anulad";
/// Parts that say that it took place, and after one of [`NEGATIONS`] that it was called off.
const DONE: &str = "complet finish done deliver success perform";
const NEGATIONS: [&str; 3] = ["un", "not", "non"];
/// Parts that say that it took place or, negated or not, that it found no vehicle. Both are demand.
const DEMAND: &str = "served closed ended paid fulfil \
    droppedoff accept declin reject denied expired nocar nodriver notfound unavailable open";
const YES: [&str; 5] = ["1", "true", "yes", "y", "t"];
/// A column with more different values than this holds no statuses.
const MOST_STATUSES: usize = 32;
/// The share of the rows from which statuses that are not understood get a warning.
const NOTABLE_SHARE: f64 = 0.05;

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    CalledOff,
    Demand,
    Unknown,
}

impl Meaning {
    fn of(status: &str) -> Self {
        let letters = status.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        let has = |parts: &str| parts.split(' ').any(|part| letters.contains(part));
        let is_negated = |part: &str| {
            let before = letters.split_once(part).map_or("", |(before, _)| before);
            NEGATIONS.iter().any(|not| before.ends_with(not))
        };
        let is_called_off = has(CALLED_OFF) || DONE.split(' ').any(is_negated);
        match (is_called_off, has(DONE) || has(DEMAND) || letters == "ok") {
            (true, _) => Self::CalledOff,
            (false, true) => Self::Demand,
            (false, false) => Self::Unknown,
        }
    }
}

#[derive(Default)]
pub(super) struct Selection {
    /// The meaning and the rows of each status so far.
    statuses: BTreeMap<String, (Meaning, u64)>,
    status_column: Option<String>,
    currency: Option<String>,
}

/// The cell of a column that the log may lack, unless it is missing or unreadable.
fn filled<'r>(rows: &'r dyn Rows, column: &Option<Column>) -> Option<Cell<'r>> {
    rows.cell(column.as_ref()?).ok().filter(|cell| *cell != Cell::Missing)
}

impl Selection {
    /// Refuses a row that the user leaves out.
    pub(super) fn check_filters(rows: &dyn Rows, columns: &Columns) -> Result<(), Unusable> {
        for Filter { column, values, keeps } in &columns.filters {
            let text =
                rows.verbatim(column).map_err(|it| Unusable::Fatal(blame(rows, column, it)))?;
            if values.contains(&id::likeness(&text)) != *keeps {
                return Err(Unusable::Because(cause::FILTERED));
            }
        }
        Ok(())
    }

    /// Refuses a row that was called off. `is_recorded` says that it has an outcome, and so is
    /// demand whatever became of it.
    pub(super) fn check_status(
        &mut self,
        rows: &dyn Rows,
        columns: &Columns,
        is_recorded: bool,
    ) -> Result<(), Unusable> {
        let is_yes = |cell: Cell<'_>| YES.contains(&&*id::likeness(&cell.spelt()));
        let mut is_called_off = filled(rows, &columns.cancelled).is_some_and(is_yes);
        if let Some(status) = filled(rows, &columns.status).filter(|_| !is_recorded) {
            is_called_off |= self.count(&status.spelt(), columns) == Meaning::CalledOff;
        }
        if is_called_off { Err(Unusable::Because(cause::CALLED_OFF)) } else { Ok(()) }
    }

    fn count(&mut self, status: &str, columns: &Columns) -> Meaning {
        if let Some((meaning, rows)) = self.statuses.get_mut(status) {
            *rows += 1;
            return *meaning;
        }
        let meaning = Meaning::of(status);
        if self.statuses.len() <= MOST_STATUSES {
            self.statuses.insert(status.to_owned(), (meaning, 1));
            self.status_column = columns.status.as_ref().map(|column| column.name.clone());
        }
        meaning
    }

    /// Ends the reading at a row that is in another currency than those before it.
    pub(super) fn check_currency(
        &mut self,
        rows: &dyn Rows,
        columns: &Columns,
    ) -> Result<(), Unusable> {
        let Some((cell, column)) = filled(rows, &columns.currency).zip(columns.currency.as_ref())
        else {
            return Ok(());
        };
        let currency = cell.spelt();
        let first = self.currency.get_or_insert_with(|| currency.to_string());
        if first.eq_ignore_ascii_case(&currency) {
            return Ok(());
        }
        let cause = format!(
            "{currency:.40} is another currency than the {first:.40} before it; keep one with \
             --keep '{}={first:.40}', or give --currency-column '' if the values are all in one",
            column.name
        );
        Err(Unusable::Fatal(blame(rows, column, Error::ambiguous(cause))))
    }

    /// Warns if the rows that count have different statuses, and many have one that is not known.
    pub(super) fn warn(&self, monitor: &dyn Monitor) {
        let mut kept: Vec<_> =
            self.statuses.iter().filter(|it| it.1.0 != Meaning::CalledOff).collect();
        kept.sort_by_key(|(_, (_, rows))| std::cmp::Reverse(*rows));
        let all: u64 = kept.iter().map(|(_, (_, rows))| rows).sum();
        let unknown = kept.iter().filter(|(_, (meaning, _))| *meaning == Meaning::Unknown);
        let unknown: u64 = unknown.map(|(_, (_, rows))| rows).sum();
        if let Some(column) = &self.status_column
            && (2..=MOST_STATUSES).contains(&kept.len())
            && unknown as f64 >= NOTABLE_SHARE * all as f64
        {
            let shown =
                kept.iter().take(6).map(|(status, (_, rows))| format!("{status:.40?} ({rows})"));
            monitor.warning(&format!(
                "rows count as trips whatever their {column:?}: {}; to leave some out, give \
                 --drop '{column}=VALUE' or --keep",
                shown.collect::<Vec<_>>().join(", ")
            ));
        }
    }
}
