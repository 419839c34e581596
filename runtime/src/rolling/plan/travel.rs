//! Empty drives: to a request, to a better place to wait, and back to a stand.

use matchplan_shared::format::rolling::records::{self, Place};

use super::{LocalTime, PlaceId, Plan, VehicleId};
use crate::rolling::money::Ticks;
use crate::rolling::share::joint_doubt;
use crate::rolling::time::Seconds;
use crate::table::index;

/// A drive of which a plan says nothing at all is taken to last this long.
const UNKNOWN_DRIVE: Seconds = Seconds(3600);

/// How long drives take at some hour, in 256ths of their usual time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace(u16);

impl Pace {
    /// The time that a drive of `usual` seconds takes.
    #[inline]
    pub(crate) fn of(self, usual: Seconds) -> Seconds {
        let pace = u32::from(self.0);
        Seconds((usual.0 >> 8).saturating_mul(pace).saturating_add(((usual.0 & 255) * pace) >> 8))
    }
}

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
    pub(crate) fn read(record: &records::Leg, pace: Pace) -> Self {
        Self {
            place: PlaceId(record.place.get()),
            seconds: Seconds((u32::from(record.seconds.get()) * u32::from(pace.0)) >> 8),
            cost: Ticks(record.cost.get().into()),
        }
    }
}

impl<'a> Plan<'a> {
    #[inline]
    pub(crate) fn pace(&self, now: LocalTime) -> Pace {
        Pace(self.body.paces.get(now.hour_of_its_kind()).map_or(256, |pace| pace.get()))
    }

    /// The drives that can reach `origin` within the longest wait, quickest first, each with the
    /// place that it leaves.
    #[inline(never)]
    pub(crate) fn approaches(&self, origin: PlaceId) -> &'a [records::Leg] {
        self.legs(self.body.approaches, origin, |place| place.approaches_end.get())
    }

    /// The one of those that leaves `from`.
    pub(crate) fn approach(&self, from: PlaceId, origin: PlaceId) -> Option<&'a records::Leg> {
        self.approaches(origin).iter().find(|leg| leg.place.get() == from.0)
    }

    /// The moves that an idle vehicle at `place` may be told to make, each with the time that it
    /// takes from the vehicle's work. That is all of the drive, unless a job can cut it short.
    #[inline]
    pub(crate) fn moves(
        &self,
        place: PlaceId,
        now: LocalTime,
    ) -> impl Iterator<Item = (Leg, Seconds)> + use<'a> {
        let end = |place: &Place| place.moves_end.get().into();
        let (pace, losses) = (self.pace(now), self.legs(self.body.move_losses, place, end));
        self.legs(self.body.moves, place, end).iter().enumerate().map(move |(number, record)| {
            let (leg, loss) = (Leg::read(record, pace), losses.get(number));
            (leg, loss.map_or(leg.seconds, |loss| pace.of(Seconds(loss.get().into()))))
        })
    }

    /// The drive that follows a job of `vehicle` which ends at `destination`: back to its stand,
    /// or none at all where vehicles stay. `None` if there is no way back from there.
    #[inline]
    pub(crate) fn after_job(
        &self,
        vehicle: VehicleId,
        destination: PlaceId,
        now: LocalTime,
    ) -> Option<Leg> {
        if self.returns() {
            self.way_back(vehicle, destination, now)
        } else {
            Some(Leg::staying(destination))
        }
    }

    /// The drive from `place` to the stand of `vehicle`, if the plan knows one.
    pub(crate) fn way_back(
        &self,
        vehicle: VehicleId,
        place: PlaceId,
        now: LocalTime,
    ) -> Option<Leg> {
        let vehicle = self.body.vehicles.get(usize::from(vehicle.0))?;
        let first = usize::from(vehicle.way_back.get()).checked_mul(self.body.places.len())?;
        let record = self.body.ways_back.get(first..)?.get(usize::from(place.0))?;
        (record.place.get() != records::Leg::NO_ROUTE).then(|| Leg {
            place: PlaceId(vehicle.stand.get()),
            ..Leg::read(record, self.pace(now))
        })
    }

    /// The plan's best figure for the drive between any two places.
    pub(crate) fn drive(&self, from: PlaceId, to: PlaceId, now: LocalTime) -> Seconds {
        self.pace(now).of(self.usual_drive(from, to).unwrap_or(UNKNOWN_DRIVE.max(self.max_wait())))
    }

    /// The usual time of that drive: exact within the longest wait, and an estimate beyond.
    pub(crate) fn usual_drive(&self, from: PlaceId, to: PlaceId) -> Option<Seconds> {
        if let Some(leg) = self.approach(from, to) {
            return Some(Seconds(leg.seconds.get().into()));
        }
        let estimate = match self.body.hubs {
            [] => self.drive_by_distance(from, to),
            _ => self.drive_between_hubs(from, to),
        };
        estimate.map(|seconds| Seconds(seconds.max(self.max_wait().0 + 1)))
    }

    fn drive_between_hubs(&self, from: PlaceId, to: PlaceId) -> Option<u32> {
        let hub =
            |place: PlaceId| self.body.hubs.get(usize::from(place.0)).map(|&hub| usize::from(hub));
        let drive = self.body.hub_drives.get(hub(from)? * self.hubs + hub(to)?)?.get();
        (drive != records::Leg::NO_ROUTE).then_some(drive.into())
    }

    /// For a plan of release 2, which has no hubs: at the speed of the longest drive to `to`.
    fn drive_by_distance(&self, from: PlaceId, to: PlaceId) -> Option<u32> {
        // In 256 millionths of a degree, which is about 30 m.
        let distance_from = |from| {
            let (a, b) = (self.centre(from)?, self.centre(to)?);
            let east = a.longitude.abs_diff(b.longitude) >> 8;
            let east = east * u32::from(self.body.terms.longitude_scale.get() >> 8);
            Some(joint_doubt(a.latitude.abs_diff(b.latitude) >> 8, east >> 8))
        };
        let known = self.approaches(to).last()?;
        let at_its_speed = distance_from(from)?.checked_mul(known.seconds.get().into())?;
        at_its_speed.checked_div(distance_from(PlaceId(known.place.get()))?)
    }

    /// The part of `table` that belongs to `place`, given where each place's part ends.
    #[inline]
    fn legs<T>(&self, table: &'a [T], place: PlaceId, end: fn(&Place) -> u32) -> &'a [T] {
        let end_of = |place: u16| self.body.places.get(usize::from(place)).map_or(0, end);
        let start = place.0.checked_sub(1).map_or(0, end_of);
        table.get(index(start)..index(end_of(place.0))).unwrap_or_default()
    }
}
