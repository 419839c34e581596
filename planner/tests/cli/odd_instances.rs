//! Instances that look wrong or are badly scaled, and must work.

use serde_json::json;

use crate::support::{CABS, Folder, HEADER, assert_holds, assert_near};

/// A step, a request, its probability, and its values on `a` and `b`.
type Demand<'a> = (u32, &'a str, &'a str, &'a [f64]);

fn files(demands: &[Demand<'_>]) -> [String; 2] {
    let (mut steps, mut csv) = (Vec::new(), format!("{HEADER}\n,,,a,\n,,,b,\n"));
    for step in demands.chunk_by(|a, b| a.0 == b.0) {
        let mut requests = Vec::new();
        for &(step, id, probability, values) in step {
            let mut request = json!({"id": id, "values": {}});
            request["probability"] = probability.parse().unwrap_or_else(|_| json!(probability));
            csv += &format!("{step},{id},{probability},,\n");
            for (resource, value) in ["a", "b"].into_iter().zip(values) {
                request["values"][resource] = json!(value);
                csv += &format!("{step},{id},{probability},{resource},{value}\n");
            }
            requests.push(request);
        }
        steps.push(json!({"id": step[0].0, "requests": requests}));
    }
    [json!({"resources": ["a", "b"], "steps": steps}).to_string(), csv]
}

/// In JSON and in CSV, both solvers and the whole of `plan` find the LP worth `expected`.
#[track_caller]
fn assert_worth(demands: &[Demand<'_>], expected: f64) {
    for file in files(demands) {
        let folder = Folder::new();
        folder.write("in", file);
        for command in ["solve in --solver fast --gap 1e-5", "plan in -o in.plan --solver exact"] {
            let result = folder.json(command);
            assert_near(&result["lp_value"], expected);
            assert_near(&result["upper_bound"], expected);
        }
    }
}

#[test]
fn a_sum_over_1_by_rounding_alone_is_accepted() {
    let third = "0.33333334";
    assert_worth(&[(1, "x", third, &[6.0]), (1, "y", third, &[6.0]), (1, "z", third, &[6.0])], 6.0);
}

#[test]
fn a_percentage_is_a_probability() {
    assert_worth(&[(1, "x", "20%", &[10.0])], 2.0);
}

#[test]
fn a_probability_of_0_and_things_without_edges_add_nothing() {
    assert_worth(&[(1, "x", "0", &[99.0]), (1, "y", "0.5", &[]), (2, "x", "0.5", &[8.0])], 4.0);
}

#[test]
fn values_that_are_all_0_are_worth_0() {
    assert_worth(&[(1, "x", "1", &[0.0, 0.0])], 0.0);
}

#[test]
fn a_negative_value_is_never_taken() {
    assert_worth(&[(1, "x", "1", &[-5.0, 3.0]), (2, "x", "1", &[-1.0])], 3.0);
}

#[test]
fn the_unit_of_value_changes_nothing_but_the_unit() {
    for unit in [1e-9, 1.0, 1e9] {
        let demands: [Demand<'_>; 2] =
            [(1, "x", "1", &[9.0 * unit, 4.0 * unit]), (2, "y", "0.5", &[30.0 * unit])];
        assert_worth(&demands, 19.0 * unit);
        let folder = Folder::planned(&files(&demands)[0], "");
        let decisions = folder.write("day", "step,request\n1,x\n2,y\n").ok("run in.plan day").out;
        assert!(decisions.contains(",1,x,b,") && decisions.contains(",2,y,a,"), "{decisions}");
    }
}

#[test]
fn huge_rare_values_and_small_sure_ones_both_count() {
    assert_worth(&[(1, "x", "1", &[1.0, 1.0]), (2, "y", "1e-7", &[1e9])], 101.0);
    assert_worth(&[(1, "x", "1e-7", &[1.0]), (2, "x", "1e-7", &[2.0])], 3e-7);
}

#[test]
fn demand_that_full_steps_cannot_hold_is_reported_as_what_they_can() {
    // Probabilities of 1 and 0.5 become 1 and 1.
    let folder = Folder::new();
    folder.write("in.json", CABS);
    let ran = folder.ok("compare in.json --demand 10 --days 10 --report in.html");
    assert_holds(&ran.err, &["only 1.333 times the forecast, not 10"]);
    assert_holds(&ran.out, &["at 1.333 times"]);
    assert_holds(&folder.text("in.html"), &["1.333 times"]);
    assert_eq!(folder.ok("compare in.json --demand 0.7 --days 10").err, "");
}
