//! A trip, as the stream hands it on.

use serde::{Deserialize, Serialize};

use super::Day;
use super::place::Spot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Trip {
    /// Seconds since 1970: in UTC where the log or the time zone says how, else on the log's clock.
    pub(crate) instant: i64,
    /// The day on the fleet's clock.
    pub(crate) day: Day,
    /// Seconds after midnight on that clock.
    pub(crate) second: u32,
    pub(crate) origin: Spot,
    /// `None` if the log gives none, or destinations were not asked for.
    pub(crate) destination: Option<Spot>,
    pub(crate) value: f64,
    /// If not, `value` is the log's median, or 0 where values are optional and no row has one.
    pub(crate) has_value: bool,
    /// How long it lasts from the pickup, or 0 if durations were not asked for.
    pub(crate) seconds: f64,
    /// Whether `seconds` were measured for this trip. An estimate says nothing of the roads.
    pub(crate) is_timed: bool,
    /// The seconds from the request to the pickup, where the log has both.
    pub(crate) wait: Option<u32>,
    /// The distance driven, above 0. If [`LogSummary::has_bare_distances`](super::LogSummary),
    /// it is the log's number in an unknown unit.
    pub(crate) km: Option<f32>,
    /// Bit n stands for word n of [`LogSummary::needs`](super::LogSummary).
    pub(crate) needs: u16,
    /// An index into [`LogSummary::priorities`](super::LogSummary).
    pub(crate) priority: Option<u8>,
    pub(crate) outcome: Option<Outcome>,
}

/// What became of a request, in a log that `run --record` wrote. All of them were demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Outcome {
    Served,
    Declined,
    Cancelled,
    /// It was booked, and the record ends before the job does.
    Open,
}

impl Outcome {
    pub(crate) const ALL: [Self; 4] = [Self::Served, Self::Declined, Self::Cancelled, Self::Open];

    /// As a log spells it.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Served => "served",
            Self::Declined => "declined",
            Self::Cancelled => "cancelled",
            Self::Open => "open",
        }
    }

    pub(super) fn of(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|outcome| outcome.word().eq_ignore_ascii_case(word))
    }
}
