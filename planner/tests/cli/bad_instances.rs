//! Instances that must be refused, with the file, the place and the cause.

use crate::support::{CABS, Folder, HEADER, assert_holds};

/// Refuses [`CABS`] with its first `old` replaced by `new`.
#[track_caller]
fn json(old: &str, new: &str, parts: &[&str]) {
    assert!(CABS.contains(old));
    let folder = Folder::new();
    folder.write("in.json", CABS.replacen(old, new, 1));
    folder.refuses("plan in.json -o in.plan", &[&["error: in.json: "], parts].concat());
    assert!(!folder.path("in.plan").exists());
}

/// Refuses a table with `row` on line 3.
#[track_caller]
fn csv(row: &str, parts: &[&str]) {
    let table = format!("{HEADER},capacity,busy\n08:00,town,0.7,cab,9,1\n{row}\n");
    let parts = [&["error: in.csv: line 3"], parts].concat();
    Folder::new().write("in.csv", table).refuses("solve in.csv", &parts);
}

#[test]
fn numbers_that_are_not_finite_are_refused_in_json() {
    for bad in ["NaN", "inf", "Infinity", "-Infinity", "1e999", "\"NaN\"", "\"1e999\""] {
        json("0.5", bad, &["line 3, column"]);
        json("30", bad, &["line 3, column"]);
        json("0.5", &format!("0.5, \"busy\": {bad}"), &["line 3, column"]);
        json(
            "\"van\"]",
            &format!("{{\"id\": \"van\", \"capacity\": {bad}}}]"),
            &["line 1, column"],
        );
    }
}

#[test]
fn numbers_that_are_not_finite_are_refused_in_csv() {
    for bad in ["NaN", "inf", "-inf", "1e999"] {
        csv(&format!("08:10,town,{bad},cab,9"), &["column \"probability\"", "not a finite"]);
        csv(&format!("08:10,town,1,cab,{bad}"), &["column \"value\"", "not a finite"]);
        csv(&format!("08:10,town,1,van,9,{bad}"), &["column \"capacity\"", "not a finite"]);
        csv(&format!("08:10,town,1,van,9,1,{bad}"), &["column \"busy\"", "not a finite"]);
    }
}

#[test]
fn a_probability_outside_0_to_1_is_refused() {
    for bad in ["-0.1", "1.5", "20"] {
        json("0.5", bad, &["step 2 (\"08:10\"), request \"airport\"", "outside 0 to 1"]);
        csv(&format!("08:10,town,{bad},cab,9"), &["request \"town\"", "outside 0 to 1"]);
    }
}

#[test]
fn a_step_that_sums_past_1_is_refused() {
    let second = r#"4}}, {"id": "port", "probability": 0.2, "values": {}}"#;
    json("4}}", second, &["step 1 (\"08:00\")", "sum to 1.2"]);
    csv("08:00,port,0.5,cab,9", &["step \"08:00\"", "sum to 1.2"]);
}

#[test]
fn an_unknown_resource_is_refused_with_a_suggestion() {
    json("\"cab\": 30", "\"cap\": 30", &["step 2", "\"cap\"", "did you mean \"cab\"?"]);
    csv("08:10,town,1,CAB,9", &["column \"resource\"", "spelt \"cab\" on line 2"]);
}

#[test]
fn a_misspelt_field_is_refused() {
    json("probability", "probabilty", &["line 2", "unknown field `probabilty`"]);
    json("resources", "resorces", &["line 1", "unknown field `resorces`"]);
    for (header, meant) in [
        (HEADER.replace("probability", "probabilty"), "did you mean \"probability\"?"),
        (format!("{HEADER},capacty"), "did you mean \"capacity\"?"),
    ] {
        let table = format!("{header}\n08:00,town,1,cab,9\n");
        Folder::new().write("in.csv", table).refuses("solve in.csv", &["in.csv: line 1", meant]);
    }
}

