//! Telling time that has passed from a clock that has changed.
//!
//! The ledger's times are by the clock as it reads now, so prices and shifts follow the reading.
//! When the clock changes, the bookings move with it, and each keeps the time that it had left.
//! `docs/journal.md` gives the rules.

use super::calls::Error;
use super::ledger::{Entry, Marks};
use super::time::{DAY, Seconds, Time};

/// A step back of at most this is waited out, so that jitter never rewrites the whole ledger.
const JITTER: Seconds = Seconds(10);
/// Later readings, such as the all-ones of a failed bus, leave no room for a job to end.
const LAST_READING: Time = Time(u32::MAX - 366 * DAY);

/// What is remembered of the clock's past, beyond its last reading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Clock {
    /// Whether it has been read at all.
    pub(crate) is_started: bool,
    /// The steps back that no jump forward has undone.
    pub(crate) behind: Seconds,
    /// The latest of those.
    pub(crate) last_step: Seconds,
    /// The reading before the last confirmed jump, in case that was a mistake.
    pub(crate) before_jump: Option<Time>,
}

/// What firmware says of a reading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    Unchecked,
    /// It is right, however much time has passed.
    Confirmed,
    /// It is right, the last one was wrong, and no time has passed.
    Corrected,
}

/// How the ledger follows a change of the clock.
#[derive(Clone, Copy)]
pub(super) struct Change {
    from: Time,
    to: Time,
    /// The part of a jump forward in which no time has passed.
    skipped: Seconds,
    /// Whether it undoes a wild change, so that bookings from before that need other treatment.
    undoes_wild: bool,
    /// Whether it is a wild change that may be undone.
    is_wild: bool,
}

impl Clock {
    /// Takes the reading `to`, which follows `from`. Gives the ledger's new time, and the change
    /// that its entries need, if any. A change of more than `longest_gap` is *wild*.
    pub(super) fn read(
        &mut self,
        [from, to]: [Time; 2],
        trust: Trust,
        longest_gap: Seconds,
    ) -> Result<(Time, Option<Change>), Error> {
        let (forward, back) = (to.since(from), from.since(to));
        let mut change = Change { from, to, skipped: forward, undoes_wild: false, is_wild: false };
        if to > LAST_READING {
            return Err(Error::ClockJump);
        } else if trust == Trust::Corrected || !self.is_started {
            change.skipped = if self.is_started { forward } else { Seconds(0) };
            *self = Self { is_started: true, ..Self::default() };
        } else if back > JITTER {
            if back > longest_gap {
                change.undoes_wild = self.before_jump.take_if(|before| *before <= to).is_some();
                change.is_wild = change.undoes_wild || self.behind <= longest_gap;
            }
            (self.behind, self.last_step) = (Seconds(self.behind.0.saturating_add(back.0)), back);
        } else {
            change.skipped = self.steps_undone(forward, longest_gap);
            change.undoes_wild = change.skipped > longest_gap;
            change.is_wild = forward.0 - change.skipped.0 > longest_gap.0;
            if change.is_wild && trust == Trust::Unchecked {
                return Err(Error::ClockJump);
            } else if change.is_wild {
                self.before_jump = Some(from);
            } else if change.skipped == Seconds(0) {
                return Ok((from.max(to), None));
            }
            self.behind = Seconds(self.behind.0.saturating_sub(change.skipped.0));
            self.last_step = self.behind;
        }
        Ok((to, Some(change)))
    }

    /// How much of a `jump` forward may be the true time returning. Where it may as well be a quiet
    /// spell, this errs towards keeping vehicles booked.
    fn steps_undone(&self, jump: Seconds, longest_gap: Seconds) -> Seconds {
        // A clock that is set again may come back a little short of where it was.
        let undoes = |step: Seconds| jump.0 >= step.0 - step.0 / 16;
        if undoes(self.behind) || (jump > longest_gap && !undoes(self.last_step)) {
            jump.min(self.behind)
        } else if undoes(self.last_step) {
            jump.min(self.last_step)
        } else {
            Seconds(0)
        }
    }
}

impl Change {
    /// `entry` by the clock as it reads now.
    pub(super) fn apply(&self, entry: Entry) -> Entry {
        let &Self { from, to, skipped, undoes_wild, is_wild } = self;
        let is_recent = entry.marks.has(Marks::RECENT);
        let (earlier, later) = if to >= from {
            // Nobody knows when the wrong readings were taken, so it may have been just now.
            let may_be_new = undoes_wild && is_recent && entry.free_at > from;
            (Seconds(0), if may_be_new { to.since(from) } else { skipped })
        } else if undoes_wild && !is_recent {
            // It was booked by the true time, which is back.
            (Seconds(0), Seconds(0))
        } else {
            // An idle vehicle goes back no further than it must, or it would seem to be left over
            // from an earlier shift.
            (from.since(to).min(entry.free_at.since(to)), Seconds(0))
        };
        let marks = entry.marks.with(Marks::RECENT, is_recent && !is_wild);
        Entry { marks, ..entry.retimed(|time| Time(time.0.saturating_sub(earlier.0)) + later) }
    }
}
