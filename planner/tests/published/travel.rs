//! Travel tables as routers write them.

use serde_json::{Value, json};

use crate::support::{Folder, assert_holds};
use crate::{CABS, ZONE_LOG, fit, folder};

const DRIVES: [(&str, u32, f64); 6] = [
    ("a,b", 240, 1.5),
    ("a,c", 300, 2.25),
    ("b,a", 180, 1.5),
    ("b,c", 240, 1.5),
    ("c,a", 360, 2.5),
    ("c,b", 240, 1.5),
];
const OPTIONS: &str = "--zones zones.csv --travel travel.csv";

/// A row for each of [`DRIVES`], with the cells that `figures` makes of its seconds and km.
fn table(header: &str, figures: impl Fn(u32, f64) -> String) -> String {
    let rows = DRIVES.map(|(ends, seconds, km)| format!("{ends},{}\n", figures(seconds, km)));
    format!("{header}\n{}", rows.concat())
}

fn plain() -> String {
    table("from,to,seconds,km", |seconds, km| format!("{seconds},{km}"))
}

fn with(travel: &str) -> Folder {
    let folder = folder(ZONE_LOG, CABS);
    folder.write("travel.csv", travel);
    folder
}

#[track_caller]
fn fitted(travel: &str, options: &str) -> (Value, String) {
    with(travel).fitted(&format!("{OPTIONS} {options}"))
}

#[test]
fn times_alone_may_be_a_square_or_r5_s_minutes() {
    let expected = fitted(&table("from,to,seconds", |seconds, _| seconds.to_string()), "").0;
    let r5 = table("from_id,to_id,travel_time_p50", |seconds, _| (seconds / 60).to_string());
    let minutes = "Drives, May\n;c;b;a\nA;5;4;\nb;4;0;3\nc;0;4;6\n";
    for (travel, options) in [
        (&*r5, ""),
        (&table("from,to,time", |seconds, _| format!("0:{:02}:00", seconds / 60)), ""),
        ("zone,a,b,c\na,0,240,300\nb,180,0,240\nc,360,240,0\n", ""),
        ("a,zone,b,c\n0,a,240,300\n180,b,0,240\n360,c,240,0\n", ""),
        (minutes, "--travel-time-unit min"),
    ] {
        assert_eq!(fitted(travel, options).0, expected, "{travel}");
    }
    with(minutes).refuses(&fit(OPTIONS), &["\"minutes\"", "--travel-time-unit"]);
}

#[test]
fn a_table_that_is_not_square_is_not_read_as_one() {
    for (travel, cause) in [
        ("zone,a,b\na,0,240\nb,180,0\nTotal,180,240\n", "\"Total\" has a row and no column"),
        ("zone,a,b,mean\na,0,240,120\nb,180,0,90\n", "\"mean\" has a column and no row"),
        ("0,200,300\n200,0,200\n300,200,0\n", "square"),
    ] {
        with(travel).refuses(&fit("--travel travel.csv"), &["travel.csv", cause]);
    }
}

#[test]
fn distances_may_be_in_any_unit_and_columns_have_any_name() {
    let expected = fitted(&plain(), "").0;
    let metres = |header| table(header, |seconds, km| format!("{seconds},{}", km * 1e3));
    let (forecast, warnings) = fitted(&metres("source,destination,duration,distance"), "");
    assert_eq!(forecast, expected);
    assert_holds(&warnings, &["taken as seconds", "taken as metres"]);
    let named = "--travel-columns from=von,to=nach,time=Zeit,distance=Weg --travel-time-unit s \
                 --travel-distance-unit m";
    assert_eq!(fitted(&metres("von,nach,Zeit,Weg"), named).0, expected);
    with(&plain().replace("km", "distance"))
        .refuses(&fit(&format!("{OPTIONS} --cost-per-km 1")), &["km or in miles"]);
}

#[test]
fn osrm_s_waypoints_are_the_zones_that_they_lie_in() {
    let answer = |c_lat: f64| {
        let sources = [[10.0001, c_lat], [10.0, 50.0002], [10.01, 50.01]];
        json!({"code": "Ok",
               "durations": [[0, 360, 239.3], [300, 0, 240], [240, 180, 0]],
               "distances": [[0, 2500, 1500], [2250, 0, 1500], [1500, 1500, 0]],
               "sources": sources.map(|at| json!({"name": "High Street", "location": at}))})
        .to_string()
    };
    assert_eq!(fitted(&answer(50.02), ""), fitted(&plain(), ""));
    with(&answer(50.001)).refuses(&fit(OPTIONS), &["both nearest to the zone \"a\""]);
}

#[test]
fn a_router_s_marks_for_no_route_are_no_route() {
    let expected = fitted(&plain().replace("a,b,240,1.5\n", ""), "").0;
    for mark in ["inf,inf", "Infinity,", "2147483647,2147483647", "-1,-1", "9999,0", "1e308,1e308"]
    {
        let travel = plain().replace("a,b,240,1.5", &format!("a,b,{mark}")) + "a,a,0,-0.0002\n";
        let (forecast, warnings) = fitted(&travel, "");
        assert_eq!(forecast, expected, "{mark}");
        assert_holds(&warnings, &["no route (first on line 2)"]);
    }
}

#[test]
fn impossible_speeds_get_a_warning() {
    let header = "from,to,seconds,km";
    assert!(!fitted(&plain(), "").1.contains("impossible"));
    for travel in [
        table(header, |_, _| "0,0".to_owned()),
        table(header, |seconds, km| format!("{seconds},{}", km * 1e3)),
        table(header, |seconds, km| format!("{},{km}", seconds / 60)),
        plain().replace("seconds", "minutes"),
    ] {
        assert_holds(&fitted(&travel, "").1, &["6 of its drives have an impossible speed"]);
    }
}

#[test]
fn a_national_table_is_cut_to_the_zones_in_use() {
    let others: String = (0..4200).map(|n| format!("z{n},a,900,9\n")).collect();
    let national = plain().replace("km\n", &format!("km\n{others}"));
    assert_eq!(fitted(&national, "").0, fitted(&plain(), "").0);
}
