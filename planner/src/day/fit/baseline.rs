//! A fleet that is dispatched with no plan, by a [`SimpleRule`]. Greedy is the rule with no least
//! value.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::day::instance::Resource;
use crate::day::terms::{Job, Request};
use crate::threshold::SimpleRule;
use crate::trips::Day;

/// Things that are out on a job, by the instant at which they are back.
pub(crate) struct Away<T>(BinaryHeap<Reverse<(i64, T)>>);

impl<T: Ord> Away<T> {
    pub(crate) fn new() -> Self {
        Self(BinaryHeap::new())
    }

    /// Sends `thing` out. A job with no busy time never brings it back.
    pub(crate) fn leave(&mut self, request: &Request, job: &Job, thing: T) {
        if let Some(busy) = job.busy {
            self.0.push(Reverse((request.instant.saturating_add(busy.ceil() as i64), thing)));
        }
    }

    /// Takes out one thing that is back by `instant`.
    pub(crate) fn back_by(&mut self, instant: i64) -> Option<T> {
        self.0.peek().filter(|Reverse((back, _))| *back <= instant)?;
        self.0.pop().map(|Reverse((_, thing))| thing)
    }
}

pub(crate) struct Baseline<'a> {
    rule: SimpleRule,
    resources: &'a [Resource],
    /// Without returns, each unit serves once a day.
    returns: bool,
    day: Option<Day>,
    /// The free units of each resource, and of all.
    free: Vec<u32>,
    all_free: u32,
    away: Away<usize>,
}

impl<'a> Baseline<'a> {
    pub(crate) fn new(rule: SimpleRule, resources: &'a [Resource], returns: bool) -> Self {
        let free: Vec<u32> = resources.iter().map(Resource::capacity).collect();
        let all_free = free.iter().sum();
        Self { rule, resources, returns, day: None, free, all_free, away: Away::new() }
    }

    /// Moves on to the time of `request`, and says whether any vehicle might take it.
    pub(crate) fn might_take(&mut self, request: &Request) -> bool {
        if !self.returns && self.day != Some(request.day) {
            *self = Self { day: Some(request.day), ..Self::new(self.rule, self.resources, false) };
        }
        while let Some(resource) = self.away.back_by(request.instant) {
            self.free[resource] += 1;
            self.all_free += 1;
        }
        // Driving to the trip only lowers its value and adds to its time.
        self.all_free > 0 && self.rule.accepts(request.value, request.seconds)
    }

    /// What serving `request` earns, or 0 if it is declined. `jobs` must be [`best_first`].
    pub(crate) fn offer(&mut self, request: &Request, jobs: &[Job]) -> f64 {
        if !self.might_take(request) {
            return 0.0;
        }
        let suits = |job: &&Job| {
            self.free[job.resource] > 0 && self.rule.accepts(job.value, job.busy.unwrap_or(0.0))
        };
        let Some(job) = jobs.iter().find(suits) else { return 0.0 };
        self.free[job.resource] -= 1;
        self.all_free -= 1;
        self.away.leave(request, job, job.resource);
        job.value
    }
}

/// Sorts by falling value. Equal jobs stay in the fleet's order.
pub(crate) fn best_first(jobs: &mut [Job]) {
    jobs.sort_by(|a, b| b.value.total_cmp(&a.value));
}
