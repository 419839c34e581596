//! What a live fleet really did, by the log that `run --record` wrote.

use super::waits::{Histogram, Percentiles};
use crate::rolling::setting::Setting;
use crate::trips::{self, LogSummary, Outcome};

/// What became of a recorded log's requests on the street.
///
/// Such a log has no empty driving, and so no cost of it. It does not tell a rider who was stood up
/// from one who cancelled, and it has a wait only where the pickup was reported.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recorded {
    /// The requests that were served, the late ones too.
    pub served: u64,
    /// Those for which no vehicle was booked.
    pub declined: u64,
    /// Those that were booked, and then cancelled.
    pub cancelled: u64,
    /// Those whose job was not over when the record ended.
    pub open: u64,
    /// The served ones whose pickup was reported.
    pub timed: u64,
    /// Those of them that were reached after their target wait.
    pub late: u64,
    /// The waits of all that were timed.
    pub waits: Option<Percentiles>,
    /// The value of the served ones, but for those that are known to be late.
    pub value: f64,
    /// The value of those.
    pub late_value: f64,
    /// The served ones whose value the log lacks, so that a usual one stands in.
    pub without_value: u64,
}

/// Gathers a [`Recorded`] while a log is read.
pub(super) struct Recording<'s> {
    setting: &'s Setting,
    so_far: Recorded,
    waits: Histogram,
}

impl<'s> Recording<'s> {
    pub(super) fn new(setting: &'s Setting) -> Self {
        Self { setting, so_far: Recorded::default(), waits: Histogram::new(1) }
    }

    pub(super) fn add(&mut self, trip: &trips::Trip, value: f64) {
        if trip.outcome != Some(Outcome::Served) {
            return;
        }
        let priority = trip.priority.and_then(|it| self.setting.priorities.get(usize::from(it)));
        let target = priority.map_or(self.setting.rules.target_wait, |it| it.target_wait);
        if let Some(wait) = trip.wait {
            self.so_far.timed += 1;
            self.waits.add(wait);
        }
        if trip.wait.is_some_and(|wait| wait > target.into()) {
            self.so_far.late += 1;
            self.so_far.late_value += value;
        } else {
            self.so_far.value += value;
        }
        self.so_far.without_value += u64::from(!trip.has_value);
    }

    /// `None` unless the log gives outcomes.
    pub(super) fn finish(self, log: &LogSummary) -> Option<Recorded> {
        let ([served, declined, cancelled, open], waits) = (log.outcomes, self.waits.percentiles());
        let recorded = Recorded { served, declined, cancelled, open, waits, ..self.so_far };
        (log.outcomes != [0; 4]).then_some(recorded)
    }
}
