//! Take the free resource with the largest value less price, if that is positive.
//!
//! With P(t) for what a unit is worth if it is free after step t, booking it in step t *costs* P(t),
//! or P(t) − P(t + d − 1) if it is back after d steps. Its price is that cost plus a scarcity term,
//! the same for all units, which is positive when more of the fleet is taken than was expected.

use core::num::NonZeroU32;

use matchplan_shared::{Amount, Unit};

use super::tables::Tables;
use crate::day::bookings::Bookings;
use crate::day::decision::{Candidate, Decision, Error, Quote, Reason};
use crate::day::fleet::Fleet;

/// A request that is being decided.
pub(super) struct Choice<'r, S> {
    pub(super) tables: &'r Tables<'r>,
    pub(super) fleet: &'r Fleet<'r>,
    pub(super) bookings: &'r mut Bookings<S>,
    pub(super) step: u32,
    /// The first of the bids with the largest margin so far.
    pub(super) best: Option<Bid>,
}

/// A free unit's terms for a request.
pub(super) struct Bid {
    unit: Unit,
    /// The unit's number in the fleet.
    number: u32,
    value: Amount,
    /// Value less cost.
    margin: i32,
    /// The steps for which it would be away, or `None` for the rest of the day.
    busy: Option<NonZeroU32>,
}

impl<S: AsRef<[u8]> + AsMut<[u8]>> Choice<'_, S> {
    /// Weighs the first free unit of a candidate against the best so far.
    pub(super) fn consider(&mut self, candidate: &Candidate) -> Result<(), Error> {
        let member = self.fleet.member(candidate.resource).ok_or(Error::UnknownResource)?;
        if candidate.value.ticks() > 0
            && member.on_shift(self.step)
            && let units = member.units()
            && let Some(number) = self.bookings.first_free(units.clone(), self.step)
        {
            let &Candidate { resource, value, busy } = candidate;
            let busy = busy.filter(|_| self.tables.returns);
            let margin = value.ticks().wrapping_sub(self.cost(number, busy)) as i32;
            if self.best.as_ref().is_none_or(|best| margin > best.margin) {
                let unit = resource.unit(number - units.start);
                self.best = Some(Bid { unit, number, value, margin, busy });
            }
        }
        Ok(())
    }

    /// What `unit` loses in worth while it is away.
    #[inline]
    fn cost(&self, unit: u32, busy: Option<NonZeroU32>) -> u32 {
        let worth = |step| self.tables.curves.price(unit, step);
        let on_return = busy.map_or(0, |steps| worth(self.step.saturating_add(steps.get() - 1)));
        worth(self.step).saturating_sub(on_return)
    }

    /// Books the best unit, if its margin beats the scarcity term.
    pub(super) fn settle(&mut self) -> Decision {
        let Some(best) = &self.best else { return Decision::declined(Reason::Unavailable) };
        let scarcity = self.tables.scarcity(self.step, self.bookings.unavailable());
        let surplus = best.margin.saturating_sub(scarcity);
        let quote = Quote::with_surplus(best.value, surplus);
        if surplus <= 0 {
            return Decision::declined(Reason::BelowPrice).quoting(quote);
        }
        self.bookings.book(best.number, best.busy.map(|steps| steps.saturating_add(self.step)));
        Decision::served(best.unit, Reason::BestSurplus).quoting(quote)
    }
}
