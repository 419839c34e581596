//! The ranks of positive numbers, to 3%, in memory that does not grow with their count.

use foldhash::HashMap;

/// A bin is an exponent and the first five bits of a mantissa.
const DROPPED_BITS: u32 = 47;

#[derive(Clone, Default)]
pub(super) struct Histogram {
    /// Each bin's count and least number, which is exact where a number recurs.
    bins: HashMap<u64, (u64, f64)>,
    count: u64,
}

impl Histogram {
    /// Ignores 0.
    pub(super) fn add(&mut self, number: f64) {
        if number > 0.0 {
            self.add_many(1, number);
        }
    }

    fn add_many(&mut self, count: u64, least: f64) {
        let bin = self.bins.entry(least.to_bits() >> DROPPED_BITS).or_insert((0, least));
        *bin = (bin.0 + count, bin.1.min(least));
        self.count += count;
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        other.bins.values().for_each(|&(count, least)| self.add_many(count, least));
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    /// The number that `rank` of them reach, where 1 is the largest.
    pub(super) fn reached_by(&self, rank: u64) -> Option<f64> {
        let mut bins: Vec<(u64, f64)> = self.bins.values().copied().collect();
        bins.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        let mut above = 0;
        let reaches = |&(count, _): &(u64, f64)| {
            above += count;
            above >= rank
        };
        bins.into_iter().find(reaches).map(|(_, least)| least)
    }

    /// The lower median.
    pub(super) fn median(&self) -> Option<f64> {
        self.reached_by(self.count / 2 + 1)
    }
}
