//! What the ledger says of one vehicle: what is known of it, and what it has been promised to.
//! It holds absolute times, and nothing of the prices.

mod hearing;
mod prospect;
mod task;

pub(super) use self::prospect::Activity;
pub use self::prospect::Prospect;
pub(crate) use self::task::Task;
pub(crate) use self::task::{FirstAnswer, Kind, Stage};
use super::plan::{LocalTime, PlaceId, Plan, VehicleId};
use super::time::{Seconds, Time};

/// A vehicle's line in the ledger.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// Where it was last known to be: by a report, or at the end of a task that is over.
    pub(crate) place: PlaceId,
    /// When that was.
    pub(crate) seen: Time,
    /// The earlier and the latest. With only one, that is the latest. A task that is over stays
    /// until its room is needed, so that late news and repeats of it are still understood.
    pub(crate) tasks: [Option<Task>; 2],
    /// Whether it takes no requests.
    pub(crate) offline: bool,
}

/// What an entry is read against: its vehicle, the plan and the moment.
#[derive(Clone, Copy)]
pub(super) struct Context<'c> {
    pub(super) plan: &'c Plan<'c>,
    pub(super) vehicle: VehicleId,
    pub(super) now: Time,
    pub(super) local: LocalTime,
}

impl Context<'_> {
    /// The drive between two places at this hour.
    pub(super) fn drive(&self, from: PlaceId, to: PlaceId) -> Seconds {
        self.plan.drive(from, to, self.local)
    }

    /// The least that this can be, for a vehicle that may already be at the edge of `to`.
    fn least_drive(&self, from: PlaceId, to: PlaceId) -> Seconds {
        if from == to {
            return Seconds(0);
        }
        let usual = |from| self.plan.usual_drive(from, to).unwrap_or(self.plan.max_wait()).0;
        self.plan.pace(self.local).of(Seconds(usual(from).saturating_sub(usual(to))))
    }

    /// Where the vehicle is free after `task`.
    #[inline]
    fn place_after(&self, task: &Task) -> PlaceId {
        match self.plan.stand(self.vehicle) {
            Some(stand) if self.plan.returns() && !task.is_move() => stand,
            _ => task.destination,
        }
    }
}

impl Entry {
    /// A vehicle that has done nothing yet.
    pub(crate) fn at(place: PlaceId) -> Self {
        Self { place, ..Self::default() }
    }

    /// The tasks that still take up the vehicle, in order.
    #[inline]
    pub(super) fn open_tasks(&self) -> impl DoubleEndedIterator<Item = &Task> {
        self.tasks.iter().flatten().filter(|task| task.is_open())
    }

    /// Every place that it names.
    pub(crate) fn places_mut(&mut self) -> impl Iterator<Item = &mut PlaceId> {
        let ends =
            self.tasks.iter_mut().flatten().flat_map(|it| [&mut it.origin, &mut it.destination]);
        core::iter::once(&mut self.place).chain(ends)
    }

    /// Draws the conclusions that need no news: tasks end by the clock, and shifts begin.
    /// Every other method takes a settled entry.
    pub(super) fn settle(&mut self, context: &Context<'_>) {
        let mut is_busy = false;
        for task in self.tasks.iter_mut().flatten() {
            let is_due = !is_busy && !task.awaits_report() && task.free_at() <= context.now;
            if task.is_open() && is_due {
                task.stage = if task.is_reported_over() { Stage::Ended } else { Stage::Lapsed };
                (self.place, self.seen) = (context.place_after(task), task.free_at());
            } else if task.stage == Stage::Lapsed && !is_due {
                // It lapsed by a time that has since proved wrong.
                task.stage = Stage::Booked;
            }
            is_busy |= task.is_open();
        }
        if !is_busy {
            self.begin_shift(context);
        }
    }

    /// Puts an idle vehicle at its stand, if a shift has begun that it had the time to get to.
    fn begin_shift(&mut self, context: &Context<'_>) {
        let Context { plan, vehicle, now, local } = *context;
        let Some(stand) = plan.stand(vehicle) else { return };
        let (place, seen) = (self.place, self.seen);
        for (start, rest) in plan.latest_shifts(vehicle, now, local) {
            let is_in_time = || {
                let known = plan.way_back(vehicle, place, local).map(|leg| leg.seconds);
                let drive = known.unwrap_or_else(|| context.drive(place, stand));
                place == stand || drive <= start.since(seen).min(rest)
            };
            if self.seen < start && is_in_time() {
                (self.place, self.seen) = (stand, start);
            }
        }
    }

    /// Adds `task` after the others. At most one of those is open.
    pub(super) fn push(&mut self, task: Task) {
        self.tasks = [self.tasks[1], Some(task)];
    }

    /// Drops the task in `slot`.
    fn remove(&mut self, slot: usize) {
        self.tasks = [None, self.tasks[usize::from(slot == 0)]];
    }

    /// Drops any move that is under way. The vehicle stays where it was last known to be.
    pub(super) fn cut_move(&mut self, context: &Context<'_>) -> bool {
        let is_under_way =
            |task: &Option<Task>| task.is_some_and(|it| it.is_move() && it.is_open());
        let Some(slot) = self.tasks.iter().position(is_under_way) else { return false };
        self.drop_task(slot, context);
        true
    }

    /// Drops whatever an assigned job cuts short: a move, or the drive back to the stand.
    pub(super) fn make_room(&mut self, context: &Context<'_>) {
        self.cut_move(context);
        if let [_, Some(task)] = &mut self.tasks
            && task.stage == Stage::Returning
        {
            (task.stage, self.place, self.seen) = (Stage::Ended, task.destination, task.ends);
        }
    }

    /// Drops the task in `slot`, and has one that was queued behind it set out now.
    fn drop_task(&mut self, slot: usize, context: &Context<'_>) {
        self.remove(slot);
        if let (0, Some(next)) = (slot, &mut self.tasks[1])
            && next.stage == Stage::Booked
        {
            next.restart(context.now, context.drive(self.place, next.origin));
        }
    }

    /// Re-times the latest task, after news that changed the end of the earlier. That was to leave
    /// the vehicle at `place_before`.
    fn requeue(&mut self, place_before: PlaceId, context: &Context<'_>) {
        if let [Some(earlier), Some(latest)] = &mut self.tasks
            && matches!(latest.stage, Stage::Booked | Stage::Lapsed)
        {
            let from = context.place_after(earlier);
            // The drive as booked may be the caller's own figure, so it stands while it can.
            let drive = if from == place_before {
                latest.drive()
            } else {
                context.drive(from, latest.origin)
            };
            latest.restart(earlier.free_at(), drive);
            if latest.kind == Kind::TrackedMove {
                // It begins anew, so the positions reported on it no longer count.
                latest.kind = Kind::Move;
            }
        }
    }

    /// The same entry, with no task setting out before the one ahead of it is over.
    pub(super) fn keep_in_order(mut self, now: Time) -> Self {
        if let [Some(earlier), Some(latest)] = &mut self.tasks
            && !earlier.is_reported_over()
            && earlier.free_at() > now.max(latest.sets_out)
        {
            let delay = earlier.free_at().since(latest.sets_out);
            *latest = latest.retimed(|time| time + delay);
        }
        self
    }
}
