//! Each unit's price over the day, in straight pieces.
//!
//! A *node* holds eight pieces, and node n starts unit n's curve. A curve that needs more has pieces
//! that link to later nodes, and so is a tree.

use core::mem;
use core::ops::Range;

use bytemuck::{Pod, Zeroable};
use matchplan_shared::format::day::records::prices::{LINK, PIECES};

use crate::table::{self, Word, index};

/// From step `start` on, the price is `intercept − slope × step`.
struct Piece {
    start: u32,
    intercept: u32,
    slope: u32,
}

impl Piece {
    #[inline]
    fn read<W>([start, intercept, slope]: &[W; 3], get: impl Fn(&W) -> u32) -> Self {
        Self { start: get(start), intercept: get(intercept), slope: get(slope) }
    }

    /// The node that holds this piece's steps, if it is a link and not a line.
    fn link(&self) -> Option<u32> {
        (self.slope >= LINK).then_some(self.intercept)
    }
}

/// Pieces in order of their starts, in words of the type `W`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Node<W = Word>([[W; 3]; PIECES]);

impl Node {
    /// Whether the pieces are in order, and link only to the nodes in `later`.
    fn is_sound(&self, later: Range<usize>) -> bool {
        let mut last_start = 0;
        self.0.iter().map(|words| Piece::read(words, Word::get)).all(|piece| {
            mem::replace(&mut last_start, piece.start) <= piece.start
                && piece.link().is_none_or(|node| later.contains(&index(node)))
        })
    }

    /// The last piece that has started by `step`, or else the first.
    #[inline]
    fn piece_at(&self, step: u32) -> Piece {
        // Most of a decision is spent here, so alignment is tested once and not for each word.
        match bytemuck::try_cast_ref::<Self, Node<u32>>(self) {
            Ok(aligned) => aligned.search(step, |&word| u32::from_le(word)),
            Err(_) => self.search_unaligned(step),
        }
    }

    #[cold]
    #[inline(never)]
    fn search_unaligned(&self, step: u32) -> Piece {
        self.search(step, Word::get)
    }
}

impl<W> Node<W> {
    /// A binary search, written out so that it needs no loop and no bounds check.
    #[inline]
    fn search(&self, step: u32, get: impl Fn(&W) -> u32) -> Piece {
        let mut pieces = &self.0[..];
        let mut halve = |half: usize| {
            if get(&pieces[half][0]) <= step {
                pieces = &pieces[half..];
            }
        };
        halve(4);
        halve(2);
        halve(1);
        Piece::read(&pieces[0], get)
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
        self.nodes.iter().enumerate().all(|(at, node)| node.is_sound(at + 1..self.nodes.len()))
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
            match piece.link() {
                Some(later) => next = later,
                None => return piece.intercept.wrapping_sub(piece.slope.wrapping_mul(step)),
            }
        }
        0
    }
}
