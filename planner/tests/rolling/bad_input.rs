//! What `fit` refuses, and that a damaged plan is refused too.

use crate::support::Folder;
use crate::town::{CAB, OBLIGED, TRAVEL, fit, log, planned_town, town};

#[test]
fn a_bad_travel_table_is_refused_with_its_line_and_the_old_forecast_stays() {
    let folder = town(CAB);
    folder.write("in.json", "old");
    for (table, parts) in [
        (format!("{TRAVEL}a,b,301,2\n"), &["line 7", "from \"a\" to \"b\"", "line 2"][..]),
        (format!("{TRAVEL}a,c,-5,2\n"), &["line 7", "\"seconds\"", "leave the row out"]),
        (format!("{TRAVEL}a,c,soon,2\n"), &["line 7", "not a number"]),
        (format!("{TRAVEL}a,c,5,\n"), &["line 7", "\"km\"", "missing"]),
        (format!("{TRAVEL}a,c,5,-2\n"), &["line 7", "\"km\"", "not -2"]),
        ("from,to,seconds,km\na,b,9,\"1,234\"\n".to_owned(), &["line 2", "ambiguous"]),
        (format!("{TRAVEL},c,5,2\n"), &["line 7", "\"from\"", "empty"]),
        (format!("{TRAVEL}plumless,buckeroo,1,1\n"), &["\"plumless\"", "CRC-32", "rename"]),
        ("from,to,seconds,toll\na,b,1,1\n".to_owned(), &["--cost-per-km", "\"km\""]),
        ("from,to,time,km\na,b,1,1\n".to_owned(), &["\"seconds\""]),
        ("from,to,seconds,km\n".to_owned(), &["no drives"]),
    ] {
        folder.write("travel.csv", table);
        folder.refuses(
            &fit("--travel travel.csv --cost-per-km 1"),
            &[&["travel.csv"], parts].concat(),
        );
    }
    assert_eq!(folder.text("in.json"), "old");
}

#[test]
fn a_bad_fleet_is_refused_before_the_log_is_read() {
    let folder = town(CAB);
    folder.write("trips.csv", "no log");
    for (fleet, parts) in [
        ("id,zone,capacity\ncab,a,50001\n", &["50000 vehicles"][..]),
        ("id,zone,capacity\nbay,a,2\nbay#2,a,1\n", &["\"bay#2\" repeats"]),
        ("id,zone\nplumless,a\nbuckeroo,a\n", &["\"buckeroo\"", "CRC-32"]),
        ("id,zone\ncab,x\n", &["line 2", "\"x\" is unknown"]),
        ("id,lat,lon\ncab,0,10\n", &["the zones have none", "--zones"]),
    ] {
        folder.write("fleet.csv", fleet);
        folder.refuses(&fit("--travel travel.csv"), &[&["fleet.csv"], parts].concat());
    }
    folder.write("zones.csv", "id,lat,lon\na,10,0\n");
    folder.refuses(&fit("--zones zones.csv"), &["fleet.csv", "\"cab\" is far", "swapped"]);
}

#[test]
fn a_log_that_no_rolling_plan_can_use_is_refused() {
    let trips = log("start,fare,duration", &["09:00:17,20,600"]);
    let folder = Folder::with_log(&trips, "id\nbay\n");
    for year in ["1969", "2106"] {
        folder.write("trips.csv", trips.replace("2024", year));
        folder.refuses(&fit(""), &["trips.csv", year, "1970 to 2105"]);
    }
    folder.write("trips.csv", trips.replace(" 09:00:17", ""));
    folder.refuses(&fit(""), &["trips.csv", "no times of day"]);
    folder.write("trips.csv", log("start,fare", &["09:00:17,20"]));
    folder.refuses(&fit(""), &["trips.csv", "duration"]);
}

#[test]
fn a_damaged_plan_is_refused_by_every_command() {
    let folder = planned_town(CAB, OBLIGED);
    let mut bytes = folder.bytes("in.plan");
    bytes[40] ^= 1;
    folder.write("flipped.plan", &bytes).write("cut.plan", &bytes[..40]);
    for command in ["run", "inspect", "export --format c"] {
        folder.refuses(&format!("{command} flipped.plan"), &["flipped.plan", "damaged"]);
        folder.refuses(&format!("{command} cut.plan"), &["cut.plan", "cut short"]);
    }
}
