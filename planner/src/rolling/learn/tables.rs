//! The numbers that are learnt, the evidence on each, and the step from one to the other.
//!
//! A price by place and time of day is the sum of a fine table and of coarse ones by place or by
//! time alone. The coarse ones learn from many vehicles, and so carry a place that few visit.

use matchplan_runtime::rolling::internals::{Between, Outlook, Share};
use matchplan_shared::format::rolling::records::Crowding;
use matchplan_shared::format::rolling::{I16, MAX_PERIOD_TICKS, MAX_TICKS};

use super::days::Days;
use crate::rolling::encode::{Encoder, Moves, Prices};
use crate::rolling::forecast::DAY;
use crate::rolling::world::ASK_SECONDS;

/// The share of its mean miss by which a number moves in a round. Several tables answer the same
/// miss, so more would overshoot.
const STEP: f32 = 0.1;
const EARNINGS_STEP: f32 = 0.4;
/// How much of the last step is taken again, which hurries numbers that creep one way.
const MOMENTUM: f32 = 0.0;
/// How much of the weight of evidence carries over to the next round.
const BLURS: usize = 2;
const MOST_DELAY: f32 = 0.5;
const LEAST_DELAY: f32 = 0.0;
const LEVEL: f32 = 1.0;
const SLOPE_STEP: f32 = 0.1;
const FINE_SLOPE_STEP: f32 = 0.1;
const IDLE_STEP: f32 = 0.1;
const FINE_STEP: f32 = 0.1;
const KEPT_WEIGHT: f32 = 0.7;
/// A number with little evidence moves as if it had this much more, all of it in agreement.
const DOUBT: f32 = 3.0;
const SLOPE_DOUBT: f32 = 0.1;
const USUAL_STEP: f32 = 0.15;
/// What a move must gain, in mean values of a trip.
const MOVE_MARGIN: f64 = 0.01;
/// At first a place is worth this many mean values, times the share of demand within its reach.
const FIRST_ADVANTAGE: f64 = 0.5;

/// One `T` for each number that is learnt. The runtime's `worth.rs` says what they mean.
#[derive(Clone)]
pub(super) struct Tables<T> {
    /// By kind of day and period: what a vehicle on duty earns in it.
    earnings: Vec<T>,
    /// By place and row.
    advantage: Vec<T>,
    advantage_by_place: Vec<T>,
    idle_delay: Vec<T>,
    /// By row and district, like `usual`. All three count in the district's own scale.
    slope: Vec<T>,
    slope_by_row: Vec<T>,
    slope_by_district: Vec<T>,
    usual: Vec<T>,
}

/// Misses, each weighted by the part that a number had in it.
#[derive(Clone, Copy, Default)]
pub(super) struct Misses {
    sum: f32,
    weight: f32,
}

pub(super) type Evidence = Tables<Misses>;

#[derive(Clone, Copy, Default)]
struct Number {
    value: f32,
    last_step: f32,
    /// The weight of evidence that it has lately had in a round.
    weight: f32,
}

pub(super) struct Learner<'e> {
    pub(super) encoder: &'e Encoder<'e>,
    pub(super) moves: Moves,
    kind_of: [usize; 7],
    /// For each district. Crowding matters more where there is more demand to share.
    slope_scales: Vec<f32>,
    numbers: Tables<Number>,
}

impl<T: Clone + Default> Tables<T> {
    fn new(encoder: &Encoder<'_>, kinds: usize) -> Self {
        let (layout, places) = (encoder.layout, encoder.setting.places.len());
        let (rows, districts) = (usize::from(layout.rows), layout.districts.len());
        let table = |length| vec![T::default(); length];
        Self {
            earnings: table(kinds * usize::from(layout.periods)),
            advantage: table(places * rows),
            advantage_by_place: table(places),
            idle_delay: table(places),
            slope: table(rows * districts),
            slope_by_row: table(rows),
            slope_by_district: table(districts),
            usual: table(rows * districts),
        }
    }

    /// Each table, with its step and its doubt.
    fn each(&mut self) -> [(&mut [T], f32, f32); 8] {
        [
            (&mut self.earnings, EARNINGS_STEP, 0.01),
            (&mut self.advantage, FINE_STEP, DOUBT),
            (&mut self.advantage_by_place, STEP, DOUBT),
            (&mut self.idle_delay, IDLE_STEP, DOUBT),
            (&mut self.slope, FINE_SLOPE_STEP, SLOPE_DOUBT),
            (&mut self.slope_by_row, SLOPE_STEP, SLOPE_DOUBT),
            (&mut self.slope_by_district, SLOPE_STEP, SLOPE_DOUBT),
            (&mut self.usual, USUAL_STEP, 0.01),
        ]
    }
}

impl Misses {
    /// Adds a `miss` in a worth that rises by `part` for each unit of the number.
    #[inline]
    fn add(&mut self, weight: f32, part: f32, miss: f32) {
        self.sum += weight * part * miss;
        self.weight += weight * part * part;
    }
}

