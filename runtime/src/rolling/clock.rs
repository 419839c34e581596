//! Telling time that has passed from a clock that has changed, or a row with a stray time.
//!
//! The ledger's times are by the clock as it reads now, so prices and shifts follow the reading.
//! When the reading steps back, the bookings move with it and keep the time that they had left,
//! unless the step only undoes a jump forward. `docs/journal.md` gives the rules.

use super::answers::Error;
use super::ledger::{Entry, Task};
use super::time::{DAY, Seconds, Time};

/// A reading that is behind by at most this is a late one, and the ledger's time stands still.
const JITTER: Seconds = Seconds(60);
/// A step back of at most this moves no booking, so that rows out of order add up to no error.
const DISORDER: Seconds = Seconds(900);
/// Later readings, such as the all-ones of a failed bus, are refused. This is a week into 2106, so
/// that every day which a forecast may hold can be played.
const LAST_READING: Time = Time(u32::MAX - 30 * DAY);

/// What is remembered of the clock's past, beyond its last reading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Clock {
    pub(crate) state: ClockState,
    /// The last jump forward. Like any, it was a quiet spell or a stray reading.
    pub(crate) last_jump: Jump,
    /// The longest jump of late. It fades by a second for each second since.
    pub(crate) long_jump: Jump,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ClockState {
    /// It has never been read.
    #[default]
    Unset,
    /// Nothing suggests that it is behind.
    Running,
    /// It has stepped back, and the true time may return.
    SetBack {
        /// The steps that no jump forward has undone.
        total: Seconds,
        /// The latest of them.
        last: Seconds,
    },
    /// It has stepped back into a jump, which was therefore taken for a stray reading. If the step
    /// was the stray one instead, the clock soon returns to where it was.
    JumpUndone {
        /// The reading before the step.
        left_at: Time,
        step: Seconds,
    },
}

/// Two readings in a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Jump {
    pub(crate) from: Time,
    pub(crate) to: Time,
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
pub(super) enum Change {
    /// Everything moves back by `step`, with the clock.
    SetBack { step: Seconds },
    /// What was timed from `since` on moves back by `step`. The rest was timed by the true clock.
    JumpUndone { since: Time, step: Seconds },
    /// What was timed since the last step back moves on by `recent`, and the rest by `older`.
    SetForward { recent: Seconds, older: Seconds },
}

impl Clock {
    /// Takes the reading `to`, which follows `from`. Gives the ledger's new time, and the change
    /// that its entries need, if any. A jump of more than `longest_gap` must be confirmed.
    pub(super) fn read(
        &mut self,
        [from, to]: [Time; 2],
        trust: Trust,
        longest_gap: Seconds,
    ) -> Result<(Time, Option<Change>), Error> {
        if to > LAST_READING {
            Err(Error::ClockJump)
        } else if trust == Trust::Corrected || self.state == ClockState::Unset {
            let forward = if self.state == ClockState::Unset { Seconds(0) } else { to.since(from) };
            *self = Self { state: ClockState::Running, ..Self::default() };
            let change = if to < from {
                Change::SetBack { step: from.since(to) }
            } else {
                Change::SetForward { recent: forward, older: forward }
            };
            Ok((to, Some(change)))
        } else if to < from {
            Ok(self.step_back(from, to))
        } else {
            Ok((to, self.move_on(Jump { from, to }, trust, longest_gap)?))
        }
    }

    /// Whether a journal must record that the clock was `before` and is now this. A short jump is
    /// not worth the wear: without it, a short step back is only waited out.
    pub(super) fn has_news_since(&self, before: &Self) -> bool {
        let is_news = |now: Jump, then: Jump| now != then && now.length() > DISORDER;
        self.state != before.state || is_news(self.last_jump, before.last_jump)
    }

