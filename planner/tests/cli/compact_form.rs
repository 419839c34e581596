//! Shared requests, repeats, the clock, capacities, shifts and busy times.

use matchplan::Instance;

use crate::support::{Folder, HEADER, assert_near};

const COMPACT: &str = r#"{
"clock": {"start": "23:40", "step_seconds": 600},
"resources": ["cab", {"id": "van", "capacity": 2}],
"requests": [{"id": "town", "values": {"cab": 9, "van": 4}, "busy": 2}],
"steps": [
  {"repeat": 2, "requests": [{"id": "town", "probability": 0.5}]},
  {"requests": [{"id": "town", "probability": 1, "values": {"cab": 7, "van": 6}, "busy": {"van": 1}}]}]}"#;

fn fingerprint(text: &str) -> u32 {
    Instance::parse(text).unwrap().fingerprint()
}

/// One resource, offered a sure trip worth 10 in each of four steps.
fn four_sure_trips(resource: &str, busy: &str) -> Folder {
    let request = format!(r#"{{"id": "x", "probability": 1, "values": {{"cab": 10}}{busy}}}"#);
    let steps = format!(r#"[{{"id": "t", "repeat": 4, "requests": [{request}]}}]"#);
    let folder = Folder::new();
    folder.write(
        "in.json",
        format!(r#"{{"resources": [{{"id": "cab"{resource}}}], "steps": {steps}}}"#),
    );
    folder
}

#[test]
fn the_compact_form_equals_its_expansion_in_csv() {
    let rows = "\
23:40,town,0.5,cab,9,,2
23:40,town,0.5,van,4,2,2
23:50,town,0.5,cab,9,,2
23:50,town,0.5,van,4,,2
00:00,town,1,cab,7,,
00:00,town,1,van,6,,1";
    assert_eq!(fingerprint(COMPACT), fingerprint(&format!("{HEADER},capacity,busy\n{rows}")));
}

#[test]
fn the_compact_form_equals_its_expansion_in_json() {
    let compact = COMPACT.replace("\"capacity\": 2", "\"capacity\": 2, \"shift\": [1, 3]");
    let mut expanded = Vec::new();
    Instance::parse(&compact).unwrap().write_json(&mut expanded).unwrap();
    let expanded = String::from_utf8(expanded).unwrap();
    assert!(!expanded.contains("repeat"));
    assert_eq!(Instance::parse(expanded).unwrap(), Instance::parse(compact).unwrap());
}

#[test]
fn repeats_of_a_named_step_are_numbered() {
    let instance = Instance::parse(four_sure_trips("", "").bytes("in.json")).unwrap();
    assert_eq!(instance.step_ids(), ["t", "t+1", "t+2", "t+3"]);
}

#[test]
fn capacity_shift_and_busy_time_set_how_many_trips_are_served() {
    for (resource, busy, trips) in [
        ("", "", 1.0),
        (r#", "capacity": 3"#, "", 3.0),
        (r#", "capacity": 3, "shift": [1, 3]"#, "", 2.0),
        (r#", "capacity": 9, "shift": [2, 1]"#, "", 3.0),
        ("", r#", "busy": 1"#, 4.0),
        ("", r#", "busy": 2"#, 2.0),
    ] {
        assert_near(
            &four_sure_trips(resource, busy).json("optimum in.json")["value"],
            10.0 * trips,
        );
    }
}

#[test]
fn the_plan_carries_the_clock() {
    let clock = &Folder::planned(COMPACT, "").json("inspect in.plan")["clock"];
    assert_eq!([&clock["start_second"], &clock["step_seconds"]], [85_200, 600]);
}

#[test]
fn two_pick_refuses_busy_times() {
    let folder = four_sure_trips("", r#", "busy": 1"#);
    folder.refuses("plan in.json -o in.plan --policy two-pick", &["in.json", "two-pick"]);
}

#[test]
fn mistakes_in_the_compact_form_name_their_place() {
    for (old, new, parts) in [
        ("\"repeat\": 2", "\"repeat\": 0", ["step 1, repeat", "whole number"]),
        ("\"repeat\": 2", "\"repeat\": 200", ["step 1", "fit in one day"]),
        ("\"capacity\": 2", "\"capacity\": 1.5", ["resource 2, capacity", "whole number"]),
        ("\"capacity\": 2", "\"shift\": [0, 4]", ["shift of \"van\"", "past the 3 steps"]),
        ("\"busy\": 2", "\"busy\": 0", ["shared request 1, busy", "whole number"]),
        ("23:40", "25:00", ["clock", "not a time of day"]),
        ("town", "port", ["step 1, request \"town\"", "no shared request"]),
    ] {
        Folder::new()
            .write("in.json", COMPACT.replacen(old, new, 1))
            .refuses("solve in.json", &parts);
    }
}
