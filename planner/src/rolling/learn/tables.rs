//! The parameters that are learnt. The runtime's `worth.rs` says what they mean.
//!
//! A price by place and time bucket is the sum of a fine table and of coarse ones by place or by
//! time alone. The coarse ones learn from many vehicles, and so carry a place that few visit.

use matchplan_shared::format::rolling::records::Crowding;
use matchplan_shared::format::rolling::{I16, MAX_PERIOD_TICKS, MAX_TICKS, U32};

use crate::rolling::encode::{Encoder, Moves, Prices};
use crate::rolling::forecast::DAY;
use crate::rolling::setting::AfterJob;
use crate::rolling::tuning::Tuning;

/// The sizes of the tables, and how to find an entry.
pub(super) struct Shape {
    pub(super) places: usize,
    /// The time buckets of a weekday, and then those of the weekend if that is a kind apart.
    pub(super) buckets: usize,
    /// The most moves from a place.
    pub(super) moves: usize,
    /// The periods of a day, for earnings.
    pub(super) periods: usize,
    pub(super) classes: usize,
    /// For each vehicle, its class.
    pub(super) class_of: Vec<usize>,
    /// For each day of the week from Monday, its kind.
    pub(super) kind_of: [usize; 7],
    /// For each district, the unit of its slopes. Crowds matter more where there is more to share.
    pub(super) slope_units: Vec<f32>,
    /// Of a trip, in ticks.
    pub(super) mean_value: f32,
    /// Whether a job can cut a move short.
    pub(super) tracks_moves: bool,
}

impl Shape {
    pub(super) fn new(encoder: &Encoder<'_>, kind_of: [usize; 7], tuning: &Tuning) -> Self {
        let (layout, rules, class_of) = (encoder.layout, &encoder.setting.rules, encoder.classes());
        let busiest = layout.districts.iter().copied().fold(0.0, f64::max);
        Self {
            places: encoder.setting.places.len(),
            buckets: usize::from(layout.rows) * (kind_of[6] + 1),
            // The table of moves is counted in 16 bits.
            moves: (tuning.moves_from_a_place as usize)
                .min(usize::from(u16::MAX) / encoder.setting.places.len()),
            periods: layout.periods.into(),
            classes: class_of.iter().max().map_or(1, |last| last + 1),
            class_of,
            kind_of,
            slope_units: layout.districts.iter().map(|d| (d / busiest).sqrt() as f32).collect(),
            mean_value: layout.mean_value as f32,
            tracks_moves: rules.positions && !rules.ideal,
        }
    }

    /// How many kinds of day there are.
    #[inline]
    fn kinds(&self) -> usize {
        self.kind_of[6] + 1
    }

    /// Where the earnings of a class in a period of the week are kept.
    #[inline]
    pub(super) fn earnings_of(&self, class: usize, period: usize) -> usize {
        let kind = class * self.kinds() + self.kind_of[period / self.periods];
        kind * self.periods + period % self.periods
    }

    #[inline]
    pub(super) fn period_seconds(&self) -> f32 {
        DAY as f32 / self.periods as f32
    }
}

/// What a table holds, which sets how fast it learns.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Earnings,
    Price,
    Slope,
    UsualCrowd,
    MoveLoss,
}

/// One `T` for each parameter.
#[derive(Clone)]
pub(super) struct Tables<T> {
    /// By class, kind of day and period: what a vehicle on duty earns in it.
    pub(super) earnings: Vec<T>,
    /// By place and bucket.
    pub(super) advantage: Vec<T>,
    pub(super) advantage_by_place: Vec<T>,
    /// By class after the first, and place.
    pub(super) class_advantage: Vec<T>,
    /// By place.
    pub(super) idle_delay: Vec<T>,
    /// By bucket and district.
    pub(super) slope: Vec<T>,
    pub(super) slope_by_bucket: Vec<T>,
    pub(super) slope_by_district: Vec<T>,
    /// By bucket and district.
    pub(super) usual_crowd: Vec<T>,
    /// By the place that a move leaves: the share of its drive that is lost to work.
    pub(super) move_loss: Vec<T>,
    /// By place and the move's rank there: how much more it loses than the others.
    pub(super) move_loss_own: Vec<T>,
    /// One for all moves.
    pub(super) move_loss_overall: Vec<T>,
}

impl<T: Clone + Default> Tables<T> {
    pub(super) fn new(shape: &Shape) -> Self {
        let (table, districts) = (|length| vec![T::default(); length], shape.slope_units.len());
        Self {
            earnings: table(shape.classes * shape.kinds() * shape.periods),
            advantage: table(shape.places * shape.buckets),
            advantage_by_place: table(shape.places),
            class_advantage: table((shape.classes - 1) * shape.places),
            idle_delay: table(shape.places),
            slope: table(shape.buckets * districts),
            slope_by_bucket: table(shape.buckets),
            slope_by_district: table(districts),
            usual_crowd: table(shape.buckets * districts),
            move_loss: table(shape.places),
            move_loss_own: table(shape.places * shape.moves),
            move_loss_overall: table(1),
        }
    }

    pub(super) fn each(&mut self) -> [(Role, &mut [T]); 12] {
        [
            (Role::Earnings, &mut self.earnings),
            (Role::Price, &mut self.advantage),
            (Role::Price, &mut self.advantage_by_place),
            (Role::Price, &mut self.class_advantage),
            (Role::Price, &mut self.idle_delay),
            (Role::Slope, &mut self.slope),
            (Role::Slope, &mut self.slope_by_bucket),
            (Role::Slope, &mut self.slope_by_district),
            (Role::UsualCrowd, &mut self.usual_crowd),
            (Role::MoveLoss, &mut self.move_loss),
            (Role::MoveLoss, &mut self.move_loss_own),
            (Role::MoveLoss, &mut self.move_loss_overall),
        ]
    }
}

