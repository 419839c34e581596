//! What can be seen of a world while it plays.

use matchplan_runtime::rolling::internals::{Choice, Leg};
use matchplan_runtime::rolling::{Dispatcher, News, PlaceId, Request, Seconds, Time, VehicleId};

use crate::rolling::forecast::Arrival;
use crate::rolling::heap::Heap;

/// The dispatcher of a world.
pub(in crate::rolling) type Office<'p> = Dispatcher<'p, Heap>;

/// What became of a request.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::rolling) enum Outcome {
    /// Its value counts.
    OnTime { wait: Seconds },
    /// The vehicle came after the target wait, and the value does not count.
    Late { wait: Seconds },
    /// A vehicle was booked, and did not come within the longest wait.
    StoodUp,
    /// No vehicle was booked.
    Declined,
}

/// Empty driving, with its true figures: they are not rounded to ticks.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::rolling) struct Driven {
    pub(in crate::rolling) km: f64,
    pub(in crate::rolling) cost: f64,
}

impl Outcome {
    /// What the fleet earns by `arrival`, for which it has `driven`.
    pub(in crate::rolling) fn income(self, arrival: &Arrival, driven: Driven) -> f64 {
        (if matches!(self, Self::OnTime { .. }) { arrival.trip.value } else { 0.0 }) - driven.cost
    }
}

/// Keeps accounts of a world, or learns from it.
#[allow(unused_variables)]
pub(in crate::rolling) trait Observer {
    /// Whether [`Self::place`] decides where idle vehicles go, and not the dispatcher's rule.
    const PLACES_VEHICLES: bool = false;

    /// Each request has one outcome, which comes when it is booked or given up.
    fn settled(&mut self, arrival: &Arrival, outcome: Outcome, driven: Driven) {}

    /// A move from one place to another has begun at `now`, and is charged in full.
    fn moved(&mut self, now: Time, route: [PlaceId; 2], driven: Driven) {}

    /// The move of `vehicle` from `from` is over at `now`, with the part `saved` not driven.
    fn cut_short(&mut self, now: Time, vehicle: VehicleId, from: PlaceId, saved: Driven) {}

    /// `request` has just been booked by `choice`.
    fn booked(&mut self, office: &mut Office<'_>, request: &Request<'_>, choice: &Choice) {}

    /// The dispatcher has just taken `news`.
    fn heard(&mut self, office: &Office<'_>, news: &News) {}

    /// A minute has begun.
    fn ticked(&mut self, office: &Office<'_>) {}

    /// The move that the idle `vehicle` should make, if any.
    fn place(&mut self, office: &Office<'_>, vehicle: VehicleId) -> Option<Leg> {
        None
    }
}
