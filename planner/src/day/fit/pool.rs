//! Pooling any number of trips in bounded memory: alike trips share a cell of a grid that
//! coarsens whenever it has too many.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::day::terms::Request;
use crate::trips::place::Place;

pub(super) const HOURS: usize = 24;
const MOST_CELLS: usize = 100_000;
/// A cell starts about 50 m wide, 3% in value and 15% in duration.
const DEGREES: f64 = 0.0005;
const VALUE_RATIO: f64 = 0.03;
const DURATION_RATIO: f64 = 0.15;
/// A longer trip counts as this long, so that it cannot swamp the mean of all.
const LONGEST_SECONDS: f64 = 14.0 * 86_400.0;

/// Weighted sums over some trips.
#[derive(Clone, Default)]
pub(super) struct Pool {
    pub(super) trips: f64,
    /// The trips as the log has them, unweighted.
    pub(super) logged: f64,
    /// Latitude, longitude, value and seconds.
    sums: [f64; 4],
    pub(super) by_hour: [f64; HOURS],
}

impl Pool {
    pub(super) fn absorb(&mut self, other: &Self) {
        self.trips += other.trips;
        self.logged += other.logged;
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
        self.logged *= share;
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
}

impl Grid {
    pub(super) fn add(&mut self, request: &Request, weight: f64) {
        let &Request { second, place: Place(lat, lon), value, seconds, .. } = request;
        let seconds = seconds.min(LONGEST_SECONDS);
        let position = [
            lat / DEGREES,
            lon / DEGREES,
            value.ln() / VALUE_RATIO,
            (60.0 + seconds).ln() / DURATION_RATIO,
        ];
        let mut key = position.map(|position| position.floor() as i32);
        (0..self.coarseness).for_each(|level| key = coarser(key, level));
        let pool = self.cells.entry(key).or_default();
        pool.trips += weight;
        pool.logged += 1.0;
        pool.by_hour[second as usize / 3600] += weight;
        for (sum, term) in pool.sums.iter_mut().zip([lat, lon, value, seconds]) {
            *sum += weight * term;
        }
        while self.cells.len() > MOST_CELLS {
            for (key, pool) in std::mem::take(&mut self.cells) {
                self.cells.entry(coarser(key, self.coarseness)).or_default().absorb(&pool);
            }
            self.coarseness += 1;
        }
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
    use crate::trips::Day;

    #[test]
    fn scattered_trips_stay_in_bounded_cells_and_none_is_lost() {
        let mut grid = Grid::default();
        for n in 0..150_000 {
            let place = Place(f64::from(n % 400) * 0.001, f64::from(n / 400) * 0.001);
            let request =
                Request { instant: 0, day: Day(0), second: 0, place, value: 2.0, seconds: 0.0 };
            grid.add(&request, 1.0);
        }
        let pools = grid.into_pools();
        assert!(pools.len() <= MOST_CELLS);
        assert_eq!((Pool::of(&pools).trips, Pool::of(&pools).value()), (150_000.0, 2.0));
    }
}
