//! What the default plan earns, computed exactly, against its promises and the online optimum.

use std::ops::Range;

use matchplan::generate::{Sizes, gap_instance, prophet_instance, random_instance};
use matchplan::{Guarantee, Silent, optimum};
use matchplan_runtime::{Plan, PolicyKind, RequestId, ResourceId, Step};

use crate::families::FAMILIES;
use crate::support::brute_force::online_optimum;
use crate::support::drive::exact_value;
use crate::support::random::hostile;
use crate::support::spec::Spec;
use crate::support::{SHARE, assert_at_least, assert_close, device, planned};

/// Holds the default plan to its floors, and returns its share of the online optimum.
fn default_share(spec: &Spec) -> f64 {
    let planned = planned(spec, None);
    let (earned, best) = (exact_value(spec, &planned), online_optimum(spec));
    assert_at_least(earned, planned.guaranteed_value);
    assert_at_least(earned, SHARE * planned.solution.lp_value - planned.rounding_loss.unwrap());
    assert_at_least(best, earned);
    earned / best
}

fn worst_hostile_share(seeds: Range<u64>) -> f64 {
    let shares: Vec<_> = seeds.map(|seed| (default_share(&hostile(seed)), seed)).collect();
    let (worst, seed) = *shares.iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let mean = shares.iter().map(|(share, _)| share).sum::<f64>() / shares.len() as f64;
    println!("share of the online optimum: mean {mean:.5}, worst {worst:.5} at seed {seed}");
    worst
}

#[test]
fn the_default_plan_keeps_its_floors_on_hostile_instances() {
    assert_at_least(worst_hostile_share(0..60), 0.95);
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
