//! Where places and travel come from: zones, a table, a speed, or a log's own coordinates.

use serde_json::json;

use crate::support::{Folder, assert_holds, utf16};
use crate::town::{CAB, OBLIGED, TRAVEL, fit, log, town, zone_log};

/// On the equator, 0.01 degrees are 1.11195 km, which take 200.15 seconds at 20 km/h.
const ZONES: &str = "id,lat,lon\na,0,10\nb,0,10.01\nc,0,10.02\n";
const BY_COORDINATES: &str = "time,from_lat,from_lon,to_lat,to_lon,value,seconds";

fn coordinate_log(rows: &[&str]) -> String {
    log("pickup_time,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,fare,duration", rows)
}

#[test]
fn great_circle_seconds_are_rounded_up_and_coordinates_find_the_nearest_zone() {
    let trips =
        coordinate_log(&["09:00:17,0.001,10.011,0,10.019,20,600", "10:00:17,0,10,0,10.3,9,600"]);
    let folder = Folder::with_log(&trips, "id,lat,lon\ncab,0.0001,10.0001\n");
    folder.write("zones.csv", ZONES);
    // Only the ideal world leaves out a trip that ends far away. Otherwise it ends where it began.
    assert_eq!(folder.json(&fit("--zones zones.csv"))["out_of_area"], 0);
    assert_eq!(folder.forecast()["days"][0]["trips"][1], json!([600, 0, 0, 600, 9.0]));
    let options = format!("--zones zones.csv --speed-kmh 20 {OBLIGED}");
    assert_eq!(folder.json(&fit(&options))["out_of_area"], 3);
    assert_eq!(folder.forecast()["days"][0]["trips"], json!([[540, 1, 2, 600, 20.0]]));
    folder.ok("plan in.json -o in.plan");
    let rows = [
        ("08:00,0,10.0051,0,10.021,9,60", "cab,1,,201"),
        ("09:00,0,10.0049,,,9,60", "cab,2,,401"),
        ("10:00,0,10.3,,,9,60", ",,,out-of-area"),
        ("10:00,0,10,5,10,9,60", "cab,3,,0"),
    ];
    folder.answers_under(BY_COORDINATES, "", &rows);
}

#[test]
fn coordinates_are_grouped_whatever_the_order_of_the_rows() {
    // Two knots of doors, either side of the 180th meridian.
    let rows = [
        "09:00:17,-16.80012,179.99021,-16.80033,-179.97012,20,600",
        "10:00:17,-16.80214,-179.97234,-16.80187,179.99177,20,600",
    ];
    let trips = coordinate_log(&rows);
    let folder = Folder::with_log(&trips, "id,lat,lon\ncab,-16.801,179.991\nfar,-16.5,179.99\n");
    folder.ok(&fit("--places 2 --speed-kmh 30"));
    let (forecast, text) = (folder.forecast(), folder.text("in.json"));
    let ids = forecast["places"].as_array().unwrap().iter().map(|place| &place["id"]);
    assert!(ids.eq(["16.801S_179.971W", "16.801S_179.991E", "16.500S_179.990E"].iter()), "{text}");
    assert_eq!(forecast["vehicles"][0]["stand"], "16.801S_179.991E");
    assert_eq!(
        forecast["days"][0]["trips"],
        json!([[540, 1, 0, 600, 20.0], [600, 0, 1, 600, 20.0]])
    );

    let mut lines: Vec<&str> = trips.lines().collect();
    lines[1..].reverse();
    folder.write("trips.csv", lines.join("\n")).ok(&fit("--places 2 --speed-kmh 30"));
    assert_eq!(folder.text("in.json"), text);
    assert_eq!(folder.json(&fit("--speed-kmh 30"))["places"], 6);
    assert_holds(&folder.ok(&fit("--places 1")).err, &["more --places", "20 km/h"]);
}

#[test]
fn a_travel_table_reads_alike_however_it_is_saved() {
    let folder = town(CAB);
    let fitted = |table: &[u8]| {
        folder.write("travel.csv", table).ok(&fit("--travel travel.csv"));
        folder.text("in.json")
    };
    let clean = fitted(TRAVEL.as_bytes());
    for table in [
        TRAVEL.replace(',', ";").replace('.', ",").into_bytes(),
        utf16(&format!("\u{feff}Drives\r\n{}", TRAVEL.replace('\n', "\r\n")), u16::to_le_bytes),
        format!("{TRAVEL}\nA,B,300,2\na,c,,\nc,b,NULL,NULL\n").into_bytes(),
        TRAVEL.replace("from,to", "Origin,Destination").replace("601", "600.2").into_bytes(),
    ] {
        assert_eq!(fitted(&table), clean);
    }
    assert_holds(&fitted(b"from,to,minutes\na,b,0.1\nb,c,5\n"), &["[1,6,0.0]", "[2,300,0.0]"]);
}

#[test]
fn missing_routes_that_matter_are_warned_of() {
    let folder = town(CAB);
    let warnings = |options: &str| folder.ok(&fit(&format!("--travel travel.csv {options}"))).err;
    assert_eq!(warnings("") + &warnings("--after-job return"), "");
    assert_holds(
        &warnings("--after-job return --no-moves --max-wait 299"),
        &["3 of", "\"b\"", "never"],
    );
    folder.write("travel.csv", TRAVEL.replace("c,a,100,1\n", ""));
    assert_holds(&warnings(""), &["3 of the trips", "no route out", "\"c\""]);
    assert_holds(&warnings("--after-job return"), &["3 of the trips", "no route back", "\"c\""]);
    folder.write("trips.csv", zone_log(&["09:00:17,a,a,20,600"]));
    assert_eq!(warnings(""), "");
    folder.write("travel.csv", format!("{TRAVEL}a,c,n/a,3\nc,b,70000,900\n"));
    assert_holds(&warnings(""), &["no time", "line 7", "more than 65535 seconds", "line 8"]);
}

#[test]
fn destinations_that_are_not_found_are_warned_of() {
    let folder = town(CAB);
    let warnings = |options: &str| folder.ok(&fit(&format!("--travel travel.csv {options}"))).err;
    let first_trip = || folder.forecast()["days"][0]["trips"][0].clone();
    let header = "pickup_time,pickup_zone,bound_for,fare,duration";
    folder.write("trips.csv", log(header, &["09:00:17,b,c,20,600"]));
    assert_holds(&warnings(""), &["no trip has a destination", "--to-zone-column"]);
    assert_eq!(first_trip(), json!([540, 1, 1, 600, 20.0]));
    assert_eq!(warnings("--after-job return") + &warnings("--to-zone-column bound_for"), "");
    assert_eq!(first_trip(), json!([540, 1, 2, 600, 20.0]));

    folder.ok("plan in.json -o in.plan");
    folder.write("trips.csv", log(header, &["09:00:17,b,,20,600"]));
    let empty = "no usable destination";
    assert_holds(&folder.ok("backtest in.json in.plan trips.csv").err, &[empty]);
    assert_holds(&warnings("--after-job return --to-zone-column bound_for"), &[empty]);
}
