//! Learning prices, by watching the fleet work through many days like the logged ones.
//!
//! A vehicle's *worth* is what the fleet earns with it, less what it would earn without it. A job
//! adds to that the profit, less the surplus that the best other vehicle would have had. So at each
//! decision
//!
//! ```text
//! worth before = profit − the runner-up's surplus + worth after
//! ```
//!
//! should hold on average, and the difference is the *TD error*. Each round plays some rollouts
//! under the present prices, and moves each parameter that had a part in an error some way towards
//! removing it. That is temporal-difference learning on each vehicle's own contribution. Since the
//! vehicles that learn are the fleet's own, the one method serves ten vehicles and thousands.

mod critic;
mod days;
mod evidence;
mod learner;
mod moves;
mod rollout;
mod tables;

use std::ops::Range;

use matchplan_runtime::rolling::{Plan, Seconds};
use rayon::prelude::*;

use self::days::Days;
use self::evidence::Evidence;
use self::learner::Learner;
use self::rollout::{Rollout, Round};
use self::tables::Shape;
use super::encode::{Encoder, Policy, Prices};
use super::forecast::{DAY, Forecast, LoggedDay};
use super::layout;
use super::tuning::Tuning;
use super::world::TICK_SECONDS;
use crate::error::Result;
use crate::monitor::Monitor;

/// Copies of the world that play side by side. Their clocks lie evenly over the week and over the
/// day, so that every round sees every hour.
const ROLLOUTS: u32 = 16;
/// In a round, each rollout plays a multiple of this, which takes it to where another began.
const STRETCH_SECONDS: u32 = DAY / ROLLOUTS;
/// A round has no more days than the log, nor than this, which keeps the clocks below 2106.
const MOST_DAYS: usize = 1000;

/// Prices that are being learnt.
pub(super) struct Training<'a> {
    forecast: &'a Forecast,
    encoder: &'a Encoder<'a>,
    tuning: &'a Tuning,
    /// The plan under which the rollouts rest between rounds.
    resting: Plan<'a>,
    learner: Learner<'a>,
    rollouts: Vec<Rollout<'a>>,
    rounds: usize,
    /// How long each rollout plays in a round.
    length: Seconds,
}

impl<'a> Training<'a> {
    /// `resting` is any draft of `encoder`, and `days` are those that learning begins on.
    pub(super) fn new(
        (forecast, encoder, resting): (&'a Forecast, &'a Encoder<'a>, Plan<'a>),
        days: &[&LoggedDay],
        tuning: &'a Tuning,
        seed: u64,
    ) -> Self {
        let (rounds, length) = schedule(encoder, days.len(), tuning);
        let learner = Learner::new(encoder, Shape::new(encoder, days::kinds(days), tuning), tuning);
        let rollout = |number| {
            Rollout::new(
                forecast,
                resting,
                (seed, number),
                number * 7 * STRETCH_SECONDS,
                &learner.shape,
            )
        };
        let rollouts = (0..ROLLOUTS).map(rollout).collect();
        Self { forecast, encoder, tuning, resting, learner, rollouts, rounds, length }
    }

    /// Learns on `days` until the steps have shrunk to their last size.
    pub(super) fn converge(
        &mut self,
        days: &[&LoggedDay],
        monitor: &dyn Monitor,
    ) -> Result<Prices> {
        self.learn(0..self.rounds_to_converge(), days, monitor)
    }

    /// Learns on with small steps, so that days which were held out shape the prices too.
    pub(super) fn refine(&mut self, days: &[&LoggedDay], monitor: &dyn Monitor) -> Result<Prices> {
        self.learn(self.rounds_to_converge()..self.rounds, days, monitor)
    }

    /// How many days all rollouts play in all rounds.
    pub(super) fn days_played(&self) -> usize {
        self.rounds * (self.length.0 / STRETCH_SECONDS) as usize
    }

    fn rounds_to_converge(&self) -> usize {
        (self.tuning.shrinking_until.min(1.0) * self.rounds as f32) as usize
    }

    fn learn(
        &mut self,
        rounds: Range<usize>,
        days: &[&LoggedDay],
        monitor: &dyn Monitor,
    ) -> Result<Prices> {
        let Self { encoder, tuning, resting, length, ref mut learner, .. } = *self;
        let days =
            Days::new(encoder, days, self.forecast.resolution, learner.shape.kind_of, tuning);
        let between_choices = ((self.rounds as f32 / tuning.choices_of_moves) as usize).max(1);
        for round in rounds {
            let done = round as f32 / self.rounds as f32;
            monitor.progress("learning prices", done.into(), "");
            if round % between_choices == 0 && done < tuning.shrinking_until {
                learner.choose_moves();
            }
            let shrunk = (done - tuning.full_steps_until)
                / (tuning.shrinking_until - tuning.full_steps_until);
            let shrinking_to = |last: f32| 1.0 - (1.0 - last) * shrunk.clamp(0.0, 1.0);
            let exploration = shrinking_to(tuning.last_exploration);
            let draft = encoder.draft(&Policy::Prices(learner.prices()));
            let (plan, shape, parameters) = (draft.plan()?, &learner.shape, &learner.parameters);
            let round = Round {
                plan,
                resting,
                encoder,
                tuning,
                shape,
                parameters,
                moves: &learner.moves,
                days: &days,
                exploration,
                length,
            };
            let played = std::mem::take(&mut self.rollouts).into_par_iter().with_max_len(1);
            self.rollouts = played.map(|rollout| rollout.play(&round)).collect();

            // Adding in the rollouts' order keeps the sums the same on any number of threads.
            let mut evidence = Evidence::new(shape);
            self.rollouts.iter_mut().for_each(|rollout| evidence.absorb(&mut rollout.evidence));
            learner.step(evidence, shrinking_to(tuning.last_step));
        }
        Ok(learner.prices())
    }
}

/// The rounds, and how long a rollout plays in each. They follow from the size of the problem, never
/// from the clock, so that plans are reproducible.
fn schedule(encoder: &Encoder<'_>, days: usize, tuning: &Tuning) -> (usize, Seconds) {
    let (ticks, daily_trips) = (
        layout::seconds_on_shift(encoder.setting) / TICK_SECONDS,
        encoder.layout.daily_trips as f32,
    );
    let daily_work =
        daily_trips + ticks as f32 * (5.0 + encoder.setting.vehicles.len() as f32) / 10.0;
    let share = if encoder.setting.rules.ideal { tuning.ideal_round_share } else { 1.0 };
    let in_a_round =
        (share * tuning.round_work / daily_work).min(days.min(MOST_DAYS) as f32).max(1.0).floor();
    let work = tuning.most_work.min(tuning.most_work_for_a_trip * daily_trips * days as f32);
    let rounds =
        (work / (in_a_round * daily_work)).max(tuning.least_rounds).min(tuning.most_rounds);
    (rounds as usize, Seconds(in_a_round as u32 * STRETCH_SECONDS))
}
