//! What each unit is worth over the day, and the backward recursion that gives it.
//!
//! V(t) = V(t+1) + Σ_k p_k gain_k(cost), where gain(c) is what the resource adds to request k if
//! booking it costs c. Copies are taken in order, so copy j stands for the difference between
//! having it and going on to copy j + 1: it adds gain(cost_j) − gain(cost_j+1).

use super::market::Market;

#[derive(Clone)]
pub(super) struct Worth {
    /// For each slot, how much its unit's V falls once the slot has passed.
    pub(super) drop: Vec<f32>,
    /// For each slot, what booking it costs: V(t+1), less V(t+d) if the unit returns.
    pub(super) cost: Vec<f32>,
    /// The sum of V over the units, each from when it is first free.
    pub(super) total: f64,
}

impl Worth {
    pub(super) fn zero(market: &Market<'_>) -> Self {
        Self { drop: vec![0.0; market.slots()], cost: vec![0.0; market.slots()], total: 0.0 }
    }

    /// The recursion under `gain(demand, edge, slot, cost)`.
    pub(super) fn from_gains(
        market: &Market<'_>,
        gain: impl Fn(usize, usize, usize, f32) -> f32,
    ) -> Self {
        Self::sweep(market, |demand, edge, costs, drops| {
            let mut next_copy = 0.0;
            for slot in market.slots_of(edge).rev() {
                let this_copy = gain(demand, edge, slot, costs[slot]).max(0.0);
                let added = f64::from((this_copy - next_copy).max(0.0));
                drops[slot] = (market.instance.probability[demand] * added) as f32;
                next_copy = this_copy;
            }
        })
    }

    /// `share` of the way from here to `target`.
    pub(super) fn towards(&self, market: &Market<'_>, target: &Self, share: f32) -> Self {
        Self::sweep(market, |_, edge, _, drops| {
            for slot in market.slots_of(edge) {
                drops[slot] = self.drop[slot] + share * (target.drop[slot] - self.drop[slot]);
            }
        })
    }

    pub(super) fn scaled(&self, factor: f32) -> Self {
        let scale = |numbers: &[f32]| numbers.iter().map(|number| number * factor).collect();
        Self {
            drop: scale(&self.drop),
            cost: scale(&self.cost),
            total: self.total * f64::from(factor),
        }
    }

    /// The same with one resource's worth multiplied by `factor`.
    pub(super) fn with_resource_scaled(
        &self,
        market: &Market<'_>,
        resource: usize,
        factor: f32,
    ) -> Self {
        Self::sweep(market, |_, edge, _, drops| {
            let factor = if market.instance.resource_of(edge) == resource { factor } else { 1.0 };
            market.slots_of(edge).for_each(|slot| drops[slot] = self.drop[slot] * factor);
        })
    }

    /// Goes backward, calling `set_drops(demand, edge, costs, drops)` once an edge's costs are known.
    fn sweep(market: &Market<'_>, set_drops: impl Fn(usize, usize, &[f32], &mut [f32])) -> Self {
        let instance = market.instance;
        let Self { mut drop, mut cost, .. } = Self::zero(market);
        let mut worth = vec![0.0; market.units()];
        let mut worth_at: Vec<f64> = market.per_slot_if_returns();
        for step in (0..instance.steps()).rev() {
            for demand in instance.demands_of(step) {
                for edge in instance.edges_of(demand) {
                    for (slot, unit) in market.copies(edge) {
                        let regained = market.back(edge, slot).map_or(0.0, |back| worth_at[back]);
                        cost[slot] = (worth[unit] - regained) as f32;
                    }
                    set_drops(demand, edge, &cost, &mut drop);
                }
            }
            let copies = || instance.edges_in(step).flat_map(|edge| market.copies(edge));
            copies().for_each(|(slot, unit)| worth[unit] += f64::from(drop[slot]));
            if instance.has_returns() {
                copies().for_each(|(slot, unit)| worth_at[slot] = worth[unit]);
            }
        }
        let early = worth.iter().zip(0..).filter(|&(_, unit)| instance.free_from(unit) == Some(0));
        let total = early.map(|(worth, _)| worth).sum::<f64>()
            + market.late_slots().map(|slot| worth_at[slot]).sum::<f64>();
        Self { drop, cost, total }
    }
}
