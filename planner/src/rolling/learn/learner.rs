//! From a round's evidence to the next round's parameters.

use super::evidence::Evidence;
use super::moves;
use super::tables::{Role, Shape, Tables};
use crate::rolling::encode::{Encoder, Moves, Prices};
use crate::rolling::layout;
use crate::rolling::tuning::Tuning;

/// Keeps a division sound where a parameter that needs no prior has had no visit.
const TINY_PRIOR: f32 = 0.01;

pub(super) struct Learner<'e> {
    encoder: &'e Encoder<'e>,
    tuning: &'e Tuning,
    pub(super) shape: Shape,
    pub(super) parameters: Tables<f32>,
    /// The weight of evidence that each parameter has lately had in a round.
    weights: Tables<f32>,
    pub(super) moves: Moves,
    /// For each place, how long a lone vehicle there waits for a request in its reach.
    waits: Vec<f32>,
}

/// How a table learns.
struct Pace {
    step: f32,
    prior_weight: f32,
    most_step: f32,
}

impl<'e> Learner<'e> {
    pub(super) fn new(encoder: &'e Encoder<'e>, shape: Shape, tuning: &'e Tuning) -> Self {
        let (setting, layout) = (encoder.setting, encoder.layout);
        let in_reach = |place| {
            let reaches = |&(origin, _): &(_, &f64)| {
                let drive = setting.travel.get(place, origin);
                drive.is_some_and(|drive| f64::from(drive.seconds) <= layout.target_wait.round())
            };
            setting
                .place_ids()
                .zip(&layout.demand)
                .filter(reaches)
                .map(|(_, share)| share)
                .sum::<f64>()
        };
        let in_reach: Vec<f64> = setting.place_ids().map(in_reach).collect();
        let worked = f64::from(layout::seconds_on_shift(setting));
        let waits = in_reach
            .iter()
            .map(|share| (worked / (share * layout.daily_trips + 1.0)) as f32)
            .collect();

        let mut parameters = Tables::new(&shape);
        let first_advantage =
            |&share: &f64| tuning.first_advantage * shape.mean_value * share as f32;
        parameters.advantage_by_place = in_reach.iter().map(first_advantage).collect();
        let smallness = (tuning.small_fleet / setting.vehicles.len() as f32).min(1.0).powf(0.75);
        parameters.slope_by_bucket.fill(tuning.first_slope * smallness * shape.mean_value);
        parameters.idle_delay.fill(longest_idle_delay(encoder) / 2.0);
        parameters.move_loss_overall.fill(tuning.first_move_loss);
        Self {
            encoder,
            tuning,
            weights: Tables::new(&shape),
            shape,
            parameters,
            moves: Moves::new(),
            waits,
        }
    }

    pub(super) fn prices(&self) -> Prices {
        self.parameters.prices(self.encoder, &self.shape, &self.moves, self.tuning)
    }

    pub(super) fn choose_moves(&mut self) {
        let chosen =
            moves::choose(self.encoder, &self.shape, &self.parameters, &self.moves, self.tuning);
        // A move that is kept takes what has been learnt of it to its new rank.
        for table in [&mut self.parameters.move_loss_own, &mut self.weights.move_loss_own] {
            let places = table.chunks_mut(self.shape.moves.max(1)).zip(&self.moves).zip(&chosen);
            for ((cells, old), new) in places {
                let learnt = cells.to_vec();
                for (cell, to) in cells.iter_mut().zip(new) {
                    *cell = moves::rank_of(*to, old).map_or(0.0, |rank| learnt[rank]);
                }
            }
        }
        self.moves = chosen;
    }

    /// Moves every parameter by what `evidence` shows, times `size`.
    pub(super) fn step(&mut self, mut evidence: Evidence, size: f32) {
        evidence.blur_earnings(self.shape.periods);
        evidence.blur_earnings(self.shape.periods);
        // A crowd that is seen for the first time is the usual one.
        for (usual, seen) in self.parameters.usual_crowd.iter_mut().zip(&mut evidence.usual_crowd) {
            if *usual == 0.0 && seen.weight > 0.0 {
                *usual = std::mem::take(&mut seen.sum) / seen.weight;
            }
        }
        let tables =
            self.parameters.each().into_iter().zip(self.weights.each()).zip(evidence.each());
        for (((role, parameters), (_, weights)), (_, errors)) in tables {
            let Pace { step, prior_weight, most_step } =
                Pace::of(role, self.tuning, self.shape.mean_value);
            for ((parameter, weight), errors) in parameters.iter_mut().zip(weights).zip(errors) {
                *weight += (1.0 - self.tuning.kept_weight) * (errors.weight - *weight);
                // Dividing by the usual weight keeps a round with few visits from counting as much
                // as one with many. The first round with many must not count as several.
                let mean_error = errors.sum / (weight.max(errors.weight / 2.0) + prior_weight);
                *parameter += size * (step * mean_error).clamp(-most_step, most_step);
            }
        }
        self.keep_in_bounds();
        self.lean_on_fallbacks(size);
        self.level();
    }

