//! The simple rule, which a dispatcher could follow by hand: send the vehicle that can be there
//! first, among those for which the job pays enough. Idle vehicles go to fixed places.
//!
//! It is the baseline of every comparison, and a plan holds it where prices do no better.

use matchplan_shared::format::rolling::MAX_TICKS;
use matchplan_shared::format::rolling::records::Terms;

use super::Choice;
use crate::rolling::fleet::{Fleet, Trip};
use crate::rolling::money::Ticks;
use crate::rolling::plan::{Leg, PlaceId, Plan, VehicleId};
use crate::rolling::storage::Storage;

pub(super) fn best_offer<S: Storage>(fleet: &Fleet<'_, S>, trip: &Trip<'_>) -> Option<Choice> {
    let Terms { least_profit, least_rate, .. } = fleet.plan().body.terms;
    let choices = fleet.offers(trip).map(|offer| {
        let busy = u64::from(offer.free_at().since(offer.sets_out).0);
        let for_time = ((busy * u64::from(least_rate.get())) >> 16).min(MAX_TICKS.into());
        Choice { offer, surplus: offer.profit - Ticks(least_profit.get() as i32 + for_time as i32) }
    });
    choices.min_by_key(|choice| (!choice.pays(), choice.offer.pickup))
}

pub(super) fn best_wait(plan: &Plan<'_>, vehicle: VehicleId, place: PlaceId) -> Leg {
    let at_stands = plan.body.terms.flags & Terms::WAITS_AT_STANDS != 0;
    let leg = if at_stands { plan.way_back(vehicle, place) } else { plan.moves(place).next() };
    leg.unwrap_or(Leg::staying(place))
}
