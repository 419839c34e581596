//! Building an instance. Every reader goes through here, so each rule is checked in one place.

use std::num::NonZeroU32;

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use matchplan_runtime::{Clock, RequestId, ResourceId};
use matchplan_shared::format::day::records::on_shift;

use super::Instance;
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::limits;

/// How far a step's probabilities may pass 1: the rounding of single-precision tools.
const ROUNDING: f64 = 1e-6;

/// A cab, courier, charger or bed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resource {
    id: String,
    pub(crate) capacity: u32,
    pub(crate) shift: Option<[u32; 2]>,
}

impl Resource {
    /// A resource of capacity 1 that works all day.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), capacity: 1, shift: None }
    }

    /// Makes it `capacity` interchangeable copies.
    #[must_use]
    pub fn with_capacity(self, capacity: u32) -> Self {
        Self { capacity, ..self }
    }

    /// Lets it take requests only in steps `start..end`. If `start > end`, it works from `start`
    /// to the end of the day and from the start of the day to `end`.
    #[must_use]
    pub fn with_shift(self, start: u32, end: u32) -> Self {
        Self { shift: Some([start, end]), ..self }
    }

    /// The id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The number of copies.
    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    pub(crate) fn works_at(&self, step: u32) -> bool {
        self.shift.is_none_or(|[start, end]| on_shift(start, end, step))
    }
}

impl From<&str> for Resource {
    fn from(id: &str) -> Self {
        Self::new(id)
    }
}

/// What one resource would earn from a request.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub(crate) resource: ResourceId,
    value: f64,
    pub(crate) busy: Option<u32>,
}

impl Edge {
    /// An edge that uses up one unit of `resource` for the rest of the day.
    pub fn new(resource: ResourceId, value: f64) -> Self {
        Self { resource, value, busy: None }
    }

    /// Makes the unit free again after `steps`, so 1 means in the very next step.
    #[must_use]
    pub fn busy_for(self, steps: u32) -> Self {
        Self { busy: Some(steps), ..self }
    }
}

impl From<(ResourceId, f64)> for Edge {
    fn from((resource, value): (ResourceId, f64)) -> Self {
        Self::new(resource, value)
    }
}

/// Builds an [`Instance`] step by step. A refused call leaves the builder as it was.
///
/// ```
/// use matchplan::InstanceBuilder;
///
/// let mut builder = InstanceBuilder::new();
/// let cab = builder.resource("cab-1")?;
/// builder.step("08:00")?.request("town", 0.5, [(cab, 9.0)])?;
/// builder.step("08:10")?.request("airport", 0.2, [(cab, 31.5)])?;
/// assert_eq!(builder.build()?.edge_count(), 2);
/// # Ok::<(), matchplan::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InstanceBuilder {
    instance: Instance,
    resource_ids: IndexSet<String, RandomState>,
    step_ids: IndexSet<String, RandomState>,
    request_ids: IndexSet<String, RandomState>,
    /// For each kind of request, one past the last step that had it.
    last_seen: Vec<usize>,
    step_probability: f64,
    units: usize,
    clock: Option<[u32; 2]>,
    scratch: Vec<Edge>,
}

impl Default for InstanceBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl InstanceBuilder {
    /// An empty builder.
    pub fn new() -> Self {
        let instance = Instance {
            resources: Vec::new(),
            step_ids: Vec::new(),
            request_ids: Vec::new(),
            clock: None,
            fit: None,
            commitments: None,
            step_starts: Vec::new(),
            demand_request: Vec::new(),
            probability: Vec::new(),
            demand_starts: vec![0],
            edge_resource: Vec::new(),
            value: Vec::new(),
            busy: Vec::new(),
        };
        Self {
            instance,
            resource_ids: IndexSet::default(),
            step_ids: IndexSet::default(),
            request_ids: IndexSet::default(),
            last_seen: Vec::new(),
            step_probability: 0.0,
            units: 0,
            clock: None,
            scratch: Vec::new(),
        }
    }

    /// Adds a resource, and returns the number by which edges and firmware know it.
    pub fn resource(&mut self, resource: impl Into<Resource>) -> Result<ResourceId> {
        let mut resource = resource.into();
        resource.id = id::clean(&resource.id)?.into_owned();
        if resource.capacity == 0 {
            refuse!("the resource {:?} needs a capacity of at least 1", resource.id);
        }
        limits::UNITS.check(self.units + resource.capacity as usize)?;
        if !self.resource_ids.insert(resource.id.clone()) {
            refuse!("the resource id {:?} is repeated", resource.id);
        }
        self.units += resource.capacity as usize;
        self.instance.resources.push(resource);
        Ok(ResourceId(self.resource_ids.len() as u32 - 1))
    }

    /// The number of the resource called `id`.
    pub fn find_resource(&self, id: &str) -> Result<ResourceId> {
        let index = match self.resource_ids.get_index_of(id) {
            None => self.resource_ids.get_index_of(&*id::clean(id)?),
            found => found,
        };
        index.map(|index| ResourceId(index as u32)).ok_or_else(|| {
            let hint = id::suggestion(id, self.resource_ids.iter().map(String::as_str));
            Error::input(format_args!("the resource {id:?} is not among the resources{hint}"))
        })
    }

    /// Says that the first step begins `start` seconds after midnight and each lasts
    /// `step_seconds`, so that firmware can turn a time of day into a step.
    pub fn clock(&mut self, start: u32, step_seconds: u32) -> &mut Self {
        self.clock = Some([start, step_seconds]);
        self
    }

