//! The accounts of a backtest.

use std::iter::Sum;
use std::ops::AddAssign;

/// A place that loses fewer requests than this, or a smaller share of them, is served as well.
const LEAST_LOSS: f64 = 3.0;
const LEAST_LOST_SHARE: f64 = 0.01;

/// What one way of dispatching did with some requests.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// How many it served.
    pub served: u64,
    /// Their value, less the cost of all empty driving.
    pub income: f64,
    /// The sum of their waits.
    pub wait_seconds: u64,
    /// The distance driven to pickups, back to stands, and on moves.
    pub empty_km: f64,
}

impl Service {
    /// How many seconds a served request waited, on average. `None` if none was served.
    pub fn mean_wait(&self) -> Option<f64> {
        (self.served > 0).then(|| self.wait_seconds as f64 / self.served as f64)
    }
}

impl AddAssign for Service {
    fn add_assign(&mut self, other: Self) {
        self.served += other.served;
        self.income += other.income;
        self.wait_seconds += other.wait_seconds;
        self.empty_km += other.empty_km;
    }
}

/// What the plan and both baselines did with the same requests.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Takings {
    /// The usable trips, within reach or not.
    pub requests: u64,
    /// Under the plan.
    pub plan: Service,
    /// Under nearest-vehicle dispatch.
    pub greedy: Service,
    /// Under [`Backtest::simple_rule`](super::Backtest::simple_rule).
    pub simple_rule: Service,
}

impl Takings {
    /// The share of these requests that `service` served, from 0 to 1.
    pub fn share_served(&self, service: &Service) -> f64 {
        service.served as f64 / self.requests.max(1) as f64
    }

    /// Whether the plan served fewer than greedy, by more than two standard errors.
    pub(in crate::rolling) fn is_served_worse(&self) -> bool {
        let variance = |it: &Service| it.served as f64 * (1.0 - self.share_served(it));
        let chance = 2.0 * (variance(&self.plan) + variance(&self.greedy)).sqrt();
        let loss = self.greedy.served as f64 - self.plan.served as f64;
        loss >= chance.max(LEAST_LOSS).max(LEAST_LOST_SHARE * self.requests as f64)
    }
}

impl Sum for Takings {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |mut sum, part| {
            sum.requests += part.requests;
            sum.plan += part.plan;
            sum.greedy += part.greedy;
            sum.simple_rule += part.simple_rule;
            sum
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_is_served_worse_only_beyond_chance() {
        let is_worse = |requests, plan, greedy| {
            let [plan, greedy] =
                [plan, greedy].map(|served| Service { served, ..Service::default() });
            Takings { requests, plan, greedy, ..Takings::default() }.is_served_worse()
        };
        // Near a half of 100, two standard errors of the difference are 14 requests.
        assert!(is_worse(100, 42, 57) && !is_worse(100, 44, 57) && !is_worse(100, 57, 42));
        assert!(is_worse(1000, 980, 1000) && !is_worse(2, 0, 2) && !is_worse(0, 0, 0));
    }
}
