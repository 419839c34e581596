//! The account of a log's rows: each is a trip, outside the dates, or skipped for a cause.

use super::{ColumnNames, DateOrder};
use crate::error::{Result, refuse};

/// Rows of a log that were left out for one cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// The cause.
    pub cause: &'static str,
    /// How many rows.
    pub rows: u64,
    /// The line of the first.
    pub first_line: u64,
}

/// What reading a log found.
#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) columns: ColumnNames,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) rows: u64,
    pub(crate) outside_dates: u64,
    pub(crate) skipped: Vec<Skipped>,
}

impl Summary {
    pub(crate) fn trips(&self) -> u64 {
        self.rows
            - self.outside_dates
            - self.skipped.iter().map(|skipped| skipped.rows).sum::<u64>()
    }

    pub(super) fn skip(&mut self, cause: &'static str, line: u64) {
        match self.skipped.iter_mut().find(|known| known.cause == cause) {
            Some(known) => known.rows += 1,
            None => self.skipped.push(Skipped { cause, rows: 1, first_line: line }),
        }
    }

    pub(super) fn check_usable(&self) -> Result<()> {
        if self.rows == 0 {
            refuse!("there are no trips below the header");
        } else if self.trips() == 0 {
            let outside = (self.outside_dates > 0)
                .then(|| format!("{} outside the dates", self.outside_dates));
            let causes =
                self.skipped.iter().map(|skipped| format!("{} {}", skipped.rows, skipped.cause));
            refuse!(
                "none of the {} rows is usable: {}",
                self.rows,
                causes.chain(outside).collect::<Vec<_>>().join(", ")
            );
        }
        Ok(())
    }
}
