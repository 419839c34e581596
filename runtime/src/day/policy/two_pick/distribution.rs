//! One request's pick probabilities, as an alias table: a pick takes constant time.
//!
//! There is a column for each edge, and a last one for the dummy. A draw lands in a column, and the
//! column's *cell* says whether it stays there or moves to another column, the *alias*.

use bytemuck::{Pod, Zeroable};
use matchplan_shared::format::day::records::two_pick::{LATE, MAX_COLUMNS};

use crate::table::{Word, index, record_at};

/// An edge's column. The dummy's has only the cell.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Column {
    cell: Word,
    unit: Word,
    acceptance: Word,
}

const COLUMN_WORDS: u32 = (size_of::<Column>() / size_of::<Word>()) as u32;

pub(super) enum Pick {
    Edge(Edge),
    Dummy,
}

pub(super) struct Edge {
    pub(super) unit: u32,
    /// The paper's q as a share of 2³², with the late flag in its lowest bit.
    acceptance: u32,
}

impl Edge {
    /// True with probability q.
    #[inline]
    pub(super) fn accepts(&self, coin: u32) -> bool {
        coin <= self.acceptance | LATE
    }

    /// Whether the unit's earlier edges have so much x that a second pick may take it.
    #[inline]
    pub(super) fn is_late(&self) -> bool {
        self.acceptance & LATE != 0
    }
}

pub(super) struct Distribution<'a> {
    pub(super) words: &'a [Word],
    /// The bits of a cell that hold its alias, as an offset in `words`. The rest is a threshold.
    pub(super) alias_mask: u32,
}

impl Distribution<'_> {
    /// Whether the columns are whole, every alias is one of them, and every unit exists.
    pub(super) fn is_sound(&self, units: u32) -> bool {
        let starts_a_column = |offset: u32| {
            index(offset) < self.words.len() && offset == COLUMN_WORDS * columns_before(offset)
        };
        let dummy = self.words.len().wrapping_sub(1);
        dummy < index(COLUMN_WORDS * MAX_COLUMNS)
            && starts_a_column(dummy as u32)
            && self.words.chunks(COLUMN_WORDS as usize).all(|words| {
                words.first().is_some_and(|cell| starts_a_column(cell.get() & self.alias_mask))
                    && record_at(words, 0).is_none_or(|column: &Column| column.unit.get() < units)
            })
    }

    /// What a uniform `draw` picks.
    #[inline]
    pub(super) fn pick(&self, draw: u32) -> Pick {
        let columns = columns_before(self.words.len() as u32) + 1;
        let (column, fraction) = widening_mul(draw, columns);
        let own = COLUMN_WORDS * column;
        let cell = self.words.get(index(own)).map_or(0, Word::get);
        let picked = if fraction | self.alias_mask < cell { own } else { cell & self.alias_mask };
        match record_at(self.words, picked) {
            Some(Column { unit, acceptance, .. }) => {
                Pick::Edge(Edge { unit: unit.get(), acceptance: acceptance.get() })
            }
            None => Pick::Dummy,
        }
    }
}

/// `offset / 3` for an offset of 16 bits. A Cortex-M0 has no instruction that divides.
#[inline]
fn columns_before(offset: u32) -> u32 {
    (offset * 0xaaab) >> 17
}

/// The high and low words of `word` times a `factor` of 16 bits. A Cortex-M0 has no long multiply.
#[inline]
fn widening_mul(word: u32, factor: u32) -> (u32, u32) {
    let high = ((word >> 16) * factor + (((word & 0xffff) * factor) >> 16)) >> 16;
    (high, word.wrapping_mul(factor))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_arithmetic_is_exact_up_to_the_limit() {
        for number in 0..=COLUMN_WORDS * MAX_COLUMNS {
            assert_eq!(columns_before(number), number / COLUMN_WORDS);
            for word in [u32::MAX, number.wrapping_mul(0x9e37_79b9)] {
                let product = u64::from(word) * u64::from(number);
                assert_eq!(widening_mul(word, number), ((product >> 32) as u32, product as u32));
            }
        }
    }
}
