//! From a round's evidence to the next round's numbers.

use super::evidence::Evidence;
use super::moves;
use super::tables::{Shape, Tables};
use crate::rolling::encode::{Encoder, Moves, Prices};
use crate::rolling::layout;

/// The share of its mean miss by which a number moves in a round. Several tables answer the same
/// miss, so more would overshoot.
const STEP: f32 = 0.1;
const EARNINGS_STEP: f32 = 0.4;
/// Crowding is learnt slowly. Where most vehicles stand idle, a steeper slope herds them, the herd
/// becomes the usual crowd, and its misses steepen the slope again.
const SLOPE_STEP: f32 = 0.02;
const USUAL_STEP: f32 = 0.01;
/// No number moves by more than this many mean values in a round. A small change of prices sends
/// hundreds of a large fleet elsewhere, and the misses then say little about a larger one.
const MOST_STEP: f32 = 0.02;
/// How much of the weight of evidence carries over to the next round.
const KEPT_WEIGHT: f32 = 0.7;
/// A number with little evidence moves as if it had this much more, all of it in agreement.
const DOUBT: f32 = 3.0;
const SLOPE_DOUBT: f32 = 0.1;
/// A place that has this much evidence in a round goes halfway by it, and halfway by `fallback`.
const FALLBACK_WEIGHT: f32 = 0.015;
const FALLBACK_STEP: f32 = 0.2;
/// In mean values. A fleet that began with no slope would herd.
const FIRST_SLOPE: f32 = 0.3;
/// In a fleet larger than this, crowds differ more between hours than by chance, and a steep slope
/// would drown the prices. So it begins with a gentler one.
const SMALL_FLEET: f32 = 80.0;
/// At first a place is worth this many mean values, times the share of demand within its reach.
const FIRST_ADVANTAGE: f32 = 0.5;

pub(super) struct Learner<'e> {
    encoder: &'e Encoder<'e>,
    pub(super) shape: Shape,
    pub(super) numbers: Tables<f32>,
    /// The weight of evidence that each number has lately had in a round.
    weights: Tables<f32>,
    moves: Moves,
    /// For each place, how long a lone vehicle there waits for a request in its reach.
    waits: Vec<f32>,
}

impl<'e> Learner<'e> {
    pub(super) fn new(encoder: &'e Encoder<'e>, shape: Shape, daily_trips: f64) -> Self {
        let (setting, demand) = (encoder.setting, &encoder.layout.demand);
        let in_reach = |place| {
            let reaches = |&(origin, _): &(_, &f64)| {
                let drive = setting.travel.get(place, origin);
                drive.is_some_and(|drive| drive.seconds <= setting.rules.max_wait.into())
            };
            setting.place_ids().zip(demand).filter(reaches).map(|(_, share)| share).sum::<f64>()
        };
        let in_reach: Vec<f64> = setting.place_ids().map(in_reach).collect();
        let worked = f64::from(layout::seconds_on_shift(setting));
        let waits =
            in_reach.iter().map(|share| (worked / (share * daily_trips + 1.0)) as f32).collect();

        let mut numbers = Tables::new(&shape);
        let first_advantage = |&share: &f64| FIRST_ADVANTAGE * shape.mean_value * share as f32;
        numbers.advantage_by_place = in_reach.iter().map(first_advantage).collect();
        let smallness = (SMALL_FLEET / setting.vehicles.len() as f32).min(1.0).powf(0.75);
        numbers.slope_by_row.fill(FIRST_SLOPE * smallness * shape.mean_value);
        numbers.idle_delay.fill(f32::from(setting.rules.max_wait) / 4.0);
        Self { encoder, weights: Tables::new(&shape), shape, numbers, moves: Moves::new(), waits }
    }

    pub(super) fn prices(&self) -> Prices {
        self.numbers.prices(&self.shape, &self.moves)
    }

    pub(super) fn choose_moves(&mut self) {
        self.moves = moves::choose(self.encoder, &self.shape, &self.numbers);
    }

