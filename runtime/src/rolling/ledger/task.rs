//! One thing that a vehicle has been given to do: a job or a move.

use crate::rolling::answers::{JobId, Reason};
use crate::rolling::plan::PlaceId;
use crate::rolling::request::Key;
use crate::rolling::time::{Seconds, Time};

/// A job or a move, with the times at which it is expected.
///
/// ```text
/// sets_out ── drive ── pickup ── duration ── ends ── way_back ── free_at
/// ```
///
/// A move is all drive: its origin and its destination are both where it leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Task {
    pub(crate) kind: Kind,
    pub(crate) stage: Stage,
    /// `None` for a move, and for a job that the ledger knows of only from a report.
    pub(crate) job: Option<JobId>,
    pub(crate) key: Option<Key>,
    pub(crate) origin: PlaceId,
    pub(crate) destination: PlaceId,
    /// Once it is under way, this is the time on its latest news, by which older news is known.
    pub(crate) sets_out: Time,
    pub(crate) pickup: Time,
    pub(crate) ends: Time,
    /// The seconds of the drive back to the stand, where vehicles return.
    pub(crate) way_back: u16,
    /// The standard deviation of a guessed duration, in 256ths of it.
    pub(crate) spread: u8,
    /// Whether it was timed since the clock last stepped back.
    pub(crate) is_recent: bool,
    pub(crate) answer: FirstAnswer,
}

/// What a task is, and so what ends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A job whose duration was given. It ends by the clock.
    TimedJob,
    /// A job whose duration the plan guessed. Only a report ends it, but the next may be booked.
    GuessedJob,
    /// A job that only a report ends, and until then the vehicle is given no other.
    HeldJob,
    /// A move with no position reported, which the vehicle finishes before any job.
    Move,
    /// A move with a position reported, from which the vehicle can be sent.
    TrackedMove,
}

/// How far a task has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Nothing has been heard of it.
    Booked,
    /// The rider is aboard.
    Aboard,
    /// The job is reported as over, and the vehicle is driving back to its stand.
    Returning,
    /// It is over by the clock. News may yet say otherwise.
    Lapsed,
    /// It is reported as over.
    Ended,
}

/// What the request was told beyond its vehicle and job, so that a repeat is told the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FirstAnswer {
    /// With `surplus_exponent`, the arguments of `Money::new`. Apart, they need no padding.
    pub(crate) surplus_digits: i32,
    pub(crate) surplus_exponent: i8,
    pub(crate) reason: Reason,
    pub(crate) wait: u16,
}

impl Task {
    /// A task of no length at `place`, from which any other can be made.
    pub(crate) const fn new(kind: Kind, place: PlaceId, time: Time) -> Self {
        Self {
            kind,
            stage: Stage::Booked,
            job: None,
            key: None,
            origin: place,
            destination: place,
            sets_out: time,
            pickup: time,
            ends: time,
            way_back: 0,
            spread: 0,
            is_recent: true,
            answer: FirstAnswer {
                surplus_digits: 0,
                surplus_exponent: 0,
                reason: Reason::Assigned,
                wait: 0,
            },
        }
    }

    /// A move that leaves at `now`.
    pub(crate) fn moving(to: PlaceId, now: Time, drive: Seconds) -> Self {
        Self { sets_out: now, ..Self::new(Kind::Move, to, now + drive) }
    }

    #[inline]
    pub(crate) fn is_move(&self) -> bool {
        matches!(self.kind, Kind::Move | Kind::TrackedMove)
    }

    /// Whether it still takes up the vehicle.
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        matches!(self.stage, Stage::Booked | Stage::Aboard | Stage::Returning)
    }

    #[inline]
    pub(crate) fn is_reported_over(&self) -> bool {
        matches!(self.stage, Stage::Returning | Stage::Ended)
    }

    /// Whether it stays open until a report comes, however overdue it is.
    #[inline]
    pub(crate) fn awaits_report(&self) -> bool {
        matches!(self.kind, Kind::GuessedJob | Kind::HeldJob) && !self.is_reported_over()
    }

    #[inline]
    pub(crate) fn free_at(&self) -> Time {
        self.ends + Seconds(self.way_back.into())
    }

    #[inline]
    pub(crate) fn drive(&self) -> Seconds {
        self.pickup.since(self.sets_out)
    }

    #[inline]
    pub(crate) fn duration(&self) -> Seconds {
        self.ends.since(self.pickup)
    }

    /// The same task, with each of its times changed.
    pub(crate) fn retimed(&self, change: impl Fn(Time) -> Time) -> Self {
        let [sets_out, pickup, ends] = [self.sets_out, self.pickup, self.ends].map(change);
        Self { sets_out, pickup, ends, ..*self }
    }

    /// Has it begin at `sets_out` with `drive`, and last as long as before from the pickup.
    pub(super) fn restart(&mut self, sets_out: Time, drive: Seconds) {
        let pickup = sets_out + drive;
        (self.sets_out, self.pickup, self.ends) = (sets_out, pickup, pickup + self.duration());
        self.is_recent = true;
        if self.stage == Stage::Lapsed {
            self.stage = Stage::Booked;
        }
    }
}
