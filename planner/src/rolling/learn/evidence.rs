//! Sharing out each TD error among the parameters that had a part in it.

use matchplan_runtime::rolling::internals::{Between, Leg, Outlook, Share};
use matchplan_runtime::rolling::{PlaceId, VehicleId};
use matchplan_shared::format::rolling::records::Link;

use super::moves::rank_of;
use super::tables::{Shape, Tables};
use crate::rolling::encode::Moves;
use crate::rolling::forecast::DAY;
use crate::rolling::tuning::Tuning;
use crate::rolling::world::TICK_SECONDS;

/// TD errors, each weighted by the part that a parameter had in it. `sum / weight` is the change of
/// the parameter that would best have removed them.
#[derive(Clone, Copy, Default)]
pub(super) struct Errors {
    pub(super) sum: f32,
    pub(super) weight: f32,
}

impl Errors {
    /// Adds an `error` in a worth that rises by `gradient` for each unit of the parameter.
    #[inline]
    fn add(&mut self, weight: f32, gradient: f32, error: f32) {
        self.sum += weight * gradient * error;
        self.weight += weight * gradient * gradient;
    }
}

pub(super) type Evidence = Tables<Errors>;

/// A move that a job can cut short.
#[derive(Clone, Copy)]
pub(super) struct TrackedMove {
    pub(super) from: PlaceId,
    pub(super) leg: Leg,
}

/// Adds to the evidence on the present `parameters`.
pub(super) struct Notes<'n> {
    pub(super) shape: &'n Shape,
    pub(super) parameters: &'n Tables<f32>,
    pub(super) moves: &'n Moves,
    pub(super) tuning: &'n Tuning,
    pub(super) evidence: &'n mut Evidence,
}