    fn step_back(&mut self, from: Time, to: Time) -> (Time, Option<Change>) {
        let step = from.since(to);
        let holds_reading = |jump: &Jump| jump.from <= to + JITTER && to < jump.to;
        // A step that lands in a pause of long ago does so by chance.
        let is_recent = |jump: &Jump| from.since(jump.to) <= jump.length().max(DISORDER);
        let jumps = [self.long_jump, self.last_jump].into_iter();
        let undone = jumps.filter(is_recent).find(holds_reading);
        if step <= JITTER || (step <= DISORDER && undone.is_none()) {
            return (from, None);
        }
        for jump in [&mut self.long_jump, &mut self.last_jump] {
            if jump.to > to {
                *jump = Jump::default();
            }
        }
        if step <= DISORDER && matches!(self.state, ClockState::SetBack { .. }) {
            return (to, None);
        }
        self.state = match (self.state, undone) {
            (set_back @ ClockState::SetBack { .. }, Some(_)) => set_back,
            (_, Some(_)) => ClockState::JumpUndone { left_at: from, step },
            (ClockState::SetBack { total, .. }, None) => {
                ClockState::SetBack { total: Seconds(total.0.saturating_add(step.0)), last: step }
            }
            (_, None) => ClockState::SetBack { total: step, last: step },
        };
        // A short step moves nothing back. What is timed after it moves on if the clock returns.
        let since = |jump: Jump| if step <= DISORDER { Time(u32::MAX) } else { jump.to };
        let undo = |jump: Jump| Change::JumpUndone { since: since(jump), step };
        (to, Some(undone.map_or(Change::SetBack { step }, undo)))
    }

    fn move_on(
        &mut self,
        jump: Jump,
        trust: Trust,
        longest_gap: Seconds,
    ) -> Result<Option<Change>, Error> {
        let length = jump.length();
        // A clock that is set again may come back a little short of where it was.
        let undoes = |step: Seconds| length.0 >= step.0 - step.0 / 16;
        // The part of the jump that may be the true time returning. Where it may as well be a quiet
        // spell, this errs towards keeping vehicles booked.
        let regained = length.min(match self.state {
            ClockState::SetBack { total, last } if undoes(last) && !undoes(total) => last,
            ClockState::SetBack { total, .. } if undoes(total) || length > longest_gap => total,
            ClockState::JumpUndone { step, .. } if undoes(step) => step,
            _ => Seconds(0),
        });
        if length.0 - regained.0 > longest_gap.0 && trust == Trust::Unchecked {
            return Err(Error::ClockJump);
        }
        // The true time returning is no stray reading, and must not hide one that comes later.
        let is_set_back = matches!(self.state, ClockState::SetBack { .. });
        if !is_set_back || length.0 - regained.0 > JITTER.0 {
            self.remember(jump);
        }
        let mut change = None;
        match self.state {
            ClockState::SetBack { total, .. } if regained > Seconds(0) => {
                let rest = Seconds(total.0.saturating_sub(regained.0));
                self.state = if rest > DISORDER {
                    ClockState::SetBack { total: rest, last: rest }
                } else {
                    ClockState::Running
                };
                // Nobody knows when the wrong readings were taken, so it may have been just now.
                change = Some(Change::SetForward { recent: length, older: regained });
            }
            ClockState::JumpUndone { .. } if regained > Seconds(0) => {
                self.state = ClockState::Running;
                change = Some(Change::SetForward { recent: regained, older: Seconds(0) });
            }
            ClockState::JumpUndone { left_at, .. } if jump.to >= left_at => {
                self.state = ClockState::Running;
            }
            _ => {}
        }
        Ok(change)
    }

    fn remember(&mut self, jump: Jump) {
        if jump.length() > JITTER {
            self.last_jump = jump;
            let faded =
                self.long_jump.length().0.saturating_sub(jump.from.since(self.long_jump.to).0);
            if jump.length().0 >= faded {
                self.long_jump = jump;
            }
        }
    }
}

impl Jump {
    fn length(self) -> Seconds {
        self.to.since(self.from)
    }
}

impl Change {
    /// `entry` by the clock as it reads `now`.
    pub(super) fn apply(self, mut entry: Entry, now: Time) -> Entry {
        let back = |time: Time, step: Seconds| Time(time.0.saturating_sub(step.0));
        for task in entry.tasks.iter_mut().flatten() {
            *task = match self {
                Self::SetBack { step } => {
                    Task { is_recent: false, ..task.retimed(|time| back(time, step)) }
                }
                Self::JumpUndone { since, step } if task.sets_out >= since => {
                    Task { is_recent: true, ..task.retimed(|time| back(time, step)) }
                }
                Self::JumpUndone { .. } => Task { is_recent: false, ..*task },
                Self::SetForward { recent, older } => {
                    let by = if task.is_recent { recent } else { older };
                    Task { is_recent: false, ..task.retimed(|time| time + by) }
                }
            };
        }
        entry.seen = match self {
            // It goes back no further than it must, or it would seem left over from an earlier shift.
            Self::SetBack { .. } | Self::JumpUndone { .. } => entry.seen.min(now),
            Self::SetForward { older, .. } => (entry.seen + older).min(now),
        };
        entry.keep_in_order(now)
    }
}
