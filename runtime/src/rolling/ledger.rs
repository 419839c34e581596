//! What the ledger says of one vehicle. It holds absolute times, and nothing of the prices.

use super::calls::JobId;
use super::plan::{Leg, PlaceId};
use super::time::{Seconds, Time};

/// A vehicle's line in the ledger. It holds at most two things: its *latest* job or move, and an
/// *earlier* one that must end first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// Where it will be when it is next free.
    pub place: PlaceId,
    /// When that is.
    pub free_at: Time,
    /// When it sets out on its latest job or move. Until then it holds two.
    pub sets_out: Time,
    /// Its latest job, unless it has had none or has moved since.
    pub job: Option<JobId>,
    /// The job just before its latest job or move, if that was a job.
    pub earlier_job: Option<JobId>,
    /// The seconds before `free_at` in which it drives back to its stand.
    pub way_back: u16,
    /// Whether it takes no requests.
    pub offline: bool,
}

impl Entry {
    /// The same vehicle, once it is given `job` from `sets_out` to `ends`, and then drives `after`.
    #[inline]
    pub fn on_job(self, job: Option<JobId>, sets_out: Time, ends: Time, after: Leg) -> Self {
        Self { sets_out, job, earlier_job: self.job, ..self }.ending(ends, after)
    }

    /// The same vehicle, once it is sent along `leg` at `now`.
    #[inline]
    pub fn on_move(self, now: Time, leg: Leg) -> Self {
        self.on_job(None, now, now + leg.seconds, Leg { seconds: Seconds(0), ..leg })
    }

    /// The same vehicle, if its latest job or move is over at `ends` and it then drives `after`.
    #[inline]
    pub(super) fn ending(self, ends: Time, after: Leg) -> Self {
        Self {
            place: after.place,
            free_at: ends + after.seconds,
            sets_out: self.sets_out.min(ends),
            way_back: after.seconds.0 as u16,
            ..self
        }
    }
}
