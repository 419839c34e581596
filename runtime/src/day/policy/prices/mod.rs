//! The prices policy. `rule` decides, from the `curves` of prices and the forecast's `lists`.

mod curves;
mod lists;
mod rule;
mod tables;

use matchplan_shared::format::day::Body;
use matchplan_shared::{Scale, Section};

use self::rule::Choice;
use self::tables::Tables;
use crate::day::bookings::Bookings;
use crate::day::decision::{Candidate, Decision, Error, Reason};
use crate::day::fleet::Fleet;

/// The prices policy alone, for [`crate::Plan::load_only`].
#[derive(Clone, Debug)]
pub struct Prices<'a> {
    tables: Tables<'a>,
}

impl<'a> Prices<'a> {
    /// Decides among `candidates`, and books the unit that serves. An error changes nothing.
    pub(crate) fn offer<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        fleet: &Fleet<'_>,
        bookings: &mut Bookings<S>,
        step: u32,
        candidates: impl Iterator<Item = Candidate>,
    ) -> Result<Decision, Error> {
        let mut choice = Choice { tables: &self.tables, fleet, bookings, step, best: None };
        for candidate in candidates {
            choice.consider(&candidate)?;
        }
        Ok(choice.settle())
    }

    /// Decides a forecast request, whose candidates the plan lists.
    pub(crate) fn dispatch<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        fleet: &Fleet<'_>,
        bookings: &mut Bookings<S>,
        step: u32,
        request: u32,
    ) -> Result<Decision, Error> {
        if !self.has_lists() {
            return Err(Error::NeedsValues);
        }
        match self.tables.lists.candidates(step, request) {
            Some(candidates) => self.offer(fleet, bookings, step, candidates),
            None => Ok(Decision::declined(Reason::NotPlanned)),
        }
    }

    pub(super) fn from_body(body: &Body<'a>, units: u32) -> Result<Self, Section> {
        Ok(Self { tables: Tables::load(body, units)? })
    }

    /// P(`step`) of `unit`, in ticks.
    #[inline]
    pub(crate) fn price(&self, unit: u32, step: u32) -> u32 {
        self.tables.curves.price(unit, step)
    }

    pub(crate) fn scale(&self) -> Scale {
        self.tables.scale()
    }

    pub(crate) fn units_return(&self) -> bool {
        self.tables.returns
    }

    #[inline]
    pub(crate) fn has_lists(&self) -> bool {
        !self.tables.lists.is_absent()
    }

    pub(crate) fn is_plain(&self, units: u32) -> bool {
        !self.tables.returns && self.tables.curves.is_plain(units)
    }
}
