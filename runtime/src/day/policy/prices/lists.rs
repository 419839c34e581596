//! The forecast's candidates for each request in each step.
//!
//! All steps share one table of *slots*. A request's slot is at its step's base plus its own number,
//! and names the request, so that a step can tell its own slots from those of others.

use core::num::NonZeroU32;

use bytemuck::{Pod, Zeroable};
use matchplan_shared::{Amount, ResourceId, Section};

use crate::day::decision::Candidate;
use crate::table::{Word, index};

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Slot {
    request: Word,
    first_edge: Word,
    end_of_edges: Word,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Edge {
    resource: Word,
    value: Word,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lists<'a> {
    /// One for each step, or none in a plan that holds prices alone.
    pub(super) bases: &'a [Word],
    pub(super) slots: &'a [Slot],
    pub(super) edges: &'a [Edge],
    /// One for each edge, with 0 for never. Empty where units do not return.
    pub(super) busy_times: &'a [Word],
}

impl<'a> Lists<'a> {
    pub(super) fn check(&self, requests: u32, resources: u32) -> Result<(), Section> {
        for slot in self.slots {
            let most_edges = if slot.request.get() < requests { self.edges.len() } else { 0 };
            if index(slot.end_of_edges.get()) > most_edges {
                return Err(Section::Requests);
            }
        }
        let values = 1..=Amount::MAX.ticks();
        let is_sound = |e: &Edge| e.resource.get() < resources && values.contains(&e.value.get());
        if self.edges.iter().all(is_sound) { Ok(()) } else { Err(Section::Edges) }
    }

    #[inline]
    pub(super) fn is_absent(&self) -> bool {
        self.bases.is_empty()
    }

    /// The candidates of `request` in `step`, or `None` if it is not forecast then.
    #[inline]
    pub(super) fn candidates(
        &self,
        step: u32,
        request: u32,
    ) -> Option<impl Iterator<Item = Candidate> + use<'a>> {
        let base = self.bases.get(index(step))?.get();
        let slot = self.slots.get(index(base.wrapping_add(request)))?;
        let range = index(slot.first_edge.get())..index(slot.end_of_edges.get());
        if slot.request.get() != request || range.is_empty() {
            return None;
        }
        let mut busy_times = self.busy_times.get(range.clone()).unwrap_or_default().iter();
        Some(self.edges.get(range)?.iter().map(move |edge| Candidate {
            resource: ResourceId(edge.resource.get()),
            value: Amount::from_ticks(edge.value.get()),
            busy: busy_times.next().and_then(|steps| NonZeroU32::new(steps.get())),
        }))
    }
}
