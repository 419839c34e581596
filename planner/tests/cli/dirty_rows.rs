//! What is done with the dirt in a log, and that clean logs which look like it are left alone.

use serde_json::{Value, json};

use crate::support::{FLEET, Folder, assert_holds, fit};

const RETURNS: &str = "--returns --speed-kmh 20";
const HEADER: &str = "time,seconds,lat,lon,fare";

/// Ten days of May with six trips each, of 10 minutes, worth 10.
fn clean_rows() -> Vec<String> {
    let day = |day| (8..14).map(move |hour| format!("2024-05-{day:02} {hour}:07:11,600,0,10,10"));
    (1..=10).flat_map(day).collect()
}

fn log_with(extra: &[&str]) -> String {
    format!("{HEADER}\n{}\n{}\n", clean_rows().join("\n"), extra.join("\n"))
}

struct Read {
    folder: Folder,
    report: Value,
    warnings: String,
}

#[track_caller]
fn read(log: &str, options: &str) -> Read {
    let folder = Folder::with_log(log, "id,lat,lon,capacity\ncab,0,10,20\n");
    let ran = folder.ok(&fit(&format!("{options} --json")));
    Read { folder, report: ran.out.parse().unwrap(), warnings: ran.err }
}

impl Read {
    /// The causes under `field`, each after its count.
    fn causes(&self, field: &str) -> Vec<String> {
        let entries = self.report[field].as_array().unwrap().iter();
        entries
            .map(|entry| format!("{} {}", entry["rows"], entry["cause"].as_str().unwrap()))
            .collect()
    }

    /// What a fleet with room for every trip earns on `log`.
    fn income_on(&self, log: &str) -> f64 {
        self.folder.write("test.csv", log).ok("plan in.json -o in.plan --prices-only");
        self.folder.json("backtest in.json in.plan test.csv")["greedy"].as_f64().unwrap()
    }
}

#[test]
fn an_absurd_value_is_skipped_unless_the_limit_is_raised() {
    let log = log_with(&["2024-05-03 09:30:00,600,0,10,7400"]);
    let found = read(&log, "");
    assert_eq!(found.causes("skipped"), ["1 absurd value"]);
    assert_holds(&found.warnings, &["line 62", "7400, 740 times the median of 10", "--max-value"]);
    assert_eq!(found.income_on(&log), 600.0);
    assert_eq!(read(&log, "--max-value 8000").income_on(&log), 8000.0);
    assert_eq!(read(&log, "--max-value 50").causes("skipped"), ["1 value above --max-value"]);
}

#[test]
fn a_rich_trip_that_recurs_is_kept_even_where_a_test_day_has_it_once() {
    let airport = [2, 5, 9].map(|day| format!("2024-05-0{day} 09:30:00,600,0,10,400"));
    let found = read(&log_with(&airport.each_ref().map(String::as_str)), "");
    assert_eq!((&found.report["trips"], &*found.warnings), (&json!(63), ""));
    assert_eq!(found.income_on(&log_with(&[&airport[0]])), 1000.0);
}

#[test]
fn only_a_trip_s_id_shows_a_duplicate() {
    let twice = |name: &str, id: fn(usize) -> usize| {
        let rows =
            clean_rows().into_iter().enumerate().map(|(n, row)| format!("{row},{}\n", id(n)));
        format!("{HEADER},{name}\n{}", rows.collect::<String>().repeat(2))
    };
    let found = read(&twice("Ride ID", |n| n), "");
    assert_eq!(found.causes("skipped"), ["60 duplicate of a trip with the same id"]);
    assert_eq!(read(&twice("ref", |n| n), "").report["trips"], 120);
    assert_eq!(read(&twice("ref", |n| n), "--trip-id-column ref").report["trips"], 60);
    // Each day numbers its orders anew.
    assert_eq!(read(&twice("order_id", |n| n % 6), "").report["trips"], 60);
    // These are the ids of three vehicles, or stations.
    assert_eq!(read(&twice("id", |n| n % 3), "").report["trips"], 120);
}

