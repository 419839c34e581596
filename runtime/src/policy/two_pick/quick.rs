//! Two-pick's tables as native words, for a plain plan with a row for each step.

use super::rule::Distribution;
use super::tables::Tables;
use crate::fleet::Fleet;

#[derive(Clone, Copy, Debug)]
pub(super) struct Quick<'a> {
    /// Empty if the plan is not plain, so that the check on the step also rules that out.
    rows: &'a [u32],
    words: &'a [u32],
}

impl<'a> Quick<'a> {
    #[inline(always)]
    pub(super) fn of(tables: &Tables<'a>, steps: u32, fleet: &Fleet<'_>) -> Self {
        let plain = tables.row_shift == 0 && fleet.is_plain();
        let words = tables.words.aligned().filter(|_| plain).unwrap_or_default();
        Self { rows: words.get(..steps as usize + 1).unwrap_or_default(), words }
    }

    /// The step's entries, with the first word of the next one.
    #[inline(always)]
    pub(super) fn row(&self, step: u32) -> Option<&'a [u32]> {
        let step = step as usize;
        let (&start, &end) = (self.rows.get(step)?, self.rows.get(step + 1)?);
        self.words.get(start as usize..(end as usize).wrapping_add(1))
    }

    /// A binary search whose last four levels are unrolled, and need no bounds checks.
    #[inline(always)]
    pub(super) fn find(&self, mut row: &'a [u32], key: u32) -> Option<&'a [u32]> {
        while row.len() > 33 {
            let middle = row.len() / 4 * 2;
            row =
                if *row.get(middle + 1)? <= key { row.get(middle..)? } else { row.get(..=middle)? };
        }
        let &[start, found, end] = match row.len() {
            17.. => among_2(among_4(among_8(either_end(row, key)?, key), key), key),
            9.. => among_2(among_4(either_end(row, key)?, key), key),
            5.. => among_2(either_end(row, key)?, key),
            _ => row.first_chunk()?,
        };
        if found == key { self.words.get(start as usize..end as usize) } else { None }
    }
}

/// The first or the last `WORDS` of a row that is at most twice as long: whichever could hold `key`.
#[inline(always)]
fn either_end<const WORDS: usize>(row: &[u32], key: u32) -> Option<&[u32; WORDS]> {
    let last = row.last_chunk::<WORDS>()?;
    if *last.get(1)? <= key { Some(last) } else { row.first_chunk() }
}

// Each of these keeps the half of its entries that could hold `key`, with the word after them.

#[inline(always)]
fn among_8(entries: &[u32; 17], key: u32) -> &[u32; 9] {
    let ([lower @ .., _, _, _, _, _, _, _, _], [_, _, _, _, _, _, _, _, upper @ ..]) =
        (entries, entries);
    if upper[1] <= key { upper } else { lower }
}

#[inline(always)]
fn among_4(entries: &[u32; 9], key: u32) -> &[u32; 5] {
    let ([lower @ .., _, _, _, _], [_, _, _, _, upper @ ..]) = (entries, entries);
    if upper[1] <= key { upper } else { lower }
}

#[inline(always)]
fn among_2(entries: &[u32; 5], key: u32) -> &[u32; 3] {
    let ([lower @ .., _, _], [_, _, upper @ ..]) = (entries, entries);
    if upper[1] <= key { upper } else { lower }
}

impl Distribution for [u32] {
    #[inline(always)]
    fn length(&self) -> u32 {
        self.len() as u32
    }

    #[inline(always)]
    fn cell(&self, offset: u32) -> Option<u32> {
        self.get(offset as usize).copied()
    }

    #[inline(always)]
    fn edge(&self, offset: u32) -> Option<(u32, u32)> {
        // Offsets fit 16 bits. Saying so lets one comparison check both words.
        let at = usize::from(offset as u16);
        let acceptance = *self.get(at + 2)?;
        Some((*self.get(at + 1)?, acceptance))
    }
}
