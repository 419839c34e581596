//! What the default plan earns, computed exactly, against its promises and the online optimum.

use matchplan::generate::{Family, Sizes, gap_instance, prophet_instance, random_instance};
use matchplan::{Guarantee, Silent, optimum};
use matchplan_runtime::{Plan, PolicyKind, RequestId, ResourceId, Step};

use crate::families::FAMILIES;
use crate::support::brute_force::online_optimum;
use crate::support::drive::exact_value;
use crate::support::random::hostile;
use crate::support::spec::Spec;
use crate::support::{
    SHARE, assert_at_least, assert_close, device, plan_options, planned, planned_with,
};

/// Holds the default plan to its floors, and returns its share of the online optimum.
fn default_share(spec: &Spec) -> f64 {
    let planned = planned(spec, None);
    let (earned, best) = (exact_value(spec, &planned), online_optimum(spec));
    assert_at_least(earned, planned.guaranteed_value);
    assert_at_least(earned, SHARE * planned.solution.lp_value - planned.rounding_loss.unwrap());
    assert_at_least(best, earned);
    earned / best
}

fn worst_hostile_share(seeds: impl IntoIterator<Item = u64>) -> f64 {
    let mut shares: Vec<_> = seeds.into_iter().map(|s| (default_share(&hostile(s)), s)).collect();
    shares.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mean = shares.iter().map(|(share, _)| share).sum::<f64>() / shares.len() as f64;
    println!(
        "share of the online optimum: mean {mean:.5}; worst, with seeds, {:.4?}",
        &shares[..6]
    );
    shares[0].0
}

#[test]
fn the_default_plan_keeps_its_floors_on_hostile_instances() {
    assert_at_least(worst_hostile_share(0..60), 0.95);
}

/// In these, values equal the LP's prices, so the last digit of a price decides whether a
/// request is served. The optimum serves some of the tied requests and declines others.
#[test]
fn values_that_tie_with_their_prices_cost_little() {
    assert_at_least(worst_hostile_share([113, 482, 669, 730, 811, 818]), 0.9);
}

#[test]
fn identical_sure_requests_are_all_served_by_as_many_resources() {
    for (count, value) in [(2, 1.0), (2, 10.0), (3, 0.1), (3, 7.0), (5, 100.0)] {
        let values: Vec<_> = (0..count).map(|resource| (resource, value)).collect();
        let spec = (0..count).fold(Spec::new(count), |spec, _| spec.then(1.0, &values));
        assert_close(exact_value(&spec, &planned(&spec, None)), count as f64 * value, 1e-12);
    }
}

#[test]
#[ignore = "takes minutes"]
fn the_default_plan_keeps_its_floors_on_a_thousand_hostile_instances() {
    assert_at_least(worst_hostile_share(0..1000), 0.9);
}

#[test]
fn the_default_plan_is_optimal_on_the_papers_examples() {
    for instance in
        [gap_instance(), prophet_instance(0.1).unwrap(), prophet_instance(1e-9).unwrap()]
    {
        assert_close(default_share(&Spec::of(&instance)), 1.0, 1e-9);
    }
}

#[test]
fn a_resource_is_kept_for_a_rich_request_too_rare_to_be_sampled() {
    let spec = Spec::new(1).then(1.0, &[(0, 1.0)]).then(1e-9, &[(0, 1e10)]);
    let planned = planned(&spec, None);
    assert_eq!((planned.policy, planned.guarantee), (PolicyKind::Prices, Guarantee::Statistical));
    assert_close(planned.expected.mean(), 10.0, 1e-9);
    let plan = Plan::load(&planned.bytes).unwrap();
    let mut device = device(&plan, 0);
    let served = [0, 1].map(|step| device.dispatch(Step(step), RequestId(0)).unwrap().resource());
    assert_eq!(served, [None, Some(ResourceId(0))]);
}

#[test]
fn prices_earn_99_percent_of_the_online_optimum_on_every_family() {
    const INSTANCES: u64 = 4;
    for family in FAMILIES {
        let share = |seed| {
            let mut sizes = Sizes::default();
            (sizes.resources, sizes.steps) = (10, 30);
            let instance = random_instance(family, &sizes, seed).unwrap();
            let spec = Spec::of(&instance);
            let planned = planned(&spec, None);
            let earned = exact_value(&spec, &planned);
            assert_eq!(planned.policy, PolicyKind::Prices);
            assert_at_least(earned, planned.guaranteed_value);
            earned / optimum(&instance, &Silent).unwrap()
        };
        let mean = (0..INSTANCES).map(share).sum::<f64>() / INSTANCES as f64;
        println!("{family:?}: {mean:.5}");
        assert!((0.99..=1.0).contains(&mean), "{family:?} earns {mean}");
    }
}

/// For one resource the plan attains the bound, so half of all samples would pass it.
#[test]
fn the_expected_value_never_passes_the_upper_bound() {
    let spec = Spec::new(1).then(0.3, &[(0, 9.0)]).then(0.5, &[(0, 4.0)]);
    for seed in 0..8 {
        let mut options = plan_options(None);
        options.seed = seed;
        let planned = planned_with(&spec, &options);
        assert!(planned.expected.mean() <= planned.solution.upper_bound);
        assert_close(planned.expected.mean(), 0.3 * 9.0 + 0.7 * 0.5 * 4.0, 0.01);
    }
}

#[test]
fn the_prices_of_a_town_fit_one_node_each() {
    let mut sizes = Sizes::default();
    (sizes.resources, sizes.steps, sizes.requests) = (30, 300, 3);
    let town = Spec::of(&random_instance(Family::City, &sizes, 0).unwrap());
    assert!(Plan::load(&planned(&town, None).bytes).unwrap().is_plain());
}
