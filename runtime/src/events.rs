//! What happens in the field between requests: cancellations, breakdowns and real returns.

use matchplan_shared::{Step, Unit};

use crate::decision::Error;
use crate::dispatcher::Dispatcher;
use crate::policy::Policy;

/// What a unit is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// Whether it is booked with no known end: by [`Dispatcher::hold`], or by a job without a busy
    /// time. Any other job shows in `back_at`.
    pub held: bool,
    /// Whether it is offline, which is independent of being booked.
    pub offline: bool,
    /// The step at which it is back from its last job. Step 0 if it has had none with an end.
    pub back_at: Step,
}

impl Status {
    /// Whether a request in `step` could take it, if it is [on shift](crate::Plan::is_on_shift).
    pub fn is_free_at(self, step: Step) -> bool {
        !self.held && !self.offline && self.back_at <= step
    }
}

impl<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>, R> Dispatcher<'a, S, P, R> {
    /// What `unit` is doing.
    pub fn status(&self, unit: Unit) -> Result<Status, Error> {
        Ok(self.read(self.index_of(unit)?))
    }

    /// Frees `unit` now, because its match was cancelled or it is back early.
    /// An offline unit stays offline.
    pub fn release(&mut self, unit: Unit) -> Result<(), Error> {
        self.update(unit, |status| Status { held: false, back_at: Step(0), ..status })
    }

    /// Books `unit` until it is released: it is late by an unknown time, or was sent by hand.
    pub fn hold(&mut self, unit: Unit) -> Result<(), Error> {
        self.update(unit, |status| Status { held: true, back_at: Step(0), ..status })
    }

    /// Reports that `unit` is free from `step` on, earlier or later than planned.
    /// The step may be past the end of the day.
    pub fn set_return(&mut self, unit: Unit, step: Step) -> Result<(), Error> {
        if !self.plan.has_returns() {
            return Err(Error::NeedsReturns);
        }
        self.update(unit, |status| Status { held: false, back_at: step, ..status })
    }

    /// Keeps requests away from `unit` until [`Self::set_online`]. Any booking stands.
    ///
    /// This needs [`crate::Plan::state_bytes`] of memory; the error says how much that is.
    pub fn set_offline(&mut self, unit: Unit) -> Result<(), Error> {
        let needed = self.plan.state_bytes();
        if self.bookings.bytes().len() < needed {
            return Err(Error::StateTooSmall { needed });
        }
        self.update(unit, |status| Status { offline: true, ..status })
    }

    /// Ends [`Self::set_offline`]. A booked unit stays booked.
    pub fn set_online(&mut self, unit: Unit) -> Result<(), Error> {
        self.update(unit, |status| Status { offline: false, ..status })
    }

    fn index_of(&self, unit: Unit) -> Result<u32, Error> {
        self.plan.fleet.index_of(unit).ok_or(Error::UnknownResource)
    }

    fn read(&self, index: u32) -> Status {
        let layout = self.plan.state_layout();
        let offline = self.bookings.bit(layout.minimal(), index);
        let held_plane = if offline { layout.minimal() + layout.plane() } else { 0 };
        Status {
            held: self.bookings.bit(held_plane, index),
            offline,
            back_at: Step(layout.return_step(self.bookings.bytes(), index)),
        }
    }

    fn update(&mut self, unit: Unit, change: impl FnOnce(Status) -> Status) -> Result<(), Error> {
        let index = self.index_of(unit)?;
        self.write(index, change(self.read(index)));
        Ok(())
    }

    fn write(&mut self, index: u32, Status { held, offline, back_at }: Status) {
        let layout = self.plan.state_layout();
        self.bookings.set_unavailable(index, held || offline);
        self.bookings.set_return_step(layout, index, back_at.0);
        self.bookings.set_bit(layout.minimal(), index, offline);
        self.bookings.set_bit(layout.minimal() + layout.plane(), index, held && offline);
    }
}
