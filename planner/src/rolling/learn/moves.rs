//! Choosing the few moves that a plan holds for each place.

use matchplan_runtime::rolling::PlaceId;
use rayon::prelude::*;

use super::tables::{Shape, Tables};
use crate::rolling::encode::{Encoder, Moves};

const MOVES_FROM_A_PLACE: usize = 8;
/// Moves lead only to this many places, those that are worth most at some time of day.
const MOST_TARGETS: usize = 300;
/// A move that is this many mean values worse than the best counts 1/e as much, since crowds may
/// yet make it the best.
const TOLERANCE: f32 = 0.08;
/// A move that counts for less than this share of the place's best is not worth its bytes.
const LEAST_SHARE: f32 = 0.1;

/// A possible move.
pub(super) struct Route {
    to: PlaceId,
    seconds: f32,
    /// In ticks.
    cost: f32,
}

impl Route {
    pub(super) fn new(encoder: &Encoder<'_>, from: PlaceId, to: PlaceId) -> Option<Self> {
        let leg = encoder.leg(from, to, to).filter(|_| from != to)?;
        Some(Self { to, seconds: leg.seconds.get().into(), cost: leg.cost.get().into() })
    }

    /// The advantage of taking it in `row`, among usual crowds, if a second is worth `rate`.
    pub(super) fn advantage(
        &self,
        shape: &Shape,
        numbers: &Tables<f32>,
        row: usize,
        rate: f32,
    ) -> f32 {
        numbers.advantage_at(shape, self.to.0.into(), row) - rate * self.seconds - self.cost
    }
}

/// For each place, the moves that are best or nearly best at the times when vehicles earn most.
pub(super) fn choose(encoder: &Encoder<'_>, shape: &Shape, numbers: &Tables<f32>) -> Moves {
    if !encoder.setting.has_moves() {
        return Moves::new();
    }
    let peak = |place: PlaceId| {
        (0..shape.rows).map(|row| numbers.advantage_at(shape, place.0.into(), row) as i32).max()
    };
    let mut targets: Vec<PlaceId> = encoder.setting.place_ids().collect();
    targets.sort_by_cached_key(|&to| std::cmp::Reverse(peak(to)));
    targets.truncate(MOST_TARGETS);
    let rates = numbers.rates(shape);

    let from_place = |from: PlaceId| {
        let routes = targets.iter().filter_map(|&to| Some((Route::new(encoder, from, to)?, 0.0)));
        let mut scored: Vec<(Route, f32)> = routes.collect();
        for (row, &rate) in rates.iter().enumerate() {
            let advantage = |route: &Route| route.advantage(shape, numbers, row, rate);
            let best = scored.iter().map(|(route, _)| advantage(route)).fold(f32::MIN, f32::max);
            for (route, score) in &mut scored {
                let behind = (best - advantage(route)) / (TOLERANCE * shape.mean_value);
                *score += (rate + 1e-4) * (-behind.min(30.0)).exp();
            }
        }
        scored.sort_by(|a, b| b.1.total_cmp(&a.1));
        let kept = scored
            .iter()
            .take(MOVES_FROM_A_PLACE)
            .filter(|(_, score)| *score >= LEAST_SHARE * scored[0].1);
        kept.map(|(route, _)| route.to).collect()
    };
    (0..shape.places as u16).into_par_iter().map(PlaceId).map(from_place).collect()
}
