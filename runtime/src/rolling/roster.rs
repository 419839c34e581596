//! The vehicles on duty, queued by place, so that a request looks only at the places in its reach.
//!
//! ```text
//! queue        | place 0: 7 2 | place 2: 5 0 4 | unused ...
//! ranks' ends    2, 2, 5
//! ```
//!
//! Within a place, the vehicle that is ready first comes first, and of equals the lower number.

use core::cell::Cell;
use core::ops::Range;

use super::ledger::Prospect;
use super::plan::{PlaceId, VehicleId};
use super::sort::sort_by_key;
use super::storage::{Parts, PartsMut, Rank};

impl<'s> Parts<'s> {
    /// The vehicles that would set out from `place`.
    #[inline]
    pub(super) fn queue_at(self, place: PlaceId) -> &'s [VehicleId] {
        self.queue.get(self.span(place)).unwrap_or_default()
    }

    /// Every vehicle on duty.
    #[inline]
    pub(super) fn on_duty(self) -> &'s [VehicleId] {
        self.queue.get(..self.ranks.last().map_or(0, |rank| rank.end.into())).unwrap_or_default()
    }

    #[inline]
    pub(super) fn prospect(self, vehicle: VehicleId) -> Option<&'s Prospect> {
        self.prospects.get(usize::from(vehicle.0))
    }

    /// How many vehicles on duty are at or bound for `place`.
    #[inline]
    pub(super) fn bound_for(self, place: PlaceId) -> u16 {
        self.ranks.get(usize::from(place.0)).map_or(0, |rank| rank.bound)
    }

    #[inline]
    fn span(self, place: PlaceId) -> Range<usize> {
        let end_of = |place: u16| self.ranks.get(usize::from(place)).map_or(0, |it| it.end.into());
        place.0.checked_sub(1).map_or(0, end_of)..end_of(place.0)
    }

    /// The place of `vehicle` were this its prospect, and where in the queue it is or belongs.
    fn position(self, vehicle: VehicleId, own: &Prospect) -> (usize, usize) {
        let is_ahead = |&other: &VehicleId| {
            self.prospect(other).is_some_and(|theirs| (theirs.ready, other) < (own.ready, vehicle))
        };
        let ahead = self.queue_at(own.place).partition_point(is_ahead);
        (own.place.0.into(), self.span(own.place).start + ahead)
    }
}

impl PartsMut<'_> {
    fn read(&self) -> Parts<'_> {
        let Self { entries, prospects, queue, ranks } = self;
        Parts { entries, prospects, queue, ranks }
    }

    /// Puts in order the `on_duty` vehicles with which the queue begins, as their prospects say.
    pub(super) fn queue_afresh(&mut self, on_duty: usize) {
        let Self { prospects, queue, ranks, .. } = self;
        let prospect =
            |vehicle: VehicleId| prospects.get(usize::from(vehicle.0)).copied().unwrap_or_default();
        let queue = part(queue, 0..on_duty);
        sort_by_key(queue, &|vehicle| {
            let Prospect { place, ready, .. } = prospect(vehicle);
            u64::from(place.0) << 48 | u64::from(ready.0) << 16 | u64::from(vehicle.0)
        });
        ranks.fill(Rank::default());
        for &vehicle in &*queue {
            let Prospect { place, bound_for, .. } = prospect(vehicle);
            change(ranks, place, |rank| rank.end += 1);
            change(ranks, bound_for, |rank| rank.bound += 1);
        }
        let mut end = 0;
        for rank in &mut **ranks {
            end += rank.end;
            rank.end = end;
        }
    }

    /// Replaces the prospect of `vehicle`, which was queued or not, and is to be queued or not.
    pub(super) fn requeue(&mut self, vehicle: VehicleId, new: Prospect, [was, is]: [bool; 2]) {
        let parts = self.read();
        let Some(&old) = parts.prospect(vehicle) else { return };
        // A vehicle that is not queued stands, as it were, just past the queue and the last place.
        let outside = (parts.ranks.len(), parts.on_duty().len());
        let (old_place, from) = if was { parts.position(vehicle, &old) } else { outside };
        let (new_place, before) = if is { parts.position(vehicle, &new) } else { outside };

        // Only what lies between its old position and its new one moves.
        if from < before {
            put_last(part(self.queue, from..before), vehicle);
        } else {
            put_first(part(self.queue, before..from + 1), vehicle);
        }
        part(self.ranks, old_place..new_place).iter_mut().for_each(|rank| rank.end -= 1);
        part(self.ranks, new_place..old_place).iter_mut().for_each(|rank| rank.end += 1);
        change(self.ranks, old.bound_for, |rank| rank.bound -= u16::from(was));
        change(self.ranks, new.bound_for, |rank| rank.bound += u16::from(is));
        if let Some(prospect) = self.prospects.get_mut(usize::from(vehicle.0)) {
            *prospect = new;
        }
    }
}

// Cells let a plain loop copy within a slice. The compiler makes that a `memmove`, and unlike
// `copy_within` it has no way to panic.

/// Drops the first of `slots`, moves the others up, and puts `vehicle` behind them.
fn put_last(slots: &mut [VehicleId], vehicle: VehicleId) {
    let slots = Cell::from_mut(slots).as_slice_of_cells();
    if let [_, rest @ ..] = slots
        && let Some(last) = slots.last()
    {
        slots.iter().zip(rest).for_each(|(to, from)| to.set(from.get()));
        last.set(vehicle);
    }
}

/// Drops the last of `slots`, moves the others back, and puts `vehicle` before them.
fn put_first(slots: &mut [VehicleId], vehicle: VehicleId) {
    let slots = Cell::from_mut(slots).as_slice_of_cells();
    if let [first, rest @ ..] = slots {
        rest.iter().zip(slots).rev().for_each(|(to, from)| to.set(from.get()));
        first.set(vehicle);
    }
}

fn change(ranks: &mut [Rank], place: PlaceId, change: impl FnOnce(&mut Rank)) {
    ranks.get_mut(usize::from(place.0)).map(change);
}

/// Nothing if the range runs backward.
fn part<T>(all: &mut [T], range: Range<usize>) -> &mut [T] {
    all.get_mut(range).unwrap_or_default()
}
