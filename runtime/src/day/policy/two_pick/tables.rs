//! Two-pick's tables: checking them, and finding a request's distribution.
//!
//! ```text
//! | row offsets, and an end | entries, and an end | distributions |
//! ```
//!
//! A row lists the requests of one step, or of 2^`row_shift` steps where most are empty.

use bytemuck::{Pod, Zeroable};
use matchplan_shared::Section;
use matchplan_shared::format::day::Body;
use matchplan_shared::format::day::records::two_pick::entry_key;

use super::distribution::Distribution;
use crate::table::{self, Word, index, record_at};

/// Where a row's entries lie. Its end is the next row's start.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Row {
    start: Word,
    end: Word,
}

/// A request that may be served in a step. Keys rise within a row.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    /// Where its distribution starts, and so where the last entry's ends.
    start: Word,
    key: Word,
}

/// An entry, and the first word of the next.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BoundedEntry {
    entry: Entry,
    end: Word,
}

const ENTRY_WORDS: u32 = (size_of::<Entry>() / size_of::<Word>()) as u32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tables<'a> {
    /// All three parts. Every offset counts words from the start of this.
    words: &'a [Word],
    requests: u32,
    row_shift: u32,
    alias_mask: u32,
}

impl<'a> Tables<'a> {
    pub(super) fn load(body: &Body<'a>, units: u32) -> Result<Self, Section> {
        let &Body { requests, row_shift, alias_bits, .. } = body;
        if row_shift >= u32::BITS || alias_bits >= u32::BITS {
            return Err(Section::Body);
        }
        let words = bytemuck::try_cast_slice(body.tables).map_err(|_| Section::Body)?;
        let tables = Self { words, requests, row_shift, alias_mask: (1 << alias_bits) - 1 };
        tables.check(((body.steps - 1) >> row_shift) + 1, units)?;
        Ok(tables)
    }

    /// Rows, entries and distributions must each follow on from the last, and fill the tables.
    fn check(&self, rows: u32, units: u32) -> Result<(), Section> {
        let word = |offset| record_at(self.words, offset).map(Word::get).ok_or(Section::Requests);
        let (first_entry, end_of_entries) = (rows + 1, word(rows)?);
        if word(0)? != first_entry || word(first_entry)? != end_of_entries.wrapping_add(1) {
            return Err(Section::Requests);
        }
        for row in 0..rows {
            let (start, entries) = self.row(row).ok_or(Section::Requests)?;
            let is_known = |entry: &Entry| self.row_shift > 0 || entry.key.get() < self.requests;
            if !entries.is_sorted_by(|a, b| a.key.get() < b.key.get())
                || !entries.last().is_none_or(is_known)
            {
                return Err(Section::Requests);
            }
            for at in 0..entries.len() {
                self.distribution_of(start, at)
                    .filter(|distribution| distribution.is_sound(units))
                    .ok_or(Section::Edges)?;
            }
        }
        if index(word(end_of_entries)?) == self.words.len() { Ok(()) } else { Err(Section::Edges) }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.row_shift == 0 && table::is_aligned(self.words)
    }

    /// The distribution of `request` in `step`, or `None` if the plan never serves it then.
    #[inline]
    pub(super) fn distribution(&self, step: u32, request: u32) -> Option<Distribution<'a>> {
        let key = entry_key(step, request, self.requests, self.row_shift);
        let (start, entries) = self.row(step >> self.row_shift)?;
        let (at, entry) = table::last_where(entries, |entry| entry.key.get() <= key)?;
        if entry.key.get() == key { self.distribution_of(start, at) } else { None }
    }

    /// The offset of a row's entries, and the entries.
    #[inline]
    fn row(&self, row: u32) -> Option<(u32, &'a [Entry])> {
        let Row { start, end } = record_at(self.words, row)?;
        let start = start.get();
        let words = self.words.get(index(start)..index(end.get()))?;
        Some((start, bytemuck::try_cast_slice(words).ok()?))
    }

    /// The distribution of entry number `at` in the row that starts at the offset `row_start`.
    #[inline]
    fn distribution_of(&self, row_start: u32, at: usize) -> Option<Distribution<'a>> {
        let BoundedEntry { entry, end } =
            record_at(self.words, row_start + ENTRY_WORDS * at as u32)?;
        let words = self.words.get(index(entry.start.get())..index(end.get()))?;
        Some(Distribution { words, alias_mask: self.alias_mask })
    }
}
