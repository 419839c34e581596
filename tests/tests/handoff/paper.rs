//! What the paper proves about LP-Match and the online optimum.

use matchplan::generate::{gap_instance, prophet_instance};
use matchplan::{ErrorKind, Silent, Solver, optimum};

use crate::support::brute_force::{hindsight, online_optimum};
use crate::support::lp::assert_feasible;
use crate::support::random::{hostile, ordinary};
use crate::support::spec::Spec;
use crate::support::{SOLVERS, assert_at_least, assert_close, solved};

fn small_specs() -> impl Iterator<Item = Spec> {
    (0..150).map(hostile).chain((0..30).map(|seed| ordinary([5, 8, 2, 3], seed)))
}

#[test]
fn the_lp_is_never_below_the_online_optimum() {
    for spec in small_specs() {
        let best = online_optimum(&spec);
        for (solver, gap) in [(Solver::Exact, 1e-6), (Solver::Fast, 1e-3)] {
            let solution = solved(&spec, solver);
            assert_feasible(&spec, &solution);
            assert_at_least(solution.upper_bound, best);
            assert_at_least(solution.lp_value, (1.0 - gap) * best);
        }
    }
}

#[test]
fn optimum_agrees_with_brute_force() {
    for spec in small_specs() {
        assert_close(optimum(&spec.instance(), &Silent).unwrap(), online_optimum(&spec), 1e-12);
    }
}

/// The paper accepts a request with probability x / (p (1 − y)) if the resource is still free.
#[test]
fn for_one_resource_lossless_rounding_attains_the_lp() {
    for seed in 0..30 {
        let spec = ordinary([1, 12, 1 + seed as usize % 3, 1], seed);
        let solution = solved(&spec, Solver::Exact);
        let (mut free, mut y, mut income) = (1.0, 0.0, 0.0);
        for demands in spec.demands() {
            let (free_before, y_before) = (free, y);
            for demand in demands {
                let (edge, link) = demand.edges[0];
                let x = solution.x[edge];
                let acceptance =
                    if x > 0.0 { x / demand.probability / (1.0 - y_before) } else { x };
                let matched = free_before * demand.probability * acceptance.min(1.0);
                (free, y, income) = (free - matched, y + x, income + matched * link.value);
            }
        }
        let best = online_optimum(&spec);
        for value in [income, solution.lp_value, solution.upper_bound] {
            assert_close(value, best, 1e-7);
        }
    }
}

#[test]
fn the_gap_instance_gives_two_against_seven_quarters() {
    let spec = Spec::of(&gap_instance());
    for (solver, gap) in [(Solver::Exact, 1e-8), (Solver::Fast, 1e-3)] {
        assert_close(solved(&spec, solver).lp_value, 2.0, gap);
    }
    assert_eq!(online_optimum(&spec), 1.75);
    assert_eq!(optimum(&gap_instance(), &Silent).unwrap(), 1.75);
}

#[test]
fn on_the_prophet_instance_the_lp_sides_with_the_online_optimum() {
    for epsilon in [0.5, 1e-2, 1e-7, 1e-12] {
        let instance = prophet_instance(epsilon).unwrap();
        let spec = Spec::of(&instance);
        assert_close(hindsight(&spec), 2.0 - epsilon, 1e-12);
        assert_close(optimum(&instance, &Silent).unwrap(), 1.0, 1e-12);
        for solver in SOLVERS {
            let solution = solved(&spec, solver);
            assert_close(solution.upper_bound, 1.0, 1e-9);
            assert_close(solution.lp_value, 1.0, 1e-3);
        }
    }
    for epsilon in [0.0, -0.1, 1.5, f64::NAN] {
        assert_eq!(prophet_instance(epsilon).unwrap_err().kind(), ErrorKind::Input);
    }
}

/// Resource r earns r + 1 from each of `steps` requests that come half the time.
fn ladder(resources: usize, steps: usize) -> Spec {
    let values: Vec<_> = (0..resources).map(|r| (r, (r + 1) as f64)).collect();
    (0..steps).fold(Spec::new(resources), |spec, _| spec.then(0.5, &values))
}

#[test]
fn optimum_handles_twenty_resources() {
    // At least one, two and three requests come on 7, 4 and 1 of 8 days.
    let by_hand = (7.0 * 20.0 + 4.0 * 19.0 + 18.0) / 8.0;
    assert_close(optimum(&ladder(20, 3).instance(), &Silent).unwrap(), by_hand, 1e-12);
    let spec = ordinary([20, 3, 2, 20], 1);
    assert_close(optimum(&spec.instance(), &Silent).unwrap(), online_optimum(&spec), 1e-12);
}

#[test]
fn optimum_refuses_what_it_cannot_finish() {
    let returning = ordinary([12, 200, 1, 6], 1).with_returns(50, 1);
    for spec in [ladder(40, 50), ladder(2000, 2), ladder(22, 20_000), returning] {
        assert_eq!(optimum(&spec.instance(), &Silent).unwrap_err().kind(), ErrorKind::Limit);
    }
}
