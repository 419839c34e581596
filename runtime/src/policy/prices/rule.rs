//! Choosing among candidates, and booking the winner.

use core::num::NonZeroU32;

use matchplan_shared::format::StateLayout;
use matchplan_shared::{ResourceId, Unit};

use super::curves::Curves;
use crate::bookings::Bookings;
use crate::decision::{Candidate, Decision, Error, Reason};
use crate::fleet::Fleet;
use crate::words::Unaligned;

/// The free candidate with the largest margin so far.
struct Best<T> {
    /// Value less cost, before the scarcity term. Both are amounts, so it is above `i32::MIN`.
    margin: i32,
    value: u32,
    choice: T,
}

impl<T> Best<T> {
    #[inline(always)]
    fn none(choice: T) -> Self {
        Self { margin: i32::MIN, value: 0, choice }
    }

    #[inline(always)]
    fn consider(&mut self, value: u32, cost: u32, choice: T) {
        let margin = value.wrapping_sub(cost) as i32;
        if margin > self.margin {
            *self = Self { margin, value, choice };
        }
    }

    /// Serves the request with `unit` if the best value beats its price.
    #[inline(always)]
    fn settle(&self, scarcity: i32, unit: Unit) -> Decision {
        if self.margin == i32::MIN {
            return Decision::declined(Reason::Unavailable);
        }
        let cost = (self.value as i32).wrapping_sub(self.margin);
        let price = cost.wrapping_add(scarcity).max(0) as u32;
        let (value, declined) = (self.value, Decision::declined(Reason::BelowPrice));
        if value > price {
            Decision { unit, value, price, reason: Reason::BestSurplus }
        } else {
            Decision { value, price, ..declined }
        }
    }
}

/// The rule where a resource is one unit that serves once. `offers` are resources and values.
#[inline(always)]
pub(super) fn decide_plain<S: AsRef<[u8]> + AsMut<[u8]>>(
    curves: &Curves<'_, u32>,
    bookings: &mut Bookings<S>,
    step: u32,
    offers: impl Iterator<Item = (u32, u32)>,
) -> Result<Decision, Error> {
    let mut best = Best::none(0);
    for (unit, value) in offers {
        let window = curves.window(unit).ok_or(Error::UnknownResource)?;
        if !StateLayout::is_unavailable(bookings.bytes(), unit) {
            best.consider(value, Curves::price_in(window, unit, step), unit);
        }
    }
    bookings.next_step = step + 1;
    let scarcity = curves.scarcity(step, bookings.unavailable);
    let decision = best.settle(scarcity, ResourceId(best.choice).into());
    if decision.unit().is_some() {
        bookings.take(best.choice);
    }
    Ok(decision)
}

/// The rule with capacities, shifts and returns. A resource offers its first free copy.
#[inline(never)]
pub(super) fn decide<S: AsRef<[u8]> + AsMut<[u8]>>(
    curves: &Curves<'_, Unaligned>,
    fleet: &Fleet<'_>,
    bookings: &mut Bookings<S>,
    step: u32,
    candidates: impl Iterator<Item = Candidate>,
) -> Result<Decision, Error> {
    let layout = StateLayout { units: fleet.units, returns: curves.returns };
    let mut best = Best::none((Unit::from(ResourceId(0)), 0, None::<NonZeroU32>));
    for Candidate { resource, value, busy } in candidates {
        let units = fleet.units_of(resource).ok_or(Error::UnknownResource)?;
        let is_free =
            |&unit: &u32| layout.free_from(bookings.bytes(), unit).is_some_and(|s| s <= step);
        if fleet.works_at(resource, step)
            && let Some(index) = units.clone().find(is_free)
        {
            let back = busy.filter(|_| layout.returns).map(|busy| busy.saturating_add(step));
            let regained = back.map_or(0, |back| curves.price(index, back.get() - 1));
            let cost = curves.price(index, step).saturating_sub(regained);
            let unit = Unit { resource, copy: index - units.start };
            best.consider(value.ticks(), cost, (unit, index, back));
        }
    }
    bookings.next_step = step + 1;
    let (unit, index, back) = best.choice;
    let decision = best.settle(curves.scarcity(step, bookings.unavailable), unit);
    match back {
        _ if decision.unit().is_none() => {}
        Some(back) => bookings.set_return_step(layout, index, back.get()),
        None => bookings.take(index),
    }
    Ok(decision)
}
