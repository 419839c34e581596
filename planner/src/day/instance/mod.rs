//! The problem to plan for: resources, steps, the requests that may arrive, and their values.
//!
//! ```text
//! step ──→ demands ──→ edges
//! ```
//!
//! A *demand* is one request in one step. Each level is a flat array, and owns a range of the next.

mod builder;
mod commitments;
mod fingerprint;
mod from_csv;
mod from_json;
mod json_syntax;
pub(crate) mod supply;
pub(crate) mod to_json;

use std::num::NonZeroU32;
use std::ops::Range;
use std::path::Path;

pub use builder::{Edge, InstanceBuilder, Resource};
pub(crate) use commitments::Commitments;
use matchplan_runtime::Clock;

use crate::error::{Result, refuse};
use crate::files::{read_file, text};
use crate::monitor::{Monitor, Silent};

/// A validated demand forecast. Read one with [`Instance::read`], or use an [`InstanceBuilder`].
///
/// It keeps only the edges that could be worth taking: those of positive value, within a shift.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) resources: Vec<Resource>,
    pub(crate) step_ids: Vec<String>,
    pub(crate) request_ids: Vec<String>,
    pub(crate) clock: Option<Clock>,
    /// The settings of `fit`, which mean nothing to this stage.
    pub(crate) fit: Option<serde_json::Value>,
    pub(crate) commitments: Option<Commitments>,
    step_starts: Vec<u32>,
    pub(crate) demand_request: Vec<u32>,
    pub(crate) probability: Vec<f64>,
    demand_starts: Vec<u32>,
    /// Rising within a demand, so that results do not depend on the order in a file.
    pub(crate) edge_resource: Vec<u32>,
    pub(crate) value: Vec<f64>,
    /// Empty unless some resource returns.
    busy: Vec<Option<NonZeroU32>>,
}

/// An edge of an [`Instance`], by its ids.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedEdge<'a> {
    /// The step's id.
    pub step: &'a str,
    /// The request's id.
    pub request: &'a str,
    /// The resource's id.
    pub resource: &'a str,
    /// The probability that the request arrives in the step.
    pub probability: f64,
    /// What the resource earns from it.
    pub value: f64,
}

impl Instance {
    /// Reads a JSON or CSV file. The content decides which, not the name.
    pub fn read(path: impl AsRef<Path>, monitor: &dyn Monitor) -> Result<Self> {
        let path = path.as_ref();
        Self::parse_with(&read_file(path)?, monitor).map_err(|error| error.in_file(path.display()))
    }

