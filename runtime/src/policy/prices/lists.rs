//! The values of forecast requests.
//!
//! ```text
//! bases[step] + request ──→ slot ──→ edges
//! ```
//!
//! Steps interleave their slots in one table, and a slot names its request so that a step can
//! tell its own. Equal steps share a base, and equal lists their edges.

use core::num::NonZeroU32;
use core::ops::Range;

use matchplan_shared::format::records::{ListEdge, Slot};
use matchplan_shared::format::{Body, PricesFields};
use matchplan_shared::{Amount, ResourceId};

use crate::decision::{Candidate, Error};
use crate::words::{Tables, Unaligned, Word, aligned};

#[derive(Clone, Copy, Debug)]
pub(super) struct Lists<'a, W> {
    /// Empty in a plan that holds prices alone.
    bases: &'a [W],
    slots: &'a [Slot<W>],
    edges: &'a [ListEdge<W>],
    /// Beside `edges` where units return, with 0 for never.
    busy: &'a [Unaligned],
}

impl<'a> Lists<'a, Unaligned> {
    pub(super) fn load(
        body: &Body<'a>,
        fields: &PricesFields,
        tables: &mut Tables<'a>,
    ) -> Option<Self> {
        let lists = Self {
            bases: tables.words(if fields.has_lists { body.steps } else { 0 })?,
            slots: tables.records(fields.slots)?,
            edges: tables.records(fields.edges)?,
            busy: tables.words(if fields.returns { fields.edges } else { 0 })?,
        };
        let sound = lists
            .slots
            .iter()
            .all(|[_, start, end]| start.get() <= end.get() && end.get() <= fields.edges)
            && lists.edges.iter().all(|[resource, value]| {
                resource.get() < body.resources && value.get() <= Amount::MAX.ticks()
            });
        sound.then_some(lists)
    }

    pub(super) fn aligned(&self) -> Option<Lists<'a, u32>> {
        Some(Lists {
            bases: aligned(self.bases)?,
            slots: aligned(self.slots)?,
            edges: aligned(self.edges)?,
            busy: self.busy,
        })
    }

    pub(super) fn candidates(&self, edges: Range<usize>) -> impl Iterator<Item = Candidate> {
        let mut busy = self.busy.get(edges.clone()).unwrap_or_default().iter();
        self.offers(edges).map(move |(resource, value)| Candidate {
            resource: ResourceId(resource),
            value: Amount::from_ticks(value),
            busy: busy.next().and_then(|steps| NonZeroU32::new(steps.get())),
        })
    }
}

impl<W: Word> Lists<'_, W> {
    pub(super) fn is_present(&self) -> bool {
        !self.bases.is_empty()
    }

    /// The edges of `request` in `step`, or `None` if it is not forecast then.
    #[inline(always)]
    pub(super) fn find(&self, step: u32, request: u32) -> Result<Option<Range<usize>>, Error> {
        let base = self.bases.get(step as usize).ok_or(Error::NeedsValues)?;
        Ok(match self.slots.get(base.get().wrapping_add(request) as usize) {
            Some([owner, start, end]) if owner.get() == request => Some(start.index()..end.index()),
            _ => None,
        })
    }

    /// The resource and the value of each of `edges`.
    #[inline(always)]
    pub(super) fn offers(&self, edges: Range<usize>) -> impl Iterator<Item = (u32, u32)> {
        let edges = self.edges.get(edges).unwrap_or_default();
        edges.iter().map(|[resource, value]| (resource.get(), value.get()))
    }
}
