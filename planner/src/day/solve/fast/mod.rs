//! The fast solver: the method of multipliers on the bound, one recursion for each resource.
//!
//! Each stage descends on a smoothed bound (`pass`) over the request prices λ, then moves the
//! `centres` of the smoothing to the x found. Moving the centre removes the smoothing's bias,
//! so the method converges without making the smoothing so small that descent stalls.

mod centres;
mod descent;
mod lanes;
mod pass;

use std::time::Instant;

use self::centres::Centres;
use self::descent::Descent;
use self::pass::SmoothedBound;
use super::certificate::Certificate;
use super::{SolveOptions, Stop, both};
use crate::day::instance::Instance;
use crate::monitor::Monitor;

/// The smoothing, as a share of an edge's scale, and how it shrinks from stage to stage.
/// Much smoothing makes descent easy; little makes each stage gain more.
const FIRST_SMOOTHING: f64 = 0.3;
const SMOOTHING_DECAY: f64 = 0.85;
const LEAST_SMOOTHING: f64 = 0.005;

/// Descent steps in a stage. Early stages need only a rough minimum.
const FIRST_STEPS: f64 = 8.0;
const STEP_GROWTH: f64 = 1.12;
const MOST_STEPS: f64 = 150.0;

/// A stage that leaves more than this share of the gap may have had too few edges in play.
const FRUITLESS: f64 = 0.95;

/// The solver has stalled when this many stages in a row take less than a tenth off the gap.
const PATIENCE: usize = 30;

pub(super) fn solve(
    best: &mut Certificate<'_>,
    options: &SolveOptions,
    monitor: &dyn Monitor,
) -> Stop {
    let start = Instant::now();
    let out_of_time = || options.time_limit.is_some_and(|limit| start.elapsed() >= limit);
    let (instance, supply) = (best.instance, best.supply);
    let unit = instance.value_unit();
    let mut centres = Centres::new(instance);
    let mut descent = Descent::new(inverse_curvatures(instance, unit));
    let mut shards = lanes::lay_out(instance, supply, &centres, unit);
    let (mut smoothing, mut steps) = (FIRST_SMOOTHING, FIRST_STEPS);
    let (mut gap_to_beat, mut idle_stages) = (1.0, 0);
    loop {
        let bound = SmoothedBound::new(shards, &instance.probability, smoothing);
        descend(&mut descent, bound, steps as usize, out_of_time);
        let duals: Vec<f64> =
            descent.point()[..instance.demands()].iter().map(|dual| dual * unit).collect();
        let left_some_out = centres.in_play.contains(&false);
        centres.recentre(instance, supply, &duals, smoothing);
        let gap_before = best.gap();
        ((), shards) = both(
            instance,
            || best.submit(centres.x(instance, supply), duals),
            || lanes::lay_out(instance, supply, &centres, unit),
        );

        let gap = best.gap();
        monitor.progress(
            "solving",
            (gap.ln() / options.gap.ln()).min(1.0),
            &format!("gap {gap:.1e}"),
        );
        idle_stages += 1;
        if gap < gap_to_beat {
            (gap_to_beat, idle_stages) = (0.9 * gap, 0);
        }
        if gap <= options.gap {
            return Stop::Converged;
        } else if out_of_time() {
            return Stop::TimeLimit;
        } else if idle_stages >= PATIENCE {
            return Stop::Stalled;
        }
        if left_some_out && gap > FRUITLESS * gap_before {
            centres.widen();
        } else {
            smoothing = (smoothing * SMOOTHING_DECAY).max(LEAST_SMOOTHING);
        }
        steps = (steps * STEP_GROWTH).min(MOST_STEPS);
    }
}

fn descend(
    descent: &mut Descent,
    mut bound: SmoothedBound<'_>,
    steps: usize,
    out_of_time: impl Fn() -> bool,
) {
    let mut function = |duals: &[f64], gradient: &mut [f64]| bound.evaluate(duals, gradient);
    descent.restart(&mut function);
    for _ in 0..steps {
        if out_of_time() || !descent.step(&mut function) {
            break;
        }
    }
}

/// The bound curves in λ_k by about p_k / τ. The last entry holds the padding's λ at zero.
fn inverse_curvatures(instance: &Instance, unit: f64) -> Vec<f64> {
    let inverse = |(demand, &p): (usize, &f64)| {
        let tau = FIRST_SMOOTHING * (instance.best_value(demand) / unit).min(1e100);
        if p > 1e-100 { tau / p } else { 0.0 }
    };
    instance.probability.iter().enumerate().map(inverse).chain([0.0]).collect()
}
