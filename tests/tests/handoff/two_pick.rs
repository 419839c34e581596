//! The runtime, on a plan's bytes, matches each edge as often as the paper's rule does.

use matchplan::{ErrorKind, Guarantee, Silent, plan};
use matchplan_runtime::{Plan, PolicyKind, Reason, RequestId, Step};

use crate::support::brute_force::{Moment, online_optimum};
use crate::support::drive::{exact_value, match_rates};
use crate::support::marginals::{Rule, lateness, marginals};
use crate::support::random::{hostile, ordinary};
use crate::support::spec::{Request, Spec};
use crate::support::{
    SHARE, SIGMAS, assert_at_least, assert_close, device, plan_options, planned, sigmas,
};

const DAYS: u32 = 400_000;
/// A wrong rule must be this far from what is seen, so that it could never pass by luck.
const REFUTED: f64 = 3.0 * SIGMAS;

struct Trial {
    spec: Spec,
    x: Vec<f64>,
    rates: Vec<f64>,
}

impl Trial {
    /// Runs the plan, and holds it to the paper's marginals and those to the paper's theorem.
    fn of(spec: Spec) -> Self {
        let planned = planned(&spec, PolicyKind::TwoPick);
        let plan = Plan::load(&planned.bytes).unwrap();
        let rates = match_rates(&spec, &plan, &Moment::dawn(&spec), DAYS);
        let trial = Self { spec, x: planned.solution.x, rates };
        assert_theorem(&trial.spec, &trial.x);
        let distance = trial.distance(Rule::Paper);
        assert!(distance < SIGMAS, "an edge is {distance} sigma from the paper's rule");
        trial
    }

    /// How many standard deviations the worst edge is from what `rule` would give.
    fn distance(&self, rule: Rule) -> f64 {
        let exact = marginals(&self.spec, &self.x, rule);
        self.rates.iter().zip(exact).map(|(&r, p)| sigmas(r, p, DAYS).abs()).fold(0.0, f64::max)
    }

    fn refutes(&self, rule: Rule) {
        assert!(self.distance(rule) > REFUTED, "{rule:?} is {} sigma away", self.distance(rule));
    }

    fn late_edges(&self) -> usize {
        lateness(&self.spec, &self.x).into_iter().filter(|&late| late).count()
    }
}

fn assert_theorem(spec: &Spec, x: &[f64]) {
    let exact = marginals(spec, x, Rule::Paper);
    for ((matched, late), x) in exact.into_iter().zip(lateness(spec, x)).zip(x) {
        if late {
            assert_at_least(matched, SHARE * x);
        } else {
            assert_close(matched, SHARE * x, 1e-9);
        }
    }
}

/// Each of three resources has a near-certain request of its own, which makes its later edges
/// late. A fourth is still unused.
fn nearly_used_up() -> Spec {
    (0..3).fold(Spec::new(4), |spec, resource| spec.then(0.965, &[(resource, 10.0)]))
}

/// The late edges take 0.105 of the last request, and the dummy the rest.
fn with_dummy_mass() -> Spec {
    nearly_used_up().then(1.0, &[(0, 2.0), (1, 2.0), (2, 2.0)])
}

#[test]
fn a_first_pick_on_the_dummy_leads_to_the_second_with_probability_0_49() {
    let trial = Trial::of(with_dummy_mass());
    assert_eq!(trial.late_edges(), 3);
    // A resource is free with probability f, and then takes any pick. Given that, the second pick
    // is reached from the dummy, or from one of two rivals that is taken.
    let f = 1.0 - 0.51 * 0.965;
    let by_hand = 0.035 * f * (1.0 + 0.895 * 0.49 + 0.07 * (1.0 - f));
    assert_close(marginals(&trial.spec, &trial.x, Rule::Paper)[3], by_hand, 1e-6);
    trial.refutes(Rule::NoSecondPick);
    trial.refutes(Rule::DummyAlwaysLeadsOn);
    trial.refutes(Rule::DummyNeverLeadsOn);
}

#[test]
fn the_second_pick_takes_late_edges_and_no_others() {
    let trial = Trial::of(nearly_used_up().then(1.0, &[(0, 2.0), (1, 2.0), (2, 2.0), (3, 1.0)]));
    assert_eq!(trial.late_edges(), 3);
    assert_close(trial.x[3..].iter().sum(), 1.0, 1e-7);
    trial.refutes(Rule::NoSecondPick);
    trial.refutes(Rule::SecondPickTakesEarlyEdges);
}

