//! The rule of prices. A vehicle's *surplus* from a job is
//!
//! ```text
//! profit + its worth where and when the job leaves it − its worth where and when it is free now
//! ```
//!
//! The first two terms are means over the chance that the vehicle is late, or the rider gone.
//! The largest surplus wins, if it is positive. An idle vehicle moves to where its worth, less the
//! cost of the drive, is greatest, if that beats staying by a margin.

use super::{ANY_PICKUP, Choice, Wait, has_room, moves};
use crate::rolling::fleet::Fleet;
use crate::rolling::money::Ticks;
use crate::rolling::offers::{Offer, Trip};
use crate::rolling::plan::{PlaceId, VehicleId};
use crate::rolling::share::Share;
use crate::rolling::storage::Storage;
use crate::rolling::time::Seconds;
use crate::rolling::worth::Appraiser;

/// Of equal offers, the one from the nearest place wins.
pub(super) fn best_offer<S: Storage>(fleet: &Fleet<'_, S>, trip: &Trip<'_>) -> Option<Choice> {
    let (mut best, sends_nearest): (Option<Choice>, _) = (None, fleet.plan().sends_nearest());
    fleet.offers(trip, &mut |&offer| {
        let surplus = surplus(fleet, trip, &offer);
        let is_better = |best: &Choice| match sends_nearest {
            true => offer.pickup < best.offer.pickup,
            false => surplus > best.surplus,
        };
        if best.as_ref().is_none_or(is_better) {
            best = Some(Choice { offer, surplus });
        }
        if sends_nearest { offer.pickup } else { ANY_PICKUP }
    });
    best
}

#[inline]
fn surplus<S: Storage>(fleet: &Fleet<'_, S>, trip: &Trip<'_>, offer: &Offer) -> Ticks {
    let appraiser = fleet.appraise(offer.vehicle);
    let worth = |place, from| appraiser.worth(place, from);
    let mut after = worth(offer.after.place, offer.free_at()) + trip.premium;
    if offer.met < Share::WHOLE {
        // A vehicle that misses the rider is at the origin, a little after the rider has gone.
        let stood_up =
            worth(trip.from, fleet.now() + Seconds(trip.patience.0 + trip.patience.0 / 8));
        after = stood_up + Ticks(offer.met.of_large((after - stood_up).0));
    }
    offer.profit + after - worth(offer.from, offer.sets_out)
}

/// `None` if there is no room at `place`, or at the end of any move from it.
pub(super) fn best_wait<S: Storage>(
    fleet: &Fleet<'_, S>,
    vehicle: VehicleId,
    place: PlaceId,
) -> Option<Wait> {
    let margin = Ticks(fleet.plan().body.terms.move_margin.get().into());
    let appraiser = fleet.appraise(vehicle);
    let mut best = has_room(fleet, place, place).then_some(Wait::staying(place));
    let mut to_beat = best.map(|stay| appraiser.worth_of_waiting(stay) + margin);
    for wait in moves(fleet, place) {
        let worth = Some(appraiser.worth_of_waiting(wait));
        if worth > to_beat {
            (best, to_beat) = (Some(wait), worth);
        }
    }
    best
}

impl<S: Storage> Appraiser<'_, '_, S> {
    /// The worth of the idle vehicle if it is sent to `wait` now, less the cost of the drive.
    #[inline]
    pub fn worth_of_waiting(&self, wait: Wait) -> Ticks {
        self.worth(wait.leg.place, self.fleet.now() + wait.loss) - wait.leg.cost
    }
}
