//! Choosing the few moves that a plan holds for each place.

use matchplan_runtime::rolling::PlaceId;
use rayon::prelude::*;

use crate::rolling::encode::{Encoder, Moves, Prices};
use crate::rolling::forecast::DAY;

const MOVES_FROM_A_PLACE: usize = 8;
/// Moves lead only to this many places, those that are worth most at some time of day.
const MOST_TARGETS: usize = 300;
/// A move that is this many mean values worse than the best counts 1/e as much, since crowds may
/// yet make it the best.
const TOLERANCE: f64 = 0.08;

/// For each place, the moves that are best or nearly best at the times when vehicles earn most.
pub(super) fn choose(encoder: &Encoder<'_>, prices: &Prices) -> Moves {
    let (setting, layout) = (encoder.setting, encoder.layout);
    if !setting.has_moves() {
        return Moves::new();
    }
    let (rows, periods) = (usize::from(layout.rows), usize::from(layout.periods));
    let advantages = |place: PlaceId| &prices.advantages[usize::from(place.0) * rows..][..rows];
    let mut targets: Vec<PlaceId> = setting.place_ids().collect();
    targets
        .sort_by_cached_key(|&to| std::cmp::Reverse(advantages(to).iter().map(|a| a.get()).max()));
    targets.truncate(MOST_TARGETS);
    // What a second is worth in each row of a Monday.
    let earned = |row: usize| f64::from(prices.earned[row * periods / rows].get());
    let rates: Vec<f64> = (0..rows)
        .map(|row| (earned(row + 1) - earned(row) + 1.0) * rows as f64 / f64::from(DAY))
        .collect();

    let from_place = |from: PlaceId| {
        let routes = targets
            .iter()
            .filter(|&&to| to != from)
            .filter_map(|&to| Some((to, setting.travel.get(from, to)?, 0.0)));
        let mut scored: Vec<_> = routes.collect();
        for (row, rate) in rates.iter().enumerate() {
            let worths: Vec<f64> = (scored.iter())
                .map(|&(to, drive, _)| {
                    let cost = layout.ticks.count(setting.rules.cost_per_km * f64::from(drive.km));
                    f64::from(advantages(to)[row].get()) - rate * f64::from(drive.seconds) - cost
                })
                .collect();
            let best = worths.iter().copied().fold(f64::MIN, f64::max);
            for ((.., score), worth) in scored.iter_mut().zip(worths) {
                *score += rate * ((worth - best) / (TOLERANCE * layout.mean_value)).exp();
            }
        }
        scored.sort_by(|a, b| b.2.total_cmp(&a.2));
        scored.iter().take(MOVES_FROM_A_PLACE).map(|&(to, ..)| to).collect()
    };
    (0..setting.places.len() as u16).into_par_iter().map(PlaceId).map(from_place).collect()
}
