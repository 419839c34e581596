//! Instances that tests can see into, oracles for them, and shorthands for the public API.

pub(crate) mod brute_force;
pub(crate) mod drive;
pub(crate) mod lp;
pub(crate) mod marginals;
pub(crate) mod random;
pub(crate) mod spec;

use matchplan::{PlanOptions, Planned, Silent, Solution, SolveOptions, Solver};
use matchplan_runtime::{Dispatcher, Plan, PolicyKind};

use self::spec::Spec;

pub(crate) const POLICIES: [PolicyKind; 2] = [PolicyKind::TwoPick, PolicyKind::Prices];
pub(crate) const SOLVERS: [Solver; 2] = [Solver::Exact, Solver::Fast];

/// The share of its x with which two-pick matches every edge.
pub(crate) const SHARE: f64 = 0.51;
/// How far a sample may stray. A sound one goes further less than once in a million.
pub(crate) const SIGMAS: f64 = 5.0;

pub(crate) type Device<'a> = Dispatcher<'a, Vec<u8>>;

pub(crate) fn solve_options(solver: Solver) -> SolveOptions {
    let mut options = SolveOptions::default();
    options.solver = solver;
    options
}

pub(crate) fn plan_options(policy: impl Into<Option<PolicyKind>>) -> PlanOptions {
    let mut options = PlanOptions::default();
    options.policy = policy.into();
    options
}

pub(crate) fn solved(spec: &Spec, solver: Solver) -> Solution {
    matchplan::solve(&spec.instance(), &solve_options(solver), &Silent).unwrap()
}

pub(crate) fn planned(spec: &Spec, policy: impl Into<Option<PolicyKind>>) -> Planned {
    planned_with(spec, &plan_options(policy))
}

pub(crate) fn planned_with(spec: &Spec, options: &PlanOptions) -> Planned {
    matchplan::plan(&spec.instance(), options, &Silent).unwrap()
}

pub(crate) fn device<'a>(plan: &'a Plan<'a>, seed: u64) -> Device<'a> {
    Dispatcher::with_memory(plan, vec![0; plan.state_bytes()], seed).unwrap()
}

/// `tolerance` is a share of `expected`.
#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}

/// Allows for the rounding of a sum of floats, and no more.
#[track_caller]
pub(crate) fn assert_at_least(found: f64, floor: f64) {
    assert!(found >= floor - 1e-12 * floor.abs(), "{found} is below {floor}");
}

/// By how many standard deviations a `rate` over `trials` exceeds its `probability`.
/// The variance is padded by two events, since small counts are far from normal.
pub(crate) fn sigmas(rate: f64, probability: f64, trials: u32) -> f64 {
    let trials = f64::from(trials);
    (rate - probability) * trials / (trials * probability * (1.0 - probability) + 2.0).sqrt()
}
