//! Handing the ledger to another plan, by the keys of vehicles and places.

use super::calls::{Error, Unmatched};
use super::dispatcher::Dispatcher;
use super::ledger::Entry;
use super::plan::{PlaceId, Plan, VehicleId};
use super::storage::{PartsMut, Storage};

/// In an entry that is being taken over: the plan lacks its place.
const LOST_PLACE: PlaceId = PlaceId(u16::MAX);
/// An entry that nothing has been taken over into.
pub(crate) fn vacant() -> Entry {
    Entry { place: PlaceId(u16::MAX - 1), ..Entry::default() }
}
/// Where the entry of a vehicle goes that the plan lacks.
const NOWHERE: VehicleId = VehicleId(u16::MAX);

impl Plan<'_> {
    pub(crate) fn vehicle_key(&self, vehicle: VehicleId) -> u32 {
        self.body.vehicles.get(usize::from(vehicle.0)).map_or(0, |record| record.key.get())
    }

    pub(crate) fn place_key(&self, place: PlaceId) -> u32 {
        self.body.places.get(usize::from(place.0)).map_or(0, |record| record.key.get())
    }

    /// The place with `key`, or a stand-in that [`settle`] replaces.
    pub(crate) fn place_or_lost(&self, key: u32) -> PlaceId {
        self.place_with_key(key).unwrap_or(LOST_PLACE)
    }
}

impl<S: Storage> Dispatcher<'_, S> {
    /// Checks that the memory has room for `plan`, and leaves it as it was.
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

/// Reorders the ledger of `old` for `new`, in place. `storage` has room for the larger fleet.
pub(super) fn reorder(
    storage: &mut impl Storage,
    [old, new]: [&Plan<'_>; 2],
    unmatched: &mut dyn FnMut(Unmatched),
) {
    // The queue is rebuilt afterwards, so meanwhile it can say where each entry goes.
    let PartsMut { entries, queue: targets, .. } = storage.parts_mut();
    targets.fill(NOWHERE);
    for ((vehicle, entry), target) in (0..old.vehicles()).zip(&mut *entries).zip(&mut *targets) {
        let key = old.vehicle_key(VehicleId(vehicle));
        entry.place = new.place_or_lost(old.place_key(entry.place));
        match new.vehicle_with_key(key) {
            Some(vehicle) => *target = vehicle,
            None => unmatched(Unmatched::Removed { key }),
        }
    }
    // Each swap puts one entry where it belongs for good.
    for slot in 0..entries.len() {
        while let Some(&target) = targets.get(slot)
            && let pair = [slot, target.0.into()]
            && let Ok([here, there]) = targets.get_disjoint_mut(pair)
            && *there != target
            && let Ok([entry, other]) = entries.get_disjoint_mut(pair)
        {
            core::mem::swap(here, there);
            core::mem::swap(entry, other);
        }
    }
    for (slot, (entry, target)) in entries.iter_mut().zip(targets).enumerate() {
        if usize::from(target.0) != slot {
            *entry = vacant();
        }
    }
}

/// Puts at its stand each vehicle that is new, or whose place is lost.
pub(crate) fn settle(entries: &mut [Entry], plan: &Plan<'_>, unmatched: &mut dyn FnMut(Unmatched)) {
    for (vehicle, entry) in (0..plan.vehicles()).map(VehicleId).zip(entries) {
        if entry.place.0 >= plan.places() {
            let is_lost = entry.place == LOST_PLACE;
            unmatched(if is_lost {
                Unmatched::Displaced(vehicle)
            } else {
                Unmatched::Added(vehicle)
            });
            entry.place = plan.stand(vehicle).unwrap_or_default();
        }
    }
}
