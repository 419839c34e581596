//! An instance as plain data, from which both the planner's `Instance` and the oracles are built.

use matchplan::{Edge, Instance, InstanceBuilder, Resource};
use matchplan_runtime::{RequestId, ResourceId, Unit};

#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub(crate) fleet: Vec<Member>,
    pub(crate) steps: Vec<Vec<Request>>,
}

/// A resource.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) capacity: u32,
    pub(crate) shift: Option<(u32, u32)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) name: String,
    pub(crate) probability: f64,
    /// In order of resource.
    pub(crate) links: Vec<Link>,
}

/// An edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) resource: usize,
    pub(crate) value: f64,
    pub(crate) busy: Option<u32>,
}

/// A request in its step, with only the edges that could be taken.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub(crate) id: RequestId,
    pub(crate) probability: f64,
    /// Each with its position in `Solution::x`.
    pub(crate) edges: Vec<(usize, Link)>,
}

impl Request {
    pub(crate) fn new(name: impl ToString, probability: f64, values: &[(usize, f64)]) -> Self {
        let link = |&(resource, value)| Link { resource, value, busy: None };
        let mut links: Vec<Link> = values.iter().map(link).collect();
        links.sort_by_key(|link| link.resource);
        Self { name: name.to_string(), probability, links }
    }
}

impl Demand {
    pub(crate) fn edge_to(&self, resource: ResourceId) -> (usize, Link) {
        let found = self.edges.iter().find(|(_, link)| link.resource == resource.0 as usize);
        *found.unwrap_or_else(|| panic!("{resource:?} has no edge to {self:?}"))
    }
}

impl Member {
    fn works_at(self, step: u32) -> bool {
        match self.shift {
            None => true,
            Some((start, end)) if start <= end => start <= step && step < end,
            Some((start, end)) => start <= step || step < end,
        }
    }
}

impl Spec {
    /// Single units that work all day, and no steps yet.
    pub(crate) fn new(resources: usize) -> Self {
        Self { fleet: vec![Member { capacity: 1, shift: None }; resources], steps: Vec::new() }
    }

    /// Adds a step with one request, which has the same id in every such step.
    pub(crate) fn then(mut self, probability: f64, values: &[(usize, f64)]) -> Self {
        self.steps.push(vec![Request::new("job", probability, values)]);
        self
    }

    /// An instance without capacities, shifts or busy times.
    pub(crate) fn of(instance: &Instance) -> Self {
        let mut spec = Self::new(instance.resources().len());
        spec.steps = vec![Vec::new(); instance.step_ids().len()];
        for edge in instance.edges() {
            let step = instance.step_ids().iter().position(|id| id == edge.step).unwrap();
            let resource = instance.resources().iter().position(|r| r.id() == edge.resource);
            let requests = &mut spec.steps[step];
            if requests.last().is_none_or(|last| last.name != edge.request) {
                requests.push(Request::new(edge.request, edge.probability, &[]));
            }
            let link = Link { resource: resource.unwrap(), value: edge.value, busy: None };
            requests.last_mut().unwrap().links.push(link);
        }
        spec
    }

    pub(crate) fn with_requests(mut self, change: impl FnMut(&mut Request)) -> Self {
        self.steps.iter_mut().flatten().for_each(change);
        self
    }

    pub(crate) fn with_links(self, mut change: impl FnMut(&mut Link)) -> Self {
        self.with_requests(|request| request.links.iter_mut().for_each(&mut change))
    }

    pub(crate) fn instance(&self) -> Instance {
        let mut builder = InstanceBuilder::new();
        for (number, member) in self.fleet.iter().enumerate() {
            let mut resource = Resource::new(format!("r{number}")).with_capacity(member.capacity);
            if let Some((start, end)) = member.shift {
                resource = resource.with_shift(start, end);
            }
            builder.resource(resource).unwrap();
        }
        for (step, requests) in self.steps.iter().enumerate() {
            builder.step(&format!("t{step}")).unwrap();
            for request in requests {
                let edges = request.links.iter().map(|link| {
                    let edge = Edge::new(ResourceId(link.resource as u32), link.value);
                    link.busy.map_or(edge, |steps| edge.busy_for(steps))
                });
                builder.request(&request.name, request.probability, edges).unwrap();
            }
        }
        builder.build().unwrap()
    }

    /// The demands of each step. Requests are numbered in order of first appearance.
    pub(crate) fn demands(&self) -> Vec<Vec<Demand>> {
        let mut ids = std::collections::HashMap::new();
        let mut positions = 0..;
        let mut demand = |step: u32, request: &Request| {
            let next = RequestId(ids.len() as u32);
            let usable = |l: &&Link| l.value > 0.0 && self.fleet[l.resource].works_at(step);
            let links = request.links.iter().filter(usable);
            Demand {
                id: *ids.entry(request.name.clone()).or_insert(next),
                probability: request.probability,
                edges: links.map(|&link| (positions.next().unwrap(), link)).collect(),
            }
        };
        let steps = self.steps.iter().zip(0..);
        steps.map(|(requests, step)| requests.iter().map(|r| demand(step, r)).collect()).collect()
    }

    /// The edges' values, in the order of `Solution::x`.
    pub(crate) fn values(&self) -> Vec<f64> {
        let edges = self.demands().into_iter().flatten().flat_map(|demand| demand.edges);
        edges.map(|(_, link)| link.value).collect()
    }

    /// What is earned if each edge is matched at its rate.
    pub(crate) fn income(&self, rates: &[f64]) -> f64 {
        self.values().iter().zip(rates).map(|(value, rate)| value * rate).sum()
    }

    pub(crate) fn units(&self) -> Vec<Unit> {
        let copies = |(member, resource): (&Member, u32)| {
            (0..member.capacity).map(move |copy| Unit { resource: ResourceId(resource), copy })
        };
        self.fleet.iter().zip(0..).flat_map(copies).collect()
    }

    /// The positions in [`Self::units`] of a resource's copies.
    pub(crate) fn copies(&self, resource: usize) -> std::ops::Range<usize> {
        let first: u32 = self.fleet[..resource].iter().map(|member| member.capacity).sum();
        first as usize..(first + self.fleet[resource].capacity) as usize
    }

    pub(crate) fn position(&self, unit: Unit) -> usize {
        self.copies(unit.resource.0 as usize).nth(unit.copy as usize).expect("no such copy")
    }
}
