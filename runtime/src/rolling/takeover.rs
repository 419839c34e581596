//! Handing the ledger to another plan, by the keys of vehicles and places.
//!
//! The queue, the ranks and the prospects are rebuilt afterwards, so meanwhile they are scratch space.

use super::answers::{Error, Unmatched};
use super::dispatcher::Dispatcher;
use super::ledger::{Entry, Prospect};
use super::plan::{PlaceId, Plan, VehicleId};
use super::sort::sort_by_key;
use super::storage::{PartsMut, Rank, Storage};

/// In an entry that is being taken over: the plan lacks this place.
const LOST_PLACE: PlaceId = PlaceId(u16::MAX);
/// The place of an entry that nothing has been taken over into.
const VACANT: PlaceId = PlaceId(u16::MAX - 1);
/// Where the entry of a vehicle goes that the plan lacks.
const NOWHERE: u16 = u16::MAX;

/// An entry that nothing has been taken over into.
pub(crate) fn vacant() -> Entry {
    Entry::at(VACANT)
}

impl Plan<'_> {
    pub(crate) fn vehicle_key(&self, vehicle: VehicleId) -> u32 {
        self.body.vehicles.get(usize::from(vehicle.0)).map_or(0, |record| record.key.get())
    }

    pub(crate) fn place_key(&self, place: PlaceId) -> u32 {
        self.body.places.get(usize::from(place.0)).map_or(0, |record| record.key.get())
    }
}

/// A plan's vehicles and places in the order of their keys, for binary search.
#[derive(Clone, Copy)]
pub(crate) struct Directory<'d> {
    plan: &'d Plan<'d>,
    vehicles: &'d [VehicleId],
    /// Each `end` is the number of a place.
    places: &'d [Rank],
}

impl<'d> Directory<'d> {
    /// Writes over `queue` and `ranks`, which have room for the plan.
    pub(crate) fn new(
        plan: &'d Plan<'d>,
        queue: &'d mut [VehicleId],
        ranks: &'d mut [Rank],
    ) -> Self {
        let order = |key: u32, number: u16| u64::from(key) << 16 | u64::from(number);
        let vehicles = queue.get_mut(..plan.vehicles().into()).unwrap_or_default();
        (0..).zip(&mut *vehicles).for_each(|(number, slot)| *slot = VehicleId(number));
        sort_by_key(vehicles, &|vehicle| order(plan.vehicle_key(vehicle), vehicle.0));
        (0..).zip(&mut *ranks).for_each(|(number, rank)| rank.end = number);
        sort_by_key(ranks, &|rank| order(plan.place_key(PlaceId(rank.end)), rank.end));
        Self { plan, vehicles, places: ranks }
    }

    pub(crate) fn vehicle(&self, key: u32) -> Option<VehicleId> {
        let before = self.vehicles.partition_point(|&vehicle| self.plan.vehicle_key(vehicle) < key);
        self.vehicles.get(before).copied().filter(|&vehicle| self.plan.vehicle_key(vehicle) == key)
    }

    /// The place with `key`, or a stand-in that [`settle`] replaces.
    pub(crate) fn place_or_lost(&self, key: u32) -> PlaceId {
        let before =
            self.places.partition_point(|rank| self.plan.place_key(PlaceId(rank.end)) < key);
        let found = self.places.get(before).map(|rank| PlaceId(rank.end));
        found.filter(|&place| self.plan.place_key(place) == key).unwrap_or(LOST_PLACE)
    }
}

impl<'a, S: Storage> Dispatcher<'a, S> {
    /// Goes on under `plan`, which takes over the ledger by the ids of vehicles and places.
    ///
    /// `unmatched` hears of each that the plans do not share. From here on, every [`VehicleId`] and
    /// [`PlaceId`] is one of the new plan.
    pub fn switch_plan(
        &mut self,
        plan: Plan<'a>,
        mut unmatched: impl FnMut(Unmatched),
    ) -> Result<(), Error> {
        self.check_memory(&plan)?;
        let (old, now) = (*self.plan(), self.fleet.now());
        self.fleet.rewrite(plan, now, |storage| {
            storage.resize(plan.vehicles().max(old.vehicles()), plan.places());
            reorder(storage.parts_mut(), [&old, &plan], &mut unmatched);
            storage.resize(plan.vehicles(), plan.places());
            settle(storage.parts_mut().entries, &plan, &mut unmatched);
        });
        Ok(())
    }

    /// Checks that the memory has room for `plan`, and leaves the ledger as it was.
    pub(crate) fn check_memory(&mut self, plan: &Plan<'_>) -> Result<(), Error> {
        let (old, now) = (*self.plan(), self.fleet.now());
        let (vehicles, places) = (plan.vehicles(), plan.places());
        let fits = self.fleet.rewrite(old, now, |storage| {
            let fits = storage.resize(vehicles.max(old.vehicles()), places);
            storage.resize(old.vehicles(), old.places()) && fits
        });
        if fits { Ok(()) } else { Err(Error::MemoryTooSmall { vehicles, places }) }
    }
}

/// Reorders the ledger of `old` for `new`, in place. `parts` have room for the larger fleet.
fn reorder(parts: PartsMut<'_>, [old, new]: [&Plan<'_>; 2], unmatched: &mut dyn FnMut(Unmatched)) {
    // Each prospect's place stands for the position that its entry goes to.
    let PartsMut { entries, prospects: targets, queue, ranks } = parts;
    let target = |prospect: &Prospect| usize::from(prospect.place.0);
    let directory = Directory::new(new, queue, ranks);
    targets.iter_mut().for_each(|target| target.place.0 = NOWHERE);
    for ((vehicle, entry), target) in (0..old.vehicles()).zip(&mut *entries).zip(&mut *targets) {
        let key = old.vehicle_key(VehicleId(vehicle));
        for place in entry.places_mut() {
            *place = directory.place_or_lost(old.place_key(*place));
        }
        match directory.vehicle(key) {
            Some(vehicle) => target.place.0 = vehicle.0,
            None => unmatched(Unmatched::Removed { key }),
        }
    }
    // Each swap puts one entry where it belongs for good.
    for slot in 0..entries.len() {
        while let Some(goal) = targets.get(slot).map(target)
            && let Ok([here, there]) = targets.get_disjoint_mut([slot, goal])
            && target(there) != goal
            && let Ok([entry, other]) = entries.get_disjoint_mut([slot, goal])
        {
            core::mem::swap(&mut here.place, &mut there.place);
            core::mem::swap(entry, other);
        }
    }
    for (slot, (entry, prospect)) in entries.iter_mut().zip(targets).enumerate() {
        if target(prospect) != slot {
            *entry = vacant();
        }
    }
}

/// Puts each new vehicle at its stand, and lets the stand take the part of each lost place.
pub(crate) fn settle(entries: &mut [Entry], plan: &Plan<'_>, unmatched: &mut dyn FnMut(Unmatched)) {
    for (vehicle, entry) in (0..plan.vehicles()).map(VehicleId).zip(entries) {
        match entry.open_tasks().next_back().map_or(entry.place, |task| task.destination) {
            LOST_PLACE => unmatched(Unmatched::Displaced(vehicle)),
            VACANT => unmatched(Unmatched::Added(vehicle)),
            _ => {}
        }
        for place in entry.places_mut().filter(|place| place.0 >= plan.places()) {
            *place = plan.stand(vehicle).unwrap_or_default();
        }
    }
}