    /// Gives a kind of request its number now, and not where a step first has it. Its number then
    /// stays the same when the forecast changes.
    pub fn number_request(&mut self, id: &str) -> Result<RequestId> {
        limits::DEMANDS.check(self.request_ids.len() + 1)?;
        Ok(RequestId(self.number_of(id::clean(id)?.into_owned()) as u32))
    }

    /// Begins the next step.
    pub fn step(&mut self, id: &str) -> Result<&mut Self> {
        limits::STEPS.check(self.step_ids.len() + 1)?;
        if !self.step_ids.insert(id::clean(id)?.into_owned()) {
            refuse!("the step id {id:?} is repeated");
        }
        self.end_step();
        Ok(self)
    }

    /// Adds a request that arrives in the current step with `probability`.
    pub fn request(
        &mut self,
        id: &str,
        probability: f64,
        edges: impl IntoIterator<Item = impl Into<Edge>>,
    ) -> Result<&mut Self> {
        let id = id::clean(id)?;
        self.scratch.clear();
        self.scratch.extend(edges.into_iter().map(Into::into));
        self.scratch.sort_unstable_by_key(|edge| edge.resource);
        let known = self.request_ids.get_index_of(&*id);
        self.check_demand(known, probability)
            .and_then(|()| self.check_edges())
            .map_err(|error| error.at(format_args!("request {id:?}")))?;

        let request = known.unwrap_or_else(|| self.number_of(id.into_owned()));
        self.last_seen[request] = self.step_ids.len();
        self.step_probability += probability;
        let (instance, step) = (&mut self.instance, self.step_ids.len() as u32 - 1);
        for &Edge { resource: ResourceId(resource), value, busy } in &self.scratch {
            if value > 0.0 && instance.resources[resource as usize].works_at(step) {
                if busy.is_some() {
                    instance.busy.resize(instance.value.len(), None);
                    instance.busy.push(busy.and_then(NonZeroU32::new));
                }
                instance.edge_resource.push(resource);
                instance.value.push(value);
            }
        }
        instance.demand_request.push(request as u32);
        instance.probability.push(probability.abs());
        instance.demand_starts.push(instance.value.len() as u32);
        Ok(self)
    }

    /// The finished instance.
    pub fn build(mut self) -> Result<Instance> {
        self.end_step();
        let steps = self.step_ids.len() as u32;
        if steps == 0 {
            refuse!("the instance has no steps");
        }
        let mut instance = self.instance;
        if let Some([start, step_seconds]) = self.clock {
            instance.clock = Clock::new(start, step_seconds, steps);
            if instance.clock.is_none() {
                refuse!("the clock's {steps} steps of {step_seconds} seconds must fit in one day");
            }
        }
        for Resource { id, shift, .. } in &instance.resources {
            if shift.is_some_and(|[start, end]| start.max(end) > steps) {
                refuse!("the shift of {id:?} reaches past the {steps} steps of the day");
            }
        }
        if instance.has_returns() {
            instance.busy.resize(instance.value.len(), None);
        }
        instance.step_ids = self.step_ids.into_iter().collect();
        instance.request_ids = self.request_ids.into_iter().collect();
        Ok(instance)
    }

    /// The number of a kind of request, which is the next one if its id is new.
    fn number_of(&mut self, id: String) -> usize {
        let (number, _) = self.request_ids.insert_full(id);
        self.last_seen.resize(self.request_ids.len(), 0);
        number
    }

    fn end_step(&mut self) {
        let Instance { step_starts, probability, .. } = &mut self.instance;
        let total = std::mem::take(&mut self.step_probability);
        if let Some(&start) = step_starts.last().filter(|_| total > 1.0) {
            probability[start as usize..].iter_mut().for_each(|p| *p /= total);
        }
        step_starts.push(probability.len() as u32);
    }

    fn check_demand(&self, known: Option<usize>, probability: f64) -> Result<()> {
        let total = self.step_probability + probability;
        if self.step_ids.is_empty() {
            refuse!("a step must begin before its requests");
        } else if known.is_some_and(|request| self.last_seen[request] == self.step_ids.len()) {
            refuse!("the id is repeated within the step");
        } else if !(0.0..=1.0 + ROUNDING).contains(&probability) {
            refuse!("the probability {probability:?} is outside 0 to 1");
        } else if total > 1.0 + ROUNDING {
            refuse!(
                "the step's probabilities sum to {}, but at most one request arrives in a step; \
                 use more and shorter steps",
                total as f32
            );
        }
        limits::DEMANDS.check(self.instance.demands() + 1)
    }

    fn check_edges(&self) -> Result<()> {
        let mut previous = None;
        for &Edge { resource, value, busy } in &self.scratch {
            let Some(name) = self.resource_ids.get_index(resource.0 as usize) else {
                refuse!("there is no resource number {}", resource.0);
            };
            if previous.replace(resource) == Some(resource) {
                refuse!("the resource {name:?} is repeated");
            } else if !(-limits::VALUE..=limits::VALUE).contains(&value) {
                refuse!(
                    "the value {value:e} of {name:?} is not a number within ±{:e}",
                    limits::VALUE
                );
            } else if busy == Some(0) {
                refuse!("the busy time of {name:?} must be at least 1 step");
            }
        }
        limits::EDGES.check(self.instance.edge_count() + self.scratch.len())
    }
}