#[test]
fn a_refund_takes_back_what_its_trip_paid() {
    let log = "trip_id,time,lat,lon,fare
a,2024-05-01 09:00,0,10,10
b,2024-05-01 10:00,0,10,90
b,2024-05-02 17:00,,,(90.00)
c,2024-05-01 11:00,0,10,50
c,2024-05-01 11:00,0,10,-20
d,2024-05-01 12:00,0,10,70
d,2024-05-01 12:00,0,10,-70
d,2024-05-01 12:00,0,10,7";
    assert_eq!(read(log, "").income_on(log), 10.0 + 30.0 + 7.0);
    // With no id, only the very same time, place and amount show it.
    let voided = ["2024-05-01 8:07:11,600,0,10,-10", "2024-05-01 9:07:12,600,0,10,-10"];
    assert_eq!(
        read(&log_with(&voided), "").causes("skipped"),
        ["1 reversed by a refund", "2 value not above 0"]
    );
}

#[test]
fn stray_dates_and_places_are_skipped() {
    let found = read(
        &log_with(&[
            "2009-01-01 00:05:00,600,0,10,10",
            "2088-01-24 00:25:00,600,0,10,10",
            "2024-05-03 09:30:00,600,10,0,10",
            "2024-05-03 09:30:00,600,0.5,10.5,10",
        ]),
        "",
    );
    assert_eq!(found.causes("skipped"), ["2 stray date", "1 stray place, far from the fleet"]);
    assert_eq!([&found.report["from"], &found.report["to"]], ["2024-05-01", "2024-05-10"]);
}

#[test]
fn a_trip_of_no_time_is_skipped_unless_rounding_explains_it() {
    let found = read(&log_with(&["2024-05-03 09:30:00,0,0,10,80"]), RETURNS);
    assert_holds(&found.warnings, &["1 of 61 rows, worth 80 of 680: lasts 0 seconds"]);
    let rounded = "start_time,end_time,lat,lon,fare
2024-05-01 09:00,2024-05-01 09:00,0,10,5
2024-05-01 09:15,2024-05-01 09:30,0,10,9";
    assert_eq!(read(rounded, RETURNS).report["trips"], 2);
}

#[test]
fn a_request_with_no_end_is_demand_of_the_usual_length_and_value() {
    let unserved = ["2024-05-03 06:00:00,,0,10,10", "2024-05-04 06:00:00,NULL,0,10,"];
    let found = read(&log_with(&unserved), RETURNS);
    let mended = [
        "2 no end, so given the median duration",
        "1 no end and no value, so given the median value",
    ];
    assert_eq!(found.causes("mended"), mended);
    let instance: Value = found.folder.text("in.json").parse().unwrap();
    let filled = read(
        &log_with(&["2024-05-03 06:00:00,600,0,10,10", "2024-05-04 06:00:00,600,0,10,10"]),
        RETURNS,
    );
    assert_eq!(instance, filled.folder.text("in.json").parse::<Value>().unwrap());
}

#[test]
fn a_duration_that_its_end_contradicts_gives_way() {
    let log = |durations: [u32; 3]| {
        let row = |(duration, day)| {
            format!("2024-05-0{day} 08:00,2024-05-0{day} 08:15,{duration},0,10,9\n")
        };
        let rows: String = durations.into_iter().zip(1..).map(row).collect();
        format!("start_time,end_time,duration,lat,lon,fare\n{rows}")
    };
    let minutes = read(&log([15; 3]), RETURNS);
    assert_holds(&minutes.warnings, &["60-fold", "\"end_time\" is used"]);
    assert_eq!(minutes.report["columns"]["end"], "end_time");
    let named = read(&log([15; 3]), &format!("{RETURNS} --duration-column duration"));
    assert_holds(&named.warnings, &["\"duration\" is used"]);
    assert_eq!(read(&log([400, 900, 1500]), RETURNS).warnings, "");
    let one_wrong = read(&log([900, 900, 80_000]), RETURNS);
    assert_eq!(
        one_wrong.causes("mended"),
        ["1 duration and end disagree, and the end is likelier"]
    );
}

