//! `backtest` on days worked by hand.

use serde_json::Value;

use crate::support::{CABS, FLEET, Folder, assert_holds, assert_near, fit};

const BACKTEST: &str = "backtest in.json in.plan days.csv";

/// A plan fitted on 13 to 16 May, when every day has a trip worth 5 and later three worth 50.
fn planned(fleet: &str, options: &str) -> Folder {
    let trips = [("08:00", 5), ("15:00", 50), ("17:00", 50), ("19:00", 50)];
    let day = |day| trips.map(|(time, fare)| format!("05/{day}/2024 {time},600,0,10,{fare}\n"));
    let rows = [13, 14, 15, 16].map(day).concat().concat();
    let folder = Folder::with_log(&format!("time,duration,lat,lon,fare\n{rows}"), fleet);
    folder.ok(&fit(options));
    folder.ok("plan in.json -o in.plan --prices-only");
    folder
}

/// Replays trips of a time, a duration and a fare, all at the stand.
fn replay(folder: &Folder, trips: &[&str], options: &str) -> Value {
    let rows: String = trips.iter().map(|trip| format!("{trip},0,10\n")).collect();
    folder.write("days.csv", format!("time,duration,fare,lat,lon\n{rows}"));
    folder.json(&format!("{BACKTEST} {options}"))
}

fn totals(result: &Value) -> [Option<f64>; 4] {
    ["requests", "plan", "greedy", "hindsight"].map(|field| result[field].as_f64())
}

#[test]
fn the_plan_waits_where_greedy_does_not_and_hindsight_knows_best() {
    let folder = planned(FLEET, "");
    // Out of order, as logs often are.
    let trips = [
        "2024-06-01 19:00,0,70",
        "2024-06-02 08:00,0,4",
        "2024-06-01 08:00,0,5",
        "2024-06-01 15:00,0,60",
    ];
    let result = replay(&folder, &trips, "");
    assert_eq!(totals(&result), [4.0, 60.0, 9.0, 74.0].map(Some));
    assert_eq!(result["days"][0]["day"], "2024-06-01");
    assert_eq!(totals(&result["days"][1]), [1.0, 0.0, 4.0, 4.0].map(Some));
    let ran = folder.ok(BACKTEST);
    assert_holds(&ran.out, &["2024-06-01", "2024-06-02", "total"]);
    assert_eq!(ran.err, "");
    assert_eq!(replay(&folder, &trips, "--from 2024-06-01 --to 2024-06-01")["requests"], 3);
}

#[test]
fn capacity_and_shifts_bind_every_policy() {
    let folder = planned("id,lat,lon,capacity,shift_start,shift_end\ncab,0,10,2,09:00,20:00", "");
    let trips = [("08:59", 900), ("09:00", 60), ("12:00", 70), ("19:59", 80), ("20:00", 900)];
    let trips = trips.map(|(time, fare)| format!("2024-06-01 {time},0,{fare}"));
    let result = replay(&folder, &trips.each_ref().map(String::as_str), "");
    assert_eq!(totals(&result), [5.0, 130.0, 130.0, 150.0].map(Some));
}

#[test]
fn a_vehicle_is_back_when_its_real_trip_ends() {
    let folder = planned(FLEET, "--returns --speed-kmh 20");
    let trips = ["2024-06-01 10:00,3600,60", "2024-06-01 10:59:59,60,99", "2024-06-01 11:00,60,70"];
    assert_eq!(totals(&replay(&folder, &trips, "")), [Some(3.0), Some(130.0), Some(130.0), None]);
}

#[test]
fn reach_and_cost_are_those_of_the_fit() {
    let folder = planned(FLEET, "--max-km 5 --cost-per-km 2");
    let log = "time,fare,lat,lon\n2024-06-01 09:00,900,0,11\n2024-06-01 10:00,80,0,10.01\n";
    let result = folder.write("days.csv", log).json(BACKTEST);
    assert_eq!(result["requests"], 2);
    for policy in ["plan", "greedy", "hindsight"] {
        assert_near(&result[policy], 80.0 - 2.0 * 1.112);
    }
}

#[test]
fn days_that_were_fitted_on_are_warned_of() {
    let folder = planned(FLEET, "");
    let result = replay(&folder, &["2024-05-16 09:00,0,5", "2024-05-17 09:00,0,5"], "");
    assert_eq!(result["overlapping_days"], 1);
    assert_holds(&folder.ok(BACKTEST).err, &["warning: 1 of these 2 days overlap"]);
}

#[test]
fn a_log_shows_its_own_date_order_and_otherwise_follows_the_fitted_one() {
    let folder = planned(FLEET, "");
    let first_day = |trips| replay(&folder, trips, "")["days"][0]["day"].take();
    assert_eq!(first_day(&["06/07/2024 09:00,0,5"]), "2024-06-07");
    assert_eq!(first_day(&["06/07/2024 09:00,0,5", "13/07/2024 09:00,0,5"]), "2024-07-06");
}

#[test]
fn only_a_fitted_instance_with_its_own_prices_plan_is_replayed() {
    Folder::planned(CABS, "").refuses(BACKTEST, &["in.json", "not made by `fit`"]);
    let folder = planned(FLEET, "");
    folder.ok("plan in.json -o in.plan --policy two-pick");
    folder.refuses(BACKTEST, &["in.plan", "--policy prices"]);
    folder.write("in.json", folder.text("in.json").replace("50.0", "51.0"));
    folder.refuses(BACKTEST, &["another instance"]);
}
