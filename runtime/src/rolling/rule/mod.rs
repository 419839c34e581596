//! Which vehicle serves a request, and where an idle one waits.

mod prices;
mod simple;

pub use self::prices::worth_of_waiting;
use super::fleet::{Fleet, Offer, Trip};
use super::money::Ticks;
use super::plan::{Leg, PlaceId, Plan, VehicleId};
use super::storage::Storage;

/// The offer that a rule likes best, whether or not it is good enough.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// The offer.
    pub offer: Offer,
    /// Its profit, less what the rule asks for giving up the vehicle.
    pub surplus: Ticks,
}

impl Choice {
    /// Whether the fleet gains by it.
    #[inline]
    pub fn pays(&self) -> bool {
        self.surplus > Ticks(0)
    }

    /// Whether the request is served.
    #[inline]
    pub fn is_taken(&self, plan: &Plan<'_>) -> bool {
        self.pays() || plan.never_declines()
    }
}

/// The best offer for `trip`, or `None` if no vehicle can serve it.
#[inline]
pub fn best_offer<S: Storage>(fleet: &Fleet<'_, S>, trip: &Trip<'_>) -> Option<Choice> {
    if fleet.plan().has_prices() {
        prices::best_offer(fleet, trip)
    } else {
        simple::best_offer(fleet, trip)
    }
}

/// The drive to where `vehicle`, which is idle at `place`, should wait. That may be `place`.
#[inline]
pub fn best_wait<S: Storage>(fleet: &Fleet<'_, S>, vehicle: VehicleId, place: PlaceId) -> Leg {
    if fleet.plan().has_prices() {
        prices::best_wait(fleet, vehicle, place)
    } else {
        simple::best_wait(fleet.plan(), vehicle, place)
    }
}
