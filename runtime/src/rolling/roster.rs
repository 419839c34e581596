//! The vehicles on duty, queued by place, so that a request looks only at the places in its reach.
//!
//! ```text
//! queue       | place 0: 7 2 | place 2: 5 0 4 | unused ...
//! queue_ends    2, 2, 5
//! ```
//!
//! Within a place, the vehicle that is free first comes first, and of equals the lower number.

use core::ops::Range;

use super::plan::{PlaceId, VehicleId};
use super::storage::{Parts, PartsMut};

impl<'s> Parts<'s> {
    /// The vehicles at or bound for `place`.
    #[inline]
    pub(super) fn queue_at(self, place: PlaceId) -> &'s [VehicleId] {
        self.queue.get(self.span(place)).unwrap_or_default()
    }

    /// Every vehicle on duty.
    pub(super) fn on_duty(self) -> &'s [VehicleId] {
        self.queue.get(..self.queue_ends.last().map_or(0, |&end| end.into())).unwrap_or_default()
    }

    #[inline]
    fn span(self, place: PlaceId) -> Range<usize> {
        let end_of = |place: u16| self.queue_ends.get(usize::from(place)).map_or(0, |&e| e.into());
        place.0.checked_sub(1).map_or(0, end_of)..end_of(place.0)
    }

    /// The place of `vehicle`, and where in the queue it is or belongs.
    fn position(self, vehicle: VehicleId) -> Option<(PlaceId, usize)> {
        let entry = |vehicle: VehicleId| self.entries.get(usize::from(vehicle.0));
        let (place, free_at) = entry(vehicle).map(|entry| (entry.place, entry.free_at))?;
        let is_ahead = |&other: &VehicleId| {
            entry(other).is_some_and(|entry| (entry.free_at, other) < (free_at, vehicle))
        };
        Some((place, self.span(place).start + self.queue_at(place).partition_point(is_ahead)))
    }
}

impl PartsMut<'_> {
    fn read(&self) -> Parts<'_> {
        Parts { entries: self.entries, queue: self.queue, queue_ends: self.queue_ends }
    }

    /// Queues `vehicle`, which is not queued, as its entry says.
    pub(super) fn enqueue(&mut self, vehicle: VehicleId) {
        let (length, position) = (self.read().on_duty().len(), self.read().position(vehicle));
        if let Some((place, position)) = position
            && let Some(behind) = self.queue.get_mut(position..length + 1)
        {
            let mut carried = vehicle;
            behind.iter_mut().for_each(|slot| carried = core::mem::replace(slot, carried));
            self.ends_from(place).iter_mut().for_each(|end| *end += 1);
        }
    }

    /// Takes `vehicle` out, which is queued as its entry says.
    pub(super) fn dequeue(&mut self, vehicle: VehicleId) {
        let (length, position) = (self.read().on_duty().len(), self.read().position(vehicle));
        if let Some((place, position)) = position
            && let Some(behind) = self.queue.get_mut(position..length)
        {
            let mut carried = vehicle;
            behind.iter_mut().rev().for_each(|slot| carried = core::mem::replace(slot, carried));
            self.ends_from(place).iter_mut().for_each(|end| *end -= 1);
        }
    }

    fn ends_from(&mut self, place: PlaceId) -> &mut [u16] {
        self.queue_ends.get_mut(usize::from(place.0)..).unwrap_or_default()
    }
}
