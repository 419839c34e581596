//! What follows from a backtest's figures, for the text and the page alike.

use std::cmp::Reverse;

use super::{Backtest, Goal, LossTest, Takings};
use crate::gain::Gain;
use crate::rolling::baseline::IdleRule;
use crate::rolling::setting::AfterJob;

impl Backtest {
    /// The places where the plan serves fewer requests in time than greedy, by more than chance
    /// explains at so many places. Those that lose most come first.
    pub fn places_served_worse(&self) -> Vec<&(String, Takings)> {
        self.numbers_served_worse().into_iter().map(|place| &self.places[place]).collect()
    }

    /// The same, as positions in `places`.
    pub(crate) fn numbers_served_worse(&self) -> Vec<usize> {
        let (test, at) = (LossTest::over(&self.places), |place: usize| &self.places[place].1);
        let mut worse: Vec<usize> =
            (0..self.places.len()).filter(|&place| test.is_worse(at(place))).collect();
        worse.sort_by_key(|&place| Reverse(at(place).greedy.on_time() - at(place).plan.on_time()));
        worse
    }

    /// What people call the place at this position in `places`.
    pub(crate) fn place_name(&self, place: usize) -> &str {
        self.detail.places[place].name.as_deref().unwrap_or(&self.places[place].0)
    }

    /// The gains over greedy and over the simple rule, in what the fleet is judged by. Requests in
    /// time are counted as a share of all requests, so that 0.01 is one percentage point.
    pub(crate) fn gains(&self) -> [Gain; 2] {
        let requests = self.total.requests as f64 / self.days_counted as f64;
        let in_points = |gain: Gain| Gain {
            share: Some(gain.per_day / requests),
            share_interval_95: gain.per_day_interval_95.map(|ends| ends.map(|end| end / requests)),
            ..gain
        };
        match self.goal {
            Goal::Income => [self.gain_over_greedy, self.gain_over_simple_rule],
            Goal::OnTime => {
                [self.on_time_over_greedy, self.on_time_over_simple_rule].map(in_points)
            }
        }
    }

    /// What idle vehicles do under greedy, to follow the words "idle ones".
    pub(crate) fn greedys_idle_rule(&self) -> &'static str {
        match self.greedy.idle {
            IdleRule::Stand => "go back to their stands",
            _ if self.detail.rules.after_job == AfterJob::Return => "wait at their stands",
            _ if !self.detail.stations.is_empty() => "go to the nearest station",
            _ => "stay where they are",
        }
    }

    /// The value of the requests that the plan served in time, before the cost of driving.
    pub(crate) fn foreseen_value(&self) -> f64 {
        self.total.plan.income + self.detail.rules.cost_per_km * self.total.plan.empty_km
    }

    /// What a recorded log cannot tell, as a sentence without its full stop.
    pub(crate) fn limits_of_the_record(&self) -> String {
        let recorded = self.recorded.unwrap_or_default();
        let mut unknown = vec![
            "empty km or their cost".to_owned(),
            "which cancelled requests were stood up".to_owned(),
        ];
        let without_value = if self.goal == Goal::Income { recorded.without_value } else { 0 };
        for (count, what, guess) in [
            (recorded.served - recorded.timed, "wait", "taken to be in time"),
            (without_value, "value", "given a usual one"),
        ] {
            unknown.extend((count > 0).then(|| format!("the {what} of {count} served ({guess})")));
        }
        format!("The log cannot tell {}", unknown.join(", nor "))
    }
}
