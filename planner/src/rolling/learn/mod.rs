//! Learning prices, by playing the fleet through many days like the logged ones.
//!
//! A vehicle's *worth* is what the fleet earns with it, less what it would earn without it. A job
//! adds to that the profit, less the surplus that the best other vehicle would have had. So at each
//! decision
//!
//! ```text
//! worth before = profit − the runner-up's surplus + worth after
//! ```
//!
//! should hold on average. Each round plays a while under the present prices, notes by how much
//! this misses, and moves each price that had a part in a miss some way towards making it good.
//! That is temporal-difference learning on each vehicle's own contribution. Since the vehicles that
//! learn are the fleet's own, the one method serves ten vehicles and thousands.

mod days;
mod evidence;
mod lane;
mod learner;
mod moves;
mod tables;

use matchplan_runtime::rolling::{Plan, Seconds};
use rayon::prelude::*;

use self::days::Days;
use self::evidence::Evidence;
use self::lane::{Lane, Round};
use self::learner::Learner;
use self::tables::Shape;
use super::encode::{Encoder, Policy, Prices};
use super::forecast::{DAY, LoggedDay};
use super::layout;
use super::world::ASK_SECONDS;
use crate::error::Result;
use crate::monitor::Monitor;

/// Copies of the fleet that play side by side. Their clocks lie evenly over the week and over the
/// day, so that every round sees every hour.
const LANES: u32 = 16;
/// In a round, each lane plays a multiple of this, which takes it to where another began.
const STRETCH_SECONDS: u32 = DAY / LANES;
const MOST_ROUNDS: f64 = 400.0;
const LEAST_ROUNDS: f64 = 100.0;
/// Work is counted in requests, and what takes as long. A round has this much, or else one day's,
const ROUND_WORK: f64 = 60_000.0;
/// and there are fewer rounds where all of them would have more than this, in all or for each
/// logged trip.
const MOST_WORK: f64 = 9e7;
const MOST_WORK_FOR_A_TRIP: f64 = 10_000.0;
/// A round has no more days than the log, nor than this, which keeps a lane's clock below 2106.
const MOST_DAYS: usize = 1000;
/// Steps have their full size until this share of the rounds is over, and shrink until the next to
/// `LAST_STEP` of it, so that the noise of single rounds averages out.
const FULL_STEPS_UNTIL: f32 = 0.3;
const SHRINKING_UNTIL: f32 = 0.85;
const LAST_STEP: f32 = 0.1;
/// Moves are chosen afresh this many times while steps shrink, and before.
const CHOICES_OF_MOVES: usize = 12;

/// `resolution` is that of the times in `days`.
pub(super) fn prices(
    encoder: &Encoder<'_>,
    days: &[&LoggedDay],
    resolution: u32,
    seed: u64,
    monitor: &dyn Monitor,
) -> Result<Prices> {
    let daily_trips =
        days.iter().map(|day| day.trips.len()).sum::<usize>() as f64 / days.len() as f64;
    let (rounds, length) = schedule(encoder, days.len(), daily_trips);
    let days = Days::new(encoder, days, resolution);
    let mut learner = Learner::new(encoder, Shape::new(encoder, days.kind_of), daily_trips);
    let lane = |number| Lane::new(seed, number, number * 7 * STRETCH_SECONDS, &learner.shape);
    let mut lanes: Vec<Lane> = (0..LANES).map(lane).collect();
    for round in 0..rounds {
        let done = round as f32 / rounds as f32;
        monitor.progress("learning prices", done.into(), "");
        if round % (rounds / CHOICES_OF_MOVES) == 0 && done < SHRINKING_UNTIL {
            learner.choose_moves();
        }
        let draft = encoder.draft(&Policy::Prices(learner.prices()));
        let plan = Plan::load(&draft)?;
        let (ticks, shape, numbers) = (encoder.layout.ticks, &learner.shape, &learner.numbers);
        let round = Round { plan, ticks, shape, numbers, days: &days, length };
        lanes.par_iter_mut().with_max_len(1).for_each(|lane| lane.play(round));

        // Adding in the lanes' order keeps the sums the same on any number of threads.
        let mut evidence = Evidence::new(shape);
        lanes.iter_mut().for_each(|lane| evidence.absorb(&mut lane.evidence));
        let shrunk = (done - FULL_STEPS_UNTIL) / (SHRINKING_UNTIL - FULL_STEPS_UNTIL);
        learner.step(evidence, 1.0 - (1.0 - LAST_STEP) * shrunk.clamp(0.0, 1.0));
    }
    Ok(learner.prices())
}

/// The rounds, and how long a lane plays in each. They follow from the size of the problem, never
/// from the clock, so that plans are reproducible.
fn schedule(encoder: &Encoder<'_>, days: usize, daily_trips: f64) -> (usize, Seconds) {
    let asks = f64::from(layout::seconds_on_shift(encoder.setting) / ASK_SECONDS);
    let daily_work = daily_trips + asks * (5.0 + encoder.setting.vehicles.len() as f64) / 10.0;
    let in_a_round = (ROUND_WORK / daily_work).min(days.min(MOST_DAYS) as f64).max(1.0).floor();
    let work = MOST_WORK.min(MOST_WORK_FOR_A_TRIP * daily_trips * days as f64);
    let rounds = (work / (in_a_round * daily_work)).clamp(LEAST_ROUNDS, MOST_ROUNDS);
    (rounds as usize, Seconds(in_a_round as u32 * STRETCH_SECONDS))
}
