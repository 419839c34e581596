//! The forecast's values, for firmware that names each request and brings no values of its own.
//!
//! A request's *list* is its resources with their values. A *slot* of the plan's format says where
//! the list of one request lies. All steps share one table of slots, in which a request is at its
//! step's *base* plus its own number, so the runtime finds it without searching. Steps get
//! different bases, and fill each other's holes. Equal lists and equal steps are stored once.

use std::num::NonZeroU32;

use foldhash::{HashMap, HashSet};
use matchplan_shared::format::day::records::prices::{Edge, Slot, VACANT};
use xxhash_rust::xxh3::Xxh3;

use super::tick_size;
use crate::day::instance::Instance;
use crate::ticks::Ticks;

/// The base of a step without requests. Adding any request's number stays outside the table.
const NO_SLOTS: u32 = 1 << 31;
/// How far back from the end of the table holes are looked for.
const SEARCH: usize = 256;

#[derive(Default)]
pub(super) struct ValueLists {
    bases: Vec<u32>,
    slots: Vec<Slot>,
    edges: Vec<Edge>,
    /// The busy time of each edge, with 0 for the rest of the day. Empty unless units return.
    busy: Vec<u32>,
}

/// At 128 bits, equal hashes can stand for equal content, and the content need not be kept twice.
fn hash(words: impl IntoIterator<Item = u32>) -> u128 {
    let mut hasher = Xxh3::new();
    words.into_iter().for_each(|word| hasher.update(&word.to_le_bytes()));
    hasher.digest128()
}

impl ValueLists {
    pub(super) fn of(instance: &Instance, ticks: Ticks, highest_price: f64) -> Self {
        let mut lists = Self::default();
        let mut known_lists: HashMap<u128, u32> = HashMap::default();
        let mut known_steps: HashMap<u128, u32> = HashMap::default();
        let mut used_bases = HashSet::default();
        for step in 0..instance.steps() {
            let mut slots: Vec<Slot> = Vec::new();
            for demand in instance.demands_of(step).filter(|&d| !instance.edges_of(d).is_empty()) {
                let edges = instance.edges_of(demand);
                let resources = &instance.edge_resource[edges.clone()];
                let amounts =
                    tick_size::amounts(&instance.value[edges.clone()], ticks, highest_price);
                let busy = edges.filter(|_| instance.has_returns());
                let busy = busy.map(|edge| instance.busy(edge).map_or(0, NonZeroU32::get));
                let content = hash(resources.iter().chain(&amounts).copied().chain(busy.clone()));
                let start = *known_lists.entry(content).or_insert_with(|| {
                    lists.busy.extend(busy);
                    lists.edges.extend(resources.iter().zip(&amounts).map(|(&r, &a)| [r, a]));
                    (lists.edges.len() - amounts.len()) as u32
                });
                slots.push([instance.demand_request[demand], start, start + amounts.len() as u32]);
            }
            slots.sort_unstable();
            let known = known_steps.entry(hash(slots.as_flattened().iter().copied()));
            let base = *known.or_insert_with(|| lists.place(&slots, &mut used_bases));
            lists.bases.push(base);
        }
        lists
    }

    /// Puts a step's sorted `slots` at the first unused base where all of them fit.
    fn place(&mut self, slots: &[Slot], used_bases: &mut HashSet<u32>) -> u32 {
        let (Some(&[lowest, ..]), Some(&[highest, ..])) = (slots.first(), slots.last()) else {
            return NO_SLOTS;
        };
        let span = (highest - lowest) as usize;
        let index = |base: u32, request: u32| base.wrapping_add(request) as usize;
        let is_vacant = |at: usize| self.slots.get(at).is_none_or(|slot| slot[0] == VACANT);
        let mut base = (self.slots.len().saturating_sub(span + SEARCH) as u32).wrapping_sub(lowest);
        while !slots.iter().all(|slot| is_vacant(index(base, slot[0]))) || !used_bases.insert(base)
        {
            base = base.wrapping_add(1);
        }
        self.slots.resize(self.slots.len().max(index(base, highest) + 1), [VACANT, 0, 0]);
        slots.iter().for_each(|&slot| self.slots[index(base, slot[0])] = slot);
        base
    }

    /// The numbers of bases, slots and edges.
    pub(super) fn counts(&self) -> [u32; 3] {
        [self.bases.len(), self.slots.len(), self.edges.len()].map(|count| count as u32)
    }

    pub(super) fn write(&self, words: &mut Vec<u32>) {
        for table in [&self.bases, self.slots.as_flattened(), self.edges.as_flattened(), &self.busy]
        {
            words.extend(table);
        }
    }
}
