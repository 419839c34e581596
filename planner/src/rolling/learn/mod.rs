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
mod lane;
mod moves;
mod tables;

use matchplan_runtime::rolling::Plan;
use rayon::prelude::*;

use self::days::Days;
use self::lane::Lane;
use self::tables::Learner;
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
const ROUNDS: usize = 400;
/// The work of a round, in requests and questions about idle vehicles, unless one day is more.
const ROUND_WORK: f64 = 40_000.0;
/// No round needs to see more than this many times the log's own trips.
const MOST_REPLAYS: f64 = 2.0;
const MOST_DAYS_IN_A_ROUND: f64 = 64.0;
/// Steps have full size for this share of the rounds, and then shrink to `LAST_STEP` of it.
const FULL_STEPS: f32 = 0.4;
const LAST_STEP: f32 = 0.1;
/// Moves are chosen afresh this often, until this share of the rounds is over.
const CHOOSE_MOVES_EVERY: usize = 25;
const MOVES_SETTLE: f32 = 0.8;

/// `resolution` is that of the times in `days`.
pub(super) fn prices(
    encoder: &Encoder<'_>,
    days: &[&LoggedDay],
    resolution: u32,
    seed: u64,
    monitor: &dyn Monitor,
) -> Result<Prices> {
    let (rounds, stretch) = schedule(encoder, days);
    let days = Days::new(encoder, days, resolution);
    let mut learner = Learner::new(encoder, &days);
    let mut lanes: Vec<Lane> = (0..LANES)
        .map(|lane| Lane::new(seed, lane, lane * 7 * STRETCH_SECONDS, &learner))
        .collect();
    for round in 0..rounds {
        let done = round as f32 / rounds as f32;
        monitor.progress("learning prices", done.into(), "");
        if round % CHOOSE_MOVES_EVERY == 0 && done < MOVES_SETTLE {
            learner.moves = moves::choose(encoder, &learner.prices());
        }
        let draft = encoder.draft(&Policy::Prices(learner.prices()));
        let plan = Plan::load(&draft)?;
        lanes
            .par_iter_mut()
            .with_max_len(1)
            .for_each(|lane| lane.play(plan, &days, &learner, stretch));
        let shrunk = ((done - FULL_STEPS) / (0.85 - FULL_STEPS)).clamp(0.0, 1.0);
        learner.step(
            lanes.iter_mut().map(|lane| &mut lane.evidence),
            1.0 - (1.0 - LAST_STEP) * shrunk,
        );
    }
    Ok(learner.prices())
}

/// The rounds, and the seconds that a lane plays in each. They follow from the size of the problem,
/// never from the clock, so that plans are reproducible.
fn schedule(encoder: &Encoder<'_>, days: &[&LoggedDay]) -> (usize, u32) {
    let trips = days.iter().map(|day| day.trips.len()).sum::<usize>() as f64;
    let minutes = f64::from(layout::seconds_on_shift(encoder.setting) / ASK_SECONDS);
    let daily_work =
        trips / days.len() as f64 + encoder.setting.vehicles.len() as f64 * minutes / 10.0;
    let in_a_round = (ROUND_WORK / daily_work).min(MOST_REPLAYS * days.len() as f64);
    (ROUNDS, in_a_round.clamp(1.0, MOST_DAYS_IN_A_ROUND) as u32 * STRETCH_SECONDS)
}
