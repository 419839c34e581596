//! The fuzzers' checks, on seeded random input.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::{fuzz_checks, v1};

/// Runs `check` on 1,500 inputs, which between them must get as far as serving requests.
fn hold(inputs: impl Strategy<Value = Vec<u8>>, check: fn(&[u8]) -> usize) {
    let config = Config {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let served = Cell::new(0);
    let run = |input: Vec<u8>| {
        served.set(served.get() + check(&input));
        Ok(())
    };
    TestRunner::new(config).run(&inputs, run).unwrap();
    assert!(served.get() > 1000, "only {} requests were served", served.get());
}

/// One of `originals`, with up to three bytes changed.
fn mutants(originals: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    (select(originals), vec(any::<(Index, u8)>(), 1..=3)).prop_map(|(mut bytes, changes)| {
        changes.into_iter().for_each(|(index, byte)| *index.get_mut(&mut bytes) = byte);
        bytes
    })
}

#[test]
fn a_mutated_plan_is_refused_or_dispatches_soundly() {
    hold(mutants(fuzz_checks::PLANS.map(<[u8]>::to_vec).to_vec()), fuzz_checks::plan);
}

#[test]
fn a_mutated_snapshot_is_refused_or_restores_soundly() {
    let names = ["two-pick", "prices", "two-pick-beds", "prices-beds", "returns", "replan"];
    hold(
        mutants(names.map(|name| v1(&format!("{name}.snapshot"))).to_vec()),
        fuzz_checks::snapshot,
    );
}

#[test]
fn any_sequence_of_calls_follows_the_model() {
    hold(vec(any::<u8>(), 0..400), fuzz_checks::calls);
}