impl<'e> Learner<'e> {
    pub(super) fn new(encoder: &'e Encoder<'e>, days: &Days<'_>) -> Self {
        let (setting, layout) = (encoder.setting, encoder.layout);
        let mut numbers = Tables::<Number>::new(encoder, days.kinds());
        for (place, advantage) in setting.place_ids().zip(&mut numbers.advantage_by_place) {
            let in_reach = |&(origin, _): &(_, &f64)| {
                setting
                    .travel
                    .get(place, origin)
                    .is_some_and(|drive| drive.seconds <= setting.rules.max_wait.into())
            };
            let demand: f64 = setting
                .place_ids()
                .zip(&layout.demand)
                .filter(in_reach)
                .map(|(_, share)| share)
                .sum();
            advantage.value = (FIRST_ADVANTAGE * layout.mean_value * demand) as f32;
        }
        let busiest = layout.districts.iter().copied().fold(0.0, f64::max);
        let slope_scales =
            layout.districts.iter().map(|demand| (demand / busiest).sqrt() as f32).collect();
        Self { encoder, moves: Moves::new(), kind_of: days.kind_of, slope_scales, numbers }
    }

    pub(super) fn no_evidence(&self) -> Evidence {
        Tables::new(self.encoder, self.kind_of[6] + 1)
    }

    /// Notes that `vehicles` are on duty for one spell between asks, from `second` after a Monday.
    pub(super) fn note_time_on_duty(&self, evidence: &mut Evidence, second: u32, vehicles: usize) {
        let periods = u32::from(self.encoder.layout.periods);
        let period = second / DAY % 7 * periods + (second % DAY + ASK_SECONDS / 2) * periods / DAY;
        evidence.earnings[self.earnings_in(period as usize)].weight +=
            vehicles as f32 * (ASK_SECONDS * periods) as f32 / DAY as f32;
    }

    pub(super) fn note_earned(&self, evidence: &mut Evidence, outlook: &Outlook, miss: f32) {
        evidence.earnings[self.earnings_in(outlook.period.index.into())].sum += miss;
    }

    /// Notes that a vehicle with this outlook proved to be worth `miss` more than its price.
    pub(super) fn note_miss(&self, evidence: &mut Evidence, outlook: &Outlook, miss: f32) {
        let share = |share: Share| f32::from(share.0) / 256.0;
        let (place, rows) = (usize::from(outlook.place.0), usize::from(self.encoder.layout.rows));
        let (on_shift, row) = (share(outlook.on_shift), usize::from(outlook.row.index));
        let (idle, past) = (
            -on_shift * share(outlook.idle),
            f32::from(outlook.row.past) / f32::from(Between::WHOLE),
        );
        evidence.advantage_by_place[place].add(1.0, on_shift, miss);
        evidence.idle_delay[place].add(
            1.0,
            idle * self.numbers.earnings[self.earnings_in(outlook.period.index.into())].value
                * f32::from(self.encoder.layout.periods)
                / DAY as f32,
            miss,
        );
        for (row, weight) in [(row, 1.0 - past), ((row + 1) % rows, past)] {
            evidence.advantage[place * rows + row].add(weight, on_shift, miss);
        }

        let (row, links) = (usize::from(outlook.present_row), &self.encoder.layout.links[place]);
        let linked = links.iter().filter(|link| link.weight > 0).count() as f32;
        let mut all_parts = 0.0;
        for (link, &crowd) in links.iter().zip(&outlook.crowds).filter(|(link, _)| link.weight > 0)
        {
            let district = usize::from(link.district);
            let cell = row * self.slope_scales.len() + district;
            let weight = on_shift * share(outlook.soon) * share(Share(link.weight.into()));
            let thinner = self.numbers.usual[cell].value - f32::from(crowd);
            let part = weight * self.slope_scales[district] * thinner / 256.0;
            // Nearby districts are crowded together, so each takes only its share of the miss.
            evidence.slope[cell].add(linked, part, miss / linked);
            evidence.slope_by_district[district].add(linked, part, miss / linked);
            evidence.usual[cell].add(weight, 1.0, -thinner);
            all_parts += part;
        }
        evidence.slope_by_row[row].add(1.0, all_parts, miss);
    }

