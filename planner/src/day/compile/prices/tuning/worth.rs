//! What each unit is worth over the day, and the backward recursion that gives it.
//!
//! A unit's worth V(t) is the income that it will still add if it is free at step t; its price is
//! that worth. V(t) = V(t+1) + Σ_k p_k gain_k(cost), where gain(c) is what the resource adds to
//! request k if booking it costs c. A resource's units are taken in order, so unit j stands for the
//! difference between having it and going on to unit j + 1: it adds gain(cost_j) − gain(cost_j+1).

use super::model::Model;

#[derive(Clone)]
pub(crate) struct Worth {
    /// For each pairing, how much its unit's V falls once the pairing has passed.
    pub(crate) drop: Vec<f32>,
    /// For each pairing, what booking it costs: V(t+1), less V(t+d) if the unit returns.
    pub(crate) cost: Vec<f32>,
    /// The sum of V over the units, each from when it is first free.
    pub(super) total: f64,
}

impl Worth {
    pub(crate) fn zero(model: &Model<'_>) -> Self {
        Self { drop: vec![0.0; model.pairings()], cost: vec![0.0; model.pairings()], total: 0.0 }
    }

    /// The recursion under `gain(demand, edge, pairing, cost)`.
    pub(super) fn from_gains(
        model: &Model<'_>,
        gain: impl Fn(usize, usize, usize, f32) -> f32,
    ) -> Self {
        Self::sweep(model, |demand, edge, costs, drops| {
            let mut next_copy = 0.0;
            for pairing in model.pairings_of(edge).rev() {
                let this_copy = gain(demand, edge, pairing, costs[pairing]).max(0.0);
                let added = f64::from((this_copy - next_copy).max(0.0));
                drops[pairing] = (model.instance.probability[demand] * added) as f32;
                next_copy = this_copy;
            }
        })
    }

    /// `share` of the way from here to `target`.
    pub(super) fn towards(&self, model: &Model<'_>, target: &Self, share: f32) -> Self {
        Self::sweep(model, |_, edge, _, drops| {
            for pairing in model.pairings_of(edge) {
                drops[pairing] =
                    self.drop[pairing] + share * (target.drop[pairing] - self.drop[pairing]);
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
        model: &Model<'_>,
        resource: usize,
        factor: f32,
    ) -> Self {
        Self::sweep(model, |_, edge, _, drops| {
            let factor = if model.instance.resource_of(edge) == resource { factor } else { 1.0 };
            model
                .pairings_of(edge)
                .for_each(|pairing| drops[pairing] = self.drop[pairing] * factor);
        })
    }

    /// Goes backward, calling `set_drops(demand, edge, costs, drops)` once an edge's costs are
    /// known.
    fn sweep(model: &Model<'_>, set_drops: impl Fn(usize, usize, &[f32], &mut [f32])) -> Self {
        let instance = model.instance;
        let Self { mut drop, mut cost, .. } = Self::zero(model);
        let mut worth = vec![0.0; model.units()];
        let mut worth_at: Vec<f64> = model.per_pairing_if_returns();
        for step in (0..instance.steps()).rev() {
            for demand in instance.demands_of(step) {
                for edge in instance.edges_of(demand) {
                    for (pairing, unit) in model.pairings_and_units(edge) {
                        let regained = model.back(edge, pairing).map_or(0.0, |back| worth_at[back]);
                        cost[pairing] = (worth[unit] - regained) as f32;
                    }
                    set_drops(demand, edge, &cost, &mut drop);
                }
            }
            let copies = || instance.edges_in(step).flat_map(|edge| model.pairings_and_units(edge));
            copies().for_each(|(pairing, unit)| worth[unit] += f64::from(drop[pairing]));
            if instance.has_returns() {
                copies().for_each(|(pairing, unit)| worth_at[pairing] = worth[unit]);
            }
        }
        let early = worth.iter().zip(0..).filter(|&(_, unit)| instance.free_from(unit) == Some(0));
        let total = early.map(|(worth, _)| worth).sum::<f64>()
            + model.late_pairings().map(|pairing| worth_at[pairing]).sum::<f64>();
        Self { drop, cost, total }
    }
}