    /// Moves every number by what `evidence` shows, times `size`.
    pub(super) fn step(&mut self, mut evidence: Evidence, size: f32) {
        evidence.blur_earnings(self.shape.periods);
        evidence.blur_earnings(self.shape.periods);
        // A crowd that is seen for the first time is the usual one.
        for (usual, seen) in self.numbers.usual.iter_mut().zip(&mut evidence.usual) {
            if *usual == 0.0 && seen.weight > 0.0 {
                *usual = std::mem::take(&mut seen.sum) / seen.weight;
            }
        }
        // In the order of `Tables::each`.
        let (price, slope) = ((STEP, DOUBT), (SLOPE_STEP, SLOPE_DOUBT));
        let paces =
            [(EARNINGS_STEP, 0.01), price, price, price, slope, slope, slope, (USUAL_STEP, 0.01)];
        let most = MOST_STEP * self.shape.mean_value;
        let tables = self.numbers.each().into_iter().zip(self.weights.each()).zip(evidence.each());
        for (((numbers, weights), misses), (step, doubt)) in tables.zip(paces) {
            for ((number, weight), misses) in numbers.iter_mut().zip(weights).zip(misses) {
                *weight = KEPT_WEIGHT * *weight + (1.0 - KEPT_WEIGHT) * misses.weight;
                let mean_miss = misses.sum / (weight.max(misses.weight / 2.0) + doubt);
                *number += size * (step * mean_miss).clamp(-most, most);
            }
        }
        self.keep_in_bounds();
        self.lean_on_fallbacks(size);
        self.level();
    }

    /// An idle delay of more than half the longest wait would make a busy vehicle worth more than
    /// an idle one at the same place, and vehicles would then drive to and fro.
    fn keep_in_bounds(&mut self) {
        let most = f32::from(self.encoder.setting.rules.max_wait) / 2.0;
        self.numbers.idle_delay.iter_mut().for_each(|delay| *delay = delay.clamp(0.0, most));
        self.numbers.earnings.iter_mut().for_each(|earnings| *earnings = earnings.max(0.0));
    }

    /// Draws each advantage with little evidence towards that of driving away, or of waiting for
    /// a request. A place that no vehicle has visited would otherwise keep a price above those of
    /// its poor neighbours, and a vehicle that got there would never leave.
    fn lean_on_fallbacks(&mut self, size: f32) {
        let (shape, rates) = (&self.shape, self.numbers.rates(&self.shape));
        let mean_rate =
            rates.iter().map(|rate| rate * rate).sum::<f32>() / (rates.iter().sum::<f32>() + 1e-9);
        for (place, from) in self.encoder.setting.place_ids().enumerate() {
            let targets = self.moves.get(place).into_iter().flatten();
            let routes: Vec<_> =
                targets.filter_map(|&to| moves::Route::new(self.encoder, from, to)).collect();
            for (row, &rate) in rates.iter().enumerate() {
                let leaving =
                    routes.iter().map(|route| route.advantage(shape, &self.numbers, row, rate));
                let fallback = leaving.fold(-mean_rate * self.waits[place], f32::max);
                let (cell, gap) = (
                    place * shape.rows + row,
                    fallback - self.numbers.advantage_at(shape, place, row),
                );
                let trust = FALLBACK_WEIGHT / (FALLBACK_WEIGHT + self.weights.advantage[cell]);
                self.numbers.advantage[cell] += size * FALLBACK_STEP * trust * gap;
            }
        }
    }

    /// Takes off each row's mean advantage. What all places share belongs to the earnings, and two
    /// tables that both chase it overshoot each other.
    fn level(&mut self) {
        let rows = self.shape.rows;
        for row in 0..rows {
            let (mut sum, mut total) = (0.0, 0.01);
            for (place, weight) in self.weights.advantage[row..].iter().step_by(rows).enumerate() {
                sum += weight * self.numbers.advantage_at(&self.shape, place, row);
                total += weight;
            }
            self.numbers.advantage[row..]
                .iter_mut()
                .step_by(rows)
                .for_each(|cell| *cell -= sum / total);
        }
    }
}
