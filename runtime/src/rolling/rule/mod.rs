//! Which vehicle serves a request, and where an idle one waits.

mod cover;
mod prices;
mod simple;

use super::answers::Reason;
use super::fleet::Fleet;
use super::money::Ticks;
use super::offers::{Offer, Trip};
use super::plan::{Leg, PlaceId, Plan, VehicleId};
use super::storage::Storage;
use super::time::{Seconds, Time};

/// What a rule says to [`Fleet::offers`] when it wants to see them all.
const ANY_PICKUP: Time = Time(u32::MAX);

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

    /// Why `trip` is served this way, or `None` if it is declined.
    #[inline]
    pub fn reason(&self, plan: &Plan<'_>, trip: &Trip<'_>) -> Option<Reason> {
        if plan.sends_nearest() {
            Some(Reason::Nearest)
        } else if self.pays() || trip.value.is_none() {
            Some(Reason::BestSurplus)
        } else {
            plan.never_declines().then_some(Reason::NeverDeclines)
        }
    }
}

/// Where an idle vehicle could wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wait {
    /// The drive there.
    pub leg: Leg,
    /// The time that this takes from its work.
    pub loss: Seconds,
}

impl Wait {
    /// For a vehicle that stays at `place`.
    #[inline]
    pub const fn staying(place: PlaceId) -> Self {
        Self { leg: Leg::staying(place), loss: Seconds(0) }
    }

    /// For a rule that has no use for the cost.
    fn driving<S: Storage>(fleet: &Fleet<'_, S>, from: PlaceId, to: PlaceId) -> Self {
        let seconds = fleet.plan().drive(from, to, fleet.local());
        Self { leg: Leg { seconds, ..Leg::staying(to) }, loss: seconds }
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

/// Where `vehicle`, which is idle at `place`, should wait. That may be `place`.
#[inline]
pub fn best_wait<S: Storage>(fleet: &Fleet<'_, S>, vehicle: VehicleId, place: PlaceId) -> Wait {
    let best = if fleet.plan().has_prices() {
        prices::best_wait(fleet, vehicle, place)
    } else {
        simple::best_wait(fleet, vehicle, place)
    };
    best.or_else(|| nearest_station(fleet, place)).unwrap_or(Wait::staying(place))
}

/// The plan's moves from `place` that lead to where there is room.
#[inline]
pub fn moves<'f, S: Storage>(
    fleet: &'f Fleet<'_, S>,
    place: PlaceId,
) -> impl Iterator<Item = Wait> + 'f {
    let all = fleet.plan().moves(place, fleet.local()).map(|(leg, loss)| Wait { leg, loss });
    all.filter(move |wait| has_room(fleet, wait.leg.place, place))
}

/// Whether the vehicle that is idle at `from` may wait at `place`.
#[inline]
fn has_room<S: Storage>(fleet: &Fleet<'_, S>, place: PlaceId, from: PlaceId) -> bool {
    if fleet.plan().body.stations.is_empty() {
        return true;
    }
    let Some((_, station)) = fleet.plan().station_at(place) else { return false };
    let parts = fleet.parts();
    // One whose job ends there will ask for itself.
    let on_jobs = || {
        let queue = parts.queue_at(place).iter();
        queue.filter(|&&vehicle| !fleet.prospect(vehicle).is_empty(fleet.now())).count() as u16
    };
    let others = parts.bound_for(place).saturating_sub((place == from).into());
    others < station.capacity.get() || others.saturating_sub(on_jobs()) < station.capacity.get()
}

/// For a vehicle that may not stay at `from`, and whose rule has found it no room.
#[cold]
fn nearest_station<S: Storage>(fleet: &Fleet<'_, S>, from: PlaceId) -> Option<Wait> {
    if has_room(fleet, from, from) {
        return None;
    }
    let stations = fleet.plan().body.stations.iter().map(|station| PlaceId(station.place.get()));
    let waits = stations.filter(|&to| has_room(fleet, to, from));
    waits.map(|to| Wait::driving(fleet, from, to)).min_by_key(|wait| wait.leg.seconds)
}
