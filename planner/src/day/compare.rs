//! Every policy, baseline and bound, side by side on the same random days.

use std::sync::atomic::AtomicU32;

use matchplan_runtime::{Plan, ResourceId, Step};

use crate::day::compile::two_pick::{ONE_PICK_SHARE, PROVED_SHARE};
use crate::day::compile::{Tables, prices, two_pick};
use crate::day::encode::encode;
use crate::day::instance::Instance;
use crate::day::simulate::{Days, Estimate, SimulateOptions, is_flattered_by_steps};
use crate::day::solve::{Solution, SolveOptions, solve};
use crate::day::yardsticks::hindsight::Hindsight;
use crate::day::yardsticks::optimum::optimum_within;
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;
use crate::random::Purpose;
use crate::ticks::Ticks;

/// The exact optimum joins the comparison if it takes a few seconds at most.
const OPTIMUM_WORK: f64 = 1e10;
/// Matching a day costs far more than dispatching it, so by default hindsight gets fewer days.
const HINDSIGHT_DAY_SHARE: u64 = 5;
/// The most points of a price curve that a report shows.
const CURVE_POINTS: usize = 120;

/// How to compare. Start from `CompareOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompareOptions {
    /// How to solve the LP.
    pub solve: SolveOptions,
    /// The days, and the seed for them and for tuning.
    pub simulate: SimulateOptions,
    /// Real demand as a multiple of the forecast. Plans know only the forecast; the optima and
    /// the bound know the real demand. A step holds one request, so a full one gains no more.
    pub demand: f64,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self { solve: SolveOptions::default(), simulate: SimulateOptions::default(), demand: 1.0 }
    }
}

/// A row of a [`Comparison`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The prices policy.
    Prices,
    /// Prices tuned on the real demand. Present only when that differs from the forecast.
    InformedPrices,
    /// The paper's rule.
    TwoPick,
    /// The rule that two-pick improves on, with c = 0.
    OnePick,
    /// The free resource with the highest positive value.
    Greedy,
    /// The best online policy.
    OnlineOptimum,
    /// The best assignment of each day, known in advance.
    Hindsight,
    /// The LP's bound on every online policy.
    LpBound,
}

impl Method {
    /// The name used in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Prices => "prices",
            Self::InformedPrices => "prices, right forecast",
            Self::TwoPick => "two-pick",
            Self::OnePick => "one-pick",
            Self::Greedy => "greedy",
            Self::OnlineOptimum => "online optimum",
            Self::Hindsight => "hindsight",
            Self::LpBound => "LP bound",
        }
    }
}

/// What a method earns in a day.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// Computed exactly.
    Exact(f64),
    /// Estimated from random days.
    Simulated(Estimate),
    /// Left out, for this reason.
    Unavailable(String),
}

impl Outcome {
    /// The value, if there is one.
    pub fn value(&self) -> Option<f64> {
        match self {
            Self::Exact(value) => Some(*value),
            Self::Simulated(estimate) => Some(estimate.mean()),
            Self::Unavailable(_) => None,
        }
    }

    /// A method that does not cover the instance is left out; any other failure is one.
    fn unless_uncovered(result: Result<Self>) -> Result<Self> {
        match result {
            Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Unsupported) => {
                let cause = error.to_string();
                Ok(Self::Unavailable(cause.split(';').next().unwrap_or_default().to_owned()))
            }
            other => other,
        }
    }
}

/// The result of [`compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Each method and what it earns.
    pub rows: Vec<(Method, Outcome)>,
    /// The LP's bound under the real demand.
    pub upper_bound: f64,
    /// The number of common days.
    pub days: u64,
    /// Real demand as a multiple of the forecast: less than was asked for, if steps filled up.
    pub demand: f64,
    /// The x of the forecast.
    pub(crate) x: Vec<f64>,
    /// For each simulated policy, the probability that each edge is matched.
    pub(crate) match_rates: Vec<(Method, Vec<f64>)>,
    /// For each resource, its first copy's price at some steps.
    pub(crate) price_curves: Vec<Vec<(usize, f64)>>,
}

