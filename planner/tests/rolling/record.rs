//! The record of trips: what it holds, through restarts, and that `fit` and `backtest` read it.

use crate::office::{EXACT, Office, events, exact_town, select};
use crate::support::Folder;
use crate::town::log;

const FLEET: &str = "id,zone\ncab,a\nvan,c\n";
const FILES: &str = "--journal ledger --record log.csv";
const COLUMNS: &str =
    "request_time,pickup_time,end_time,pickup_zone,dropoff_zone,value,duration,outcome,vehicle,key";

const DAY: [&str; 20] = [
    // Sent twice by radio, and told in full only later.
    "08:00 request from=a key=repeat",
    "08:00:03 request from=a key=repeat",
    "08:01 pickup vehicle=cab job=1 to=a",
    "08:11 free vehicle=cab job=1 value=12.5",
    "08:12 request from=a key=repeat",
    // The driver refuses.
    "09:00 request from=a to=c value=9 seconds=300",
    "09:00:20 cancel vehicle=cab job=2",
    "09:00:30 request from=a to=c value=9 seconds=300 except=cab",
    // Held until a vehicle is online, with a key and without.
    "10:00 offline vehicle=cab",
    "10:00 request from=b key=held seconds=60",
    "10:00:10 request from=b to=b seconds=60",
    "10:00:20 request from=b to=b seconds=60 waited=10",
    "10:01 online vehicle=cab",
    "10:01 request from=b to=c key=held",
    "10:20 free vehicle=cab job=4",
    // The rider gives up.
    "11:00 request from=a to=b value=7 key=gone except=van",
    "11:01 cancel vehicle=cab job=5",
    "11:30 request from=a needs=piano key==1+1",
    "12:00 assign vehicle=van to=a",
    "12:01 status vehicle=van",
];
const TRIPS: [&str; 7] = [
    "08:00:00,08:01:00,08:11:00,a,a,12.5,600,served,cab,repeat",
    "09:00:00,,,a,c,9,300,served,van,",
    "10:00:00,,10:20:00,b,c,,60,served,cab,held",
    "10:00:10,,,b,b,,60,declined,,",
    "11:00:00,,11:01:00,a,b,7,,cancelled,cab,gone",
    "11:30:00,,,a,,,,declined,,'=1+1",
    "12:00:00,,,c,a,,,open,van,",
];

fn recorded(folder: &Folder, name: &str) -> Vec<String> {
    let mut trips = select(&folder.text(name), COLUMNS);
    trips.sort();
    trips
}

fn run(folder: &Folder, rows: &[&str]) {
    folder.write("events.csv", events(rows)).ok(&format!("run in.plan events.csv {FILES}"));
}

#[test]
fn each_request_is_one_trip_however_often_the_process_stops_or_is_killed() {
    let plan = exact_town(FLEET).bytes("in.plan");
    let ways: [fn(&Folder); 3] = [
        |folder| run(folder, &DAY),
        |folder| DAY.iter().for_each(|row| run(folder, &[row])),
        |folder| {
            DAY.iter().for_each(|row| drop(Office::open(folder, FILES).ask(row, "note")));
            run(folder, &[]);
        },
    ];
    for way in ways {
        let folder = Folder::new();
        way(folder.write("in.plan", &plan));
        assert_eq!(recorded(&folder, "log.csv"), TRIPS);
    }
}

#[test]
fn a_row_that_a_cut_tore_is_completed_and_a_log_that_was_moved_away_is_not_repeated() {
    let folder = exact_town(FLEET);
    let mut office = Office::open(&folder, FILES);
    DAY[..4].iter().for_each(|row| drop(office.ask(row, "note")));
    drop(office);
    let whole = folder.bytes("log.csv");
    folder.write("log.csv", &whole[..whole.len() - 20]);
    run(&folder, &DAY[4..]);
    assert_eq!(recorded(&folder, "log.csv"), TRIPS);

    std::fs::rename(folder.path("log.csv"), folder.path("old.csv")).unwrap();
    run(&folder, &["12:10 free vehicle=van"]);
    assert!(recorded(&folder, "log.csv").is_empty());
    assert!(!folder.path("log.csv.pending").exists());
    folder
        .refuses("run in.plan events.csv --record trips.csv", &["trips.csv: this is not a record"]);
}

#[test]
fn fit_and_backtest_take_the_whole_demand_from_a_record_by_zones_or_by_coordinates() {
    let by_coordinates = Folder::with_log(
        &log("pickup_time,lat,lon,to_lat,to_lon,fare,duration", &["09:00:17,40,10,40,10,20,600"]),
        "id,lat,lon\ncab,40,10\n",
    );
    by_coordinates.fit_and_plan(&format!("--speed-kmh 30 {EXACT}"));
    for (folder, origin, places) in [
        (exact_town("id,zone\ncab,a\n"), ["from", "a"], "--travel travel.csv"),
        (by_coordinates, ["from_lat,from_lon", "40.0001,10"], "--speed-kmh 30"),
    ] {
        // The one cab serves the first of each day's three requests, and is busy for the others.
        let row = |n| format!("2024-02-0{} 09:0{}:17,{},20,3000\n", 1 + n / 3, n % 3, origin[1]);
        let rows: String = (0..9).map(row).collect();
        folder.write("events.csv", format!("time,{},value,seconds\n{rows}", origin[0]));
        folder.ok("run in.plan events.csv --record log.csv");
        let outcomes = select(&folder.text("log.csv"), "outcome");
        assert_eq!(outcomes.iter().filter(|&outcome| outcome == "declined").count(), 6);

        assert_eq!(folder.json("backtest in.json in.plan log.csv")["requests"], 9);
        let fit = format!("fit log.csv --fleet fleet.csv --after-job stay {places} -o next.json");
        assert_eq!(folder.json(&fit)["trips"], 9);
    }
}

#[test]
fn the_fare_of_a_job_that_overran_goes_to_the_rider_who_was_aboard() {
    let folder = exact_town("id,zone\ncab,a\n");
    let rows = [
        "08:00 request from=a to=a seconds=600",
        "08:00 pickup vehicle=cab job=1",
        "08:11 status vehicle=cab",
        "08:29 status vehicle=cab",
        "08:30 free vehicle=cab job=1 value=77",
        "09:00 request from=a to=a seconds=600",
        "09:00 pickup vehicle=cab job=2",
        "09:05 request from=a to=a seconds=60",
        "09:09 free vehicle=cab value=30",
    ];
    run(&folder, &rows);
    let trips = select(&folder.text("log.csv"), "request_time,value,duration");
    assert_eq!(trips, ["08:00:00,77,1800", "09:00:00,30,540", "09:05:00,,60"]);
}
