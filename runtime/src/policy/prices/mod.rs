//! The prices policy: take the free resource with the largest value less price, if that is positive.
//!
//! With P(t) for what a unit is worth if it is free after step t, booking it in step t *costs* P(t),
//! or P(t) − P(t + d − 1) if it is back after d steps. Its price is that cost plus a scarcity term,
//! the same for all units, which is positive when more of the fleet is taken than was expected.

mod curves;
mod lists;
mod tables;

use matchplan_shared::format::Body;
use matchplan_shared::{Amount, Scale, Section, Unit};

use self::tables::Tables;
use crate::bookings::Bookings;
use crate::decision::{Candidate, Decision, Error, Quote, Reason};
use crate::fleet::Fleet;

/// The prices policy alone, for [`crate::Plan::load_only`].
#[derive(Clone, Debug)]
pub struct Prices<'a> {
    tables: Tables<'a>,
}

/// A free unit's terms for a request.
struct Bid {
    unit: Unit,
    /// The unit's number in the fleet.
    number: u32,
    value: Amount,
    /// Value less cost.
    margin: i32,
    /// The step at which it would be back, or `None` for not today.
    back_at: Option<u32>,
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
        let mut best: Option<Bid> = None;
        for Candidate { resource, value, busy } in candidates {
            let units = fleet.units_of(resource).ok_or(Error::UnknownResource)?;
            if value.ticks() > 0
                && fleet.works_at(resource, step)
                && let Some(number) = units.clone().find(|&unit| bookings.is_free(unit, step))
            {
                let busy = busy.filter(|_| self.tables.returns);
                let back_at = busy.map(|steps| step.saturating_add(steps.get()));
                let margin = value.ticks().wrapping_sub(self.cost(number, step, back_at)) as i32;
                if best.as_ref().is_none_or(|best| margin > best.margin) {
                    let unit = resource.unit(number - units.start);
                    best = Some(Bid { unit, number, value, margin, back_at });
                }
            }
        }
        let Some(best) = best else { return Ok(Decision::declined(Reason::Unavailable)) };

        let scarcity = self.tables.scarcity(step, bookings.unavailable());
        let surplus = best.margin.saturating_sub(scarcity);
        let quote = Quote::with_surplus(best.value, surplus);
        if surplus <= 0 {
            return Ok(Decision::declined(Reason::BelowPrice).quoting(quote));
        }
        bookings.book(best.number, best.back_at);
        Ok(Decision::served(best.unit, Reason::BestSurplus).quoting(quote))
    }

    /// What `unit` loses in worth by being away from `step` until `back_at`.
    #[inline]
    fn cost(&self, unit: u32, step: u32, back_at: Option<u32>) -> u32 {
        let worth_on_return = back_at.map_or(0, |back_at| self.price(unit, back_at - 1));
        self.price(unit, step).saturating_sub(worth_on_return)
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
