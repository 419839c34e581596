//! Simulating a block of 64 days at once under given prices.
//!
//! A pairing's *margin* is its value less the cost of booking its unit. A request goes to the free
//! unit with the largest margin, if that is above the day's *threshold*, which is the scarcity
//! term.
//!
//! This is tuning's private model of the rule, built for speed. No reported figure comes from it.

use std::array::from_fn;

use rand::{RngExt, SeedableRng};
use wide::f32x8;

use super::lanes::{DAYS, Lanes, VECTORS, days_where, least, mask};
use super::model::Model;
use super::scarcity::Scarcity;
use crate::random::Random;

/// A pairing whose margin is above the threshold on some day.
#[derive(Clone, Copy)]
pub(super) struct Contender {
    pub(super) edge: usize,
    pub(super) pairing: usize,
    unit: usize,
    pub(super) margin: f32,
    /// The days on which it is its resource's first free copy.
    offered: u64,
    /// The days on which it gets the request, should that arrive.
    pub(super) won: u64,
}

/// Which unit would get one request, on each of the days.
pub(crate) struct Contest {
    /// In the order of their pairings.
    pub(super) contenders: Vec<Contender>,
    /// The two largest margins. Declining counts as a margin, so neither is below the threshold.
    pub(crate) best: Lanes,
    pub(crate) second: Lanes,
    /// The least of `best`. A lower margin wins on no day, even where its unit is free.
    pub(super) bar: f32,
}

/// Gathers figures from a simulation as it runs.
pub(crate) trait Observer {
    /// Before `step`, the days together have `taken` bookings.
    fn step(&mut self, _step: usize, _taken: u64) {}
    /// Called for every request that may arrive, with the days on which each unit is `free`.
    fn contest(&mut self, demand: usize, contest: &Contest, free: &[u64]);
}

/// Plays one block of days, in which booking each pairing has its entry of `costs`.
pub(crate) fn simulate(
    model: &Model<'_>,
    costs: &[f32],
    scarcity: &Scarcity,
    seed: u64,
    observer: &mut impl Observer,
) {
    let instance = model.instance;
    let mut fleet = Fleet::new(model);
    let zeros = [f32x8::ZERO; VECTORS];
    let mut contest = Contest { contenders: Vec::new(), best: zeros, second: zeros, bar: 0.0 };
    let mut bookings = Vec::new();
    for step in 0..instance.steps() {
        if instance.has_returns() {
            for (pairing, unit) in
                instance.edges_in(step).flat_map(|edge| model.pairings_and_units(edge))
            {
                fleet.free[unit] |= fleet.entering[pairing];
            }
        }
        observer.step(step, fleet.all_taken);
        let (per_unit, expected) = scarcity.at(step);
        let threshold: Lanes = from_fn(|vector| (fleet.taken[vector] - expected) * per_unit);
        let lowest = least(&threshold);
        let mut draws = None;
        let mut cumulative = 0.0;
        for demand in instance.demands_of(step).filter(|&d| instance.probability[d] > 0.0) {
            contest.enter(model, costs, demand, &fleet.free, lowest);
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
                    winners.map(|c| (c.unit, model.back(c.edge, c.pairing), c.won & arrives)),
                );
            }
        }
        bookings.drain(..).for_each(|(unit, back, days)| fleet.book(unit, back, days));
    }
}

impl Contest {
    /// Lists the pairings of `demand` whose margin is above the `lowest` threshold of any day.
    #[inline]
    fn enter(
        &mut self,
        model: &Model<'_>,
        costs: &[f32],
        demand: usize,
        free: &[u64],
        lowest: f32,
    ) {
        self.contenders.clear();
        for edge in model.instance.edges_of(demand) {
            let mut undecided = u64::MAX;
            for (pairing, unit) in model.pairings_and_units(edge) {
                let (margin, offered) =
                    (model.value[edge] - costs[pairing], free[unit] & undecided);
                undecided &= !offered;
                if margin > lowest {
                    self.contenders.push(Contender {
                        edge,
                        pairing,
                        unit,
                        margin,
                        offered,
                        won: 0,
                    });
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

/// The state of the fleet on each of the days.
struct Fleet {
    /// For each unit, the days on which it is free.
    free: Vec<u64>,
    /// For each pairing, the days on which its unit is back there. Empty without returns.
    entering: Vec<u64>,
    /// Bookings on each day, and on all days.
    taken: Lanes,
    all_taken: u64,
}

impl Fleet {
    fn new(model: &Model<'_>) -> Self {
        let free_from = || (0..model.units() as u32).map(|unit| model.instance.free_from(unit));
        let mut entering: Vec<u64> = model.per_pairing_if_returns();
        model.late_pairings().for_each(|pairing| entering[pairing] = u64::MAX);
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
