//! Simulating 64 days at once under given prices: one bit, or one vector lane, for each day.
//!
//! This is tuning's private model of the rule, built for speed. No reported figure comes from it.

use std::array::from_fn;

use rand::{RngExt, SeedableRng};
use wide::f32x8;

use super::market::Market;
use super::scarcity::Scarcity;
use crate::random::Random;

pub(super) const DAYS: usize = 64;
pub(super) const VECTORS: usize = DAYS / 8;

/// A number for each day.
pub(super) type Lanes = [f32x8; VECTORS];

/// For each byte, a lane of ones wherever it has a bit.
static BYTE_MASKS: [f32x8; 256] = {
    let mut masks = [f32x8::ZERO; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut lanes, mut bit) = ([0.0; 8], 0);
        while bit < 8 {
            lanes[bit] = f32::from_bits(if byte >> bit & 1 == 1 { u32::MAX } else { 0 });
            bit += 1;
        }
        masks[byte] = f32x8::from_array(lanes);
        byte += 1;
    }
    masks
};

/// Which lanes of `vector` are among `days`.
#[inline(always)]
pub(super) fn mask(days: u64, vector: usize) -> f32x8 {
    BYTE_MASKS[(days >> (8 * vector)) as u8 as usize]
}

/// The days on which `test` holds.
#[inline(always)]
fn days_where(test: impl Fn(usize) -> f32x8) -> u64 {
    (0..VECTORS).fold(0, |days, vector| days | u64::from(test(vector).to_bitmask()) << (8 * vector))
}

#[inline(always)]
fn least(lanes: &Lanes) -> f32 {
    let least = lanes.iter().fold(lanes[0], |least, &vector| least.fast_min(vector));
    least
        .to_array()
        .into_iter()
        .fold(f32::MAX, |least, lane| if lane < least { lane } else { least })
}

