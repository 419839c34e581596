//! The random families of `generate`.

use matchplan::generate::{Family, Sizes, random_instance};
use matchplan::{ErrorKind, Instance, InstanceBuilder};

use crate::support::brute_force::{greedy, online_optimum};
use crate::support::spec::Spec;

pub(crate) const FAMILIES: [Family; 5] =
    [Family::Uniform, Family::Preferential, Family::Geometric, Family::City, Family::Rush];

fn sizes([resources, steps, requests, degree]: [usize; 4]) -> Sizes {
    let mut sizes = Sizes::default();
    (sizes.resources, sizes.steps) = (resources, steps);
    (sizes.requests, sizes.degree) = (requests, degree);
    sizes
}

#[test]
fn the_seed_alone_decides_the_instance() {
    for family in FAMILIES {
        let [first, again, other] =
            [1, 1, 2].map(|seed| random_instance(family, &Sizes::default(), seed).unwrap());
        assert_eq!(first, again);
        assert_ne!(first, other);
    }
}

#[test]
fn instances_survive_being_written_and_read() {
    for family in FAMILIES {
        for shape in [[10, 30, 1, 5], [7, 12, 4, 3], [1, 1, 1, 1], [2, 5, 2, 9]] {
            let instance = random_instance(family, &sizes(shape), 3).unwrap();
            let mut json = Vec::new();
            instance.write_json(&mut json).unwrap();
            assert_eq!(Instance::parse(&json).unwrap(), instance, "{family:?} {shape:?}");
        }
    }
}

#[test]
fn instances_have_the_sizes_asked_for() {
    for family in FAMILIES {
        let instance = random_instance(family, &sizes([200, 150, 3, 6]), 1).unwrap();
        assert_eq!(instance.resources().len(), 200);
        assert_eq!((instance.step_ids().len(), instance.request_ids().len()), (150, 3));
        // Two families draw each request's degree, and one of them loses some at the square's rim.
        let degree = instance.edge_count() as f64 / 450.0;
        assert!((5.0..6.5).contains(&degree), "{family:?} has degree {degree}");
    }
}

#[test]
fn greedy_does_badly_in_a_rush() {
    let spec = Spec::of(&random_instance(Family::Rush, &sizes([6, 24, 1, 3]), 1).unwrap());
    assert!(greedy(&spec) < 0.5 * online_optimum(&spec));
}

#[test]
fn sizes_of_zero_or_past_the_limits_are_refused() {
    for position in 0..4 {
        let mut shape = [3; 4];
        shape[position] = 0;
        let error = random_instance(Family::City, &sizes(shape), 1).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
    }
    for shape in [[usize::MAX, 1, 1, 1], [1, usize::MAX, 1, 1], [9, 9, usize::MAX, 9]] {
        let error = random_instance(Family::City, &sizes(shape), 1).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}

#[test]
fn numbers_given_to_requests_survive_being_written_and_read() {
    let mut builder = InstanceBuilder::new();
    let cab = builder.resource("cab").unwrap();
    let numbers = ["unused", "late"].map(|id| builder.number_request(id).unwrap().0);
    builder.step("1").unwrap().request("early", 0.5, [(cab, 1.0)]).unwrap();
    builder.step("2").unwrap().request("late", 0.5, [(cab, 2.0)]).unwrap();
    let (instance, mut json) = (builder.build().unwrap(), Vec::new());
    assert_eq!(numbers, [0, 1]);
    assert_eq!(instance.request_ids(), ["unused", "late", "early"]);
    instance.write_json(&mut json).unwrap();
    assert_eq!(Instance::parse(&json).unwrap(), instance);
}
