//! Estimating what prices earn, precisely enough to choose between close candidates.
//!
//! All candidates meet the same days. And a day's income is not summed from its fares, which are
//! noisy, but as the worth of the fleet at dawn, plus each booking's value over the worth that it
//! uses up, less the worth that free units lose as time passes. The mean is the same, and luck in
//! who arrives cancels out.

use rayon::prelude::*;

use super::lanes::DAYS;
use super::model::Model;
use super::scarcity::Scarcity;
use super::simulation::{Contest, Observer, simulate};
use super::worth::Worth;
use crate::random::{self, Purpose};

pub(crate) struct IncomeEstimator<'a> {
    pub(crate) model: &'a Model<'a>,
    /// Any worth gives the right mean; the closer to the truth, the less noise.
    pub(super) reference: Worth,
    /// How many blocks of days an estimate takes.
    pub(super) blocks: usize,
    pub(crate) seed: u64,
}

/// The income of one block of days, beyond the reference worth of the fleet at dawn.
struct Account<'a> {
    estimator: &'a IncomeEstimator<'a>,
    balance: f64,
}

impl IncomeEstimator<'_> {
    /// The mean daily income under these prices, in the model's unit of value.
    pub(crate) fn income(&self, costs: &[f32], scarcity: &Scarcity) -> f64 {
        let block = |block: usize| {
            let mut account = Account { estimator: self, balance: 0.0 };
            let seed = random::derive(self.seed, Purpose::Selection, block as u64);
            simulate(self.model, costs, scarcity, seed, &mut account);
            account.balance
        };
        let balances: Vec<f64> = (0..self.blocks).into_par_iter().map(block).collect();
        self.reference.total + balances.iter().sum::<f64>() / (self.blocks * DAYS) as f64
    }
}

impl Observer for Account<'_> {
    fn contest(&mut self, demand: usize, contest: &Contest, free: &[u64]) {
        let IncomeEstimator { model, reference, .. } = self.estimator;
        let (mut shed, mut gained) = (0.0, 0.0);
        for edge in model.instance.edges_of(demand) {
            for (pairing, unit) in model.pairings_and_units(edge) {
                shed += f64::from(reference.drop[pairing]) * f64::from(free[unit].count_ones());
            }
        }
        for winner in contest.contenders.iter().filter(|contender| contender.won != 0) {
            let surplus = model.value[winner.edge] - reference.cost[winner.pairing];
            gained += f64::from(surplus) * f64::from(winner.won.count_ones());
        }
        self.balance += model.instance.probability[demand] * gained - shed;
    }
}