    /// Like [`Instance::read`], for the content of a file.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::parse_with(bytes.as_ref(), &Silent)
    }

    /// Like [`Instance::parse`], with warnings.
    #[doc(hidden)]
    pub fn parse_with(bytes: &[u8], monitor: &dyn Monitor) -> Result<Self> {
        // Marks and the zeros of UTF-16 are all outside the printable range.
        let mut start = bytes.iter().copied().filter(u8::is_ascii_graphic).take(8);
        let instance = match (start.next(), start.next()) {
            (Some(b'{'), _) | (Some(b'['), None | Some(b'{' | b'[' | b']' | b'"')) => {
                from_json::read(&text::decode_file(bytes)?)?
            }
            (Some(b'/'), Some(b'/' | b'*')) | (Some(b'`'), _) if bytes.contains(&b'{') => {
                refuse!("line 1: JSON allows no comment or code fence; remove it")
            }
            _ => from_csv::read(bytes, monitor)?,
        };
        if let Some(doubt) = text::doubt(bytes) {
            monitor.warning(&doubt);
        }
        if instance.resources.is_empty() {
            refuse!("the instance has no resources");
        }
        Ok(instance)
    }

    /// The resources, in the order of their [`matchplan_runtime::ResourceId`]s.
    pub fn resources(&self) -> &[Resource] {
        &self.resources
    }

    /// The ids of the steps, in order.
    pub fn step_ids(&self) -> &[String] {
        &self.step_ids
    }

    /// The ids of the kinds of request, in the order of their [`matchplan_runtime::RequestId`]s.
    pub fn request_ids(&self) -> &[String] {
        &self.request_ids
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.value.len()
    }

    /// The edges, by step, then request, then resource. Results per edge use this order.
    pub fn edges(&self) -> impl Iterator<Item = NamedEdge<'_>> {
        self.demands_by_step().flat_map(move |(step, demand)| {
            self.edges_of(demand).map(move |edge| NamedEdge {
                step: &self.step_ids[step],
                request: &self.request_ids[self.demand_request[demand] as usize],
                resource: self.resources[self.resource_of(edge)].id(),
                probability: self.probability[demand],
                value: self.value[edge],
            })
        })
    }

    /// Whether any edge has a busy time, after which its resource is free again.
    pub fn has_returns(&self) -> bool {
        !self.busy.is_empty()
    }

    /// The same instance with every probability multiplied by `factor`.
    /// A step whose probabilities would pass 1 is scaled to sum to 1.
    pub fn with_demand_scaled(&self, factor: f64) -> Result<Self> {
        if !(0.0..=1e6).contains(&factor) {
            refuse!("the demand factor must be from 0 to a million, not {factor}");
        }
        let mut scaled = self.clone();
        for step in 0..self.steps() {
            let probabilities = &mut scaled.probability[self.demands_of(step)];
            let factor = factor.min(1.0 / probabilities.iter().sum::<f64>());
            probabilities.iter_mut().for_each(|p| *p *= factor);
        }
        Ok(scaled)
    }

    pub(crate) fn steps(&self) -> usize {
        self.step_ids.len()
    }

    pub(crate) fn demands(&self) -> usize {
        self.probability.len()
    }

    /// The first unit of each resource, and one more for the number of units.
    pub(crate) fn unit_starts(&self) -> Vec<u32> {
        let ends = self.resources.iter().scan(0, |units, resource| {
            *units += resource.capacity;
            Some(*units)
        });
        std::iter::once(0).chain(ends).collect()
    }

    pub(crate) fn units(&self) -> usize {
        self.resources.iter().map(|resource| resource.capacity as usize).sum()
    }

    #[inline]
    pub(crate) fn demands_of(&self, step: usize) -> Range<usize> {
        self.step_starts[step] as usize..self.step_starts[step + 1] as usize
    }

    pub(crate) fn demands_by_step(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.steps()).flat_map(|step| self.demands_of(step).map(move |demand| (step, demand)))
    }

    #[inline]
    pub(crate) fn edges_of(&self, demand: usize) -> Range<usize> {
        self.demand_starts[demand] as usize..self.demand_starts[demand + 1] as usize
    }

    #[inline]
    pub(crate) fn edges_in(&self, step: usize) -> Range<usize> {
        let demands = self.demands_of(step);
        self.demand_starts[demands.start] as usize..self.demand_starts[demands.end] as usize
    }

    #[inline]
    pub(crate) fn resource_of(&self, edge: usize) -> usize {
        self.edge_resource[edge] as usize
    }

    #[inline]
    pub(crate) fn busy(&self, edge: usize) -> Option<NonZeroU32> {
        self.busy.get(edge).copied().flatten()
    }

    /// The largest value among a demand's edges, or 0 without any.
    pub(crate) fn best_value(&self, demand: usize) -> f64 {
        self.value[self.edges_of(demand)].iter().copied().fold(0.0, f64::max)
    }

    /// The most that one edge earns on average. The optimum is at least this, so it is the
    /// natural unit in which solvers work.
    pub(crate) fn value_unit(&self) -> f64 {
        let expected = (0..self.demands()).map(|d| self.probability[d] * self.best_value(d));
        Some(expected.fold(0.0, f64::max)).filter(|&unit| unit > 1e-200).unwrap_or(1.0)
    }
}
