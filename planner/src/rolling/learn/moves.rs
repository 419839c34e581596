//! Choosing the few moves that a plan holds for each place.

use matchplan_runtime::rolling::PlaceId;
use rayon::prelude::*;

use super::tables::{Shape, Tables};
use crate::rolling::encode::{Encoder, Moves};
use crate::rolling::tuning::Tuning;

/// Moves lead only to this many places, those that are worth most at some time of day.
const MOST_TARGETS: usize = 300;
/// A move that counts for less than this share of the place's best is not worth its bytes.
const LEAST_SHARE: f32 = 0.1;

/// A possible move.
pub(super) struct Route {
    to: PlaceId,
    /// The seconds of work that it loses.
    loss: f32,
    /// In ticks.
    cost: f32,
}

impl Route {
    pub(super) fn new(
        encoder: &Encoder<'_>,
        shape: &Shape,
        parameters: &Tables<f32>,
        [from, to]: [PlaceId; 2],
        moves: &Moves,
    ) -> Option<Self> {
        let leg = encoder.leg(from, to, to).filter(|_| from != to)?;
        let from = usize::from(from.0);
        let rank = moves.get(from).and_then(|moves| rank_of(to, moves));
        let loss = parameters.move_loss_at(shape, from, rank) * f32::from(leg.seconds.get());
        Some(Self { to, loss, cost: leg.cost.get().into() })
    }

    /// The advantage of taking it in `bucket`, among usual crowds, if a second is worth `rate`.
    pub(super) fn advantage(
        &self,
        shape: &Shape,
        parameters: &Tables<f32>,
        bucket: usize,
        rate: f32,
    ) -> f32 {
        parameters.advantage_at(shape, self.to.0.into(), bucket) - rate * self.loss - self.cost
    }
}

/// For each place, the moves that are best or nearly best at the times when vehicles earn most.
pub(super) fn choose(
    encoder: &Encoder<'_>,
    shape: &Shape,
    parameters: &Tables<f32>,
    present: &Moves,
    tuning: &Tuning,
) -> Moves {
    if !encoder.setting.has_moves() {
        return Moves::new();
    }
    let peak = |place: PlaceId| {
        (0..shape.buckets)
            .map(|bucket| parameters.advantage_at(shape, place.0.into(), bucket) as i32)
            .max()
    };
    let stations = &encoder.setting.stations;
    let mut targets: Vec<PlaceId> = if stations.is_empty() {
        encoder.setting.place_ids().collect()
    } else {
        stations.iter().map(|station| station.place).collect()
    };
    targets.sort_by_cached_key(|&to| std::cmp::Reverse(peak(to)));
    targets.truncate(MOST_TARGETS);
    let rates = parameters.rates(shape);

    let from_place = |from: PlaceId| {
        let routes = targets.iter().filter_map(|&to| {
            Some((Route::new(encoder, shape, parameters, [from, to], present)?, 0.0))
        });
        let mut scored: Vec<(Route, f32)> = routes.collect();
        for (bucket, &rate) in rates.iter().enumerate() {
            let advantage = |route: &Route| route.advantage(shape, parameters, bucket, rate);
            let best = scored.iter().map(|(route, _)| advantage(route)).fold(f32::MIN, f32::max);
            for (route, score) in &mut scored {
                let behind = (best - advantage(route)) / (tuning.move_tolerance * shape.mean_value);
                *score += (rate + 1e-4) * (-behind.min(30.0)).exp();
            }
        }
        scored.sort_by(|a, b| b.1.total_cmp(&a.1));
        let kept = scored
            .iter()
            .take(shape.moves)
            // Which station is best turns on where the other vehicles are, so all are kept.
            .filter(|(_, score)| *score >= LEAST_SHARE * scored[0].1 || !stations.is_empty());
        kept.map(|(route, _)| route.to).collect()
    };
    (0..shape.places as u16).into_par_iter().map(PlaceId).map(from_place).collect()
}

/// The rank of the move to `to` among the `moves` of a place.
#[inline]
pub(super) fn rank_of(to: PlaceId, moves: &[PlaceId]) -> Option<usize> {
    moves.iter().position(|&it| it == to)
}
