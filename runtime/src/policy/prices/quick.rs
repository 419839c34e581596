//! The prices rule on native words, for a plain plan in which each curve is one node.

use matchplan_shared::ResourceId;
use matchplan_shared::format::StateLayout;
use matchplan_shared::format::records::prices::{Edge, Node, PERIODS, Piece, Slot, period};

use super::rule::{self, Best};
use super::tables::{NODES_AT, SCARCITY_AT, Tables};
use crate::bookings::Bookings;
use crate::decision::{Candidate, Decision};
use crate::fleet::Fleet;

#[derive(Clone, Copy, Debug)]
pub(super) struct Quick<'a> {
    period_rate: u32,
    scarcity: [&'a [u32; PERIODS]; 2],
    /// One for each unit, so that the bounds check also checks the unit.
    roots: &'a [Node],
    bases: &'a [u32],
    slots: &'a [Slot],
    edges: &'a [Edge],
}

/// Splits `count` records of `WORDS` words off the front of `words`.
#[inline(always)]
fn take<'a, const WORDS: usize>(words: &mut &'a [u32], count: u32) -> Option<&'a [[u32; WORDS]]> {
    // Without its top bits, the compiler can see that the count needs no division to get back.
    let length = (count & (u32::MAX >> 5)) as usize * WORDS;
    let (records, rest) = words.split_at_checked(length)?;
    *words = rest;
    Some(records.as_chunks().0)
}

impl<'a> Quick<'a> {
    /// For any other plan. Its tables are empty, so the check on the step also rules it out.
    pub(super) const UNUSABLE: Self = Self {
        period_rate: 0,
        scarcity: [&[0; PERIODS]; 2],
        roots: &[],
        bases: &[],
        slots: &[],
        edges: &[],
    };

    #[inline(always)]
    pub(super) fn is_usable(&self) -> bool {
        !self.roots.is_empty()
    }

    #[inline(always)]
    pub(super) fn of(tables: &Tables<'a>, fleet: &Fleet<'_>) -> Option<Self> {
        let words = tables.words.aligned()?;
        let (front, mut rest) = words.split_first_chunk::<{ NODES_AT as usize }>()?;
        let [_, period_rate, nodes, bases, slots, edges, ..] = *front;
        if !fleet.is_plain() || tables.returns || nodes != fleet.units {
            return None;
        }
        Some(Self {
            period_rate,
            scarcity: [front[SCARCITY_AT as usize..].first_chunk()?, front.last_chunk()?],
            roots: bytemuck::must_cast_slice(take::<24>(&mut rest, nodes)?),
            bases: take::<1>(&mut rest, bases)?.as_flattened(),
            slots: take(&mut rest, slots)?,
            edges: take(&mut rest, edges)?,
        })
    }

    #[inline(always)]
    pub(super) fn base(&self, step: u32) -> Option<u32> {
        self.bases.get(step as usize).copied()
    }

    #[inline(always)]
    pub(super) fn find(&self, base: u32, request: u32) -> Option<&'a [Edge]> {
        let &[owner, start, end] = self.slots.get(base.wrapping_add(request) as usize)?;
        if owner == request && start < end {
            self.edges.get(start as usize..end as usize)
        } else {
            None
        }
    }

    /// Decides among the edges of a list.
    #[inline(always)]
    pub(super) fn decide_listed<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        bookings: &mut Bookings<S>,
        step: u32,
        edges: &[Edge],
    ) -> Decision {
        bookings.next_step = step + 1;
        let mut best = Best::none([0, 0]);
        for &[unit, value] in edges {
            if let Some(margin) = self.margin(bookings, step, unit, value) {
                best.consider(margin, [unit, value]);
            }
        }
        self.settle(best.margin, best.choice, bookings, step)
    }

    /// Decides among live candidates. `None`, with nothing changed, if one is unknown.
    #[inline(always)]
    pub(super) fn decide_live<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        bookings: &mut Bookings<S>,
        step: u32,
        candidates: impl Iterator<Item = Candidate>,
    ) -> Option<Decision> {
        let mut best = Best::none([0, 0]);
        for Candidate { resource: ResourceId(unit), value, .. } in candidates {
            self.roots.get(unit as usize)?;
            if value.ticks() > 0
                && let Some(margin) = self.margin(bookings, step, unit, value.ticks())
            {
                best.consider(margin, [unit, value.ticks()]);
            }
        }
        bookings.next_step = step + 1;
        Some(self.settle(best.margin, best.choice, bookings, step))
    }

    /// Value less cost, or `None` if the unit is not free.
    #[inline(always)]
    fn margin<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        bookings: &Bookings<S>,
        step: u32,
        unit: u32,
        value: u32,
    ) -> Option<i32> {
        let root = self.roots.get(unit as usize)?;
        if StateLayout::is_unavailable(bookings.bytes(), unit) {
            return None;
        }
        let &[_, intercept, slope] = search(root, step);
        Some(value.wrapping_sub(intercept.wrapping_sub(slope.wrapping_mul(step))) as i32)
    }

    #[inline(always)]
    fn settle<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        margin: i32,
        [unit, value]: Edge,
        bookings: &mut Bookings<S>,
        step: u32,
    ) -> Decision {
        let ([per_unit, offset], period) = (self.scarcity, period(step, self.period_rate));
        let term = rule::scarcity([per_unit[period], offset[period]], bookings.unavailable);
        rule::settle(margin, term, value, ResourceId(unit).unit(0), || bookings.book(unit))
    }
}

/// The last piece that has begun by `step`, by a binary search that is unrolled.
#[inline(always)]
fn search(node: &Node, step: u32) -> &Piece {
    #[inline(always)]
    fn half<const HALF: usize>(pieces: &[Piece], step: u32) -> &[Piece; HALF] {
        let halves = pieces.as_chunks().0;
        if halves[1][0][0] <= step { &halves[1] } else { &halves[0] }
    }
    &half::<1>(half::<2>(half::<4>(node, step), step), step)[0]
}
