//! Two-pick's tables: finding a request's distribution, and drawing from it in constant time.
//!
//! ```text
//! rows ──→ entries, sorted by key ──→ columns of an alias table
//! ```
//!
//! A request with n edges has n + 1 columns. The last is the dummy's, and sits in the entry.

use matchplan_shared::format::records::{Column, Entry, MAX_COLUMNS};
use matchplan_shared::format::{Body, TwoPickFields};
use matchplan_shared::{LoadError, Section};

use crate::words::{Tables, Unaligned, Word, aligned, row_count, span};

#[derive(Clone, Copy, Debug)]
pub(super) struct PickTables<'a, W> {
    rows: &'a [W],
    entries: &'a [Entry<W>],
    columns: &'a [Column<W>],
    alias_mask: u32,
}

pub(super) struct Distribution<'a, W> {
    columns: &'a [Column<W>],
    dummy_cell: &'a W,
    alias_mask: u32,
}

impl<'a> PickTables<'a, Unaligned> {
    pub(super) fn load(
        body: &Body<'a>,
        fields: TwoPickFields,
        units: u32,
        tables: &mut Tables<'a>,
    ) -> Result<Self, LoadError> {
        let mut split = || {
            Some(Self {
                rows: tables.words(row_count(body.steps, fields.row_shift)? + 1)?,
                entries: tables.records(fields.entries)?,
                columns: tables.records(fields.columns)?,
                alias_mask: 1u32.checked_shl(fields.alias_bits.into())? - 1,
            })
        };
        let loaded = split().ok_or(LoadError::Malformed(Section::Body))?;
        loaded.check_rows().ok_or(LoadError::Malformed(Section::Requests))?;
        loaded.check_columns(units).ok_or(LoadError::Malformed(Section::Edges))?;
        Ok(loaded)
    }

    fn check_rows(&self) -> Option<()> {
        let mut start = 0;
        for end in self.rows {
            let row = self.entries.get(start..end.index())?;
            row.is_sorted_by(|[a, ..], [b, ..]| a.get() < b.get()).then_some(())?;
            start = end.index();
        }
        Some(())
    }

    fn check_columns(&self, units: u32) -> Option<()> {
        for entry in 0..self.entries.len() {
            let Distribution { columns, dummy_cell, .. } = self.distribution(entry)?;
            let in_table = |cell: &Unaligned| cell.get() & self.alias_mask <= columns.len() as u32;
            let sound = columns.len() < MAX_COLUMNS as usize
                && in_table(dummy_cell)
                && columns.iter().all(|[cell, unit, _]| in_table(cell) && unit.get() < units);
            sound.then_some(())?;
        }
        Some(())
    }

    pub(super) fn aligned(&self) -> Option<PickTables<'a, u32>> {
        Some(PickTables {
            rows: aligned(self.rows)?,
            entries: aligned(self.entries)?,
            columns: aligned(self.columns)?,
            alias_mask: self.alias_mask,
        })
    }
}

impl<'a, W: Word> PickTables<'a, W> {
    #[inline(always)]
    pub(super) fn find(&self, row: usize, key: u32) -> Option<Distribution<'a, W>> {
        let span = span(self.rows, row)?;
        let first = span.start;
        let within = self.entries.get(span)?.binary_search_by(|[k, ..]| k.get().cmp(&key)).ok()?;
        self.distribution(first + within)
    }

    #[inline(always)]
    fn distribution(&self, entry: usize) -> Option<Distribution<'a, W>> {
        let [_, start, dummy_cell] = self.entries.get(entry)?;
        let end = self.entries.get(entry + 1).map_or(self.columns.len(), |[_, end, _]| end.index());
        let columns = self.columns.get(start.index()..end)?;
        Some(Distribution { columns, dummy_cell, alias_mask: self.alias_mask })
    }
}

impl<'a, W: Word> Distribution<'a, W> {
    /// The column that `draw` picks, or `None` for the dummy.
    ///
    /// The high word of `draw × columns` is a column, and the low word is tested against its cell.
    #[inline(always)]
    pub(super) fn pick(&self, draw: u32) -> Option<&'a Column<W>> {
        let count = self.columns.len() as u32 + 1;
        // By halves, since a Cortex-M0 has no long multiply. `count` is below 2¹⁶.
        let high = ((draw >> 16) * count + (((draw & 0xffff) * count) >> 16)) >> 16;
        let own = self.columns.get(high as usize);
        let cell = own.map_or(self.dummy_cell, |[cell, ..]| cell).get();
        if draw.wrapping_mul(count) < cell & !self.alias_mask {
            own
        } else {
            self.columns.get((cell & self.alias_mask) as usize)
        }
    }
}