#[test]
fn a_trip_of_years_does_not_hold_a_vehicle_for_ever() {
    let found = read(&log_with(&["2024-05-03 06:00:00,99999999,0,10,10"]), RETURNS);
    assert_eq!(found.causes("mended"), ["1 absurdly long, so given the median duration"]);
}

#[test]
fn a_ragged_row_is_skipped_but_a_habit_of_short_rows_is_not() {
    let noted = |extra: &str| format!("{HEADER},note\n{},x\n{extra}", clean_rows().join(",x\n"));
    let found =
        read(&noted("2024-05-03 06:00:00,600,0,10,1,5,x\n2024-05-03 06:00:00,600,0,10,1"), "");
    assert_eq!(found.causes("skipped"), ["2 ragged row"]);
    assert_eq!(read(&log_with(&[]).replace("fare", "fare,note"), "").report["trips"], 60);
}

#[test]
fn a_header_that_comes_again_is_followed_or_refused() {
    let log =
        log_with(&[HEADER, "\u{feff}Time,Fare,Lat,Lon,Seconds", "2024-05-03 06:00:00,25,0,10,60"]);
    let found = read(&log, "");
    assert_eq!((&found.report["rows"], found.income_on(&log)), (&json!(61), 625.0));
    Folder::with_log(&log_with(&["time,seconds,lat,lon,tip"]), FLEET)
        .refuses(&fit(""), &["line 62, a new header", "--value-column"]);
}

#[test]
fn a_header_s_cell_may_hold_a_line_break() {
    let log = "\"Trips\ntime,lat,lon,fare,\"driver\nnote\"\n2024-05-01 08:00,0,10,9,x\n,0,10,9,x";
    let skipped = json!([{"cause": "no time", "rows": 1, "first_line": 5}]);
    assert_eq!(read(log, "").report["skipped"], skipped);
}

#[test]
fn partial_days_and_rounded_times_get_a_warning() {
    let rows = clean_rows();
    let cut = read(&format!("{HEADER}\n{}", rows[5..55].join("\n")), "");
    assert_holds(
        &cut.warnings,
        &["first day, 2024-05-01, is partial", "13:00 to 24:00", "00:00 to 09:00"],
    );
    let rounded = format!("{HEADER}\n{0}\n{0}", rows.join("\n")).replace("07:11", "15:00");
    assert_holds(&read(&rounded, "").warnings, &["quarter hour"]);
}

#[test]
fn one_hour_of_scattered_days_in_whole_minutes_is_a_clean_log() {
    let days = ["01-05", "01-06", "02-20", "05-04", "05-29", "09-14", "12-23"];
    let day = |day| {
        (510..570)
            .map(move |m| format!("2015-{day} {}:{:02},120,0,10,3\n", m / 60, m % 60).repeat(2))
    };
    let found =
        read(&format!("{HEADER}\n{}", days.into_iter().flat_map(day).collect::<String>()), RETURNS);
    assert_eq!(
        (&found.report["trips"], &found.report["days"], &*found.warnings),
        (&json!(840), &json!(7), "")
    );
}

#[test]
fn the_order_of_rows_changes_nothing_even_at_equal_times() {
    let row = |n: u32| {
        let fare = if n == 0 { "\"1,200\"".to_owned() } else { format!("{}.1", 50 + n * 37 % 101) };
        format!("2024-05-0{} {}:00,{},0,10,{fare}\n", n % 3 + 1, 8 + n % 7, 300 + n * 91 % 5000)
    };
    let results = [1, 11, 199].map(|stride| {
        let rows: String = (0..200).map(|n| row(n * stride % 200)).collect();
        let folder = Folder::with_log(&format!("{HEADER}\n{rows}"), FLEET);
        folder.ok(&fit(RETURNS));
        folder.ok("plan in.json -o in.plan --prices-only");
        (folder.text("in.json"), folder.json("backtest in.json in.plan trips.csv"))
    });
    assert!(results.iter().all(|result| *result == results[0]));
}
