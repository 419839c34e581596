//! What happens in the field between requests: cancellations, breakdowns and real returns.

use matchplan_shared::{Step, Unit};

use crate::decision::Error;
use crate::dispatcher::Dispatcher;
use crate::policy::Policy;

/// What a unit is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// Whether it is booked until further notice.
    pub booked: bool,
    /// Whether it is offline, which is independent of being booked.
    pub offline: bool,
    /// The step at which it is back from its last job. Step 0 if it has had none with an end.
    pub back_at: Step,
}

impl Status {
    /// Whether a request in `step` could take it, shifts aside.
    pub fn is_free_at(self, step: Step) -> bool {
        !self.booked && !self.offline && self.back_at <= step
    }
}

impl<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>, R> Dispatcher<'a, S, P, R> {
    /// What `unit` is doing.
    pub fn status(&self, unit: impl Into<Unit>) -> Result<Status, Error> {
        Ok(self.read(self.index_of(unit.into())?))
    }

    /// Frees `unit` now, because its match was cancelled or it is back early.
    /// An offline unit stays offline.
    pub fn release(&mut self, unit: impl Into<Unit>) -> Result<(), Error> {
        self.update(unit.into(), |status| Status { booked: false, back_at: Step(0), ..status })
    }

    /// Books `unit` until it is released: it is late by an unknown time, or was sent by hand.
    pub fn hold(&mut self, unit: impl Into<Unit>) -> Result<(), Error> {
        self.update(unit.into(), |status| Status { booked: true, back_at: Step(0), ..status })
    }

    /// Reports that `unit` is free from `step` on, earlier or later than planned.
    /// The step may be past the end of the day.
    pub fn set_return(&mut self, unit: impl Into<Unit>, step: Step) -> Result<(), Error> {
        if !self.plan.has_returns() {
            return Err(Error::NeedsReturns);
        }
        self.update(unit.into(), |status| Status { booked: false, back_at: step, ..status })
    }

    /// Keeps requests away from `unit` until [`Self::set_online`]. Any booking stands.
    ///
    /// This needs [`crate::Plan::state_bytes`] of memory; the error says how much that is.
    pub fn set_offline(&mut self, unit: impl Into<Unit>) -> Result<(), Error> {
        let needed = self.plan.state_bytes();
        if self.bookings.bytes().len() < needed {
            return Err(Error::StateTooSmall { needed });
        }
        self.update(unit.into(), |status| Status { offline: true, ..status })
    }

    /// Ends [`Self::set_offline`]. A booked unit stays booked.
    pub fn set_online(&mut self, unit: impl Into<Unit>) -> Result<(), Error> {
        self.update(unit.into(), |status| Status { offline: false, ..status })
    }

    fn index_of(&self, unit: Unit) -> Result<u32, Error> {
        self.plan.fleet.index_of(unit).ok_or(Error::UnknownResource)
    }

    fn read(&self, index: u32) -> Status {
        let layout = self.plan.state_layout();
        let offline = self.bookings.bit(layout.minimal(), index);
        let booked_plane = if offline { layout.minimal() + layout.plane() } else { 0 };
        Status {
            booked: self.bookings.bit(booked_plane, index),
            offline,
            back_at: Step(layout.return_step(self.bookings.bytes(), index)),
        }
    }

    fn update(&mut self, unit: Unit, change: impl FnOnce(Status) -> Status) -> Result<(), Error> {
        let index = self.index_of(unit)?;
        self.write(index, change(self.read(index)));
        Ok(())
    }

    fn write(&mut self, index: u32, Status { booked, offline, back_at }: Status) {
        let layout = self.plan.state_layout();
        self.bookings.set_unavailable(index, booked || offline);
        self.bookings.set_return_step(layout, index, back_at.0);
        self.bookings.set_bit(layout.minimal(), index, offline);
        self.bookings.set_bit(layout.minimal() + layout.plane(), index, booked && offline);
    }
}
