//! How often each kind arrives in each hour of a day.
//!
//! Few trips in an hour say little, so an hour's count leans on its neighbours', and its mix of
//! kinds on the whole day's. Both leans fade as the counts grow.

use super::kinds::Kind;
use super::pool::{HOURS, Pool};

/// An hour with this many trips trusts itself as much as its neighbourhood.
const TRUSTED_TRIPS: f64 = 30.0;
/// The whole day's mix counts for this many trips of each kind.
const PRIOR_TRIPS: f64 = 10.0;

/// An hour with half of each neighbour, over two.
fn around(by_hour: &[f64; HOURS], hour: usize) -> f64 {
    (by_hour[(hour + HOURS - 1) % HOURS] + 2.0 * by_hour[hour] + by_hour[(hour + 1) % HOURS]) / 4.0
}

/// Trips in each hour of one day.
pub(super) fn hourly(all: &Pool, days: u32) -> [f64; HOURS] {
    let smoothed: [f64; HOURS] = std::array::from_fn(|hour| {
        let near = around(&all.by_hour, hour);
        let trust = near / (near + TRUSTED_TRIPS);
        trust * all.by_hour[hour] + (1.0 - trust) * near
    });
    let scale = all.trips / smoothed.iter().sum::<f64>() / f64::from(days);
    smoothed.map(|trips| trips * scale)
}

/// The share of each kind among the trips of `hour`.
pub(super) fn mix(kinds: &[Kind], all: &Pool, hour: usize) -> impl Iterator<Item = f64> {
    let prior = PRIOR_TRIPS * kinds.len() as f64;
    let total = 2.0 * around(&all.by_hour, hour) + prior;
    kinds.iter().map(move |Kind { pool: kind, .. }| {
        (2.0 * around(&kind.by_hour, hour) + prior * kind.trips / all.trips) / total
    })
}
