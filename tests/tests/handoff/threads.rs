//! Results do not depend on the number of threads, to the last bit.

use matchplan::{CompareOptions, Silent, SimulateOptions, Solver, compare, simulate};
use matchplan_runtime::Plan;

use crate::support::lp::assert_feasible;
use crate::support::random::ordinary;
use crate::support::{POLICIES, plan_options, planned, planned_with, solved};

#[track_caller]
fn assert_same_on_one_and_three<T: PartialEq + Send>(work: impl Fn() -> T + Sync) {
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&work)
    });
    assert!(one == three, "the result depends on the number of threads");
}

#[test]
fn plans_are_the_same_on_any_number_of_threads() {
    let plain = ordinary([8, 20, 2, 4], 1);
    let returning = plain.clone().with_capacities(2).with_returns(5, 1);
    let cases = POLICIES.map(|policy| (&plain, Some(policy))).into_iter();
    for (spec, policy) in cases.chain([(&returning, None)]) {
        let mut options = plan_options(policy);
        (options.seed, options.solve.solver) = (9, Solver::Fast);
        assert_same_on_one_and_three(|| {
            let planned = planned_with(spec, &options);
            (planned.bytes, planned.expected, planned.guaranteed_value)
        });
    }
}

#[test]
fn simulations_are_the_same_on_any_number_of_threads() {
    let spec = ordinary([6, 15, 2, 3], 1);
    let mut options = SimulateOptions::default();
    (options.days, options.seed) = (Some(5003), 4);
    for policy in POLICIES {
        let planned = planned(&spec, policy);
        let plan = Plan::load(&planned.bytes).unwrap();
        assert_same_on_one_and_three(|| {
            simulate(&spec.instance(), &plan, &options, &Silent).unwrap()
        });
    }
    let mut comparing = CompareOptions::default();
    comparing.simulate = options;
    assert_same_on_one_and_three(|| compare(&spec.instance(), &comparing, &Silent).unwrap().rows);
}

#[test]
fn large_solutions_are_the_same_on_any_number_of_threads() {
    let plain = ordinary([700, 3500, 2, 10], 1);
    assert!(plain.instance().edge_count() > 60_000);
    for spec in [plain.clone().with_returns(2000, 1), plain] {
        assert_same_on_one_and_three(|| {
            let solution = solved(&spec, Solver::Fast);
            assert_feasible(&spec, &solution);
            assert!(solution.gap() <= 1e-3);
            (solution.x, solution.lp_value, solution.upper_bound)
        });
    }
}
