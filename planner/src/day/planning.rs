//! The main job: solve, compile, encode, then judge the bytes through the runtime.

use matchplan_runtime::{Plan, PolicyKind};

use crate::day::compile::two_pick::PROVED_SHARE;
use crate::day::compile::{Tables, prices, two_pick};
use crate::day::encode::encode;
use crate::day::instance::Instance;
use crate::day::simulate::{Days, Estimate, SimulateOptions, sure_share_of_demand};
use crate::day::solve::{Solution, SolveOptions, solve};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::monitor::Monitor;
use crate::random::Purpose;

/// A guarantee that counts on less than this share of the demand needs explaining.
const THIN_LOG: f64 = 0.9;

/// How to plan. Start from `PlanOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The policy. The default, `None`, ships prices when they are shown to beat two-pick.
    pub policy: Option<PolicyKind>,
    /// How to solve the LP.
    pub solve: SolveOptions,
    /// The seed for tuning and for judging the result.
    pub seed: u64,
    /// Leave out the names.
    pub strip: bool,
    /// Hold prices alone, for firmware that offers every request with live values.
    pub prices_only: bool,
}

/// What stands behind [`Planned::guaranteed_value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guarantee {
    /// The paper's theorem, less a bound on rounding.
    Proved,
    /// A 99.9% lower confidence bound, from days that tuning never saw.
    Statistical,
}

impl Guarantee {
    /// The name used in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Statistical => "statistical",
        }
    }
}

/// A plan, and what is known about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Planned {
    /// The plan, for [`matchplan_runtime::Plan::load`].
    pub bytes: Vec<u8>,
    /// Its policy.
    pub policy: PolicyKind,
    /// Why that policy, in a sentence.
    pub reason: String,
    /// The LP solution that it was made from.
    pub solution: Solution,
    /// What it earns in a day on average, if the forecast is right. Never above the upper bound.
    pub expected: Estimate,
    /// A floor under that average. Single days may earn less.
    pub guaranteed_value: f64,
    /// The kind of floor.
    pub guarantee: Guarantee,
    /// What integer tables take off two-pick's floor of 0.51 of the LP's value.
    /// `None` where two-pick was not compiled.
    pub rounding_loss: Option<f64>,
}

/// A compiled policy and its showing.
struct Entrant {
    bytes: Vec<u8>,
    policy: PolicyKind,
    expected: Estimate,
    guaranteed_value: f64,
    guarantee: Guarantee,
}

/// Makes a plan. The same instance and options give the same bytes, on any number of threads.
pub fn plan(instance: &Instance, options: &PlanOptions, monitor: &dyn Monitor) -> Result<Planned> {
    let asked = match (options.policy, options.prices_only) {
        (Some(PolicyKind::TwoPick), true) => refuse!("a two-pick plan cannot hold prices alone"),
        (_, true) => Some(PolicyKind::Prices),
        (policy, false) => policy,
    };
    if asked == Some(PolicyKind::TwoPick) {
        two_pick::check_covered(instance)?;
    }
    let solution = solve(instance, &options.solve, monitor)?;
    if solution.lp_value == 0.0 && solution.upper_bound > 0.0 {
        return Err(Error::new(
            ErrorKind::Solver,
            "the solver stopped before it found any solution",
        ));
    }
    let days =
        Days::new(instance, &SimulateOptions { days: None, seed: options.seed }, Purpose::Judging)?;
    let sure_share = sure_share_of_demand(instance);
    let enter = |tables: Tables, proved: Option<f64>| -> Result<Entrant> {
        let bytes = encode(instance, &tables, !options.strip)?;
        drop(tables);
        let plan = Plan::load(&bytes)?;
        let expected = days.play(&plan, None, monitor)?.at_most(solution.upper_bound);
        let (guaranteed_value, guarantee) = match proved {
            Some(floor) => (floor, Guarantee::Proved),
            None => (expected.lower_bound() * sure_share, Guarantee::Statistical),
        };
        Ok(Entrant { policy: plan.policy(), bytes, expected, guaranteed_value, guarantee })
    };
    let two_pick = || {
        let compiled = two_pick::compile(instance, &solution.x, PROVED_SHARE)?;
        enter(compiled.tables, Some(compiled.guaranteed_value))
    };
    let prices = || {
        enter(
            prices::compile(instance, &solution, !options.prices_only, options.seed, monitor)?,
            None,
        )
    };

    let two_pick = (asked != Some(PolicyKind::Prices)).then(two_pick);
    let floor = two_pick.iter().flatten().next().map(|entrant| entrant.guaranteed_value);
    let (winner, mut reason) = match two_pick {
        None => (prices()?, "asked for".to_owned()),
        Some(two_pick) if asked.is_some() => (two_pick?, "asked for".to_owned()),
        Some(two_pick) => choose(prices(), two_pick)?,
    };
    if sure_share < THIN_LOG {
        let percent = 100.0 * sure_share;
        reason += &format!(
            "; the log has so few trips that the guarantee counts on {percent:.0}% of the demand"
        );
    }
    let Entrant { bytes, policy, expected, guaranteed_value, guarantee } = winner;
    let rounding_loss = floor.map(|floor| (PROVED_SHARE * solution.lp_value - floor).max(0.0));
    Ok(Planned {
        bytes,
        policy,
        reason,
        solution,
        expected,
        guaranteed_value,
        guarantee,
        rounding_loss,
    })
}

/// Prices win only if their floor beats both two-pick's floor and its mean.
fn choose(prices: Result<Entrant>, two_pick: Result<Entrant>) -> Result<(Entrant, String)> {
    match (prices, two_pick) {
        (Ok(prices), Ok(two_pick)) => {
            let (floor, rival) =
                (prices.guaranteed_value, two_pick.guaranteed_value.max(two_pick.expected.mean()));
            Ok(if floor > rival {
                let gain = 100.0 * (floor / rival - 1.0);
                (
                    prices,
                    format!("its guarantee is {gain:.0}% above what the two-pick policy earns"),
                )
            } else {
                (two_pick, "prices were not shown to earn more".to_owned())
            })
        }
        (Ok(prices), Err(error)) if error.kind() == ErrorKind::Unsupported => {
            Ok((prices, "two-pick does not cover resources that return".to_owned()))
        }
        (Ok(only), Err(error)) | (Err(error), Ok(only)) if error.kind() == ErrorKind::Limit => {
            Ok((only, format!("the other policy is {error}")))
        }
        (Err(error), _) | (_, Err(error)) => Err(error),
    }
}
