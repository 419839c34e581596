//! The rule of prices. A vehicle's *surplus* from a job is
//!
//! ```text
//! profit + its worth where and when the job leaves it − its worth where and when it is free now
//! ```
//!
//! The largest surplus wins, if it is positive. An idle vehicle moves to where its worth, less the
//! cost of the drive, is greatest, if that beats staying by a margin.

use super::Choice;
use crate::rolling::fleet::{Fleet, Trip};
use crate::rolling::money::Ticks;
use crate::rolling::plan::{Leg, PlaceId, VehicleId};
use crate::rolling::storage::Storage;

/// Of equal offers, the one from the nearest place wins.
pub(super) fn best_offer<S: Storage>(fleet: &Fleet<'_, S>, trip: &Trip<'_>) -> Option<Choice> {
    let mut best: Option<Choice> = None;
    for offer in fleet.offers(trip) {
        let worth = |place, from| fleet.worth(offer.vehicle, place, from);
        let surplus = offer.profit + worth(offer.after.place, offer.free_at())
            - worth(offer.from, offer.sets_out);
        if best.as_ref().is_none_or(|best| surplus > best.surplus) {
            best = Some(Choice { offer, surplus });
        }
    }
    best
}

pub(super) fn best_wait<S: Storage>(
    fleet: &Fleet<'_, S>,
    vehicle: VehicleId,
    place: PlaceId,
) -> Leg {
    let margin = Ticks(fleet.plan().body.terms.move_margin.get().into());
    let mut best = Leg::staying(place);
    let mut to_beat = worth_of_waiting(fleet, vehicle, best) + margin;
    for leg in fleet.plan().moves(place) {
        let worth = worth_of_waiting(fleet, vehicle, leg);
        if worth > to_beat {
            (best, to_beat) = (leg, worth);
        }
    }
    best
}

/// The worth of the idle `vehicle` if it is sent along `leg` now, less the cost of the drive.
#[inline]
pub fn worth_of_waiting<S: Storage>(fleet: &Fleet<'_, S>, vehicle: VehicleId, leg: Leg) -> Ticks {
    fleet.worth(vehicle, leg.place, fleet.now() + leg.seconds) - leg.cost
}
