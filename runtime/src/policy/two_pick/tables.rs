//! Two-pick's tables at any address: checking them, and finding a request's distribution.

use matchplan_shared::Section;
use matchplan_shared::format::records::two_pick::{MAX_COLUMNS, entry_key};
use matchplan_shared::format::{Body, Words};

use super::rule::{self, Distribution};

#[derive(Clone, Copy, Debug)]
pub(super) struct Tables<'a> {
    pub(super) alias_mask: u32,
    pub(super) row_shift: u32,
    pub(super) words: Words<'a>,
}

/// The words `start..end` of the tables.
pub(super) struct Span<'a> {
    words: Words<'a>,
    start: u32,
    end: u32,
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub(super) fn load(body: &Body<'a>, units: u32) -> Result<Self, Section> {
        if body.row_shift | body.alias_bits > 31 {
            return Err(Section::Body);
        }
        let words = Words::new(body.tables);
        let tables =
            Self { alias_mask: (1 << body.alias_bits) - 1, row_shift: body.row_shift, words };
        tables
            .check(((body.steps - 1) >> body.row_shift) + 1, body.requests, units)
            .map(|()| tables)
    }

    /// Rows, entries and distributions must each follow on from the last, and fill the tables.
    #[inline(never)]
    fn check(self, rows: u32, requests: u32, units: u32) -> Result<(), Section> {
        let (words, mut entry) = (self.words, rows + 1);
        if words.at(0) != entry || words.at(entry) != words.at(rows).wrapping_add(1) {
            return Err(Section::Requests);
        }
        for row in 0..rows {
            let first = entry;
            while entry != words.at(row + 1) {
                let key = words.at(entry + 1);
                if entry > first && words.at(entry - 1) >= key
                    || self.row_shift == 0 && key >= requests
                {
                    return Err(Section::Requests);
                }
                let (mut column, end) = (words.at(entry), words.at(entry + 2));
                let length = end.wrapping_sub(column);
                if end > words.count() || column > end || length >= 3 * MAX_COLUMNS {
                    return Err(Section::Edges);
                }
                while column < end {
                    let alias = words.at(column) & self.alias_mask;
                    let is_column = alias < length && alias + 3 == 3 * rule::columns(alias + 1);
                    if !is_column || column + 1 < end && words.at(column + 1) >= units {
                        return Err(Section::Edges);
                    }
                    column += 3;
                }
                if column != end + 2 {
                    return Err(Section::Edges);
                }
                entry += 2;
            }
        }
        if words.at(entry) == words.count() { Ok(()) } else { Err(Section::Edges) }
    }

    #[inline(always)]
    pub(super) fn find(&self, step: u32, request: u32, requests: u32) -> Option<Span<'a>> {
        let Self { words, row_shift, .. } = *self;
        let (row, key) = (step >> row_shift, entry_key(step, request, requests, row_shift));
        let first = words.at(row);
        let entry = first
            + 2 * words.rank(first + 1, 2, (words.at(row + 1) - first) / 2, key).checked_sub(1)?;
        (words.at(entry + 1) == key).then(|| Span {
            words,
            start: words.at(entry),
            end: words.at(entry + 2),
        })
    }
}

impl Distribution for Span<'_> {
    #[inline(always)]
    fn length(&self) -> u32 {
        self.end - self.start
    }

    #[inline(always)]
    fn cell(&self, offset: u32) -> Option<u32> {
        Some(self.words.at(self.start + offset))
    }

    #[inline(always)]
    fn edge(&self, offset: u32) -> Option<(u32, u32)> {
        let unit = self.start + offset + 1;
        (unit < self.end).then(|| (self.words.at(unit), self.words.at(unit + 1)))
    }

    // One copy for both picks: this path is built for size.
    #[inline(never)]
    fn pick(&self, alias_mask: u32, draw: u32) -> Option<(u32, u32)> {
        self.edge(self.picked_offset(alias_mask, draw)?)
    }
}
