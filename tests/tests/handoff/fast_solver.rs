//! The fast solver against the exact one, on the shapes that trouble first-order methods.

use std::time::Duration;

use matchplan::{Silent, Solver, Stop, solve};
use rand::RngExt;

use crate::support::lp::assert_feasible;
use crate::support::random::{ordinary, seeded};
use crate::support::spec::Spec;
use crate::support::{SOLVERS, assert_at_least, solve_options, solved};

/// Each solver's x is feasible, and so tests the other's bound.
fn check(make: impl Fn(u64) -> Spec) {
    for spec in (0..2).map(make) {
        let exact = solved(&spec, Solver::Exact);
        assert_feasible(&spec, &exact);
        assert!(exact.gap() <= 1e-6, "the exact solver's gap is {}", exact.gap());
        for gap in [1e-3, 1e-4] {
            let mut options = solve_options(Solver::Fast);
            options.gap = gap;
            let fast = solve(&spec.instance(), &options, &Silent).unwrap();
            assert_feasible(&spec, &fast);
            assert_eq!((fast.solver, fast.stop), (Solver::Fast, Stop::Converged), "{}", fast.gap());
            assert_at_least(fast.upper_bound, exact.lp_value);
            assert_at_least(exact.upper_bound, fast.lp_value);
            assert_at_least(fast.lp_value, (1.0 - gap) * fast.upper_bound);
        }
    }
}

fn town(seed: u64) -> Spec {
    ordinary([25, 80, 2, 4], seed)
}

fn single_requests(seed: u64) -> Spec {
    ordinary([30, 120, 1, 5], seed)
}

#[test]
fn heavy_tailed_values_are_solved_to_the_gap() {
    check(|seed| {
        let mut random = seeded(seed);
        town(seed).with_links(|link| link.value = random.random_range(1e-6..1.0f64).powf(-1.5))
    });
    check(|seed| {
        let mut random = seeded(seed);
        town(seed).with_requests(|request| {
            let level = 10f64.powf(random.random_range(0.0..9.0));
            request.links.iter_mut().for_each(|link| link.value *= level);
        })
    });
}

#[test]
fn rare_rich_edges_beside_cheap_ones_are_solved_to_the_gap() {
    for seed in 0..12 {
        let mut random = seeded(seed);
        let spec = ordinary([30, 60, 3, 18], seed).with_links(|link| {
            link.value = if random.random_bool(0.03) { 1e6 } else { link.value }
        });
        let fast = solved(&spec, Solver::Fast);
        assert_feasible(&spec, &fast);
        assert_eq!(fast.stop, Stop::Converged, "seed {seed} at a gap of {}", fast.gap());
    }
}

#[test]
fn tiny_probabilities_are_solved_to_the_gap() {
    check(|seed| town(seed).with_requests(|request| request.probability *= 1e-7));
    check(|seed| {
        let mut random = seeded(seed);
        town(seed).with_requests(|request| {
            let rarity = 10f64.powi(-random.random_range(0..8));
            request.probability *= rarity;
            request.links.iter_mut().for_each(|link| link.value /= rarity);
        })
    });
}

#[test]
fn near_certain_arrivals_are_solved_to_the_gap() {
    for probability in [0.999, 1.0 - 1e-9, 1.0] {
        check(|seed| single_requests(seed).with_requests(|r| r.probability = probability));
    }
}

#[test]
fn ties_are_solved_to_the_gap() {
    check(|seed| ordinary([40, 80, 2, 3], seed).with_links(|link| link.value = 1.0));
    check(|seed| town(seed).with_links(|link| link.value = (link.value / 4.0).ceil()));
}

#[test]
fn identical_resources_are_solved_to_the_gap() {
    check(|seed| {
        ordinary([15, 50, 1, 15], seed).with_requests(|request| {
            let value = request.links[0].value;
            request.links.iter_mut().for_each(|link| link.value = value);
        })
    });
}

/// Alike edges all leave the descent together, and all come back together.
#[test]
fn identical_resources_that_return_are_solved_to_the_gap() {
    check(|seed| {
        let spec = ordinary([12, 40, 2, 12], seed).with_capacities(3).with_returns(20, seed);
        spec.with_requests(|request| {
            let (value, busy) = (request.links[0].value.powi(3), request.links[0].busy);
            request.probability = 0.5;
            request.links.iter_mut().for_each(|link| (link.value, link.busy) = (value, busy));
        })
    });
}

#[test]
fn dense_graphs_are_solved_to_the_gap() {
    check(|seed| ordinary([30, 60, 1, 30], seed));
}

#[test]
fn scarce_and_plentiful_fleets_are_solved_to_the_gap() {
    check(|seed| ordinary([3, 300, 1, 2], seed));
    check(|seed| ordinary([150, 40, 2, 8], seed));
}

#[test]
fn capacities_and_shifts_are_solved_to_the_gap() {
    check(|seed| ordinary([8, 120, 2, 3], seed).with_capacities(9));
    check(|seed| town(seed).with_capacities(3).with_shifts(seed));
}

#[test]
fn returns_are_solved_to_the_gap() {
    check(|seed| ordinary([6, 120, 2, 3], seed).with_returns(20, seed));
    check(|seed| ordinary([4, 150, 1, 3], seed).with_capacities(3).with_returns(40, seed));
}

#[test]
fn a_time_limit_of_zero_still_gives_a_certified_result() {
    for spec in [town(1), town(1).with_returns(30, 1)] {
        let exact = solved(&spec, Solver::Exact);
        for solver in SOLVERS.into_iter().chain([Solver::Auto]) {
            let mut options = solve_options(solver);
            options.time_limit = Some(Duration::ZERO);
            let hurried = solve(&spec.instance(), &options, &Silent).unwrap();
            assert_eq!(hurried.stop, Stop::TimeLimit);
            assert_feasible(&spec, &hurried);
            assert_at_least(hurried.upper_bound, exact.lp_value);
            assert!(hurried.lp_value > 0.0, "{solver:?} found nothing to plan from");
        }
    }
}

#[test]
fn auto_is_exact_when_small_and_fast_when_large() {
    assert_eq!(solved(&town(1), Solver::Auto).solver, Solver::Exact);
    assert_eq!(solved(&ordinary([100, 1000, 2, 10], 1), Solver::Auto).solver, Solver::Fast);
}