/// Adds the lanes in a fixed order, which a vector reduction does not promise.
#[inline(always)]
pub(super) fn sum(lanes: f32x8) -> f32 {
    let [a, b, c, d, e, f, g, h] = lanes.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// A slot whose value less cost, its margin, is above the threshold on some day.
#[derive(Clone, Copy)]
pub(super) struct Contender {
    pub(super) edge: usize,
    pub(super) slot: usize,
    unit: usize,
    pub(super) margin: f32,
    /// The days on which it is its resource's first free copy.
    offered: u64,
    /// The days on which it gets the request, should that arrive.
    pub(super) won: u64,
}

/// One request's contest, on each of the days.
pub(super) struct Contest {
    /// In the order of their slots.
    pub(super) contenders: Vec<Contender>,
    /// The two largest margins. Declining counts as a margin, so neither is below the threshold.
    pub(super) best: Lanes,
    pub(super) second: Lanes,
    /// The least of `best`. A lower margin wins on no day, even where its unit is free.
    pub(super) bar: f32,
}

/// What a simulation is run for.
pub(super) trait Observer {
    /// Before `step`, the days together have `taken` bookings.
    fn step(&mut self, _step: usize, _taken: u64) {}
    /// Called for every request that may arrive, with the days on which each unit is `free`.
    fn contest(&mut self, demand: usize, contest: &Contest, free: &[u64]);
}

pub(super) fn simulate(
    market: &Market<'_>,
    costs: &[f32],
    scarcity: &Scarcity,
    seed: u64,
    observer: &mut impl Observer,
) {
    let instance = market.instance;
    let mut fleet = Fleet::new(market);
    let zeros = [f32x8::ZERO; VECTORS];
    let mut contest = Contest { contenders: Vec::new(), best: zeros, second: zeros, bar: 0.0 };
    let mut bookings = Vec::new();
    for step in 0..instance.steps() {
        if instance.has_returns() {
            for (slot, unit) in instance.edges_in(step).flat_map(|edge| market.copies(edge)) {
                fleet.free[unit] |= fleet.entering[slot];
            }
        }
        observer.step(step, fleet.all_taken);
        let (per_unit, expected) = scarcity.at(step);
        let threshold: Lanes = from_fn(|vector| (fleet.taken[vector] - expected) * per_unit);
        let lowest = least(&threshold);
        let mut draws = None;
        let mut cumulative = 0.0;
        for demand in instance.demands_of(step).filter(|&d| instance.probability[d] > 0.0) {
            contest.enter(market, costs, demand, &fleet.free, lowest);
            let served = contest.decide(&threshold);
            observer.contest(demand, &contest, &fleet.free);

            let from = f32x8::splat(cumulative as f32);
            cumulative += instance.probability[demand];
            if served {
                let (draws, to) = (
                    draws.get_or_insert_with(|| draw(seed, step)),
                    f32x8::splat(cumulative as f32),
                );
                let arrives = days_where(|v| draws[v].simd_ge(from) & draws[v].simd_lt(to));
                let winners =
                    contest.contenders.iter().filter(|contender| contender.won & arrives != 0);
                bookings.extend(
                    winners.map(|c| (c.unit, market.back(c.edge, c.slot), c.won & arrives)),
                );
            }
        }
        bookings.drain(..).for_each(|(unit, back, days)| fleet.book(unit, back, days));
    }
}

impl Contest {
    #[inline]
    fn enter(
        &mut self,
        market: &Market<'_>,
        costs: &[f32],
        demand: usize,
        free: &[u64],
        lowest: f32,
    ) {
        self.contenders.clear();
        for edge in market.instance.edges_of(demand) {
            let mut undecided = u64::MAX;
            for (slot, unit) in market.copies(edge) {
                let (margin, offered) = (market.value[edge] - costs[slot], free[unit] & undecided);
                undecided &= !offered;
                if margin > lowest {
                    self.contenders.push(Contender { edge, slot, unit, margin, offered, won: 0 });
                }
            }
        }
    }

    /// Finds each day's winner, and returns whether any day has one.
    #[inline]
    fn decide(&mut self, threshold: &Lanes) -> bool {
        (self.best, self.second) = (*threshold, *threshold);
        for contender in self.contenders.iter().filter(|contender| contender.offered != 0) {
            for vector in 0..VECTORS {
                let (best, second) = (self.best[vector], self.second[vector]);
                let margin =
                    mask(contender.offered, vector).select(f32x8::splat(contender.margin), second);
                self.second[vector] = second.fast_max(best.fast_min(margin));
                self.best[vector] = best.fast_max(margin);
            }
        }
        self.bar = least(&self.best);
        let served = days_where(|vector| self.best[vector].simd_gt(threshold[vector]));
        let mut open = served;
        for contender in &mut self.contenders {
            if open & contender.offered != 0 && contender.margin >= self.bar {
                let leads =
                    days_where(|vector| self.best[vector].simd_eq(f32x8::splat(contender.margin)));
                contender.won = open & contender.offered & leads;
                open &= !contender.won;
            }
        }
        served != 0
    }
}

/// A uniform number for each day. It depends on the step alone, not on earlier draws, so that two
/// sets of prices meet the same days.
fn draw(seed: u64, step: usize) -> Lanes {
    let mut random = Random::seed_from_u64(seed ^ step as u64);
    let fraction = |bits: u64| (bits & 0xff_ffff) as f32 / (1 << 24) as f32;
    from_fn(|_| {
        let words: [u64; 4] = from_fn(|_| random.random());
        f32x8::from_array(from_fn(|lane| fraction(words[lane / 2] >> (32 * (lane % 2)))))
    })
}

struct Fleet {
    free: Vec<u64>,
    /// For each slot, the days on which its unit is back there. Empty without returns.
    entering: Vec<u64>,
    /// Bookings on each day, and on all days.
    taken: Lanes,
    all_taken: u64,
}

impl Fleet {
    fn new(market: &Market<'_>) -> Self {
        let free_from = || (0..market.units() as u32).map(|unit| market.instance.free_from(unit));
        let mut entering: Vec<u64> = market.per_slot_if_returns();
        market.late_slots().for_each(|slot| entering[slot] = u64::MAX);
        let taken = free_from().filter(Option::is_none).count();
        Self {
            free: free_from().map(|step| if step == Some(0) { u64::MAX } else { 0 }).collect(),
            entering,
            taken: [f32x8::splat(taken as f32); VECTORS],
            all_taken: (taken * DAYS) as u64,
        }
    }

    #[inline]
    fn book(&mut self, unit: usize, back: Option<usize>, days: u64) {
        self.free[unit] &= !days;
        if let Some(back) = back {
            self.entering[back] |= days;
        }
        (0..VECTORS).for_each(|vector| self.taken[vector] += mask(days, vector) & f32x8::ONE);
        self.all_taken += u64::from(days.count_ones());
    }
}
