//! Random days in continuous time, for a fitted forecast whose vehicles return.
//!
//! Steps flatter such a fleet twice. A step holds one request at most, while real requests bunch
//! and find the fleet busy. And a day of steps starts with every vehicle free, while a real one
//! starts with last night's jobs. So here requests come as a Poisson process at the forecast's
//! rates, a job ends at its exact time, and the hours before midnight are played first. With
//! requests that are all alike, that is the system of the Erlang B formula.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use matchplan_runtime::{Clock, Unit};
use rand::RngExt;
use rand_distr::Exp1;
use serde::Deserialize;

use super::Player;
use crate::day::instance::Instance;
use crate::day::terms::Terms;
use crate::error::Result;
use crate::random::Random;

/// Play starts between this many job lengths before midnight and twice as many. The start varies,
/// or jobs of one length in a full fleet would always meet midnight at the same point.
const LEAD_IN_JOBS: f64 = 4.0;
const LONGEST_LEAD_IN_DAYS: f64 = 30.0;
/// The standard deviations of a one-sided bound with 99.9% confidence.
const DEVIATIONS: f64 = 3.09;
/// Times are in these parts of a step.
const MOMENTS: f64 = 65_536.0;

pub(super) struct Continuous {
    /// The mean number of requests in each step.
    rates: Vec<f64>,
    /// For each kind of request, the steps that rounding took off its busy times.
    busy_rounding: Vec<f64>,
    /// In steps.
    lead_in: f64,
}

/// The terms of `instance`, if `fit` made it and its vehicles return.
fn terms(instance: &Instance) -> Option<Terms> {
    let seconds = instance.clock?.step_seconds() as usize * instance.steps();
    let applies = instance.has_returns() && seconds == Clock::DAY as usize;
    Terms::deserialize(instance.fit.as_ref().filter(|_| applies)?).ok()
}

pub(crate) fn is_flattered_by_steps(instance: &Instance) -> bool {
    terms(instance).is_some()
}

/// The share of the forecast's demand that is there with 99.9% confidence, since chance may have
/// put more trips in the log than come on average. It is 1 unless days are played in continuous
/// time.
pub(crate) fn sure_share_of_demand(instance: &Instance) -> f64 {
    terms(instance).and_then(|terms| terms.trips).map_or(1.0, |trips| {
        // Wilson and Hilferty's bound on the mean of a Poisson count.
        let spread = 1.0 / (3.0 * (trips as f64).sqrt());
        (1.0 - spread * spread - DEVIATIONS * spread).max(0.0).powi(3)
    })
}

impl Continuous {
    pub(super) fn of(instance: &Instance) -> Option<Self> {
        let terms = terms(instance)?;
        let rounding = |id| terms.busy_rounding.get(id).map_or(0.0, |steps| steps.clamp(-1.0, 1.0));
        let rate = |step| instance.probability[instance.demands_of(step)].iter().sum();
        // The mean length of the jobs that are under way at some moment, which favours long ones.
        let (mut squares, mut lengths) = (0.0, f64::MIN_POSITIVE);
        for (demand, probability) in instance.probability.iter().enumerate() {
            for busy in instance.edges_of(demand).filter_map(|edge| instance.busy(edge)) {
                lengths += probability * f64::from(busy.get());
                squares += probability * f64::from(busy.get()).powi(2);
            }
        }
        let longest = LONGEST_LEAD_IN_DAYS * instance.steps() as f64;
        Some(Self {
            rates: (0..instance.steps()).map(rate).collect(),
            busy_rounding: instance.request_ids.iter().map(rounding).collect(),
            lead_in: (LEAD_IN_JOBS * squares / lengths).min(longest),
        })
    }

    /// The income of one day. Each step is credited with what its requests would earn on average at
    /// a random moment of it, which is what Poisson arrivals find.
    pub(super) fn play(&self, player: &mut Player<'_>, mut random: Random) -> Result<f64> {
        let steps = self.rates.len() as i64;
        player.dispatcher.new_day();
        let lead_in = (self.lead_in * random.random_range(1.0..2.0)) as i64;
        // A re-plan knows its bookings, and starts after the step of its snapshot.
        let first = match player.dispatcher.plan().is_replan() {
            true => player.first_step() as i64,
            false => -lead_in,
        };
        let mut away: BinaryHeap<Reverse<(i64, Unit)>> = BinaryHeap::new();
        let (mut income, mut events) = (0.0, Vec::new());
        // How many requests are expected from now until the next one comes.
        let mut wait: f64 = random.sample(Exp1);
        for count in first..steps {
            let step = count.rem_euclid(steps) as usize;
            if step == 0 && count > first {
                player.dispatcher.carry_to_day(player.dispatcher.day() + 1)?;
            }
            events.extend((count >= 0).then(|| (random.random(), Event::Credit)));
            while wait < self.rates[step] {
                events.push((wait / self.rates[step], Event::Arrival));
                wait += random.sample::<f64, _>(Exp1);
            }
            wait -= self.rates[step];
            events.sort_by(|a, b| a.0.total_cmp(&b.0));

            for (offset, event) in events.drain(..) {
                let now = count as f64 + offset;
                while let Some(&Reverse((back, unit))) = away.peek()
                    && back as f64 <= now * MOMENTS
                {
                    away.pop();
                    player.dispatcher.release(unit)?;
                }
                match event {
                    Event::Credit => player.credit(step, None, &mut income)?,
                    Event::Arrival => {
                        if let Some((unit, busy)) = self.arrive(player, step, random.random())? {
                            away.push(Reverse((((now + busy) * MOMENTS) as i64, unit)));
                        }
                    }
                }
            }
        }
        Ok(income)
    }

    /// Offers the request that the uniform `draw` picks. If a unit takes it, holds that and returns
    /// it with the steps for which it is busy.
    fn arrive(
        &self,
        player: &mut Player<'_>,
        step: usize,
        draw: f64,
    ) -> Result<Option<(Unit, f64)>> {
        let instance = player.instance;
        let Some(demand) = super::pick(instance, step, draw * self.rates[step]) else {
            return Ok(None);
        };
        let Some((unit, edge)) = player.book(step, demand)? else { return Ok(None) };
        player.dispatcher.hold(unit)?;
        let rounding = self.busy_rounding[instance.demand_request[demand] as usize];
        let rest_of_day = (self.rates.len() - step) as f64;
        Ok(Some((
            unit,
            instance.busy(edge).map_or(rest_of_day, |busy| f64::from(busy.get()) + rounding),
        )))
    }
}

enum Event {
    Arrival,
    /// The moment at which the step's income is reckoned.
    Credit,
}