impl Notes<'_> {
    /// `vehicles` are on duty from `second` after some Monday's start, until the next tick.
    pub(super) fn time_on_duty(&mut self, second: u32, vehicles: &[VehicleId]) {
        let (shape, day) = (self.shape, (second / DAY % 7) as usize);
        let period = day * shape.periods + (second % DAY) as usize * shape.periods / DAY as usize;
        let mut add = |class, vehicles: usize| {
            self.evidence.earnings[shape.earnings_of(class, period)].weight +=
                vehicles as f32 * TICK_SECONDS as f32 / shape.period_seconds();
        };
        if shape.classes == 1 {
            add(0, vehicles.len());
        } else {
            vehicles.iter().for_each(|vehicle| add(shape.class_of[usize::from(vehicle.0)], 1));
        }
    }

    /// From this outlook to its next decision, a vehicle gained `error` more than the prices say.
    ///
    /// Earnings are summed into a worth, so a change to them reaches all earlier times at once.
    pub(super) fn earnings(&mut self, outlook: &Outlook, error: f32) {
        let cell = self.earnings_of(outlook);
        self.evidence.earnings[cell].sum += error;
    }

    /// A vehicle on `tracked_move`, which was priced by this outlook, proved to be worth `error` more.
    pub(super) fn move_loss(&mut self, outlook: &Outlook, tracked_move: TrackedMove, error: f32) {
        let (gradient, unit) =
            (-self.rate(outlook) * tracked_move.leg.seconds.0 as f32, self.shape.mean_value);
        let from = usize::from(tracked_move.from.0);
        let Evidence { move_loss, move_loss_own, move_loss_overall, .. } = self.evidence;
        // The moves may have been chosen afresh since it began.
        let rank = rank_of(tracked_move.leg.place, &self.moves[from]);
        let own = rank.map(|rank| &mut move_loss_own[from * self.shape.moves + rank]);
        for errors in own.into_iter().chain([&mut move_loss[from], &mut move_loss_overall[0]]) {
            errors.add(1.0, gradient / unit, error / unit);
        }
    }

    /// A vehicle with this outlook, and these `links`, proved to be worth `error` more than its price.
    pub(super) fn worth(&mut self, outlook: &Outlook, links: &[Link], error: f32) {
        let (rate, Self { shape, evidence, .. }) = (self.rate(outlook), &mut *self);
        let (place, on_shift) = (usize::from(outlook.place.0), share(outlook.on_shift));
        let bucket = usize::from(outlook.bucket.index);
        let past = f32::from(outlook.bucket.past) / f32::from(Between::WHOLE);
        evidence.advantage_by_place[place].add(1.0, on_shift, error);
        for (bucket, weight) in [(bucket, 1.0 - past), (outlook.next_bucket.into(), past)] {
            evidence.advantage[place * shape.buckets + bucket].add(weight, on_shift, error);
        }
        if let Some(class) = usize::from(outlook.class).checked_sub(1) {
            evidence.class_advantage[class * shape.places + place].add(1.0, on_shift, error);
        }
        evidence.idle_delay[place].add(1.0, -on_shift * share(outlook.idle) * rate, error);
        self.crowding(outlook, links, error);
    }

    fn crowding(&mut self, outlook: &Outlook, links: &[Link], error: f32) {
        let Self { shape, parameters, tuning, evidence, .. } = self;
        let bucket = usize::from(outlook.present_bucket);
        let crowds = || links.iter().zip(&outlook.crowds).filter(|(link, _)| link.weight > 0);
        let (linked, mut all_gradients) = (crowds().count() as f32, 0.0);
        for (link, &crowd) in crowds() {
            let district = usize::from(link.district);
            let cell = bucket * shape.slope_units.len() + district;
            let weight =
                share(outlook.on_shift) * share(outlook.soon) * share(Share(link.weight.into()));
            let thinner = parameters.usual_crowd[cell] - f32::from(crowd);
            evidence.usual_crowd[cell].add(weight, 1.0, -thinner);

            let weight = weight * shape.slope_units[district];
            let (gradient, noise) =
                (weight * thinner / 256.0, linked * (weight * tuning.crowd_noise).powi(2));
            // Nearby districts are crowded together, so each takes only its share of the error.
            for errors in [&mut evidence.slope[cell], &mut evidence.slope_by_district[district]] {
                errors.add(linked, gradient, error / linked);
                errors.weight += noise;
            }
            evidence.slope_by_bucket[bucket].weight += noise;
            all_gradients += gradient;
        }
        evidence.slope_by_bucket[bucket].add(1.0, all_gradients, error);
    }

    #[inline]
    fn earnings_of(&self, outlook: &Outlook) -> usize {
        self.shape.earnings_of(outlook.class.into(), outlook.period.index.into())
    }

    /// What a vehicle with this outlook earns in a second.
    #[inline]
    fn rate(&self, outlook: &Outlook) -> f32 {
        self.parameters.earnings[self.earnings_of(outlook)] / self.shape.period_seconds()
    }
}

fn share(share: Share) -> f32 {
    f32::from(share.0) / 256.0
}

impl Evidence {
    /// Adds `other` to this, and clears it.
    pub(super) fn absorb(&mut self, other: &mut Self) {
        for ((_, total), (_, found)) in self.each().into_iter().zip(other.each()) {
            for (total, found) in total.iter_mut().zip(found.iter_mut().map(std::mem::take)) {
                (total.sum, total.weight) = (total.sum + found.sum, total.weight + found.weight);
            }
        }
    }

    /// Shares the evidence on each period's earnings with its neighbours. Otherwise earnings come
    /// to zigzag, since whichever vehicle happens to finish at a peak then seems to earn more.
    pub(super) fn blur_earnings(&mut self, periods: usize) {
        for day in self.earnings.chunks_mut(periods) {
            let sharp = day.to_vec();
            for (period, errors) in day.iter_mut().enumerate().filter(|(_, it)| it.weight > 0.0) {
                let neighbours = [period + periods - 1, period + 1].map(|at| sharp[at % periods]);
                for other in neighbours.into_iter().filter(|other| other.weight > 0.0) {
                    errors.sum += (other.sum - sharp[period].sum) / 4.0;
                    errors.weight += (other.weight - sharp[period].weight) / 4.0;
                }
            }
        }
    }
}
