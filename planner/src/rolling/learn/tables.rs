//! The numbers that are learnt. The runtime's `worth.rs` says what they mean.
//!
//! A price by place and time of day is the sum of a fine table and of coarse ones by place or by
//! time alone. The coarse ones learn from many vehicles, and so carry a place that few visit.

use matchplan_shared::format::rolling::records::Crowding;
use matchplan_shared::format::rolling::{MAX_PERIOD_TICKS, MAX_TICKS};

use crate::rolling::encode::{Encoder, Moves, Prices};
use crate::rolling::forecast::DAY;

/// What a move must gain, in mean values of a trip. It keeps small errors from causing moves.
const MOVE_MARGIN: f64 = 0.015;
/// The steepest slope, in mean values.
const MOST_SLOPE: f32 = 1.5;

/// The sizes of the tables, and how to find an entry.
pub(super) struct Shape {
    pub(super) places: usize,
    pub(super) rows: usize,
    pub(super) periods: usize,
    /// For each day of the week from Monday, its kind.
    kind_of: [usize; 7],
    /// For each district, the unit of its slopes. Crowds matter more where there is more to share.
    pub(super) slope_units: Vec<f32>,
    /// Of a trip, in ticks.
    pub(super) mean_value: f32,
}

impl Shape {
    pub(super) fn new(encoder: &Encoder<'_>, kind_of: [usize; 7]) -> Self {
        let layout = encoder.layout;
        let busiest = layout.districts.iter().copied().fold(0.0, f64::max);
        Self {
            places: encoder.setting.places.len(),
            rows: layout.rows.into(),
            periods: layout.periods.into(),
            kind_of,
            slope_units: layout.districts.iter().map(|d| (d / busiest).sqrt() as f32).collect(),
            mean_value: layout.mean_value as f32,
        }
    }

    /// Where the earnings of a period of the week are kept.
    #[inline]
    pub(super) fn earnings_of(&self, period: usize) -> usize {
        self.kind_of[period / self.periods] * self.periods + period % self.periods
    }

    #[inline]
    pub(super) fn period_seconds(&self) -> f32 {
        DAY as f32 / self.periods as f32
    }
}

/// One `T` for each number that is learnt.
#[derive(Clone)]
pub(super) struct Tables<T> {
    /// By kind of day and period: what a vehicle on duty earns in it.
    pub(super) earnings: Vec<T>,
    /// By place and row.
    pub(super) advantage: Vec<T>,
    pub(super) advantage_by_place: Vec<T>,
    /// By place.
    pub(super) idle_delay: Vec<T>,
    /// By row and district, as `usual` is.
    pub(super) slope: Vec<T>,
    pub(super) slope_by_row: Vec<T>,
    pub(super) slope_by_district: Vec<T>,
    pub(super) usual: Vec<T>,
}

impl<T: Clone + Default> Tables<T> {
    pub(super) fn new(shape: &Shape) -> Self {
        let (table, districts) = (|length| vec![T::default(); length], shape.slope_units.len());
        Self {
            earnings: table((shape.kind_of[6] + 1) * shape.periods),
            advantage: table(shape.places * shape.rows),
            advantage_by_place: table(shape.places),
            idle_delay: table(shape.places),
            slope: table(shape.rows * districts),
            slope_by_row: table(shape.rows),
            slope_by_district: table(districts),
            usual: table(shape.rows * districts),
        }
    }

    pub(super) fn each(&mut self) -> [&mut [T]; 8] {
        [
            &mut self.earnings,
            &mut self.advantage,
            &mut self.advantage_by_place,
            &mut self.idle_delay,
            &mut self.slope,
            &mut self.slope_by_row,
            &mut self.slope_by_district,
            &mut self.usual,
        ]
    }
}

impl Tables<f32> {
    #[inline]
    pub(super) fn advantage_at(&self, shape: &Shape, place: usize, row: usize) -> f32 {
        self.advantage[place * shape.rows + row] + self.advantage_by_place[place]
    }

    /// What a vehicle earns in a second, in each row of a Monday.
    pub(super) fn rates(&self, shape: &Shape) -> Vec<f32> {
        let in_row = |row: usize| {
            let first = row * shape.periods / shape.rows;
            let periods =
                &self.earnings[first..((row + 1) * shape.periods / shape.rows).max(first + 1)];
            periods.iter().sum::<f32>() / periods.len() as f32 / shape.period_seconds()
        };
        (0..shape.rows).map(in_row).collect()
    }

    /// The numbers as a plan holds them.
    pub(super) fn prices(&self, shape: &Shape, moves: &Moves) -> Prices {
        let mut total = 0.0;
        let earned = (0..7 * shape.periods).map(|period| {
            let earnings = f64::from(self.earnings[shape.earnings_of(period)]);
            total += earnings.min((MAX_PERIOD_TICKS - 2).into());
            (total as u32).min(MAX_TICKS).into()
        });
        let advantage = |cell: usize| {
            (self.advantage_at(shape, cell / shape.rows, cell % shape.rows).round() as i16).into()
        };
        let crowding = |cell: usize| {
            let (row, district) = (cell / shape.slope_units.len(), cell % shape.slope_units.len());
            let slope =
                self.slope[cell] + self.slope_by_row[row] + self.slope_by_district[district];
            let slope = slope.min(MOST_SLOPE * shape.mean_value) * shape.slope_units[district];
            // Where no crowd has been seen, none can be called unusual.
            let slope = if self.usual[cell] > 0.0 { slope as u16 } else { 0 };
            Crowding { usual: (self.usual[cell].round() as u16).into(), slope: slope.into() }
        };
        Prices {
            earned: [0.into()].into_iter().chain(earned).collect(),
            advantages: (0..self.advantage.len()).map(advantage).collect(),
            idle_delays: self.idle_delay.iter().map(|&delay| (delay as u16).into()).collect(),
            crowding: (0..self.usual.len()).map(crowding).collect(),
            move_margin: (MOVE_MARGIN * f64::from(shape.mean_value)) as u16,
            moves: moves.clone(),
        }
    }
}
