//! Each unit's price over the day, in straight pieces.
//!
//! A *node* holds eight pieces, and node n starts unit n's curve. A curve that needs more has pieces
//! that link to later nodes, and so is a tree.

use bytemuck::{Pod, Zeroable};
use matchplan_shared::format::records::prices::{LINK, PIECES};

use crate::table::{self, Word, index};

/// From step `start` on, the price is `intercept − slope × step`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Piece {
    start: Word,
    intercept: Word,
    slope: Word,
}

impl Piece {
    /// The node that holds this piece's steps, if it is a link and not a line.
    #[inline]
    fn link(&self) -> Option<u32> {
        (self.slope.get() >= LINK).then(|| self.intercept.get())
    }
}

/// Pieces in order of their starts.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Node([Piece; PIECES]);

impl Node {
    /// The last piece that has started by `step`, or else the first.
    #[inline]
    fn piece_at(&self, step: u32) -> &Piece {
        // A binary search, written out so that it needs no loop and no bounds check.
        let later =
            |at: usize, by: usize| if self.0[at + by].start.get() <= step { at + by } else { at };
        &self.0[later(later(later(0, 4), 2), 1)]
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Curves<'a> {
    pub(super) nodes: &'a [Node],
    pub(super) steps: u32,
}

impl Curves<'_> {
    /// Whether pieces are in order and links lead forward, so that following them ends.
    pub(super) fn are_sound(&self) -> bool {
        self.nodes.iter().enumerate().all(|(at, Node(pieces))| {
            let later_nodes = at + 1..self.nodes.len();
            pieces.is_sorted_by_key(|piece| piece.start.get())
                && pieces.iter().filter_map(Piece::link).all(|to| later_nodes.contains(&index(to)))
        })
    }

    pub(super) fn is_plain(&self, units: u32) -> bool {
        units > 0 && self.nodes.len() == index(units) && table::is_aligned(self.nodes)
    }

    /// What `unit` is worth if it is free after `step`: nothing once the day is over.
    #[inline]
    pub(super) fn price(&self, unit: u32, step: u32) -> u32 {
        let mut next = unit;
        while step < self.steps
            && let Some(node) = self.nodes.get(index(next))
        {
            let piece = node.piece_at(step);
            let (intercept, slope) = (piece.intercept.get(), piece.slope.get());
            if slope < LINK {
                return intercept.wrapping_sub(slope.wrapping_mul(step));
            }
            next = intercept;
        }
        0
    }
}
