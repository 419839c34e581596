//! When units become free, in terms of edges.
//!
//! A resource's state matters only at its own edges. So a unit that is free from some step
//! "enters" at the resource's first edge in or after that step, and recursions need no time axis.

use super::Instance;

/// In place of an edge: there is none left today.
pub(crate) const NEVER: u32 = u32::MAX;

pub(crate) struct Supply {
    /// For each resource, its units that are free from the start.
    pub(crate) initial: Vec<f64>,
    /// For each unit that starts the day busy, the edge at which it enters and its own number.
    pub(crate) latecomers: Vec<(u32, u32)>,
    /// For each edge, the edge at which its unit enters again. Empty without returns.
    back: Vec<u32>,
}

impl Supply {
    pub(crate) fn of(instance: &Instance) -> Self {
        // Step and edge, for each resource in order of time.
        let mut timelines = vec![Vec::new(); instance.resources.len()];
        let timed_edges = || {
            let steps = if instance.has_returns() { 0..instance.steps() } else { 0..0 };
            steps.flat_map(|step| instance.edges_in(step).map(move |edge| (step as u32, edge)))
        };
        for (step, edge) in timed_edges() {
            timelines[instance.resource_of(edge)].push((step, edge as u32));
        }
        let first_from = |resource: usize, step: u32| {
            let timeline = &timelines[resource];
            timeline.get(timeline.partition_point(|&(at, _)| at < step)).map_or(NEVER, |e| e.1)
        };
        let back = timed_edges().map(|(step, edge)| {
            let back_at = instance.busy(edge).map(|busy| step.saturating_add(busy.get()));
            back_at.map_or(NEVER, |step| first_from(instance.resource_of(edge), step))
        });

        let mut initial = vec![0.0; instance.resources.len()];
        let mut latecomers = Vec::new();
        for (resource, &[start, end]) in instance.unit_starts().array_windows().enumerate() {
            for unit in start..end {
                match instance.free_from(unit) {
                    Some(0) => initial[resource] += 1.0,
                    Some(step) => latecomers.push((first_from(resource, step), unit)),
                    None => {}
                }
            }
        }
        latecomers.retain(|&(edge, _)| edge != NEVER);
        Self { initial, latecomers, back: back.collect() }
    }

    /// The edge at which a unit matched by `edge` enters again.
    #[inline]
    pub(crate) fn back(&self, edge: usize) -> Option<usize> {
        self.back.get(edge).filter(|&&back| back != NEVER).map(|&back| back as usize)
    }

    /// A zero for each edge where units return, and nothing otherwise.
    pub(crate) fn per_edge(&self) -> Vec<f64> {
        vec![0.0; self.back.len()]
    }

    /// Like [`Self::per_edge`], with the number of latecomers that enter at each edge.
    pub(crate) fn entering(&self) -> Vec<f64> {
        let mut entering = self.per_edge();
        self.latecomers.iter().for_each(|&(edge, _)| entering[edge as usize] += 1.0);
        entering
    }
}
