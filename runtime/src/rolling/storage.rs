//! The RAM that a dispatcher works in.

use super::ledger::{Entry, Prospect};
use super::plan::VehicleId;

/// RAM for a [`Dispatcher`](super::Dispatcher). Firmware uses [`Memory`].
///
/// Its methods are internal, so implement it only within matchplan.
pub trait Storage {
    /// Sets the number of vehicles and places, keeping the entries that remain. Without room for
    /// them it changes nothing, and returns false.
    #[doc(hidden)]
    fn resize(&mut self, vehicles: u16, places: u16) -> bool;

    #[doc(hidden)]
    fn parts(&self) -> Parts<'_>;

    #[doc(hidden)]
    fn parts_mut(&mut self) -> PartsMut<'_>;
}

/// The contents of a [`Storage`].
#[derive(Clone, Copy)]
pub struct Parts<'s> {
    /// The ledger: one for each vehicle.
    pub entries: &'s [Entry],
    /// What follows from each of `entries`.
    pub prospects: &'s [Prospect],
    /// As long as `entries`. It begins with the vehicles on duty, by place and then by time.
    pub queue: &'s [VehicleId],
    /// One for each place.
    pub ranks: &'s [Rank],
}

/// The vehicles on duty that have to do with one place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rank {
    /// Where those that would set out from it end in the queue.
    pub(super) end: u16,
    /// How many are there or bound for it.
    pub(super) bound: u16,
}

/// [`Parts`], to change.
pub struct PartsMut<'s> {
    /// See [`Parts::entries`].
    pub entries: &'s mut [Entry],
    /// See [`Parts::prospects`].
    pub prospects: &'s mut [Prospect],
    /// See [`Parts::queue`].
    pub queue: &'s mut [VehicleId],
    /// See [`Parts::ranks`].
    pub ranks: &'s mut [Rank],
}

/// Room for any plan of up to `VEHICLES` vehicles and `PLACES` places: 118 bytes for each vehicle,
/// and 4 for each place.
#[derive(Clone, Debug, Default)]
pub struct Memory<const VEHICLES: usize, const PLACES: usize> {
    entries: heapless::Vec<Entry, VEHICLES>,
    prospects: heapless::Vec<Prospect, VEHICLES>,
    queue: heapless::Vec<VehicleId, VEHICLES>,
    ranks: heapless::Vec<Rank, PLACES>,
}

impl<const VEHICLES: usize, const PLACES: usize> Memory<VEHICLES, PLACES> {
    /// Empty memory.
    pub const fn new() -> Self {
        use heapless::Vec;
        Self { entries: Vec::new(), prospects: Vec::new(), queue: Vec::new(), ranks: Vec::new() }
    }
}

impl<const VEHICLES: usize, const PLACES: usize> Storage for Memory<VEHICLES, PLACES> {
    fn resize(&mut self, vehicles: u16, places: u16) -> bool {
        let (vehicles, places) = (vehicles.into(), places.into());
        vehicles <= VEHICLES
            && places <= PLACES
            && self.entries.resize_default(vehicles).is_ok()
            && self.queue.resize_default(vehicles).is_ok()
            && self.prospects.resize_default(vehicles).is_ok()
            && self.ranks.resize_default(places).is_ok()
    }

    #[inline]
    fn parts(&self) -> Parts<'_> {
        let Self { entries, prospects, queue, ranks } = self;
        Parts { entries, prospects, queue, ranks }
    }

    #[inline]
    fn parts_mut(&mut self) -> PartsMut<'_> {
        let Self { entries, prospects, queue, ranks } = self;
        PartsMut { entries, prospects, queue, ranks }
    }
}

/// Memory that stays where it is, such as in a `static`, and never passes through the stack.
impl<S: Storage> Storage for &mut S {
    fn resize(&mut self, vehicles: u16, places: u16) -> bool {
        S::resize(self, vehicles, places)
    }

    #[inline]
    fn parts(&self) -> Parts<'_> {
        S::parts(self)
    }

    #[inline]
    fn parts_mut(&mut self) -> PartsMut<'_> {
        S::parts_mut(self)
    }
}
