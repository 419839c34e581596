//! The forecast that `fit` makes of logs small enough to work by hand.

use matchplan::Instance;
use serde_json::{Value, json};

use crate::support::{FLEET, Folder, assert_holds, assert_near, fit};

const LOG: &str = "time,duration,lat,lon,fare";

fn document(folder: &Folder) -> Value {
    folder.text("in.json").parse().unwrap()
}

#[test]
fn the_forecast_expects_an_average_day_of_the_log() {
    let rows = (1..=4).map(|day| format!("2024-05-0{day} 08:30,0,0,10,10\n"));
    let log = format!("{LOG}\n{}2024-05-02 17:00,0,0,10,50\n", rows.collect::<String>());
    let folder = Folder::with_log(&log, FLEET);
    assert_eq!(folder.json(&fit(""))["days"], 4);
    let instance = Instance::parse(folder.bytes("in.json")).unwrap();
    let [cheap, rich] = [10.0, 50.0].map(|value| -> f64 {
        instance.edges().filter(|edge| edge.value == value).map(|edge| edge.probability).sum()
    });
    assert_near(&(cheap + rich).into(), 1.25);
    // Smoothing moves a little demand between kinds.
    assert!((rich - 0.25).abs() < 0.03, "{rich}");
    let likeliest = instance.edges().max_by(|a, b| a.probability.total_cmp(&b.probability));
    assert!(likeliest.unwrap().step.starts_with("08:"));
}

#[test]
fn distance_sets_reach_cost_and_busy_time() {
    let log = format!("{LOG}\n2024-05-01 08:00,800,0,10.01,20\n2024-05-01 09:00,800,0,11,20\n");
    let folder = Folder::with_log(&log, &format!("{FLEET}far,0,10.1\n"));
    let report = folder.json(&fit("--max-km 5 --cost-per-km 2 --returns --speed-kmh 20"));
    assert_eq!([&report["trips"], &report["out_of_reach"], &report["step_seconds"]], [2, 1, 120]);
    // 20 − 2 × 1.112, and 800 s with 400 s there and back, in steps of 120 s.
    let request = json!({"id": "kind-1", "values": {"cab": 17.776}, "busy": {"cab": 10}});
    assert_eq!(document(&folder)["requests"], json!([request]));
    folder.refuses(&fit("--max-km 0.5"), &["no vehicle can serve", "--max-km"]);
}

#[test]
fn capacities_are_kept_and_shifts_become_whole_steps() {
    let fleet = "id,lat,lon,capacity,shift_start,shift_end\n\
        day,0,10,3,06:02,2:00 PM\nnight,0,10,,22:00,06:00\nalways,0,10,,,";
    let folder = Folder::with_log(&format!("{LOG}\n2024-05-01 08:00,0,0,10,20"), fleet);
    assert_eq!(folder.json(&fit(""))["step_seconds"], 300);
    let resources = json!([
        {"id": "day", "capacity": 3, "shift": [73, 168]},
        {"id": "night", "capacity": 1, "shift": [264, 72]},
        "always",
    ]);
    assert_eq!(document(&folder)["resources"], resources);
}

#[test]
fn a_step_length_can_be_given_if_it_divides_an_hour_and_holds_the_demand() {
    let rows = "2024-05-01 08:00,0,0,10,20\n".repeat(20);
    let folder = Folder::with_log(&format!("{LOG}\n{rows}"), FLEET);
    assert_eq!(folder.json(&fit("--step-seconds 90"))["steps"], 960);
    folder.refuses(&fit("--step-seconds 7"), &["divide an hour"]);
    folder.refuses(&fit("--step-seconds 900"), &["busiest hour"]);
}

#[test]
fn dates_may_be_in_a_column_of_any_name() {
    let log = "Datum,time,lat,lon,fare\n01.05.2024,08:00,0,10,20\n02.05.2024,09:00,0,10,20\n";
    let folder = Folder::with_log(log, FLEET);
    folder.refuses(&fit(""), &["line 2", "--date-column"]);
    assert_eq!(folder.json(&fit("--date-column Datum"))["to"], "2024-05-02");
}

#[test]
fn both_dates_are_inclusive() {
    let times = ["01 23:59:59", "02 00:00:00", "03 23:59:59", "04 00:00:00"];
    let rows = times.map(|time| format!("2024-05-{time},0,0,10,20\n")).concat();
    let folder = Folder::with_log(&format!("{LOG}\n{rows}"), FLEET);
    let report = folder.json(&fit("--from 2024-05-02 --to 2024-05-03"));
    assert_eq!([&report["trips"], &report["outside_dates"], &report["days"]], [2, 2, 2]);
    folder.refuses(&fit("--from 2025-01-01"), &["trips.csv", "4 outside the dates"]);
}

#[test]
fn unusable_rows_are_counted_by_cause() {
    let bad = [
        ("2024-05-01 08:00,60,,9", "no place"),
        ("2024-05-01 08:00,60,99,9", "unknown zone"),
        ("2024-05-01 08:00,60,1,0", "value not above 0"),
        ("2024-05-01 08:00,60,1,NULL", "no value"),
        ("2024-05-01 08:00,60,1,free", "unreadable value"),
        (",60,1,9", "no time"),
        ("2024-02-30 08:00,60,1,9", "unreadable time"),
        ("2024-05-01 08:00,-5,1,9", "ends before it starts"),
    ];
    let rows = bad.map(|(row, _)| format!("{row}\n")).concat().repeat(2);
    let log = format!("time,duration,zone,fare\n{rows}2024-05-01 08:00,60,1,9\n");
    let folder = Folder::with_log(&log, FLEET);
    folder.write("zones.csv", "id,lat,lon\n1,0,10\n");
    let command = fit("--zones zones.csv --returns --speed-kmh 20");
    let counted = (bad.iter().zip(2..))
        .map(|((_, cause), line)| json!({"cause": cause, "rows": 2, "first_line": line}));
    let report = folder.json(&command);
    assert_eq!((&report["trips"], &report["skipped"]), (&json!(1), &counted.collect()));
    let ran = folder.ok(&command);
    assert_holds(&ran.out, &["2 rows: unknown zone (first on line 3)"]);
    assert_holds(&ran.err, &["trips.csv: line 6, column \"fare\"", "\"free\" is not a number"]);
}

#[test]
fn a_column_that_is_mostly_unreadable_is_an_error() {
    let log = format!("{LOG}\n2024-05-01 08:00,0,0,10,20\n2024-05-01 09:00,0,0,10,20 km\n");
    Folder::with_log(&log, FLEET).refuses(&fit(""), &["trips.csv: line 3, column \"fare\""]);
}

#[test]
fn trips_are_grouped_into_no_more_kinds_than_asked_for() {
    let rows: String = (1..=40).map(|n| format!("2024-05-01 08:{n:02},0,0,10,{n}\n")).collect();
    let folder = Folder::with_log(&format!("{LOG}\n{rows}"), FLEET);
    assert_eq!(folder.json(&fit(""))["kinds"], 4);
}

#[test]
fn an_instance_that_would_be_too_large_names_the_option_that_shrinks_it() {
    let log = format!("{LOG}\n2024-05-01 08:00,0,0,10,20\n2024-05-01 09:00,0,0,10,50\n");
    let folder = Folder::with_log(&log, "id,lat,lon,capacity\ndepot,0,10,50000\n");
    folder.refuses(&fit(""), &["past the limit", "--kinds"]);
    assert!(!folder.path("in.json").exists());
    folder.ok("fit trips.csv --fleet fleet.csv -o in.json --kinds 1");
}
