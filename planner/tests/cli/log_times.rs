//! The calendar of a log: its zones, changes of clocks, and durations.

use serde_json::Value;

use crate::support::{Folder, assert_holds, fit};

const NEW_YORK: &str = "--time-zone America/New_York";
const BACKTEST: &str = "backtest in.json in.plan test.csv";

/// A plan for one bay at one site, fitted on `log`, and the fit's warnings.
#[track_caller]
fn planned(log: &str, fleet: &str, options: &str) -> (Folder, String) {
    let folder = Folder::with_log(log, fleet);
    let warnings = folder.ok(&fit(&format!("--each-worth 1 {options}"))).err;
    folder.ok("plan in.json -o in.plan --prices-only");
    (folder, warnings)
}

/// The busy time that the forecast gives the one trip of `log`, in minutes.
#[track_caller]
fn minutes(log: &str, options: &str) -> Value {
    let folder = Folder::with_log(log, "id\nbay\n");
    let ran = folder.ok(&fit(&format!("--each-worth 1 --returns --step-seconds 60 {options}")));
    assert_eq!(ran.err, "");
    let instance: Value = folder.text("in.json").parse().unwrap();
    instance["requests"][0]["busy"]["bay"].clone()
}

#[test]
fn a_duration_is_the_time_that_passes_when_the_clocks_change() {
    let lasting =
        |seconds: u32| minutes("start\n2024-05-01 08:00", &format!("--each-lasts {seconds}"));
    for (log, options) in [
        ("start,end\n2024-11-03 01:50,2024-11-03 01:05", NEW_YORK),
        ("start,end\n2024-11-03 01:50,2024-11-03 02:05", NEW_YORK),
        ("start,end\n2024-03-10 01:55,2024-03-10 03:10", NEW_YORK),
        ("start,end\n2024-11-03 01:50 EDT,2024-11-03 01:05 EST", ""),
        ("date,start,end\n2024-11-03,01:50,01:05", NEW_YORK),
        ("date,start,end\n2024-05-01,23:50,00:05", ""),
        ("Start Date,Start Time,End Date,End Time\n13/05/2024,23:50,14/05/2024,00:05", ""),
        ("start,duration\n2024-05-01 08:00,0h 15m 0s", ""),
    ] {
        assert_eq!(minutes(log, options), lasting(900), "{log}");
    }
    assert_ne!(lasting(900), lasting(4500));
}

#[test]
fn a_stay_of_days_keeps_its_bay() {
    for log in [
        "start,duration\n2024-05-01 08:00,50:00:00\n2024-05-03 09:00,1:00:00\n2024-05-03 10:00,1:00:00",
        "start_date,start_time,end_date,end_time\n2024-05-01,08:00,2024-05-03,10:00\n\
         2024-05-03,09:00,2024-05-03,10:00\n2024-05-03,10:00,2024-05-03,11:00",
    ] {
        let (folder, _) = planned(log, "id\nbay\n", "--returns");
        assert_eq!(folder.write("test.csv", log).json(BACKTEST)["greedy"], 2.0, "{log}");
    }
}

const EVENING_SHIFT: &str = "id,shift_start,shift_end\ncab,21:00,22:00\n";
/// 21:10 on 1 May in New York.
const UTC: &str = "2024-05-02 01:10:00";

#[test]
fn a_time_zone_moves_the_times_or_says_that_it_did_not() {
    for (header, options) in [("start_time_utc", ""), ("start_time", "--log-time-zone UTC")] {
        let log = format!("{header}\n{UTC}");
        let (folder, warnings) = planned(&log, EVENING_SHIFT, &format!("{NEW_YORK} {options}"));
        let result = folder.write("test.csv", log).json(BACKTEST);
        assert_eq!((&*warnings, result["greedy"].as_f64()), ("", Some(1.0)));
        assert_eq!(result["days"][0]["day"], "2024-05-01");
    }
    let (_, warnings) = planned(&format!("time\n{UTC}"), EVENING_SHIFT, NEW_YORK);
    assert_holds(&warnings, &["--time-zone changed no row", "--log-time-zone UTC"]);
}

#[test]
fn a_backtest_reads_its_log_on_the_fitted_clock_or_says_why_not() {
    let in_utc = format!("time\n{UTC}Z");
    let earned = |folder: &Folder, options: &str| {
        folder.write("test.csv", &in_utc).json(&format!("{BACKTEST} {options}"))["greedy"].take()
    };
    let (zoned, _) = planned("time\n2024-04-01 21:10", EVENING_SHIFT, NEW_YORK);
    assert_eq!(earned(&zoned, ""), 1.0);
    zoned.refuses(&format!("{BACKTEST} --time-zone Europe/Paris"), &["fitted in America/New_York"]);

    let (offset, _) = planned("time\n2024-04-01 21:10-04:00", EVENING_SHIFT, "");
    assert_eq!(earned(&offset, ""), 1.0);
    assert_holds(&offset.ok(BACKTEST).err, &["moved to UTC-04:00"]);

    let (bare, _) = planned("time\n2024-04-01 21:10", EVENING_SHIFT, "");
    assert_eq!([earned(&bare, ""), earned(&bare, NEW_YORK)], [0.0, 1.0]);
    assert_holds(&bare.ok(BACKTEST).err, &["in UTC", "--time-zone"]);
}

#[test]
fn what_is_no_date_and_time_is_refused_and_the_right_cell_blamed() {
    for (log, parts) in [
        ("day,time\n1,9:35:00 AM", ["column \"day\"", "\"1\" is not a date"]),
        ("time\n28800.5\n30300.5\n57300.5", ["are no dates", "if they are seconds"]),
        ("time\nTue 2024-05-01 08:00", ["line 2", "weekday"]),
        ("time\n2024-05-01 08:00 or so", ["line 2", "not a date and time"]),
        ("admitted\n2024-05-01\n2024-05-02", ["no times of day", "horizon is one day"]),
    ] {
        Folder::with_log(log, "id\nbay").refuses(&fit("--each-worth 1"), &parts);
    }
    let folder = Folder::with_log("time\n2026-03-01 08:00", "id\nbay");
    folder.run(&fit("--each-worth 1 --to 2026-03-02T18:30")).exited(2);
}