/// Compares the policies on `forecast`.
pub fn compare(
    forecast: &Instance,
    options: &CompareOptions,
    monitor: &dyn Monitor,
) -> Result<Comparison> {
    let scaled =
        (options.demand != 1.0).then(|| forecast.with_demand_scaled(options.demand)).transpose()?;
    let real = scaled.as_ref().unwrap_or(forecast);
    let mut days = Days::new(real, &options.simulate, Purpose::Simulation)?;
    // The exact yardsticks know only steps, and a share of one must compare like with like.
    days.in_steps = true;
    if is_flattered_by_steps(real) {
        monitor.warning(
            "every method here meets one request in a step at most, which flatters vehicles that \
             return; `plan` and `simulate` allow for trips that bunch",
        );
    }
    let planned = solve(forecast, &options.solve, monitor)?;
    let informed = scaled.as_ref().map(|real| solve(real, &options.solve, monitor)).transpose()?;
    let upper_bound = informed.as_ref().unwrap_or(&planned).upper_bound;
    let mut comparison = Comparison {
        rows: Vec::new(),
        upper_bound,
        days: days.count,
        demand: demand_reached(forecast, real, options.demand, monitor),
        x: planned.x.clone(),
        match_rates: Vec::new(),
        price_curves: Vec::new(),
    };

    let tuned = |instance, solution: &Solution| {
        prices::compile(instance, solution, true, options.simulate.seed, monitor)
    };
    let rounded =
        |share| two_pick::compile(forecast, &planned.x, share).map(|compiled| compiled.tables);
    comparison.play(Method::Prices, tuned(forecast, &planned), days, monitor)?;
    if let Some(informed) = &informed {
        comparison.play(Method::InformedPrices, tuned(real, informed), days, monitor)?;
    }
    comparison.play(Method::Greedy, prices::greedy(real, upper_bound), days, monitor)?;
    comparison.play(Method::TwoPick, rounded(PROVED_SHARE), days, monitor)?;
    comparison.play(Method::OnePick, rounded(ONE_PICK_SHARE), days, monitor)?;

    let optimum = optimum_within(real, OPTIMUM_WORK, monitor).map(Outcome::Exact);
    let mut hindsight_days = days;
    hindsight_days.count /= if options.simulate.days.is_none() { HINDSIGHT_DAY_SHARE } else { 1 };
    let hindsight = hindsight(hindsight_days, monitor).map(Outcome::Simulated);
    comparison.rows.extend([
        (Method::OnlineOptimum, Outcome::unless_uncovered(optimum)?),
        (Method::LpBound, Outcome::Exact(upper_bound)),
        (Method::Hindsight, Outcome::unless_uncovered(hindsight)?),
    ]);
    Ok(comparison)
}

/// The multiple of the `forecast` that `real` is, to three decimals if that is less than `asked`.
fn demand_reached(forecast: &Instance, real: &Instance, asked: f64, monitor: &dyn Monitor) -> f64 {
    let requests = |instance: &Instance| instance.probability.iter().sum::<f64>();
    let reached = (1e3 * requests(real) / requests(forecast)).round() / 1e3;
    if reached < asked - 1e-3 {
        monitor.warning(&format!(
            "demand reaches only {reached} times the forecast, not {asked}, since a step holds \
             one request at most; shorter steps leave more room"
        ));
        return reached;
    }
    asked
}

impl Comparison {
    /// What `method` earns, if it has a row with a value.
    pub fn value(&self, method: Method) -> Option<f64> {
        self.rows.iter().find(|row| row.0 == method)?.1.value()
    }

    fn play(
        &mut self,
        method: Method,
        tables: Result<Tables>,
        days: Days<'_>,
        monitor: &dyn Monitor,
    ) -> Result<()> {
        let instance = days.instance;
        let played = tables.and_then(|tables| {
            let bytes = encode(instance, &tables, false)?;
            let plan = Plan::load(&bytes)?;
            let choices: Vec<AtomicU32> = instance.edges().map(|_| AtomicU32::new(0)).collect();
            let estimate = days.play(&plan, Some(&choices), monitor)?;
            let rates = instance.edges().zip(choices).map(|(edge, chosen)| {
                edge.probability * f64::from(chosen.into_inner()) / days.count as f64
            });
            self.match_rates.push((method, rates.collect()));
            if method == Method::Prices {
                self.price_curves = price_curves(&plan);
            }
            Ok(Outcome::Simulated(estimate))
        });
        self.rows.push((method, Outcome::unless_uncovered(played)?));
        Ok(())
    }
}

fn price_curves(plan: &Plan<'_>) -> Vec<Vec<(usize, f64)>> {
    let Some(ticks) = plan.scale().map(Ticks::of) else { return Vec::new() };
    let last = plan.steps() as usize - 1;
    let intervals = last.min(CURVE_POINTS - 1);
    let steps = (0..=intervals).map(|point| point * last / intervals.max(1));
    let curve = |resource| {
        let point = |step| {
            Some((step, ticks.value(plan.price(ResourceId(resource).unit(0), Step(step as u32))?)))
        };
        steps.clone().filter_map(point).collect()
    };
    (0..plan.resources()).map(curve).collect()
}

fn hindsight(days: Days<'_>, monitor: &dyn Monitor) -> Result<Estimate> {
    let instance = days.instance;
    if instance.has_returns() || instance.commitments.is_some() {
        return Err(Error::unsupported(
            "it is only for resources that serve once, over a whole day",
        ));
    }
    let best_of_day = |(): &mut (), day| {
        let mut matching = Hindsight::new(instance.resources.iter().map(|r| r.capacity).collect());
        let mut arrivals: Vec<usize> = days.arrivals(day).flatten().collect();
        // The richest go first, so that few need to be moved again.
        arrivals
            .sort_by_cached_key(|&demand| std::cmp::Reverse(instance.best_value(demand).to_bits()));
        for demand in arrivals {
            matching.add(
                instance
                    .edges_of(demand)
                    .map(|e| (instance.resource_of(e), instance.value[e]))
                    .collect(),
            );
        }
        Ok(matching.value())
    };
    days.mean(|_| Ok(()), best_of_day, monitor)
}
