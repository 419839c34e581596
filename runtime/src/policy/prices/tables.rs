//! The prices policy's tables at any address: checking them, and reading them word by word.

use core::num::NonZeroU32;
use core::ops::Range;

use matchplan_shared::format::records::prices::{Head, LINK, Node, PERIODS, PIECES, period};
use matchplan_shared::format::{Body, PRICES_WITH_RETURNS, Words};
use matchplan_shared::{Amount, ResourceId, Scale, Section};

use crate::decision::Candidate;

/// Where the first tables begin, and the words of a node.
pub(super) const SCARCITY_AT: u32 = size_of::<Head>() as u32 / 4;
pub(super) const NODES_AT: u32 = SCARCITY_AT + 2 * PERIODS as u32;
const NODE: u32 = size_of::<Node>() as u32 / 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tables<'a> {
    pub(super) words: Words<'a>,
    steps: u32,
    /// Where the other tables begin.
    bases_at: u32,
    slots_at: u32,
    edges_at: u32,
    busy_at: u32,
    pub(super) returns: bool,
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub(super) fn load(body: &Body<'a>, units: u32) -> Result<Self, Section> {
        let words = Words::new(body.tables);
        let [nodes, bases, slots, edges] = [words.at(2), words.at(3), words.at(4), words.at(5)];
        let returns = body.policy == PRICES_WITH_RETURNS;
        // With every count below 2²⁷, the sums cannot overflow.
        if (nodes | slots | edges) >> 27 != 0 || nodes < units || bases != 0 && bases != body.steps
        {
            return Err(Section::Body);
        }
        let bases_at = NODES_AT + NODE * nodes;
        let slots_at = bases_at + bases;
        let edges_at = slots_at + 3 * slots;
        let busy_at = edges_at + 2 * edges;
        if busy_at + if returns { edges } else { 0 } != words.count() {
            return Err(Section::Body);
        }
        for piece in 0..nodes * PIECES as u32 {
            let at = NODES_AT + 3 * piece;
            let in_order = piece % PIECES as u32 == 0 || words.at(at - 3) <= words.at(at);
            // Links lead forward, so following them ends.
            let target = piece / PIECES as u32 + 1..nodes;
            if !in_order || words.at(at + 2) >= LINK && !target.contains(&words.at(at + 1)) {
                return Err(Section::Prices);
            }
        }
        for at in (0..slots).map(|slot| slots_at + 3 * slot) {
            if words.at(at + 2) > if words.at(at) < body.requests { edges } else { 0 } {
                return Err(Section::Requests);
            }
        }
        for at in (0..edges).map(|edge| edges_at + 2 * edge) {
            if words.at(at) >= body.resources || words.at(at + 1) as i32 <= 0 {
                return Err(Section::Edges);
            }
        }
        Ok(Self { words, steps: body.steps, bases_at, slots_at, edges_at, busy_at, returns })
    }

    pub(super) fn scale(&self) -> Scale {
        Scale::new(self.words.at(0) as i32)
    }

    #[inline(always)]
    pub(super) fn has_lists(&self) -> bool {
        self.bases_at < self.slots_at
    }

    /// What `unit` is worth if it is free after `step`: nothing once the day is over.
    #[inline(never)]
    pub(super) fn price(&self, unit: u32, step: u32) -> u32 {
        let (words, mut node) = (self.words, unit);
        if step >= self.steps {
            return 0;
        }
        loop {
            let first = NODES_AT + NODE * node;
            let piece = first + 3 * words.rank(first + 3, 3, PIECES as u32 - 1, step);
            let (intercept, slope) = (words.at(piece + 1), words.at(piece + 2));
            if slope < LINK {
                return intercept.wrapping_sub(slope.wrapping_mul(step));
            }
            node = intercept;
        }
    }

    #[inline(always)]
    pub(super) fn scarcity(&self, step: u32) -> [u32; 2] {
        let at = SCARCITY_AT + period(step, self.words.at(1)) as u32;
        [self.words.at(at), self.words.at(at + PERIODS as u32)]
    }

    /// The edges of `request` in `step`, or `None` if it is not forecast then.
    ///
    /// Steps interleave their slots in one table, and a slot names its request so that a step can
    /// tell its own.
    #[inline(always)]
    pub(super) fn find(&self, step: u32, request: u32) -> Option<Range<u32>> {
        let slot = self.words.at(self.bases_at + step).wrapping_add(request);
        let at = self.slots_at.wrapping_add(slot.wrapping_mul(3));
        (slot < self.words.at(4) && self.words.at(at) == request)
            .then(|| self.words.at(at + 1)..self.words.at(at + 2))
            .filter(|edges| !edges.is_empty())
    }

    #[inline(always)]
    pub(super) fn candidate(&self, edge: u32) -> Candidate {
        Candidate {
            resource: ResourceId(self.words.at(self.edges_at + 2 * edge)),
            value: Amount::from_ticks(self.words.at(self.edges_at + 2 * edge + 1)),
            // Without returns this is past the end, and reads as never.
            busy: NonZeroU32::new(self.words.at(self.busy_at + edge)),
        }
    }
}
