//! The prices policy: take the free resource with the largest value less price, if that is positive.
//!
//! With P(t) for what a unit is worth if it is free after step t, booking it in step t costs P(t),
//! or P(t) − P(t + d − 1) if it is back after d steps. A scarcity term, the same for all units,
//! raises the price when more of the fleet is taken than the forecast expects.
//!
//! `general` covers every plan, and `quick` plain ones. They share the choice in `rule`.

mod general;
mod quick;
mod rule;
mod tables;

use matchplan_shared::format::{Body, TWO_PICK};
use matchplan_shared::{LoadError, PolicyKind, Scale};
use rand_core::Rng;

use self::quick::Quick;
use self::tables::Tables;
use super::Rule;
use crate::bookings::Bookings;
use crate::decision::{Candidate, Decision, Error, Reason};
use crate::fleet::Fleet;
use crate::plan::Plan;

/// The prices policy alone, for [`Plan::load_only`].
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Prices<'a> {
    quick: Quick<'a>,
    tables: Tables<'a>,
}

impl<'a> Prices<'a> {
    #[inline(always)]
    pub(crate) fn units_return(&self) -> bool {
        self.tables.returns
    }

    pub(crate) fn scale(&self) -> Scale {
        self.tables.scale()
    }

    pub(crate) fn price(&self, unit: u32, step: u32) -> u32 {
        self.tables.price(unit, step)
    }

    pub(crate) fn has_lists(&self) -> bool {
        self.tables.has_lists()
    }

    #[inline(always)]
    pub(crate) fn offer<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        fleet: &Fleet<'a>,
        bookings: &mut Bookings<S>,
        step: u32,
        mut candidates: impl Iterator<Item = Candidate>,
    ) -> Result<Decision, Error> {
        if self.quick.is_usable() {
            return self
                .quick
                .decide_live(bookings, step, candidates)
                .ok_or(Error::UnknownResource);
        }
        general::decide(&self.tables, fleet, bookings, step, &mut move || candidates.next())
    }
}

impl<'a> Rule<'a> for Prices<'a> {
    #[inline(always)]
    fn load(body: &Body<'a>, fleet: &Fleet<'a>) -> Result<Self, LoadError> {
        if body.policy == TWO_PICK {
            return Err(LoadError::WrongPolicy);
        }
        let tables = Tables::load(body, fleet.units).map_err(LoadError::Malformed)?;
        Ok(Self { quick: Quick::of(&tables, fleet).unwrap_or(Quick::UNUSABLE), tables })
    }

    fn kind(&self) -> PolicyKind {
        PolicyKind::Prices
    }

    #[inline(always)]
    fn prices(&self) -> Option<&Prices<'a>> {
        Some(self)
    }

    fn is_plain(&self) -> bool {
        self.quick.is_usable()
    }

    #[inline(always)]
    fn quick<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        requests: &u32,
        bookings: &mut Bookings<S>,
        _: &mut impl Rng,
        step: u32,
        request: u32,
    ) -> Option<Decision> {
        match self.quick.find(self.quick.base(step)?, request) {
            Some(edges) => Some(self.quick.decide_listed(bookings, step, edges)),
            None => bookings.decline_unplanned(step, request < *requests),
        }
    }

    #[inline(always)]
    fn dispatch<P, S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        plan: &Plan<'a, P>,
        bookings: &mut Bookings<S>,
        _: &mut impl Rng,
        step: u32,
        request: u32,
    ) -> Result<Decision, Error> {
        if !self.has_lists() {
            return Err(Error::NeedsValues);
        }
        let Some(mut edges) = self.tables.find(step, request) else {
            bookings.next_step = step + 1;
            return Ok(Decision::declined(Reason::NotPlanned));
        };
        let mut next = move || Some(self.tables.candidate(edges.next()?));
        general::decide(&self.tables, &plan.fleet, bookings, step, &mut next)
    }
}
