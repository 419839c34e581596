//! Units, scales and degenerate numbers.

use matchplan::Solver;
use matchplan_runtime::{Plan, PolicyKind, RequestId, Step};

use crate::support::brute_force::online_optimum;
use crate::support::drive::{decisions, exact_value};
use crate::support::lp::assert_feasible;
use crate::support::random::ordinary;
use crate::support::spec::Spec;
use crate::support::{POLICIES, SHARE, SOLVERS, assert_close, device, planned, solved};

const UNITS: [f64; 2] = [1e9, 1e-9];

fn in_unit(spec: &Spec, unit: f64) -> Spec {
    spec.clone().with_links(|link| link.value *= unit)
}

#[track_caller]
fn assert_x(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near, "{found:?} is not {expected:?}");
}

#[test]
fn the_unit_of_value_changes_neither_x_nor_the_lp() {
    for seed in 0..4 {
        let spec = ordinary([6, 15, 2, 3], seed);
        for solver in SOLVERS {
            let base = solved(&spec, solver);
            for unit in UNITS {
                let scaled = solved(&in_unit(&spec, unit), solver);
                assert_close(scaled.lp_value, base.lp_value * unit, 1e-7);
                assert_close(scaled.upper_bound, base.upper_bound * unit, 1e-7);
                assert_x(&scaled.x, &base.x, 1e-6);
            }
        }
    }
}

#[test]
fn the_unit_of_value_changes_no_decision() {
    let spec = ordinary([6, 15, 2, 3], 1);
    for policy in POLICIES {
        let base = planned(&spec, policy);
        let expected = decisions(&spec, &Plan::load(&base.bytes).unwrap(), 1000);
        for unit in UNITS {
            let scaled = planned(&in_unit(&spec, unit), policy);
            assert_close(scaled.guaranteed_value, base.guaranteed_value * unit, 1e-6);
            assert_close(scaled.expected.mean(), base.expected.mean() * unit, 1e-6);
            let found = decisions(&spec, &Plan::load(&scaled.bytes).unwrap(), 1000);
            let differing = found.iter().zip(&expected).filter(|(a, b)| a.unit() != b.unit());
            assert_eq!(differing.count(), 0, "{policy:?} in units of {unit}");
        }
    }
}

#[test]
fn values_of_one_are_placed_rightly_beside_values_of_a_billion() {
    // Resource 0 takes the rich request, and the last one if still free. Resource 1 passes over a
    // sure 1 for half a chance of 3. Resource 2 takes a sure 2 over half a chance of 3.
    let spec = Spec::new(3)
        .then(0.5, &[(0, 1e9), (1, 1.0)])
        .then(1.0, &[(1, 1.0)])
        .then(0.5, &[(1, 3.0)])
        .then(1.0, &[(2, 2.0)])
        .then(0.5, &[(2, 3.0)])
        .then(1.0, &[(0, 1.0)]);
    let solution = solved(&spec, Solver::Auto);
    assert_feasible(&spec, &solution);
    assert_x(&solution.x, &[0.5, 0.0, 0.0, 0.5, 1.0, 0.0, 0.5], 1e-3);
    assert_close(solution.lp_value - 5e8, 4.0, 1e-3);
    assert_close(solved(&spec, Solver::Fast).lp_value, 5e8 + 4.0, 1e-3);
    assert_close(exact_value(&spec, &planned(&spec, None)), 5e8 + 4.0, 1e-8);
}

#[test]
fn a_probability_of_1e_minus_7_is_weighed_by_its_value() {
    for (rich, x, value) in [(2e7, [0.0, 1e-7], 2.0), (5e6, [1.0, 0.0], 1.0)] {
        let spec = Spec::new(1).then(1.0, &[(0, 1.0)]).then(1e-7, &[(0, rich)]);
        let solution = solved(&spec, Solver::Exact);
        assert_x(&[solution.x[0], solution.x[1] * 1e7], &[x[0], x[1] * 1e7], 1e-6);
        assert_close(solved(&spec, Solver::Fast).lp_value, value, 1e-3);
        assert_close(exact_value(&spec, &planned(&spec, None)), value, 1e-12);
        assert_close(planned(&spec, PolicyKind::TwoPick).guaranteed_value, SHARE * value, 1e-6);
    }
}

#[test]
fn rare_ordinary_requests_go_to_their_best_resource() {
    let rare =
        |spec: Spec| spec.then(1e-7, &[(0, 1.0), (1, 2.0)]).then(1e-7, &[(0, 3.0), (1, 2.0)]);
    for spec in [rare(Spec::new(2)), rare(Spec::new(3)).then(0.9, &[(2, 1.0)])] {
        let solution = solved(&spec, Solver::Auto);
        assert_feasible(&spec, &solution);
        let shares: Vec<f64> = solution.x[..4].iter().map(|x| x * 1e7).collect();
        assert_x(&shares, &[0.0, 1.0, 1.0, 0.0], 1e-3);
        assert_close(exact_value(&spec, &planned(&spec, None)), online_optimum(&spec), 1e-9);
    }
}

#[test]
fn an_instance_with_nothing_to_earn_plans_to_earn_nothing() {
    let zero_values = Spec::new(2).then(0.5, &[(0, 0.0), (1, 0.0)]).then(1.0, &[(1, 0.0)]);
    let never_comes = Spec::new(2).then(0.0, &[(0, 5.0), (1, 7.0)]);
    let negative = Spec::new(1).then(1.0, &[(0, -3.0)]);
    for spec in [zero_values, never_comes, negative, Spec::new(3).then(1.0, &[])] {
        for solver in SOLVERS {
            let solution = solved(&spec, solver);
            assert_eq!([solution.lp_value, solution.upper_bound, solution.gap()], [0.0; 3]);
        }
        for policy in [None, Some(PolicyKind::TwoPick), Some(PolicyKind::Prices)] {
            let planned = planned(&spec, policy);
            assert_eq!([planned.guaranteed_value, planned.expected.mean()], [0.0; 2]);
            let made = decisions(&spec, &Plan::load(&planned.bytes).unwrap(), 20);
            assert!(made.iter().all(|decision| decision.unit().is_none()));
        }
    }
}

#[test]
fn idle_parts_of_an_instance_leave_the_rest_alone() {
    // Only the fourth step earns anything, and resource 2 has no edge at all.
    let spec = Spec::new(3)
        .then(1.0, &[(0, -5.0)])
        .then(0.0, &[(0, 100.0), (1, 100.0)])
        .then(0.7, &[])
        .then(0.5, &[(0, 4.0), (1, -4.0)])
        .then(1.0, &[(1, 0.0)]);
    for solver in SOLVERS {
        assert_x(&solved(&spec, solver).x, &[0.0, 0.0, 0.5], 1e-3);
    }
    for (policy, value) in POLICIES.into_iter().zip([SHARE * 2.0, 2.0]) {
        let planned = planned(&spec, policy);
        assert_close(exact_value(&spec, &planned), value, 1e-7);
        let plan = Plan::load(&planned.bytes).unwrap();
        let mut device = device(&plan, 1);
        for step in [0, 2, 4] {
            assert_eq!(device.dispatch(Step(step), RequestId(0)).unwrap().unit(), None);
        }
    }
}
