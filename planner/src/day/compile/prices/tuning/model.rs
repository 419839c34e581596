//! The instance as tuning sees it: its pairings numbered in one range, and values near 1.
//!
//! A pairing is an edge with one unit of its resource. Most of tuning's arrays have an entry for
//! each.

use std::ops::Range;

use crate::day::instance::Instance;
use crate::day::instance::supply::Supply;
use crate::error::Result;
use crate::limits;

pub(crate) struct Model<'a> {
    pub(crate) instance: &'a Instance,
    supply: Supply,
    /// What a value of 1 here is in the instance's unit.
    pub(crate) value_unit: f64,
    /// The value of each edge. Single precision doubles the days in a vector.
    pub(crate) value: Vec<f32>,
    /// The first unit of each resource, and the first pairing of each edge.
    unit_starts: Vec<u32>,
    pairing_starts: Vec<u32>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(instance: &'a Instance, upper_bound: f64) -> Result<Self> {
        let capacity = |edge| instance.resources[instance.resource_of(edge)].capacity;
        let edges = 0..instance.edge_count();
        limits::UNIT_EDGES.check(edges.clone().map(|edge| capacity(edge) as usize).sum())?;
        let ends = edges.scan(0, |pairings, edge| {
            *pairings += capacity(edge);
            Some(*pairings)
        });
        let value_unit =
            if upper_bound > 1e-200 { upper_bound / instance.units() as f64 } else { 1.0 };
        Ok(Self {
            instance,
            supply: Supply::of(instance),
            value_unit,
            value: instance
                .value
                .iter()
                .map(|value| (value / value_unit).min(1e30) as f32)
                .collect(),
            unit_starts: instance.unit_starts(),
            pairing_starts: std::iter::once(0).chain(ends).collect(),
        })
    }

    /// The number of pairings.
    pub(crate) fn pairings(&self) -> usize {
        self.pairing_starts[self.instance.edge_count()] as usize
    }

    pub(crate) fn units(&self) -> usize {
        self.unit_starts[self.instance.resources.len()] as usize
    }

    #[inline]
    pub(super) fn pairings_of(&self, edge: usize) -> Range<usize> {
        self.pairing_starts[edge] as usize..self.pairing_starts[edge + 1] as usize
    }

    /// Each pairing of `edge`, with its unit.
    #[inline]
    pub(crate) fn pairings_and_units(
        &self,
        edge: usize,
    ) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.pairings_of(edge).zip(self.unit_starts[self.instance.resource_of(edge)] as usize..)
    }

    /// The first pairing at which a unit is free again after `pairing` of `edge` books it.
    #[inline]
    pub(super) fn back(&self, edge: usize, pairing: usize) -> Option<usize> {
        Some(
            self.pairings_of(self.supply.back(edge)?).start + pairing
                - self.pairings_of(edge).start,
        )
    }

    /// For each unit that starts the day busy, the first pairing at which it is free.
    pub(super) fn late_pairings(&self) -> impl Iterator<Item = usize> {
        self.supply.latecomers.iter().map(|&(edge, unit)| {
            let first_unit = self.unit_starts[self.instance.resource_of(edge as usize)];
            self.pairings_of(edge as usize).start + (unit - first_unit) as usize
        })
    }

    /// A zero for each pairing where units return, and nothing otherwise.
    pub(super) fn per_pairing_if_returns<T: Clone + Default>(&self) -> Vec<T> {
        vec![T::default(); if self.instance.has_returns() { self.pairings() } else { 0 }]
    }
}
