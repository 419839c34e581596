//! The account of a log's rows: each is a trip, outside the dates, or skipped for a cause.

mod account;
pub(super) mod cause;
mod typical;

pub(super) use self::account::{Account, Position};
pub(super) use self::typical::Sample;
pub use self::typical::TypicalTrip;
use super::days::Days;
use super::{ColumnNames, LogOptions};
use crate::error::{Result, refuse};

/// Rows of a log that were left out, or mended, for one cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// The cause.
    pub cause: &'static str,
    /// How many rows.
    pub rows: u64,
    /// The line of the first.
    pub first_line: u64,
    /// The file of the first, if the log has several.
    pub first_file: Option<String>,
}

/// What was done with the rows of a log.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LogSummary {
    /// The columns that were used, as the first file names them.
    pub columns: ColumnNames,
    /// The rows of the log.
    pub rows: u64,
    /// Those outside the dates.
    pub outside_dates: u64,
    /// Those that were unusable.
    pub skipped: Vec<Skipped>,
    /// The rest.
    pub trips: u64,
    /// Those of the trips that were given something which their rows lack or have wrong.
    pub mended: Vec<Skipped>,
    /// The medians of the trips, by which to check that the log was understood.
    pub typical: TypicalTrip,
    /// What a forecast stores, so that a backtest reads its log in the same way.
    pub(crate) options: LogOptions,
    pub(crate) days: Days,
    /// Nothing says the unit of the distances, so the trips hold the log's own numbers.
    pub(crate) has_bare_distances: bool,
    /// The words that the trips' needs stand for: the reading's seeds, and then the rest sorted.
    pub(crate) needs: Vec<String>,
    /// Likewise.
    pub(crate) priorities: Vec<String>,
    /// The trips with each of [`Outcome::ALL`](super::Outcome).
    pub(crate) outcomes: [u64; 4],
}

impl LogSummary {
    /// Refuses a log of bare dates, which cannot show how demand goes through a day.
    pub(crate) fn require_times(&self) -> Result<()> {
        if !self.days.has_times {
            refuse!(
                "the column {:?} has no times of day, and a plan's horizon is one day, in which \
                 it must know when requests come; name another with --time-column",
                self.columns.time.as_deref().unwrap_or_default()
            );
        }
        Ok(())
    }
}
