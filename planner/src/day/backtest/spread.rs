//! Undoing rounded times, to show how much a backtest owes to them.
//!
//! Trips that are logged at one instant compete for the vehicles that are free at it, though they
//! really came one after another.

use matchplan_runtime::Clock;
use rand::seq::SliceRandom;

use crate::day::terms::Request;
use crate::random::{self, Purpose};

/// Spaces the requests of each instant evenly over the `rounding` seconds that follow it.
pub(super) fn spread(requests: &mut [Request], rounding: u32) {
    for tied in requests.chunk_by_mut(|a, b| a.instant == b.instant) {
        // Their true order is lost, and a sorted one could favour a rule.
        tied.shuffle(&mut random::stream(0, Purpose::Simulation, tied[0].instant as u64));
        let count = tied.len() as u64;
        for (request, place) in tied.iter_mut().zip(0u64..) {
            let later = ((2 * place + 1) * u64::from(rounding) / (2 * count)) as u32;
            request.instant += i64::from(later);
            request.second = (request.second + later).min(Clock::DAY - 1);
        }
    }
}
