//! A dispatcher's memory, in words that C owns:
//!
//! ```text
//! | an entry for each vehicle | as many prospects | the queue, as long | a rank for each place | unused |
//! ```
//!
//! The entries come first, so that they stay where they are under a plan of another size.

use core::ptr::NonNull;
use core::slice::{from_raw_parts, from_raw_parts_mut};

use matchplan_runtime::rolling::internals::{Entry, Parts, PartsMut, Prospect, Rank};
use matchplan_runtime::rolling::{Storage, VehicleId};

const VEHICLE_BYTES: usize = size_of::<Entry>() + size_of::<Prospect>() + size_of::<VehicleId>();
const PLACE_BYTES: usize = size_of::<Rank>();
// `MATCHPLAN_ROLLING_WORDS` is compiled into firmware, and holds these numbers.
const _: () = assert!(VEHICLE_BYTES == 118 && PLACE_BYTES == 4);
// Each part ends where the next may begin.
const _: () = assert!(
    align_of::<Entry>() == 4
        && align_of::<Prospect>() == 4
        && align_of::<Rank>() <= align_of::<VehicleId>()
);

/// A clone has the same words, so only one of the two may be used.
#[derive(Clone)]
pub(crate) struct Words {
    start: NonNull<Entry>,
    room: usize,
    vehicles: u16,
    places: u16,
}

impl Words {
    pub(super) fn needed(vehicles: u16, places: u16) -> usize {
        (usize::from(vehicles) * VEHICLE_BYTES + usize::from(places) * PLACE_BYTES).div_ceil(4)
    }

    /// # Safety
    /// The words must be writable, and used by nothing else for as long as this lives.
    pub(super) unsafe fn new(words: NonNull<[u32]>) -> Self {
        Self { start: words.cast(), room: words.len(), vehicles: 0, places: 0 }
    }

    fn starts(&self) -> (*mut Entry, *mut Prospect, *mut VehicleId, *mut Rank) {
        let (entries, vehicles) = (self.start.as_ptr(), self.vehicles.into());
        let prospects = entries.wrapping_add(vehicles).cast::<Prospect>();
        let queue = prospects.wrapping_add(vehicles).cast::<VehicleId>();
        (entries, prospects, queue, queue.wrapping_add(vehicles).cast())
    }
}

/// Writes the default value to each of these `indices` from `start`.
unsafe fn clear<T: Default>(start: *mut T, indices: core::ops::Range<u16>) {
    // SAFETY: the caller has room for them.
    indices.for_each(|index| unsafe { start.add(index.into()).write(T::default()) });
}

impl Storage for Words {
    fn resize(&mut self, vehicles: u16, places: u16) -> bool {
        if Self::needed(vehicles, places) > self.room {
            return false;
        }
        let added = self.vehicles..vehicles;
        (self.vehicles, self.places) = (vehicles, places);
        let (entries, prospects, queue, ranks) = self.starts();
        // SAFETY: all four parts fit, and each is aligned.
        unsafe {
            clear(entries, added);
            clear(prospects, 0..vehicles);
            clear(queue, 0..vehicles);
            clear(ranks, 0..places);
        }
        true
    }

    #[inline]
    fn parts(&self) -> Parts<'_> {
        let (entries, prospects, queue, ranks) = self.starts();
        // SAFETY: `resize` has filled the parts.
        unsafe {
            Parts {
                entries: from_raw_parts(entries, self.vehicles.into()),
                prospects: from_raw_parts(prospects, self.vehicles.into()),
                queue: from_raw_parts(queue, self.vehicles.into()),
                ranks: from_raw_parts(ranks, self.places.into()),
            }
        }
    }

    #[inline]
    fn parts_mut(&mut self) -> PartsMut<'_> {
        let (entries, prospects, queue, ranks) = self.starts();
        // SAFETY: `resize` has filled the parts, and they do not overlap.
        unsafe {
            PartsMut {
                entries: from_raw_parts_mut(entries, self.vehicles.into()),
                prospects: from_raw_parts_mut(prospects, self.vehicles.into()),
                queue: from_raw_parts_mut(queue, self.vehicles.into()),
                ranks: from_raw_parts_mut(ranks, self.places.into()),
            }
        }
    }
}
