//! Comparing prices on common days, with little noise.
//!
//! A day's income is the reference worth of the fleet at dawn, plus every surplus over reference
//! cost, less the worth that free units shed as time passes. Luck in who arrives cancels out.

use rayon::prelude::*;

use super::days::{self, Contest, DAYS, Observer};
use super::market::Market;
use super::scarcity::Scarcity;
use super::worth::Worth;
use crate::random::{self, Purpose};

pub(super) struct Judge<'a> {
    pub(super) market: &'a Market<'a>,
    /// Any worth gives the right mean; the closer to the truth, the less noise.
    pub(super) reference: Worth,
    pub(super) blocks: usize,
    pub(super) seed: u64,
}

struct Account<'a> {
    judge: &'a Judge<'a>,
    balance: f64,
}

impl Judge<'_> {
    /// The mean daily income under these prices, in the market's unit.
    pub(super) fn income(&self, costs: &[f32], scarcity: &Scarcity) -> f64 {
        let block = |block: usize| {
            let mut account = Account { judge: self, balance: 0.0 };
            let seed = random::derive(self.seed, Purpose::Selection, block as u64);
            days::simulate(self.market, costs, scarcity, seed, &mut account);
            account.balance
        };
        let balances: Vec<f64> = (0..self.blocks).into_par_iter().map(block).collect();
        self.reference.total + balances.iter().sum::<f64>() / (self.blocks * DAYS) as f64
    }
}

impl Observer for Account<'_> {
    fn contest(&mut self, demand: usize, contest: &Contest, free: &[u64]) {
        let Judge { market, reference, .. } = self.judge;
        let (mut shed, mut gained) = (0.0, 0.0);
        for edge in market.instance.edges_of(demand) {
            for (slot, unit) in market.copies(edge) {
                shed += f64::from(reference.drop[slot]) * f64::from(free[unit].count_ones());
            }
        }
        for winner in contest.contenders.iter().filter(|contender| contender.won != 0) {
            let surplus = market.value[winner.edge] - reference.cost[winner.slot];
            gained += f64::from(surplus) * f64::from(winner.won.count_ones());
        }
        self.balance += market.instance.probability[demand] * gained - shed;
    }
}
