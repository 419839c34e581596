//! What the solver knows of every edge between stages: its acceptance rate, and whether it is near
//! enough to being used to take part in the next descent.
//!
//! Most edges end with x = 0, and are far from any other after a stage or two. Leaving those out
//! makes descent several times cheaper. Each stage ends by looking at all edges again, so one that
//! was left out wrongly comes back.

use crate::day::instance::Instance;
use crate::day::instance::supply::Supply;
use crate::day::solve::recursion::{allocate, fleet_worth};

/// An edge is smoothed as if it were worth at least this share of its request's best. Otherwise a
/// cheap edge beside a rich one is a sharp kink in their common λ, on which descent stalls.
const LEAST_SCALE: f64 = 0.3;
const FIRST_MARGIN: f64 = 1.0;
const WIDENING: f64 = 4.0;

pub(super) struct Centres {
    /// The acceptance rate towards which smoothing pulls.
    pub(super) rates: Vec<f64>,
    pub(super) in_play: Vec<bool>,
    /// How far below 0 an edge's rate would be, if it could, for it to be left out.
    margin: f64,
    /// For each demand.
    least_scales: Vec<f64>,
}

impl Centres {
    pub(super) fn new(instance: &Instance) -> Self {
        let edges = instance.edge_count();
        let least_scales =
            (0..instance.demands()).map(|d| LEAST_SCALE * instance.best_value(d)).collect();
        Self {
            least_scales,
            rates: vec![0.0; edges],
            in_play: vec![true; edges],
            margin: FIRST_MARGIN,
        }
    }

    /// What the smoothing is a share of, for an edge of `demand` that has `value`.
    #[inline]
    pub(super) fn scale(&self, demand: usize, value: f64) -> f64 {
        value.max(self.least_scales[demand])
    }

    /// Keeps more edges in play from now on. Where edges are much alike, those left out and those
    /// in play can swap for ever, and a few calls bring in all of them.
    pub(super) fn widen(&mut self) {
        self.margin *= WIDENING;
    }

    /// Moves each edge's centre to its acceptance rate at `duals`.
    pub(super) fn recentre(
        &mut self,
        instance: &Instance,
        supply: &Supply,
        duals: &[f64],
        smoothing: f64,
    ) {
        fleet_worth(instance, supply, duals, |demand, edge, surplus| {
            let (centre, tau) =
                (self.rates[edge], smoothing * self.scale(demand, instance.value[edge]));
            let wanted = centre + surplus / tau;
            // A τ that underflows can give NaN, which this turns into 0.
            let rate = if wanted > 0.0 { wanted.min(1.0) } else { 0.0 };
            (self.rates[edge], self.in_play[edge]) = (rate, wanted >= -self.margin);
            rate * surplus - 0.5 * tau * (rate - centre) * (rate - centre)
        });
    }

    /// The x of accepting at these rates: p f s.
    pub(super) fn x(&self, instance: &Instance, supply: &Supply) -> Vec<f64> {
        let mut x = vec![0.0; self.rates.len()];
        allocate(instance, supply, &mut x, |demand, free, x| {
            let p = instance.probability[demand];
            for edge in instance.edges_of(demand) {
                x[edge] = p * self.rates[edge] * free[instance.resource_of(edge)];
            }
        });
        x
    }
}