#[test]
fn an_edge_is_late_only_past_49_51sts() {
    for (early, late_edges) in [(0.9607, 0), (0.9609, 1)] {
        let trial = Trial::of(Spec::new(1).then(early, &[(0, 10.0)]).then(1.0, &[(0, 1.0)]));
        assert_eq!(trial.late_edges(), late_edges);
        trial.refutes([Rule::SecondPickTakesEarlyEdges, Rule::NoSecondPick][late_edges]);
    }
}

#[test]
fn requests_of_one_step_do_not_make_each_other_late() {
    let mut spec = Spec::new(1);
    spec.steps.push(vec![Request::new(0, 0.97, &[(0, 1.0)]), Request::new(1, 0.03, &[(0, 1.0)])]);
    assert_eq!(Trial::of(spec).late_edges(), 0);
}

#[test]
fn early_edges_get_0_51_of_their_x_and_late_ones_no_less() {
    let specs = [[4, 16, 1, 3], [5, 14, 3, 2], [8, 10, 2, 8]].map(|sizes| ordinary(sizes, 1));
    let late_edges: usize = specs.into_iter().map(|spec| Trial::of(spec).late_edges()).sum();
    assert!(late_edges > 0);
    (0..8).for_each(|seed| drop(Trial::of(hostile(seed))));
}

#[test]
fn capacities_and_shifts_keep_the_guarantee() {
    for seed in 0..3 {
        let spec = ordinary([3, 14, 2, 2], seed).with_capacities(3).with_shifts(seed);
        let trial = Trial::of(spec);
        let exact = marginals(&trial.spec, &trial.x, Rule::Paper);
        assert_at_least(trial.spec.income(&exact), (SHARE - 1e-6) * online_optimum(&trial.spec));
    }
}

#[test]
fn the_proved_floor_is_0_51_of_the_lp_less_a_tiny_rounding_loss() {
    for spec in (0..12).map(hostile).chain([with_dummy_mass()]) {
        let planned = planned(&spec, PolicyKind::TwoPick);
        let (ideal, loss) = (SHARE * planned.solution.lp_value, planned.rounding_loss.unwrap());
        assert_eq!(planned.guarantee, Guarantee::Proved);
        assert_close(planned.guaranteed_value + loss, ideal, 1e-12);
        assert!((0.0..1e-6 * ideal).contains(&loss), "{loss} of {ideal}");
        assert_at_least(exact_value(&spec, &planned), planned.guaranteed_value);
    }
}

#[test]
fn no_unit_is_matched_twice_however_often_requests_come() {
    let spec = ordinary([6, 10, 2, 4], 3).with_capacities(2);
    let planned = planned(&spec, PolicyKind::TwoPick);
    let plan = Plan::load(&planned.bytes).unwrap();
    let mut device = device(&plan, 1);
    for _ in 0..200 {
        device.new_day();
        let mut taken = std::collections::HashSet::new();
        for call in 0..400 {
            let decision = device.dispatch(Step(call / 40), RequestId(call % 2)).unwrap();
            assert!(decision.unit().is_none_or(|unit| taken.insert(unit)));
        }
        assert!(taken.len() > 4);
    }
}

#[test]
fn a_decision_says_which_pick_served_it() {
    let planned = planned(&with_dummy_mass(), PolicyKind::TwoPick);
    let plan = Plan::load(&planned.bytes).unwrap();
    let mut device = device(&plan, 1);
    let mut counts = std::collections::HashMap::new();
    for _ in 0..DAYS {
        device.new_day();
        let reason = device.dispatch(Step(3), RequestId(0)).unwrap().reason();
        *counts.entry(reason).or_insert(0.0) += 1.0 / f64::from(DAYS);
    }
    let (first, second) = (0.105, 0.895 * 0.49 * 0.105);
    for (reason, chance) in [
        (Reason::FirstPick, first),
        (Reason::SecondPick, second),
        (Reason::HeldBack, 1.0 - first - second),
    ] {
        assert!(sigmas(counts[&reason], chance, DAYS).abs() < SIGMAS, "{counts:?}");
    }
}

#[test]
fn busy_times_are_refused_with_the_reason() {
    let spec = ordinary([2, 4, 1, 2], 1).with_returns(2, 1);
    let error = plan(&spec.instance(), &plan_options(PolicyKind::TwoPick), &Silent).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    for words in ["proof", "busy times", "prices"] {
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(planned(&spec, None).policy, PolicyKind::Prices);
}
