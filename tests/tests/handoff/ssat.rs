//! The paper's reduction from stochastic SAT, against the brute-force value S of small formulas.

use matchplan::generate::Formula;
use matchplan::{Instance, Silent, optimum};
use rand::RngExt;

use crate::support::random::seeded;

/// The expected number of satisfied clauses when odd variables are set as well as can be, and
/// even ones by a coin, in order.
fn best_satisfied(formula: &Formula) -> f64 {
    fn value(formula: &Formula, set: &mut Vec<bool>) -> f64 {
        if set.len() == formula.variables() {
            let holds = |&literal: &i32| set[literal.unsigned_abs() as usize - 1] == (literal > 0);
            return formula.clauses().iter().filter(|c| c.iter().any(holds)).count() as f64;
        }
        let variable = set.len() as i32 + 1;
        let mut given = |truth| {
            set.push(truth);
            let value = value(formula, set);
            set.pop();
            value
        };
        if !formula.clauses().iter().flatten().any(|literal| literal.abs() == variable) {
            return given(true);
        }
        let (yes, no) = (given(true), given(false));
        if variable % 2 == 1 { yes.max(no) } else { (yes + no) / 2.0 }
    }
    value(formula, &mut Vec::new())
}

fn random_formula(variables: i32, clauses: usize, seed: u64) -> Formula {
    let mut random = seeded(seed);
    let mut clause = || {
        let length = random.random_range(1..=2 + seed % 2);
        let literal = |_| {
            let variable = random.random_range(1..=variables);
            if variable % 2 == 1 && random.random() { -variable } else { variable }
        };
        (0..length).map(literal).collect()
    };
    Formula::new(variables as usize, (0..clauses).map(|_| clause()).collect()).unwrap()
}

fn formulas() -> impl Iterator<Item = Formula> {
    (0..60).map(|seed| random_formula(2 + seed as i32 % 5, 2 + seed as usize % 7, seed))
}

fn occurrences(formula: &Formula, variable: i32) -> usize {
    formula.clauses().iter().filter(|clause| clause.iter().any(|l| l.abs() == variable)).count()
}

/// The optimum exceeds 0.75 n + (1 − m⁻⁴)^(m−1) S × `weight` by 0 to `weight` / m².
fn assert_reduces(formula: &Formula, instance: &Instance, weight: f64) {
    let (n, m) = (formula.variables() as f64, formula.clauses().len() as f64);
    let base = 0.75 * n + (1.0 - m.powi(-4)).powf(m - 1.0) * best_satisfied(formula) * weight;
    let excess = optimum(instance, &Silent).unwrap() - base;
    assert!((-1e-12..=weight / (m * m)).contains(&excess), "{excess} for {formula:?}");
}

#[test]
fn a_variable_is_chosen_knowing_only_the_coins_before_it() {
    // Variable 1 must guess which clause the coins will leave. Variable 3 has seen one of them.
    let blind = Formula::new(4, vec![vec![1, 2], vec![-1, 4]]).unwrap();
    let informed = Formula::new(4, vec![vec![3, 2], vec![-3, 4]]).unwrap();
    assert_eq!([best_satisfied(&blind), best_satisfied(&informed)], [1.5, 1.75]);
    for formula in [blind, informed] {
        assert_reduces(&formula, &formula.instance().unwrap(), 0.25);
    }
}

#[test]
fn the_online_optimum_reveals_the_value_of_the_formula() {
    for formula in formulas() {
        let k = (1..=formula.variables() as i32).map(|v| occurrences(&formula, v)).max().unwrap();
        assert_eq!(formula.most_occurrences(), k);
        assert_reduces(&formula, &formula.instance().unwrap(), 1.0 / (2 * k) as f64);
    }
}

#[test]
fn the_unweighted_variant_reveals_it_with_every_value_one() {
    for formula in formulas() {
        let instance = formula.unweighted_instance().unwrap();
        assert!(instance.edges().all(|edge| edge.value == 1.0));
        assert_reduces(&formula, &instance, (formula.clauses().len() as f64).powi(-4));
    }
}

#[test]
fn bounding_occurrences_adds_exactly_its_new_clauses() {
    // Copies that could disagree would satisfy all ten of these.
    let torn = Formula::new(1, (0..10).map(|clause| vec![1 - clause % 2 * 2]).collect()).unwrap();
    let mut added_in_all = 0;
    for formula in formulas().chain([torn]) {
        let bounded = formula.bounded().unwrap();
        let added = bounded.clauses().len() - formula.clauses().len();
        assert_eq!(
            best_satisfied(&bounded),
            best_satisfied(&formula) + added as f64,
            "{formula:?}"
        );
        added_in_all += added;
    }
    assert!(added_in_all > 100);
}

#[test]
fn a_bounded_formula_has_each_chosen_variable_in_few_clauses() {
    let formula = random_formula(3, 150, 1);
    let bounded = formula.bounded().unwrap();
    assert!(occurrences(&formula, 1) > 60);
    // Its own clause, and two for each of at most eight neighbours.
    assert!((1..=bounded.variables() as i32).step_by(2).all(|v| occurrences(&bounded, v) <= 17));
}

#[test]
fn dimacs_is_read_with_comments_and_clauses_across_lines() {
    let expected = Formula::new(3, vec![vec![1, 2], vec![-3, -1, 2]]).unwrap();
    assert_eq!(expected.variables(), 4);
    for text in [
        "p cnf 3 2\n1 2 0\n-3 -1 2 0\n",
        "c note\r\np  cnf 3 2\r\n1 2 0 -3\r\nc note\r\n\t-1 2 0\r\n%\r\n0\r\n",
    ] {
        assert_eq!(Formula::parse_dimacs(text).unwrap(), expected);
    }
}

#[test]
fn bad_dimacs_is_refused_naming_the_line() {
    for (text, line, cause) in [
        ("p cnf 2 2\n1 2 0\n1 -2 0\n", 3, "random"),
        ("c note\n1 2 0\n", 2, "p cnf"),
        ("p cnf two 1\n1 0\n", 1, "p cnf"),
        ("p cnf 2 1\n\n1 x 0\n", 3, "\"x\""),
        ("p cnf 2 1\r\n1 5 0\r\n", 2, "5"),
        ("p cnf 2 1\n-2147483648 0\n", 2, "-2147483648"),
        ("p cnf 2 1\np cnf 2 1\n1 0\n", 2, "\"p\""),
        ("c note\np cnf 2 3\n1 0\n2 0\n", 2, "is 3, but the file has 2"),
        ("p cnf 2 1\n1 0\n2 0\n", 1, "is 1, but the file has 2"),
    ] {
        let error = Formula::parse_dimacs(text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {line}: ")) && error.contains(cause), "{error}");
    }
    assert!(Formula::parse_dimacs("").unwrap_err().to_string().contains("empty"));
    assert!(Formula::new(2, vec![vec![-2]]).unwrap_err().to_string().contains("clause 1"));
}
