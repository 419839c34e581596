//! Pooling any number of trips in bounded memory: alike trips share a cell of a grid that
//! coarsens whenever it has too many.

use std::collections::BTreeMap;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::trips::Day;
use crate::trips::log::Trip;
use crate::trips::place::Place;

pub(super) const HOURS: usize = 24;
const MOST_CELLS: usize = 100_000;
/// A cell starts about 50 m wide, 3% in value and 15% in duration.
const DEGREES: f64 = 0.0005;
const VALUE_RATIO: f64 = 0.03;
const DURATION_RATIO: f64 = 0.15;

/// A day with under this share of a usual day's trips is a stray, such as a wrong clock's.
const STRAY_DAY: f64 = 0.05;
/// Below this many trips on a usual day, a day without any is chance and not a gap in the log.
const SPARSE_DAY: u64 = 5;
const LONGEST_QUIET_SPELL: i32 = 14;

/// Sums over some trips.
#[derive(Clone, Default)]
pub(super) struct Pool {
    pub(super) trips: f64,
    /// Latitude, longitude, value and seconds.
    sums: [f64; 4],
    pub(super) by_hour: [f64; HOURS],
}

impl Pool {
    pub(super) fn absorb(&mut self, other: &Self) {
        self.trips += other.trips;
        let sums = self.sums.iter_mut().zip(other.sums);
        sums.chain(self.by_hour.iter_mut().zip(other.by_hour)).for_each(|(sum, more)| *sum += more);
    }

    pub(super) fn of<'a>(pools: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut total = Self::default();
        pools.into_iter().for_each(|pool| total.absorb(pool));
        total
    }

    /// Keeps `share` of the trips.
    pub(super) fn thin(&mut self, share: f64) {
        self.trips *= share;
        self.sums.iter_mut().chain(&mut self.by_hour).for_each(|sum| *sum *= share);
    }

    pub(super) fn place(&self) -> Place {
        Place(self.sums[0] / self.trips, self.sums[1] / self.trips)
    }

    pub(super) fn value(&self) -> f64 {
        self.sums[2] / self.trips
    }

    pub(super) fn seconds(&self) -> f64 {
        self.sums[3] / self.trips
    }
}

#[derive(Default)]
pub(super) struct Grid {
    cells: IndexMap<[i32; 4], Pool, RandomState>,
    /// How many times the cells have doubled.
    coarseness: u32,
    by_day: BTreeMap<Day, u64>,
    /// Whether any trip is at another time than midnight, as a column of bare dates gives.
    pub(super) has_times: bool,
}

impl Grid {
    pub(super) fn add(
        &mut self,
        &Trip { day, second, place: Place(lat, lon), value, seconds }: &Trip,
    ) {
        *self.by_day.entry(day).or_default() += 1;
        self.has_times |= second > 0;
        let position = [
            lat / DEGREES,
            lon / DEGREES,
            value.ln() / VALUE_RATIO,
            (60.0 + seconds).ln() / DURATION_RATIO,
        ];
        let mut key = position.map(|position| position.floor() as i32);
        (0..self.coarseness).for_each(|level| key = coarser(key, level));
        let mut pool = Pool { trips: 1.0, sums: [lat, lon, value, seconds], by_hour: [0.0; HOURS] };
        pool.by_hour[second as usize / 3600] = 1.0;
        self.cells.entry(key).or_default().absorb(&pool);
        while self.cells.len() > MOST_CELLS {
            for (key, pool) in std::mem::take(&mut self.cells) {
                self.cells.entry(coarser(key, self.coarseness)).or_default().absorb(&pool);
            }
            self.coarseness += 1;
        }
    }

    /// The first and last day with trips.
    pub(super) fn dates(&self) -> Option<[Day; 2]> {
        Some([*self.by_day.first_key_value()?.0, *self.by_day.last_key_value()?.0])
    }

    /// The trips on the day of the median trip, which no number of strays can move far.
    fn usual_trips(&self) -> u64 {
        let mut counts: Vec<u64> = self.by_day.values().copied().collect();
        counts.sort_unstable();
        let mut below = counts.iter().sum::<u64>() / 2;
        let usual = counts
            .into_iter()
            .find(|&count| below.checked_sub(count).map(|rest| below = rest).is_none());
        usual.unwrap_or(0)
    }

    /// The days from each day with trips to the next, leaving out strays.
    pub(super) fn gaps_between_days(&self) -> Vec<i32> {
        let least = STRAY_DAY * self.usual_trips() as f64;
        let days: Vec<Day> = (self.by_day.iter())
            .filter_map(|(&day, &count)| (count as f64 >= least).then_some(day))
            .collect();
        days.array_windows().map(|[before, after]| after.0 - before.0).collect()
    }

    /// The number of days that the log covers, leaving out strays and gaps.
    pub(super) fn days(&self) -> u32 {
        let is_sparse = self.usual_trips() < SPARSE_DAY;
        let covered = |gap| if is_sparse && gap <= LONGEST_QUIET_SPELL { gap as u32 } else { 1 };
        1 + self.gaps_between_days().into_iter().map(covered).sum::<u32>()
    }

    /// The cells, in an order that does not depend on the log's.
    pub(super) fn into_pools(mut self) -> Vec<Pool> {
        self.cells.sort_unstable_keys();
        self.cells.into_values().collect()
    }
}

/// Places merge at every level. Values and durations matter more, and merge at every second one.
fn coarser([lat, lon, value, duration]: [i32; 4], level: u32) -> [i32; 4] {
    [lat >> 1, lon >> 1, value >> (level & 1), duration >> (level & 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn days(trips_by_day: &[(i32, usize)]) -> u32 {
        let mut grid = Grid::default();
        for &(day, trips) in trips_by_day {
            let trip =
                Trip { day: Day(day), second: 0, place: Place(1.0, 1.0), value: 1.0, seconds: 0.0 };
            (0..trips).for_each(|_| grid.add(&trip));
        }
        grid.days()
    }

    #[test]
    fn strays_and_gaps_are_not_days_but_quiet_days_are() {
        assert_eq!(days(&[(-4000, 1), (9, 2), (10, 200), (11, 180), (20, 210)]), 3);
        assert_eq!(days(&[(10, 1), (13, 2), (14, 1)]), 5);
    }

    #[test]
    fn scattered_trips_stay_in_bounded_cells_and_none_is_lost() {
        let mut grid = Grid::default();
        for n in 0..150_000 {
            let place = Place(f64::from(n % 400) * 0.001, f64::from(n / 400) * 0.001);
            grid.add(&Trip { day: Day(0), second: 0, place, value: 2.0, seconds: 0.0 });
        }
        let pools = grid.into_pools();
        assert!(pools.len() <= MOST_CELLS);
        assert_eq!((Pool::of(&pools).trips, Pool::of(&pools).value()), (150_000.0, 2.0));
    }
}
