//! The instance as tuning sees it: one *slot* for each edge and copy, and values near 1.

use std::ops::Range;

use crate::error::Result;
use crate::instance::Instance;
use crate::instance::supply::Supply;
use crate::limits;

pub(super) struct Market<'a> {
    pub(super) instance: &'a Instance,
    pub(super) supply: Supply,
    /// What a value of 1 here is in the instance's unit.
    pub(super) unit: f64,
    /// The value of each edge. Single precision doubles the days in a vector.
    pub(super) value: Vec<f32>,
    pub(super) unit_starts: Vec<u32>,
    slot_starts: Vec<u32>,
}

impl<'a> Market<'a> {
    pub(super) fn new(instance: &'a Instance, upper_bound: f64) -> Result<Self> {
        let capacity = |edge| instance.resources[instance.resource_of(edge)].capacity;
        let edges = 0..instance.edge_count();
        limits::UNIT_EDGES.check(edges.clone().map(|edge| capacity(edge) as usize).sum())?;
        let ends = edges.scan(0, |slots, edge| {
            *slots += capacity(edge);
            Some(*slots)
        });
        let unit = if upper_bound > 1e-200 { upper_bound / instance.units() as f64 } else { 1.0 };
        Ok(Self {
            instance,
            supply: Supply::of(instance),
            unit,
            value: instance.value.iter().map(|value| (value / unit).min(1e30) as f32).collect(),
            unit_starts: instance.unit_starts(),
            slot_starts: std::iter::once(0).chain(ends).collect(),
        })
    }

    pub(super) fn slots(&self) -> usize {
        self.slot_starts[self.instance.edge_count()] as usize
    }

    pub(super) fn units(&self) -> usize {
        self.unit_starts[self.instance.resources.len()] as usize
    }

    #[inline]
    pub(super) fn slots_of(&self, edge: usize) -> Range<usize> {
        self.slot_starts[edge] as usize..self.slot_starts[edge + 1] as usize
    }

    /// The slot and the unit of each copy on `edge`.
    #[inline]
    pub(super) fn copies(&self, edge: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.slots_of(edge).zip(self.unit_starts[self.instance.resource_of(edge)] as usize..)
    }

    /// The slot at which the unit booked in `slot` of `edge` enters again.
    #[inline]
    pub(super) fn back(&self, edge: usize, slot: usize) -> Option<usize> {
        Some(self.slots_of(self.supply.back(edge)?).start + slot - self.slots_of(edge).start)
    }

    /// The slot at which each unit that starts the day busy enters.
    pub(super) fn late_slots(&self) -> impl Iterator<Item = usize> {
        self.supply.latecomers.iter().map(|&(edge, unit)| {
            let first_unit = self.unit_starts[self.instance.resource_of(edge as usize)];
            self.slots_of(edge as usize).start + (unit - first_unit) as usize
        })
    }

    /// A zero for each slot where units return, and nothing otherwise.
    pub(super) fn per_slot_if_returns<T: Clone + Default>(&self) -> Vec<T> {
        vec![T::default(); if self.instance.has_returns() { self.slots() } else { 0 }]
    }
}
