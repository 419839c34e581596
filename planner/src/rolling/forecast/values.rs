//! What a logged trip counts for: its own value, or else the worth of its priority.

use crate::error::{Result, refuse};
use crate::rolling::setting::Priority;
use crate::trips::{self, LogSummary};

pub(in crate::rolling) struct Valuation {
    /// By priority, where it has one.
    worths: Vec<Option<f64>>,
    /// Whether the log's own values are money. If not, a priority's worth comes first.
    is_money: bool,
}

impl Valuation {
    pub(in crate::rolling) fn new(worths: Vec<Option<f64>>, is_money: bool) -> Self {
        Self { worths, is_money }
    }

    pub(in crate::rolling) fn is_paid(&self, trip: &trips::Trip) -> bool {
        self.is_money && trip.has_value
    }

    pub(in crate::rolling) fn of(&self, trip: &trips::Trip) -> f64 {
        match trip.priority.and_then(|priority| *self.worths.get(usize::from(priority))?) {
            Some(worth) if !self.is_paid(trip) => worth,
            _ if trip.value > 0.0 => trip.value,
            _ => self.least_worth(),
        }
    }

    /// What a trip is worth if nothing says.
    pub(in crate::rolling) fn least_worth(&self) -> f64 {
        self.worths.iter().flatten().copied().reduce(f64::min).unwrap_or(1.0)
    }
}

/// Refuses a log that has other priorities than `known`, which were its reading's seeds.
pub(in crate::rolling) fn check_logged_priorities(
    log: &LogSummary,
    known: &[Priority],
) -> Result<()> {
    const MOST_NAMED: usize = 8;
    let Some(unknown @ [_, ..]) = log.priorities.get(known.len()..) else { return Ok(()) };
    let named: Vec<String> = unknown.iter().take(MOST_NAMED).map(|it| format!("{it:?}")).collect();
    let more = if unknown.len() > MOST_NAMED { " and more" } else { "" };
    refuse!(
        "it has priorities that the file of --priorities lacks: {}{more}; add a row for each",
        named.join(", ")
    )
}
