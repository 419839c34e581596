//! Tables that repeat the trips of earlier ones, as a file beside its own archive does, or an export
//! that starts before the last one ended. Equal rows alone prove nothing where times are rounded.

use foldhash::HashMap;

use crate::trips::rows::row::Row;

const HOUR: i64 = 3600;
/// A table repeats another if at least this many of its rows, and one in [`ONE_IN`] of those in
/// hours that both cover, lie in hours that the two have exactly alike.
const LEAST_ROWS: u64 = 2;
const ONE_IN: u64 = 4;

/// What each table holds in each hour: its rows, and the sum of their fingerprints.
#[derive(Default)]
pub(super) struct HourSums(HashMap<(i64, u32), (u64, u64)>);

impl HourSums {
    pub(super) fn add(&mut self, row: &Row) {
        let hour = row.instant.div_euclid(HOUR);
        let (rows, sum) = self.0.entry((hour, row.position.part)).or_default();
        (*rows, *sum) = (*rows + 1, sum.wrapping_add(row.fingerprint));
    }

    pub(super) fn into_overlaps(self, parts: usize) -> Overlaps {
        let mut sums: Vec<_> = self.0.into_iter().collect();
        sums.sort_unstable();
        // For each table, its rows in hours that an earlier one covers, and that one has alike.
        let mut rows = vec![(0, 0); parts];
        for hour in sums.chunk_by(|a, b| a.0.0 == b.0.0) {
            let mut earlier = foldhash::HashSet::from_iter([hour[0].1]);
            for &((_, part), sum @ (count, _)) in &hour[1..] {
                let (shared, alike) = &mut rows[part as usize];
                *shared += count;
                *alike += if earlier.insert(sum) { 0 } else { count };
            }
        }
        let repeats = |(shared, alike): (u64, u64)| alike >= LEAST_ROWS && alike * ONE_IN >= shared;
        Overlaps { repeats: rows.into_iter().map(repeats).collect(), ..Overlaps::default() }
    }
}

#[derive(Default)]
pub(super) struct Overlaps {
    /// Whether each table repeats an earlier one.
    repeats: Vec<bool>,
    /// The fingerprint and the table of the latest row.
    latest: (u64, u32),
    /// How many rows with that fingerprint were kept, and how many of those that table has still
    /// to repeat.
    kept: u64,
    unrepeated: u64,
}

impl Overlaps {
    /// Equal rows must come together, in the order of their tables.
    pub(super) fn is_repeat(&mut self, row: &Row) -> bool {
        let this = (row.fingerprint, row.position.part);
        if this.0 != self.latest.0 {
            (self.kept, self.unrepeated) = (0, 0);
        } else if this.1 != self.latest.1 {
            self.unrepeated = self.kept;
        }
        self.latest = this;
        let is_repeat = self.repeats[this.1 as usize] && self.unrepeated > 0;
        if is_repeat {
            self.unrepeated -= 1;
        } else {
            self.kept += 1;
        }
        is_repeat
    }
}