    fn keep_in_bounds(&mut self) {
        let (most, parameters) = (longest_idle_delay(self.encoder), &mut self.parameters);
        parameters.idle_delay.iter_mut().for_each(|delay| *delay = delay.clamp(0.0, most));
        parameters.earnings.iter_mut().for_each(|earnings| *earnings = earnings.max(0.0));
        let overall = parameters.move_loss_overall[0].clamp(0.0, 1.0);
        parameters.move_loss_overall[0] = overall;
        parameters.move_loss.iter_mut().for_each(|own| *own = own.clamp(-overall, 1.5 - overall));
        let places = parameters.move_loss_own.chunks_mut(self.shape.moves.max(1));
        for (moves, of_place) in places.zip(&parameters.move_loss) {
            let usual = overall + of_place;
            moves.iter_mut().for_each(|own| *own = own.clamp(-usual, 1.5 - usual));
        }
    }

    /// Draws each advantage with little evidence towards that of driving away, or of waiting for
    /// a request. A place that no vehicle has visited would otherwise keep a price above those of
    /// its poor neighbours, and a vehicle that got there would never leave.
    fn lean_on_fallbacks(&mut self, size: f32) {
        let (shape, tuning, rates) = (&self.shape, self.tuning, self.parameters.rates(&self.shape));
        // The rate at a random moment of earning, which leaves out the hours when nobody works.
        let mean_rate =
            rates.iter().map(|rate| rate * rate).sum::<f32>() / (rates.iter().sum::<f32>() + 1e-9);
        for (place, from) in self.encoder.setting.place_ids().enumerate() {
            let route = |&to| {
                moves::Route::new(self.encoder, shape, &self.parameters, [from, to], &self.moves)
            };
            let routes: Vec<_> =
                self.moves.get(place).into_iter().flatten().filter_map(route).collect();
            for (bucket, &rate) in rates.iter().enumerate() {
                let leaving = routes
                    .iter()
                    .map(|route| route.advantage(shape, &self.parameters, bucket, rate));
                let fallback = leaving.fold(-mean_rate * self.waits[place], f32::max);
                let gap = fallback - self.parameters.advantage_at(shape, place, bucket);
                let cell = place * shape.buckets + bucket;
                let trust = tuning.fallback_visits
                    / (tuning.fallback_visits + self.weights.advantage[cell]);
                self.parameters.advantage[cell] += size * tuning.fallback_step * trust * gap;
            }
        }
    }

    /// Takes off each bucket's mean advantage. What all places share belongs to the earnings, and
    /// two tables that both chase it overshoot each other.
    fn level(&mut self) {
        let buckets = self.shape.buckets;
        for bucket in 0..buckets {
            let (mut sum, mut total) = (0.0, TINY_PRIOR);
            for (place, weight) in
                self.weights.advantage[bucket..].iter().step_by(buckets).enumerate()
            {
                sum += weight * self.parameters.advantage_at(&self.shape, place, bucket);
                total += weight;
            }
            let cells = self.parameters.advantage[bucket..].iter_mut().step_by(buckets);
            cells.for_each(|cell| *cell -= sum / total);
        }
    }
}

/// A longer one would make a busy vehicle worth more than an idle one at the same place, and
/// vehicles would then drive to and fro. Where only free vehicles are sent, busy ones have no edge.
fn longest_idle_delay(encoder: &Encoder<'_>) -> f32 {
    if encoder.setting.rules.send_nearest { 0.0 } else { encoder.layout.target_wait as f32 / 2.0 }
}

impl Pace {
    fn of(role: Role, tuning: &Tuning, mean_value: f32) -> Self {
        let (step, prior_weight, unit) = match role {
            Role::Earnings => (tuning.earnings_step, TINY_PRIOR, mean_value),
            Role::Price => (tuning.step, tuning.prior_visits, mean_value),
            Role::Slope => (tuning.slope_step, tuning.slope_prior, mean_value),
            Role::UsualCrowd => (tuning.usual_crowd_step, TINY_PRIOR, mean_value),
            Role::MoveLoss => (tuning.move_loss_step, tuning.slope_prior, 1.0),
        };
        Self { step, prior_weight, most_step: tuning.most_step * unit }
    }
}
