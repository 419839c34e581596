//! Each row of a comparison against its exact value.

use matchplan::{CompareOptions, Comparison, Estimate, Method, Outcome, Silent, Solver, compare};
use matchplan_runtime::PolicyKind;

use crate::simulate::assert_estimates;
use crate::support::brute_force::{greedy, hindsight, online_optimum};
use crate::support::drive::exact_value;
use crate::support::marginals::{Rule, marginals};
use crate::support::random::ordinary;
use crate::support::spec::Spec;
use crate::support::{assert_close, planned, solved};

fn compared(spec: &Spec, demand: f64) -> Comparison {
    let mut options = CompareOptions::default();
    (options.simulate.days, options.demand) = (Some(50_000), demand);
    compare(&spec.instance(), &options, &Silent).unwrap()
}

fn outcome(comparison: &Comparison, method: Method) -> &Outcome {
    &comparison.rows.iter().find(|row| row.0 == method).unwrap().1
}

fn estimate(comparison: &Comparison, method: Method) -> &Estimate {
    match outcome(comparison, method) {
        Outcome::Simulated(estimate) => estimate,
        other => panic!("{method:?} is {other:?}"),
    }
}

fn scarce() -> Spec {
    ordinary([3, 9, 2, 2], 1)
}

#[test]
fn every_row_agrees_with_its_exact_value() {
    let spec = scarce();
    let (comparison, solution) = (compared(&spec, 1.0), solved(&spec, Solver::Exact));
    for (method, exact) in [
        (Method::Prices, exact_value(&spec, &planned(&spec, PolicyKind::Prices))),
        (Method::Greedy, greedy(&spec)),
        (Method::TwoPick, spec.income(&marginals(&spec, &solution.x, Rule::Paper))),
        (Method::OnePick, 0.5 * solution.lp_value),
        (Method::Hindsight, hindsight(&spec)),
    ] {
        assert_estimates(estimate(&comparison, method), exact);
    }
    assert_close(comparison.value(Method::OnlineOptimum).unwrap(), online_optimum(&spec), 1e-12);
    assert_close(comparison.value(Method::LpBound).unwrap(), solution.lp_value, 1e-7);
    assert_eq!(comparison.value(Method::InformedPrices), None);
}

#[test]
fn methods_rank_from_one_pick_up_to_the_bounds() {
    use Method::{Greedy, Hindsight, LpBound, OnePick, OnlineOptimum, Prices, TwoPick};
    let comparison = compared(&ordinary([6, 24, 2, 4], 1), 1.0);
    let value = |method| comparison.value(method).unwrap();
    for bound in [LpBound, Hindsight] {
        let values = [OnePick, TwoPick, Greedy, OnlineOptimum, bound].map(value);
        assert!(values.is_sorted(), "{values:?}");
    }
    let noise = estimate(&comparison, Prices).margin_95() * 2.5;
    assert!((value(Greedy)..value(OnlineOptimum) + noise).contains(&value(Prices)));
}

#[test]
fn plans_know_the_forecast_and_yardsticks_the_real_demand() {
    let forecast = scarce();
    let prices = planned(&forecast, PolicyKind::Prices);
    for demand in [0.4, 3.0] {
        let mut real = forecast.clone();
        for requests in &mut real.steps {
            let total: f64 = requests.iter().map(|request| request.probability).sum();
            requests.iter_mut().for_each(|r| r.probability *= f64::min(demand, 1.0 / total));
        }
        let comparison = compared(&forecast, demand);
        let informed = planned(&real, PolicyKind::Prices);
        for (method, exact) in [
            (Method::Prices, exact_value(&real, &prices)),
            (Method::InformedPrices, exact_value(&real, &informed)),
            (Method::Greedy, greedy(&real)),
            (Method::Hindsight, hindsight(&real)),
        ] {
            assert_estimates(estimate(&comparison, method), exact);
        }
        assert_close(comparison.value(Method::OnlineOptimum).unwrap(), online_optimum(&real), 1e-9);
        assert_close(comparison.upper_bound, informed.solution.lp_value, 1e-7);
    }
}

#[test]
fn methods_that_do_not_cover_returns_are_left_out_with_a_reason() {
    let spec = scarce().with_capacities(2).with_returns(3, 1);
    let comparison = compared(&spec, 1.0);
    assert_estimates(estimate(&comparison, Method::Greedy), greedy(&spec));
    for method in [Method::TwoPick, Method::OnePick, Method::Hindsight] {
        let outcome = outcome(&comparison, method);
        assert!(matches!(outcome, Outcome::Unavailable(why) if why.contains("serve once")));
    }
}

#[test]
fn a_demand_factor_that_is_no_factor_is_refused() {
    for demand in [-1.0, f64::NAN, f64::INFINITY] {
        let mut options = CompareOptions::default();
        options.demand = demand;
        assert!(compare(&scarce().instance(), &options, &Silent).is_err());
    }
}
