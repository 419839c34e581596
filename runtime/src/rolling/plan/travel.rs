//! Empty drives: to a request, to a better place to wait, and back to a stand.

use matchplan_shared::format::rolling::records::{self, Place};

use super::{PlaceId, Plan, VehicleId};
use crate::rolling::money::Ticks;
use crate::rolling::time::Seconds;
use crate::table::index;

/// An empty drive between some place and `place`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leg {
    /// The other end.
    pub place: PlaceId,
    /// How long it takes.
    pub seconds: Seconds,
    /// What it costs.
    pub cost: Ticks,
}

impl Leg {
    /// No drive at all, for a vehicle at `place`.
    #[inline]
    pub const fn staying(place: PlaceId) -> Self {
        Self { place, seconds: Seconds(0), cost: Ticks(0) }
    }

    #[inline]
    fn read(record: &records::Leg) -> Self {
        Self {
            place: PlaceId(record.place.get()),
            seconds: Seconds(record.seconds.get().into()),
            cost: Ticks(record.cost.get().into()),
        }
    }
}

impl<'a> Plan<'a> {
    /// The drives that reach `origin` within the longest wait, each with the place that it leaves,
    /// if that place is `wanted`.
    #[inline]
    pub(crate) fn approaches(
        &self,
        origin: PlaceId,
        wanted: impl Fn(PlaceId) -> bool,
    ) -> impl Iterator<Item = Leg> {
        let all = self.legs(self.body.approaches, origin, |place| place.approaches_end.get());
        all.iter().filter(move |leg| wanted(PlaceId(leg.place.get()))).map(Leg::read)
    }

    /// The moves that an idle vehicle at `place` may be told to make.
    #[doc(hidden)]
    #[inline]
    pub fn moves(&self, place: PlaceId) -> impl Iterator<Item = Leg> + use<'a> {
        self.legs(self.body.moves, place, |place| place.moves_end.get().into())
            .iter()
            .map(Leg::read)
    }

    /// The drive that follows a job of `vehicle` which ends at `destination`: back to its stand,
    /// or none at all where vehicles stay. `None` if there is no way back from there.
    #[inline]
    pub(crate) fn after_job(&self, vehicle: VehicleId, destination: PlaceId) -> Option<Leg> {
        if self.returns() {
            self.way_back(vehicle, destination)
        } else {
            Some(Leg::staying(destination))
        }
    }

    /// The drive from `place` to the stand of `vehicle`, if the plan knows one.
    pub(crate) fn way_back(&self, vehicle: VehicleId, place: PlaceId) -> Option<Leg> {
        let vehicle = self.body.vehicles.get(usize::from(vehicle.0))?;
        let first = usize::from(vehicle.way_back.get()) * self.body.places.len();
        let record = self.body.ways_back.get(first + usize::from(place.0))?;
        (record.place.get() != records::Leg::NO_ROUTE)
            .then(|| Leg { place: PlaceId(vehicle.stand.get()), ..Leg::read(record) })
    }

    /// The part of `table` that belongs to `place`, given where each place's part ends.
    #[inline]
    fn legs(
        &self,
        table: &'a [records::Leg],
        place: PlaceId,
        end: fn(&Place) -> u32,
    ) -> &'a [records::Leg] {
        let end_of = |place: u16| self.body.places.get(usize::from(place)).map_or(0, end);
        let start = place.0.checked_sub(1).map_or(0, end_of);
        table.get(index(start)..index(end_of(place.0))).unwrap_or_default()
    }
}
