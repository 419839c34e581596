//! When and where a vehicle is next free. It follows from its entry, so it is never stored.

use super::{Context, Entry, Kind, Stage, Task};
use crate::rolling::plan::PlaceId;
use crate::rolling::share::joint_doubt;
use crate::rolling::time::{Seconds, Time};

/// A job that has not been reported is expected to last at least this much longer.
const LEAST_LEFT: u32 = 30;
const NEVER: Time = Time(u32::MAX);

/// All that a decision needs to know of a vehicle's entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Prospect {
    /// Where it would set out from for another job.
    pub place: PlaceId,
    /// From when.
    pub(crate) ready: Time,
    /// Where it ends up if it is given nothing more. Only a tracked move sets this apart.
    pub bound_for: PlaceId,
    /// When it is there.
    pub(crate) arrives: Time,
    /// Until then it has no room for another job.
    pub(crate) full_until: Time,
    /// The standard deviation of `ready`, in seconds.
    pub(crate) doubt: u16,
    pub(crate) activity: Activity,
}

/// What a vehicle is doing until it arrives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Activity {
    /// It stands, or is on a move that it must finish.
    #[default]
    Empty,
    /// It is on a move that a job would cut short.
    Roaming,
    /// It is on a job that ends by the clock.
    Working,
    /// It is on a job that may be overdue.
    AwaitingReport,
}

impl Prospect {
    /// Whether it has no job, as of `now`. It may be on a move.
    #[inline]
    pub fn is_empty(&self, now: Time) -> bool {
        matches!(self.activity, Activity::Empty | Activity::Roaming) || self.is_idle(now)
    }

    /// Whether it has neither a job nor a move.
    #[inline]
    pub fn is_idle(&self, now: Time) -> bool {
        self.arrives <= now && self.activity != Activity::AwaitingReport
    }

    /// When it is expected to be able to set out, given that no report has come by `now`.
    #[inline]
    pub fn sets_out(&self, now: Time) -> Time {
        let left = self.ready.since(now).0;
        if self.activity != Activity::AwaitingReport {
            return now + Seconds(left);
        }
        // Of a normal time that is known to lie ahead, about this much is left.
        let if_overdue = u32::from(self.doubt) * 3 / 4 + left / 2;
        now + Seconds(left.max(if_overdue).max(LEAST_LEFT))
    }

    /// When it is expected at [`Self::bound_for`].
    #[inline]
    pub fn expected(&self, now: Time) -> Time {
        self.arrives.max(self.sets_out(now))
    }
}

impl Entry {
    pub(in crate::rolling) fn prospect(&self, context: &Context<'_>) -> Prospect {
        let (place, seen) = (self.place, self.seen.min(context.now));
        let idle =
            Prospect { place, ready: seen, bound_for: place, arrives: seen, ..Prospect::default() };
        let Some(last) = self.open_tasks().next_back() else { return idle };
        let (bound_for, arrives) = (context.place_after(last), last.free_at());
        if last.kind == Kind::TrackedMove && self.open_tasks().count() == 1 {
            return Prospect { bound_for, arrives, activity: Activity::Roaming, ..idle };
        }
        let full_until = match self.tasks {
            _ if last.kind == Kind::HeldJob && last.awaits_report() => NEVER,
            [Some(ahead), Some(_)] if ahead.awaits_report() => NEVER,
            [Some(ahead), Some(_)] if ahead.is_open() => ahead.free_at(),
            _ => Time(0),
        };
        let activity = if self.open_tasks().any(Task::awaits_report) {
            Activity::AwaitingReport
        } else if last.is_move() {
            Activity::Empty
        } else {
            Activity::Working
        };
        let doubt = last.doubt(context.plan.drive_spread());
        Prospect {
            place: bound_for,
            ready: arrives,
            bound_for,
            arrives,
            full_until,
            doubt,
            activity,
        }
    }
}

impl Task {
    /// The standard deviation of the time at which it leaves the vehicle free.
    fn doubt(&self, drive_spread: u8) -> u16 {
        let part = |length: Seconds, spread: u8| (length.0.min(1 << 20) * u32::from(spread)) >> 8;
        let driving = Seconds(self.drive().0.saturating_add(self.way_back.into()));
        let spread = if self.stage == Stage::Returning { 0 } else { self.spread };
        let doubt = joint_doubt(part(driving, drive_spread), part(self.duration(), spread));
        doubt.min(u16::MAX.into()) as u16
    }
}
