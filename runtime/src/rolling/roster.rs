//! The vehicles on duty, queued by place, so that a request looks only at the places in its reach.
//!
//! ```text
//! queue       | place 0: 7 2 | place 2: 5 0 4 | unused ...
//! queue_ends    2, 2, 5
//! ```
//!
//! Within a place, the vehicle that is free first comes first, and of equals the lower number.

use core::ops::Range;

use super::ledger::Entry;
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

    /// The place of `vehicle` were this its entry, and where in the queue it is or belongs.
    fn position(self, vehicle: VehicleId, entry: &Entry) -> (usize, usize) {
        let is_ahead = |&other: &VehicleId| {
            let theirs = self.entries.get(usize::from(other.0));
            theirs.is_some_and(|theirs| (theirs.free_at, other) < (entry.free_at, vehicle))
        };
        let ahead = self.queue_at(entry.place).partition_point(is_ahead);
        (entry.place.0.into(), self.span(entry.place).start + ahead)
    }
}

impl PartsMut<'_> {
    fn read(&self) -> Parts<'_> {
        Parts { entries: self.entries, queue: self.queue, queue_ends: self.queue_ends }
    }

    /// Queues `vehicle`, which is not queued, as its entry says.
    pub(super) fn enqueue(&mut self, vehicle: VehicleId) {
        if let Some(&entry) = self.entries.get(usize::from(vehicle.0)) {
            self.replace(vehicle, entry, [false, true]);
        }
    }

    /// Replaces the entry of `vehicle`, which was queued or not, and is to be queued or not.
    pub(super) fn replace(&mut self, vehicle: VehicleId, entry: Entry, [was, is]: [bool; 2]) {
        let (parts, index) = (self.read(), usize::from(vehicle.0));
        let Some(old) = parts.entries.get(index) else { return };
        // A vehicle that is not queued stands, as it were, just past the queue and the last place.
        let outside = (parts.queue_ends.len(), parts.on_duty().len());
        let (old_place, from) = if was { parts.position(vehicle, old) } else { outside };
        let (new_place, before) = if is { parts.position(vehicle, &entry) } else { outside };

        // Only what lies between its old position and its new one moves.
        let mut carried = vehicle;
        let shift = |slot: &mut VehicleId| carried = core::mem::replace(slot, carried);
        if from < before {
            part(self.queue, from..before).iter_mut().rev().for_each(shift);
        } else {
            part(self.queue, before..from + 1).iter_mut().for_each(shift);
        }
        part(self.queue_ends, old_place..new_place).iter_mut().for_each(|end| *end -= 1);
        part(self.queue_ends, new_place..old_place).iter_mut().for_each(|end| *end += 1);
        if let Some(line) = self.entries.get_mut(index) {
            *line = entry;
        }
    }
}

/// Nothing if the range runs backward.
fn part<T>(all: &mut [T], range: Range<usize>) -> &mut [T] {
    all.get_mut(range).unwrap_or_default()
}