#[test]
fn a_repeated_id_or_key_is_refused() {
    json("\"van\"]", "\"van\", \"cab\"]", &["resource 3", "\"cab\" is repeated"]);
    json("08:10", "08:00", &["step 2", "\"08:00\" is repeated"]);
    json("4}}", r#"4}}, {"id": "town", "probability": 0, "values": {}}"#, &["step 1", "repeated"]);
    json("\"cab\": 30", "\"cab\": 30, \"cab\": 3", &["step 2", "\"cab\" is repeated"]);
    json("0.5", "0.5, \"probability\": 0.1", &["line 3", "duplicate field"]);
    csv("08:00,town,0.7,cab,8", &["of line 2 are repeated"]);
}

#[test]
fn rows_that_disagree_are_refused() {
    csv("08:00,town,0.6,van,9", &["column \"probability\"", "0.6 disagrees with 0.7 on line 2"]);
    csv("08:10,town,0.6,cab,9,2", &["column \"capacity\"", "2 disagrees with 1 on line 2"]);
}

#[test]
fn broken_rows_are_refused() {
    csv("08:10,town,0,5,cab,9,1,1", &["more fields than the header"]);
    csv("08:10,town,0.5,cab", &["column \"value\"", "missing"]);
    csv("08:10,\"town,0.5,cab,9", &["never closes"]);
    csv("08:10,town,0.5,cab,1e200", &["column \"value\"", "past the limit"]);
}

#[test]
fn two_stray_quotation_marks_do_not_swallow_the_rows_between() {
    let rows = "1,town,1,cab,9,\"wet\n2,town,1,cab,9,\n3,town,1,cab,9,\"dry\n";
    let folder = Folder::new();
    folder.write("in.csv", format!("{HEADER},note\n{rows}"));
    folder.refuses("solve in.csv", &["in.csv: line 2", "never closes"]);

    let rows = "1,town,1,cab,9,\"two \"\"wet\"\"\n\"\"long\"\" lines\"\n2,town,1,cab,9,\n";
    folder.write("in.csv", format!("{HEADER},note\n{rows}"));
    assert_eq!(folder.json("solve in.csv")["edges"], 2);
}

#[test]
fn a_file_without_an_instance_gets_a_plain_message() {
    for (content, cause) in [
        (&b""[..], "the file is empty"),
        (b"\xef\xbb\xbf \r\n\r\n", "the file is empty"),
        (HEADER.as_bytes(), "no steps"),
        (&CABS.as_bytes()[..100], "cut short"),
        (b"PK\x03\x04....", "save the sheet as CSV"),
    ] {
        Folder::new().write("in", content).refuses("solve in", &["error: in: ", cause]);
    }
    Folder::new().refuses("solve absent.json", &["error: absent.json: "]);
}

#[test]
fn steps_out_of_order_and_a_note_below_the_table_are_warned_of() {
    let warnings = |steps: &[&str], end: &str| {
        let rows: String = steps.iter().map(|step| format!("{step},town,1,cab,9\n")).collect();
        Folder::new().write("in.csv", format!("{HEADER}\n{rows}{end}")).ok("solve in.csv").err
    };
    assert_holds(&warnings(&["07:00", "09:00", "08:00"], ""), &["\"08:00\" comes after \"09:00\""]);
    assert_holds(&warnings(&["1", "10", "2"], ""), &["\"2\" comes after \"10\""]);
    assert_holds(&warnings(&["1"], "Source: survey,,,,"), &["\"Source: survey\", has no requests"]);
    for steps in [["09:00", "11:00", "08:00"], ["10", "11", "8"], ["30", "40", "1"]] {
        assert_holds(&warnings(&steps, ""), &["comes after"]);
    }
    for night in [["22:00", "23:00", "01:00"], ["22", "23", "0"], ["18:00", "00:00", "17:00"]] {
        assert_eq!(warnings(&night, ""), "");
    }
}
