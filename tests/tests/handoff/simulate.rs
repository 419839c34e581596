//! Simulated means against exact values.

use matchplan::{ErrorKind, Estimate, Result, Silent, SimulateOptions, simulate};
use matchplan_runtime::{Plan, PolicyKind};

use crate::support::drive::exact_value;
use crate::support::random::ordinary;
use crate::support::spec::Spec;
use crate::support::{POLICIES, SIGMAS, assert_close, plan_options, planned, planned_with};

fn simulated(spec: &Spec, bytes: &[u8], days: u64, seed: u64) -> Result<Estimate> {
    let mut options = SimulateOptions::default();
    (options.days, options.seed) = (Some(days), seed);
    simulate(&spec.instance(), &Plan::load(bytes).unwrap(), &options, &Silent)
}

#[track_caller]
pub(crate) fn assert_estimates(estimate: &Estimate, exact: f64) {
    let (mean, error) = (estimate.mean(), estimate.standard_error());
    assert!((mean - exact).abs() <= SIGMAS * error, "{mean} ± {error} is not {exact}");
    assert!(error < 0.005 * exact, "{mean} ± {error} is too vague to test anything");
}

#[test]
fn simulated_means_agree_with_exact_values() {
    let plain = ordinary([4, 12, 3, 3], 1);
    let pooled = plain.clone().with_capacities(2).with_shifts(1);
    let returning = pooled.clone().with_returns(3, 1);
    let mut live = plan_options(None);
    live.prices_only = true;
    let [two_pick, prices] = POLICIES.map(plan_options);
    for (spec, options) in [
        (&plain, &two_pick),
        (&plain, &prices),
        (&pooled, &two_pick),
        (&pooled, &live),
        (&returning, &prices),
        (&returning, &live),
    ] {
        let planned = planned_with(spec, options);
        let exact = exact_value(spec, &planned);
        assert_estimates(&planned.expected, exact);
        assert_estimates(&simulated(spec, &planned.bytes, 40_000, 3).unwrap(), exact);
    }
}

#[test]
fn the_standard_error_is_the_spread_of_means_over_seeds() {
    const RUNS: u64 = 200;
    let spec = ordinary([4, 12, 2, 3], 1);
    for policy in POLICIES {
        let planned = planned(&spec, policy);
        let exact = exact_value(&spec, &planned);
        let squared_score = |seed| {
            let estimate = simulated(&spec, &planned.bytes, 301, seed).unwrap();
            assert_eq!(estimate.days(), 301);
            assert!(estimate.lower_bound() < estimate.mean());
            ((estimate.mean() - exact) / estimate.standard_error()).powi(2)
        };
        // The root of a mean of 200 squared scores is 1, give or take 0.05.
        assert_close(((0..RUNS).map(squared_score).sum::<f64>() / RUNS as f64).sqrt(), 1.0, 0.25);
    }
}

#[test]
fn a_plan_of_another_instance_is_refused() {
    let spec = ordinary([3, 5, 1, 2], 1);
    let planned = planned(&spec, PolicyKind::TwoPick);
    assert!(simulated(&spec, &matchplan::strip(&planned.bytes).unwrap(), 10, 0).is_ok());
    for other in [
        ordinary([3, 5, 1, 2], 2),
        spec.clone().with_links(|link| link.value *= 1.001),
        spec.clone().with_requests(|request| request.probability *= 0.999),
        spec.clone().with_capacities(2),
        spec.with_returns(2, 1),
    ] {
        let error = simulated(&other, &planned.bytes, 10, 0).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(error.to_string().contains("another instance"), "{error}");
    }
}
