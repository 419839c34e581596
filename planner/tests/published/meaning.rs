//! Which rows are trips, and what `fit` shows of them.

use crate::support::assert_holds;
use crate::{CABS, PLAIN, SITE, ZONE_LOG, assert_as_plain, fit, folder, plain_with};

const OTHER: &str = "2024-05-13 09:00:00,600,99";

#[test]
fn cancelled_rows_are_no_trips() {
    let log = plain_with(["Status", "completed", "OK", ""])
        + &format!("{OTHER},Cancelled by Driver\n{OTHER},NO_SHOW\n");
    assert_holds(&assert_as_plain(&log, ""), &["2 of 5 rows", "cancelled", "--status-column"]);
    assert_eq!(folder(&log, SITE).json(&fit("--status-column="))["trips"], 5);
    assert_eq!(folder(&log, SITE).json(&fit("--keep status=ok|no_show"))["trips"], 2);
    assert_as_plain(plain_with(["is_cancelled", "0", "false", ""]) + OTHER + ",TRUE\n", "");
}

#[test]
fn rows_are_chosen_by_any_column_and_the_forecast_stores_the_choice() {
    let log = plain_with(["status", "3", "3", "3.0"]) + OTHER + ",7\n";
    let folder = folder(&log, SITE);
    assert_holds(&folder.fitted("").1, &["whatever their \"status\"", "\"7\" (1)", "--drop"]);
    assert_as_plain(&log, "--drop status=7");
    assert_as_plain(&log, "--keep Status=3");
    folder.ok(&fit("--keep status=3"));
    assert_holds(&folder.text("in.json"), &["\"keep\""]);
    folder.refuses(&fit("--keep state=3"), &["no column is called \"state\""]);
}

#[test]
fn two_currencies_are_not_added() {
    let log = plain_with(["currency", "EUR", "eur", ""]) + OTHER + ",SEK\n";
    folder(&log, SITE).refuses(&fit(""), &["line 5", "SEK", "EUR", "--keep"]);
    assert_as_plain(&log, "--drop currency=SEK");
}

#[test]
fn a_stated_fare_of_0_is_not_given_the_median() {
    assert_as_plain(format!("{PLAIN}2024-05-13 09:00:00,,0\n"), "");
}

#[test]
fn a_record_s_declined_and_cancelled_requests_are_demand() {
    let log = "request_time,pickup_time,end_time,pickup_zone,dropoff_zone,value,duration,needs,\
               priority,outcome,vehicle,key\n\
               2024-05-13 08:00:00,2024-05-13 08:05:00,2024-05-13 08:15:00,a,b,10,,,,served,v1,k1\n\
               2024-05-13 09:00:00,,,b,c,30,,,,declined,,k2\n\
               2024-05-13 10:00:00,,2024-05-13 10:00:20,b,,,,,,cancelled,v2,k3\n";
    let said = folder(log, CABS).json(&fit("--zones zones.csv --speed-kmh 20"));
    assert_eq!(said["trips"], 3);
    assert_eq!(said["mended"][0]["cause"], "no end, so given the median duration");
    assert_eq!(said["mended"][0]["rows"], 2);
    assert_eq!(said["typical_trip"]["seconds"], 600.0);
}

#[test]
fn trips_that_two_files_share_count_once() {
    let row = |hour: u32, minute: u32| format!("2024-05-13 {hour:02}:{minute:02},600,9\n");
    let log = |hours: std::ops::Range<u32>| {
        // Two riders leave together every hour.
        let rows = hours.flat_map(|hour| [row(hour, 0), row(hour, 0), row(hour, hour)]);
        format!("time,duration,fare\n{}", rows.collect::<String>())
    };
    let whole = folder(log(6..20), SITE).fitted("").0;
    let halves = folder(log(6..15), SITE);
    let (forecast, warnings) = halves.write("later.csv", log(11..20)).fitted("later.csv");
    assert_eq!(forecast, whole);
    assert_holds(&warnings, &["12 of 54 rows", "repeats a row of another file"]);

    // Another depot's file has some equal rows by chance.
    let other: String = (6..15).flat_map(|hour| [row(hour, 0), row(hour, 59)]).collect();
    halves.write("later.csv", format!("time,duration,fare\n{other}"));
    assert_eq!(halves.json(&fit("later.csv"))["trips"], 27 + 18);
}

#[test]
fn a_session_that_was_sent_again_counts_once() {
    assert_as_plain(
        "transaction_id,start_timestamp,stop_timestamp,price\n\
         1,2024-05-13 06:30:57,2024-05-13 06:36:01,27\n\
         1,2024-05-13 06:30:59,2024-05-13 06:36:01,27\n\
         2,2024-05-14 00:14:25,2024-05-14 00:22:54,26\n\
         3,2024-05-14 23:50:00,2024-05-15 00:13:28,8\n",
        "",
    );
}

#[test]
fn the_typical_trip_shows_the_units_that_were_taken() {
    let said = folder(PLAIN, SITE).ok(&fit("")).out;
    assert_holds(&said, &["median value 26, duration 8 min 29 s (read as seconds)"]);
    let said = folder(PLAIN, SITE).ok(&fit("--duration-unit min")).out;
    assert_holds(&said, &["8 h 29 min (read as minutes)"]);

    let rows = ZONE_LOG.lines().zip(["trip_distance", "1", "2"]);
    let log: String = rows.map(|(line, cell)| format!("{line},{cell}\n")).collect();
    let said = |options| folder(&log, CABS).ok(&fit(&format!("--zones zones.csv {options}"))).out;
    assert_holds(&said(""), &["distance 2.0 in an unknown unit, 2.2 km as the crow flies"]);
    assert_holds(&said("--distance-unit miles"), &["distance 3.2 km"]);
}

#[test]
fn a_status_is_known_by_the_end_of_its_name_and_may_be_negated() {
    for name in ["delivery_status", "Trip or Order Status", "Call Final Disposition"] {
        let log = plain_with([name, "Delivered", "in delivery", "unserved"]);
        let others =
            ["Undelivered", "Not performed", "incomplete"].map(|it| format!("{OTHER},{it}\n"));
        assert_as_plain(log + &others.concat(), "");
    }
    assert_as_plain(plain_with(["payment_status", "paid", "failed", "void"]), "");
}

#[test]
fn one_column_may_hold_both_coordinates() {
    let fitted = |places: [&str; 4], options| {
        folder(plain_with(places), "id,lat,lon\ncab,50,10\n").fitted(options).0
    };
    assert_eq!(
        fitted(
            ["at", "POINT (10 50)", "POINT (10.01 50.02)", "POINT(10.03 50)"],
            "--lat-column at --lon-column at"
        ),
        fitted(["lon,lat", "10,50", "10.01,50.02", "10.03,50"], "")
    );
}
