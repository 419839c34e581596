//! A dispatcher's memory on the host.

use matchplan_runtime::rolling::internals::{Entry, Parts, PartsMut, Prospect, Rank};
use matchplan_runtime::rolling::{Storage, VehicleId};

/// Room for a plan of any size.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heap {
    entries: Vec<Entry>,
    prospects: Vec<Prospect>,
    queue: Vec<VehicleId>,
    ranks: Vec<Rank>,
}

impl Storage for Heap {
    fn resize(&mut self, vehicles: u16, places: u16) -> bool {
        self.entries.resize(vehicles.into(), Entry::default());
        self.prospects.resize(vehicles.into(), Prospect::default());
        self.queue.resize(vehicles.into(), VehicleId::default());
        self.ranks.resize(places.into(), Rank::default());
        true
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
