//! The accounts of a backtest.

use std::iter::Sum;
use std::ops::AddAssign;

use super::waits::Waits;

/// What one way of dispatching did with some requests.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// How many it served, the late ones too.
    pub served: u64,
    /// How many of those it reached after their target wait.
    pub late: u64,
    /// How many it booked and did not reach within the longest wait. They are not served.
    pub stood_up: u64,
    /// The value of those served in time, less the cost of all empty driving.
    pub income: f64,
    /// The sum of the waits of those served.
    pub wait_seconds: u64,
    /// The distance driven to pickups, back to stands, and on moves.
    pub empty_km: f64,
    /// How often it sent an idle vehicle elsewhere.
    pub moves: u64,
}

impl Service {
    /// How many seconds a served request waited, on average. `None` if none was served.
    pub fn mean_wait(&self) -> Option<f64> {
        (self.served > 0).then(|| self.wait_seconds as f64 / self.served as f64)
    }

    /// How many requests it reached within their target wait.
    pub fn on_time(&self) -> u64 {
        self.served - self.late
    }
}

impl AddAssign for Service {
    fn add_assign(&mut self, other: Self) {
        self.served += other.served;
        self.late += other.late;
        self.stood_up += other.stood_up;
        self.income += other.income;
        self.wait_seconds += other.wait_seconds;
        self.empty_km += other.empty_km;
        self.moves += other.moves;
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

    /// The share of these requests that `service` reached within their target wait, from 0 to 1.
    pub fn share_on_time(&self, service: &Service) -> f64 {
        service.on_time() as f64 / self.requests.max(1) as f64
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

/// The requests of one priority, or with one need. Moves count in no group.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// The priority or the need. `None` for the requests that have none.
    pub id: Option<String>,
    /// What was done with them.
    pub takings: Takings,
    /// How long they waited.
    pub waits: Waits,
}

/// What a fleet is judged by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Income,
    /// The requests reached in time, as for a service that has a target and no money.
    OnTime,
}

impl Goal {
    pub(crate) fn score(self, service: &Service) -> f64 {
        match self {
            Self::Income => service.income,
            Self::OnTime => service.on_time() as f64,
        }
    }
}
