//! Files of every released format still open, and decide as they did.

use matchplan::{BacktestOptions, Instance, Silent};
use matchplan_runtime::{Dispatcher, Plan};

use crate::{v1, v1_path};

const PLANS: [(&str, &str); 9] = [
    ("two-pick-late", "late.json"),
    ("two-pick", "cabs.csv"),
    ("prices", "cabs.json"),
    ("prices-only", "cabs.json"),
    ("two-pick-beds", "beds.json"),
    ("prices-beds", "beds.json"),
    ("returns", "vans.json"),
    ("replan", "vans.json"),
    ("fitted", "fitted.json"),
];

#[test]
fn plans_give_their_stored_decisions_and_snapshots_at_offsets_0_to_7() {
    for (name, _) in PLANS {
        for offset in 0..8 {
            let bytes = [vec![0; offset], v1(&format!("{name}.plan")), vec![0xff; 100]].concat();
            let plan = Plan::load(&bytes[offset..]).unwrap();
            let plain = ["two-pick-late", "two-pick", "prices", "prices-only"].contains(&name);
            assert_eq!(plan.is_plain(), plain && offset % 4 == 0, "{name} at offset {offset}");
            let mut dispatcher =
                Dispatcher::with_memory(&plan, vec![0; plan.state_bytes()], 1).unwrap();
            let mut trace = Vec::new();
            matchplan::replay(
                &mut dispatcher,
                &v1(&format!("{name}.arrivals.csv"))[..],
                &mut trace,
                &Silent,
            )
            .unwrap();
            assert!(trace == v1(&format!("{name}.trace.csv")), "{name} at offset {offset}");
            assert_eq!(
                dispatcher.save(0, &mut [0; 200]).unwrap(),
                v1(&format!("{name}.snapshot")),
                "{name}"
            );
        }
    }
}

#[test]
fn snapshots_restore_whole() {
    for (name, _) in PLANS {
        let (bytes, snapshot) = (v1(&format!("{name}.plan")), v1(&format!("{name}.snapshot")));
        let plan = Plan::load(&bytes).unwrap();
        let mut dispatcher =
            Dispatcher::with_memory(&plan, vec![0; plan.state_bytes()], 99).unwrap();
        assert_eq!(dispatcher.restore(&snapshot), Ok(0));
        assert_eq!(dispatcher.save(0, &mut [0; 200]).unwrap(), snapshot, "{name}");
    }
}

#[test]
fn instances_still_match_their_plans_and_snapshots() {
    for (name, instance) in PLANS {
        let (bytes, instance) =
            (v1(&format!("{name}.plan")), Instance::parse(v1(instance)).unwrap());
        assert_eq!(
            Plan::load(&bytes).unwrap().instance_fingerprint(),
            instance.fingerprint(),
            "{name}"
        );
        instance.resumed_from(&v1(&format!("{name}.snapshot"))).unwrap();
    }
}

#[test]
fn a_fitted_instance_still_carries_its_settings() {
    let (bytes, instance) = (v1("fitted.plan"), Instance::parse(v1("fitted.json")).unwrap());
    let (plan, trips) = (Plan::load(&bytes).unwrap(), v1_path("fitted.trips.csv"));
    let total = matchplan::backtest(&instance, &plan, trips, &BacktestOptions::default(), &Silent)
        .unwrap()
        .total;
    assert_eq!((total.requests, total.plan.round(), total.greedy.round()), (160, 1537.0, 1555.0));
}
