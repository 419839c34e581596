//! The prices rule with capacities, shifts and returns. A resource offers its first free copy.

use matchplan_shared::format::StateLayout;

use super::rule::{self, Best};
use super::tables::Tables;
use crate::bookings::Bookings;
use crate::decision::{Candidate, Decision, Error};
use crate::fleet::Fleet;

/// Candidates come through `dyn`, so that firmware holds one copy for lists and live values.
#[inline(never)]
pub(super) fn decide<S: AsRef<[u8]> + AsMut<[u8]>>(
    tables: &Tables<'_>,
    fleet: &Fleet<'_>,
    bookings: &mut Bookings<S>,
    step: u32,
    next_candidate: &mut dyn FnMut() -> Option<Candidate>,
) -> Result<Decision, Error> {
    let layout = StateLayout { units: fleet.units, returns: tables.returns };
    // The unit, its value, and the step at which it is back or 0 for not today.
    let mut best = Best::none((0, 0, 0));
    while let Some(Candidate { resource, value, busy }) = next_candidate() {
        let mut units = fleet.units_of(resource).ok_or(Error::UnknownResource)?;
        let is_free =
            |&unit: &u32| layout.free_from(bookings.bytes(), unit).is_some_and(|from| from <= step);
        if value.ticks() > 0
            && fleet.works_at(resource, step)
            && let Some(unit) = units.find(is_free)
        {
            let back =
                busy.filter(|_| layout.returns).map_or(0, |busy| busy.get().saturating_add(step));
            let cost =
                tables.price(unit, step).saturating_sub(tables.price(unit, back.wrapping_sub(1)));
            best.consider(value.ticks().wrapping_sub(cost) as i32, (unit, value.ticks(), back));
        }
    }
    bookings.next_step = step + 1;
    let (unit, value, back) = best.choice;
    let term = rule::scarcity(tables.scarcity(step), bookings.unavailable);
    Ok(rule::settle(best.margin, term, value, fleet.unit_at(unit), || match back {
        0 => bookings.book(unit),
        _ => bookings.set_return_step(layout, unit, back),
    }))
}
