//! What happens in the field between requests: cancellations, breakdowns and real returns.

use matchplan_shared::{Step, Unit};

use crate::day::bookings::Status;
use crate::day::decision::Error;
use crate::day::dispatcher::Dispatcher;
use crate::day::policy::Policy;

impl<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>, R> Dispatcher<'a, S, P, R> {
    /// What `unit` is doing.
    pub fn status(&self, unit: Unit) -> Result<Status, Error> {
        Ok(self.bookings.status(self.number_of(unit)?))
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

    fn number_of(&self, unit: Unit) -> Result<u32, Error> {
        self.plan.fleet.number_of(unit).ok_or(Error::UnknownResource)
    }

    fn update(&mut self, unit: Unit, change: impl FnOnce(Status) -> Status) -> Result<(), Error> {
        let number = self.number_of(unit)?;
        self.bookings.set_status(number, change(self.bookings.status(number)));
        Ok(())
    }
}
