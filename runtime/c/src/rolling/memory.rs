//! A dispatcher's memory, in words that C owns:
//!
//! ```text
//! | an entry for each vehicle | the queue, as long | a queue's end for each place | unused |
//! ```
//!
//! The entries come first, so that they stay where they are under a plan of another size.

use core::ptr::NonNull;
use core::slice::{from_raw_parts, from_raw_parts_mut};

use matchplan_runtime::rolling::internals::{Entry, Parts, PartsMut};
use matchplan_runtime::rolling::{Storage, VehicleId};

const VEHICLE_BYTES: usize = size_of::<Entry>() + size_of::<VehicleId>();
const PLACE_BYTES: usize = size_of::<u16>();
// `MATCHPLAN_ROLLING_WORDS` is compiled into firmware, and holds these numbers.
const _: () = assert!(VEHICLE_BYTES == 26 && PLACE_BYTES == 2 && align_of::<Entry>() <= 4);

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

    fn starts(&self) -> (*mut Entry, *mut VehicleId, *mut u16) {
        let (entries, vehicles) = (self.start.as_ptr(), self.vehicles.into());
        let queue = entries.wrapping_add(vehicles).cast::<VehicleId>();
        (entries, queue, queue.wrapping_add(vehicles).cast())
    }
}

impl Storage for Words {
    fn resize(&mut self, vehicles: u16, places: u16) -> bool {
        if Self::needed(vehicles, places) > self.room {
            return false;
        }
        let added = usize::from(self.vehicles)..usize::from(vehicles);
        (self.vehicles, self.places) = (vehicles, places);
        let (entries, queue, queue_ends) = self.starts();
        // SAFETY: all three parts fit, and each is aligned.
        unsafe {
            added.for_each(|index| entries.add(index).write(Entry::default()));
            queue.write_bytes(0, vehicles.into());
            queue_ends.write_bytes(0, places.into());
        }
        true
    }

    #[inline]
    fn parts(&self) -> Parts<'_> {
        let (entries, queue, queue_ends) = self.starts();
        // SAFETY: `resize` has filled the parts.
        unsafe {
            Parts {
                entries: from_raw_parts(entries, self.vehicles.into()),
                queue: from_raw_parts(queue, self.vehicles.into()),
                queue_ends: from_raw_parts(queue_ends, self.places.into()),
            }
        }
    }

    #[inline]
    fn parts_mut(&mut self) -> PartsMut<'_> {
        let (entries, queue, queue_ends) = self.starts();
        // SAFETY: `resize` has filled the parts, and they do not overlap.
        unsafe {
            PartsMut {
                entries: from_raw_parts_mut(entries, self.vehicles.into()),
                queue: from_raw_parts_mut(queue, self.vehicles.into()),
                queue_ends: from_raw_parts_mut(queue_ends, self.places.into()),
            }
        }
    }
}