impl Tables<f32> {
    #[inline]
    pub(super) fn advantage_at(&self, shape: &Shape, place: usize, bucket: usize) -> f32 {
        self.advantage[place * shape.buckets + bucket] + self.advantage_by_place[place]
    }

    /// The share of its drive that a move loses. It has a `rank` if it is among the place's moves.
    pub(super) fn move_loss_at(&self, shape: &Shape, from: usize, rank: Option<usize>) -> f32 {
        if shape.tracks_moves {
            let own = rank.map_or(0.0, |rank| self.move_loss_own[from * shape.moves + rank]);
            (own + self.move_loss[from] + self.move_loss_overall[0]).max(0.0)
        } else {
            1.0
        }
    }

    /// What a vehicle of the first class earns in a second, in each bucket.
    pub(super) fn rates(&self, shape: &Shape) -> Vec<f32> {
        let periods = shape.periods * shape.kinds();
        let in_bucket = |bucket: usize| {
            let [first, end] = [bucket, bucket + 1].map(|it| it * periods / shape.buckets);
            let periods = &self.earnings[first..end.max(first + 1)];
            periods.iter().sum::<f32>() / periods.len() as f32 / shape.period_seconds()
        };
        (0..shape.buckets).map(in_bucket).collect()
    }

    /// The parameters as a plan holds them.
    pub(super) fn prices(
        &self,
        encoder: &Encoder<'_>,
        shape: &Shape,
        moves: &Moves,
        tuning: &Tuning,
    ) -> Prices {
        let advantage = |cell: usize| {
            rounded(self.advantage_at(shape, cell / shape.buckets, cell % shape.buckets))
        };
        let losses = |(from, moves): (usize, &Vec<_>)| {
            (0..moves.len()).map(|rank| self.move_loss_at(shape, from, Some(rank))).collect()
        };
        let given_margin =
            encoder.setting.rules.move_cost.map(|cost| encoder.layout.ticks.count(cost) as f32);
        Prices {
            earned: (0..shape.classes).flat_map(|class| self.earned(shape, class)).collect(),
            advantages: (0..self.advantage.len()).map(advantage).collect(),
            class_advantages: self.class_advantage.iter().copied().map(rounded).collect(),
            idle_delays: self.idle_delay.iter().map(|&delay| (delay as u16).into()).collect(),
            crowding: (0..self.usual_crowd.len())
                .map(|cell| self.crowding(shape, cell, tuning))
                .collect(),
            onward: self.onward(encoder, shape),
            move_margin: given_margin.unwrap_or(tuning.move_margin * shape.mean_value) as u16,
            moves: moves.clone(),
            move_losses: moves
                .iter()
                .enumerate()
                .filter(|_| shape.tracks_moves)
                .map(losses)
                .collect(),
        }
    }

    /// The running sum of the earnings of `class`, through a week.
    fn earned(&self, shape: &Shape, class: usize) -> impl Iterator<Item = U32> {
        let sums = (0..7 * shape.periods).scan(0.0, move |sum, period| {
            *sum += f64::from(self.earnings[shape.earnings_of(class, period)])
                .min((MAX_PERIOD_TICKS - 2).into());
            Some((*sum as u32).min(MAX_TICKS))
        });
        [0].into_iter().chain(sums).map(U32::from)
    }

    fn crowding(&self, shape: &Shape, cell: usize, tuning: &Tuning) -> Crowding {
        let (bucket, district) = (cell / shape.slope_units.len(), cell % shape.slope_units.len());
        let slope =
            self.slope[cell] + self.slope_by_bucket[bucket] + self.slope_by_district[district];
        let slope = slope.min(tuning.most_slope * shape.mean_value) * shape.slope_units[district];
        // Where no crowd has been seen, none can be called unusual.
        let slope = if self.usual_crowd[cell] > 0.0 { slope as u16 } else { 0 };
        Crowding { usual: (self.usual_crowd[cell].round() as u16).into(), slope: slope.into() }
    }

    /// For each origin, how much better its destinations are than the one that stands for them.
    fn onward(&self, encoder: &Encoder<'_>, shape: &Shape) -> Vec<I16> {
        let (estimates, rates) = (&encoder.layout.estimates, self.rates(shape));
        let while_earning = |place| {
            let each = rates
                .iter()
                .enumerate()
                .map(|(bucket, rate)| rate * self.advantage_at(shape, place, bucket));
            each.sum::<f32>() / (rates.iter().sum::<f32>() + 1e-9)
        };
        let advantages: Vec<f32> = (0..shape.places).map(while_earning).collect();
        let origins = estimates.usual_trips.iter().zip(&estimates.destinations);
        let onward = origins.map(|(usual, destinations)| {
            let better =
                |to: u16| advantages[usize::from(to)] - advantages[usize::from(usual.to.get())];
            destinations.iter().map(|&(to, share)| share * better(to.0)).sum::<f32>()
        });
        // A vehicle that returns is free at its stand, wherever its job ends.
        let stays = encoder.setting.rules.after_job == AfterJob::Stay;
        onward.filter(|_| stays).map(rounded).collect()
    }
}

fn rounded(ticks: f32) -> I16 {
    (ticks.round() as i16).into()
}
