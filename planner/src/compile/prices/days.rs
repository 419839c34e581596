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

/// A number for each day.
pub(super) type Lanes = [f32x8; DAYS / 8];

/// For each byte, a lane of ones wherever it has a bit.
static BYTE_MASKS: std::sync::LazyLock<[f32x8; 256]> = std::sync::LazyLock::new(|| {
    let lane = |byte: usize, bit| f32::from_bits(if byte >> bit & 1 == 1 { u32::MAX } else { 0 });
    from_fn(|byte| f32x8::from_array(from_fn(|bit| lane(byte, bit))))
});

/// `chosen` on `days`, and `others` on the rest.
#[inline]
pub(super) fn on_days(days: u64, chosen: f32, others: &Lanes) -> Lanes {
    let (masks, bytes) = (&*BYTE_MASKS, days.to_le_bytes());
    from_fn(|v| masks[usize::from(bytes[v])].select(f32x8::splat(chosen), others[v]))
}

/// The days on which `test` holds.
#[inline]
fn days_where(test: impl Fn(usize) -> f32x8) -> u64 {
    u64::from_le_bytes(from_fn(|v| test(v).to_bitmask() as u8))
}

/// An edge that may win its request, with its value less its cost on the days when it is free.
pub(super) struct Contender {
    pub(super) edge: usize,
    pub(super) margin: Lanes,
}

/// One request's contest, on each of the days.
pub(super) struct Contest<'a> {
    pub(super) contenders: &'a [Contender],
    /// The two largest margins. Declining counts as a margin, so neither is below the threshold.
    pub(super) best: &'a Lanes,
    pub(super) second: &'a Lanes,
    /// For each unit, the days on which it is free.
    pub(super) free: &'a [u64],
}

/// What a simulation is run for.
pub(super) trait Observer {
    /// Before `step`, the days together have `taken` bookings.
    fn step(&mut self, _step: usize, _taken: f32) {}
    /// Called for every request that may arrive, not only for the one that does.
    fn contest(&mut self, demand: usize, contest: &Contest<'_>);
    /// If the request arrives on `days`, it takes `slot`.
    fn win(&mut self, _demand: usize, _edge: usize, _slot: usize, _days: u64) {}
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
    let mut contenders = Vec::new();
    let mut bookings = Vec::new();
    for step in 0..instance.steps() {
        if instance.has_returns() {
            for (slot, unit) in instance.edges_in(step).flat_map(|edge| market.copies(edge)) {
                fleet.free[unit] |= fleet.entering[slot];
            }
        }
        observer.step(step, fleet.taken.iter().sum::<f32x8>().reduce_add());
        let (per_unit, expected) = scarcity.at(step);
        let threshold: Lanes = fleet.taken.map(|taken| (taken - expected) * per_unit);
        let lowest = threshold.into_iter().reduce(f32x8::fast_min).unwrap_or_default();
        let lowest = lowest.to_array().into_iter().fold(f32::MAX, f32::min);
        let mut draws = None;
        let mut cumulative = 0.0;
        for demand in instance.demands_of(step).filter(|&d| instance.probability[d] > 0.0) {
            contenders.clear();
            contenders.extend(instance.edges_of(demand).filter_map(|edge| {
                Some(Contender { edge, margin: fleet.margin(market, costs, edge, lowest)? })
            }));
            let (mut best, mut second) = (threshold, threshold);
            for Contender { margin, .. } in &contenders {
                second = from_fn(|v| second[v].fast_max(best[v].fast_min(margin[v])));
                best = from_fn(|v| best[v].fast_max(margin[v]));
            }
            let contest = Contest {
                contenders: &contenders,
                best: &best,
                second: &second,
                free: &fleet.free,
            };
            observer.contest(demand, &contest);

            let from = f32x8::splat(cumulative as f32);
            cumulative += instance.probability[demand];
            let mut unserved = days_where(|v| best[v].simd_gt(threshold[v]));
            if unserved == 0 {
                continue;
            }
            let draws = draws.get_or_insert_with(|| draw(seed, step));
            let to = f32x8::splat(cumulative as f32);
            let arrives = days_where(|v| draws[v].simd_ge(from) & draws[v].simd_lt(to));
            for &Contender { edge, ref margin } in &contenders {
                let mut won = unserved & days_where(|v| margin[v].simd_eq(best[v]));
                unserved &= !won;
                for (slot, unit) in market.copies(edge) {
                    let days = won & fleet.free[unit];
                    won &= !days;
                    observer.win(demand, edge, slot, days);
                    if days & arrives != 0 {
                        bookings.push((edge, slot, unit, days & arrives));
                    }
                }
            }
        }
        for (edge, slot, unit, days) in bookings.drain(..) {
            fleet.book(unit, market.back(edge, slot), days);
        }
    }
}

/// A uniform number for each day. It depends on the step alone, not on earlier draws, so that two
/// sets of prices meet the same days.
fn draw(seed: u64, step: usize) -> Lanes {
    let mut random = Random::seed_from_u64(seed ^ step as u64);
    from_fn(|_| f32x8::from_array(from_fn(|_| random.random())))
}

struct Fleet {
    free: Vec<u64>,
    /// For each slot, the days on which its unit is back there. Empty without returns.
    entering: Vec<u64>,
    taken: Lanes,
}

impl Fleet {
    fn new(market: &Market<'_>) -> Self {
        let free_from = || (0..market.units() as u32).map(|unit| market.instance.free_from(unit));
        let mut entering: Vec<u64> = market.per_slot_if_returns();
        market.late_slots().for_each(|slot| entering[slot] = u64::MAX);
        Self {
            free: free_from().map(|step| if step == Some(0) { u64::MAX } else { 0 }).collect(),
            entering,
            taken: [f32x8::splat(free_from().filter(Option::is_none).count() as f32); _],
        }
    }

    /// Value less cost of the edge's first free copy on each day, or `None` if no copy's is above
    /// `lowest`, free or not.
    #[inline]
    fn margin(
        &self,
        market: &Market<'_>,
        costs: &[f32],
        edge: usize,
        lowest: f32,
    ) -> Option<Lanes> {
        let value = market.value[edge];
        if market.slots_of(edge).all(|slot| value - costs[slot] <= lowest) {
            return None;
        }
        let (mut margin, mut undecided) = ([f32x8::splat(f32::MIN); _], u64::MAX);
        for (slot, unit) in market.copies(edge) {
            let days = self.free[unit] & undecided;
            if days != 0 {
                margin = on_days(days, value - costs[slot], &margin);
                undecided &= !days;
            }
        }
        Some(margin)
    }

    fn book(&mut self, unit: usize, back: Option<usize>, days: u64) {
        self.free[unit] &= !days;
        if let Some(back) = back {
            self.entering[back] |= days;
        }
        let booked = on_days(days, 1.0, &[f32x8::ZERO; _]);
        self.taken = from_fn(|v| self.taken[v] + booked[v]);
    }
}