    /// Moves every number by what the lanes have found, times `size`, and clears their evidence.
    pub(super) fn step<'l>(&mut self, lanes: impl Iterator<Item = &'l mut Evidence>, size: f32) {
        let mut total = self.no_evidence();
        for lane in lanes {
            for ((total, ..), (found, ..)) in total.each().into_iter().zip(lane.each()) {
                for (total, found) in total.iter_mut().zip(found.iter_mut().map(std::mem::take)) {
                    (total.sum, total.weight) =
                        (total.sum + found.sum, total.weight + found.weight);
                }
            }
        }
        for day in total.earnings.chunks_mut(self.encoder.layout.periods.into()) {
            (0..BLURS).for_each(|_| blur(day));
        }
        // A crowd that is seen for the first time is the usual one.
        for (usual, seen) in self.numbers.usual.iter_mut().zip(&mut total.usual) {
            if usual.value == 0.0 && seen.weight > 0.0 {
                usual.value = std::mem::take(&mut seen.sum) / seen.weight;
            }
        }
        for ((numbers, step, doubt), (misses, ..)) in
            self.numbers.each().into_iter().zip(total.each())
        {
            for (number, misses) in numbers.iter_mut().zip(misses) {
                number.weight = KEPT_WEIGHT * number.weight + (1.0 - KEPT_WEIGHT) * misses.weight;
                let weight = number.weight.max(misses.weight / 2.0) + doubt;
                number.last_step = MOMENTUM * number.last_step + size * step * misses.sum / weight;
                number.value += number.last_step;
            }
        }
        self.numbers
            .earnings
            .iter_mut()
            .for_each(|earnings| earnings.value = earnings.value.max(0.0));
        let most = MOST_DELAY * f32::from(self.encoder.setting.rules.max_wait);
        self.numbers
            .idle_delay
            .iter_mut()
            .for_each(|delay| delay.value = delay.value.clamp(LEAST_DELAY * most, most));
        if LEVEL > 0.0 {
            self.level();
        }
    }

    /// Takes off each row's mean advantage. What all places share belongs to the earnings, and two
    /// tables that both chase it overshoot each other for ever.
    fn level(&mut self) {
        let rows = usize::from(self.encoder.layout.rows);
        let Tables { advantage, advantage_by_place, .. } = &mut self.numbers;
        for row in 0..rows {
            let (mut sum, mut weight) = (0.0, 0.01);
            for (cell, place) in advantage[row..].iter().step_by(rows).zip(&*advantage_by_place) {
                sum += cell.weight * (cell.value + place.value);
                weight += cell.weight;
            }
            advantage[row..]
                .iter_mut()
                .step_by(rows)
                .for_each(|cell| cell.value -= LEVEL * sum / weight);
        }
    }

    /// The numbers as a plan holds them.
    pub(super) fn prices(&self) -> Prices {
        let (numbers, layout) = (&self.numbers, self.encoder.layout);
        let (rows, districts) = (usize::from(layout.rows), self.slope_scales.len());
        let ticks = |value: f32| I16::from(value.round() as i16);
        let mut total = 0.0;
        let earned = (0..7 * usize::from(layout.periods)).map(|period| {
            total += f64::from(
                numbers.earnings[self.earnings_in(period)].value.min((MAX_PERIOD_TICKS - 2) as f32),
            );
            (total as u32).min(MAX_TICKS).into()
        });
        let advantage = |cell: usize| {
            numbers.advantage[cell].value + numbers.advantage_by_place[cell / rows].value
        };
        let crowding = |cell: usize| {
            let (row, district) = (cell / districts, cell % districts);
            let slope = numbers.slope[cell].value
                + numbers.slope_by_row[row].value
                + numbers.slope_by_district[district].value;
            let usual = numbers.usual[cell].value;
            let slope = if usual > 0.0 { slope * self.slope_scales[district] } else { 0.0 };
            Crowding { usual: (usual.round() as u16).into(), slope: (slope as u16).into() }
        };
        Prices {
            earned: [0.into()].into_iter().chain(earned).collect(),
            advantages: (0..numbers.advantage.len()).map(|cell| ticks(advantage(cell))).collect(),
            idle_delays: numbers
                .idle_delay
                .iter()
                .map(|delay| (delay.value as u16).into())
                .collect(),
            crowding: (0..rows * districts).map(crowding).collect(),
            move_margin: (MOVE_MARGIN * layout.mean_value) as u16,
            moves: self.moves.clone(),
        }
    }

    /// Where the earnings of a period of the week are kept.
    #[inline]
    fn earnings_in(&self, period: usize) -> usize {
        let periods = usize::from(self.encoder.layout.periods);
        self.kind_of[period / periods] * periods + period % periods
    }
}

/// Shares the evidence on each period of a day with its neighbours. Otherwise earnings come to
/// zigzag, since whichever vehicle happens to finish at a peak then seems to earn more.
fn blur(day: &mut [Misses]) {
    let sharp = day.to_vec();
    for (period, misses) in day.iter_mut().enumerate().filter(|(_, misses)| misses.weight > 0.0) {
        for other in [period + sharp.len() - 1, period + 1].map(|other| sharp[other % sharp.len()])
        {
            if other.weight > 0.0 {
                misses.sum += (other.sum - sharp[period].sum) / 4.0;
                misses.weight += (other.weight - sharp[period].weight) / 4.0;
            }
        }
    }
}
