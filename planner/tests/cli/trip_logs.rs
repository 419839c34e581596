//! Trip logs, zones and fleets as cities publish them and people save them.

use serde_json::{Value, json};

use crate::support::{FLEET, Folder, assert_holds, fit, utf16};

const RETURNS: &str = "--returns --speed-kmh 20";
const ZONES: &str = "LocationID,zone,lon,lat\n7,Port,10.01,0\n8,Town,10,0\n264,Unknown,NA,NA\n";
const PLAIN: &str = "\
time,duration,lat,lon,fare
2019-03-01 00:15:00,1200,0,10.01,12.5
2019-03-13 12:30:00,600,0,10,1030
";

/// What `fit` reports, and the forecast without the settings that say how it was read.
#[track_caller]
fn fitted(log: impl AsRef<[u8]>, options: &str) -> (Value, Value) {
    let folder = Folder::with_log("", FLEET);
    folder.write("trips.csv", log).write("zones.csv", ZONES);
    let report = folder.json(&fit(&format!("{RETURNS} --cost-per-km 1 {options}")));
    let mut instance: Value = folder.text("in.json").parse().unwrap();
    instance["fit"] = instance["fit"]["fitted"].take();
    (report, instance)
}

#[track_caller]
fn assert_as_plain(log: impl AsRef<[u8]>, options: &str) -> Value {
    let (report, instance) = fitted(log, options);
    assert_eq!(instance, fitted(PLAIN, "").1);
    report
}

fn with_times([first, second]: [&str; 2]) -> String {
    PLAIN.replace("2019-03-01 00:15:00", first).replace("2019-03-13 12:30:00", second)
}

#[test]
fn new_york_s_columns_are_recognised() {
    let log = "\
VendorID,tpep_pickup_datetime,tpep_dropoff_datetime,PULocationID,DOLocationID,fare_amount,total_amount
1,2019-03-01 00:15:00,2019-03-01 00:35:00,7,8,12.5,99
2,2019-03-13 12:30:00,2019-03-13 12:40:00,8.0,7,1030,99";
    let columns = json!({"time": "tpep_pickup_datetime", "value": "fare_amount",
        "zone": "PULocationID", "end": "tpep_dropoff_datetime"});
    assert_eq!(assert_as_plain(log, "--zones zones.csv")["columns"], columns);
    Folder::with_log(log, FLEET).refuses(&fit(""), &["\"PULocationID\"", "--zones"]);
}

#[test]
fn chicago_s_columns_and_spellings_are_recognised() {
    let log = r#"Trip Start Timestamp,Trip End Timestamp,Trip Seconds,Pickup Community Area,Fare,Trip Total,Pickup Centroid Latitude,Pickup Centroid Longitude
03/01/2019 12:15:00 AM,03/01/2019 12:30:00 AM,"1,200",8,$12.50,$99.00,0,10.01
03/02/2019 01:00:00 PM,,,,$7.00,,,
03/13/2019 12:30:00 PM,03/13/2019 12:45:00 PM,600,,"$1,030.00",,0,10"#;
    let report = assert_as_plain(log, "");
    let columns = json!({"time": "Trip Start Timestamp", "value": "Fare", "duration": "Trip Seconds",
        "lat": "Pickup Centroid Latitude", "lon": "Pickup Centroid Longitude"});
    assert_eq!(report["columns"], columns);
    assert_eq!(report["skipped"], json!([{"cause": "no place", "rows": 1, "first_line": 3}]));
}

#[test]
fn other_columns_are_named_by_options() {
    let log = PLAIN.replace("time,duration,lat,lon,fare", "Zeit,Dauer,Breite,Länge,Preis");
    Folder::with_log(&log, FLEET).refuses(&fit(""), &["line 1", "--time-column", "\"Zeit\""]);
    assert_as_plain(
        log,
        "--time-column zeit --duration-column Dauer --lat-column Breite --lon-column Länge \
         --value-column Preis",
    );
}

#[test]
fn spellings_of_time_do_not_matter() {
    for times in [
        ["1551399300", "1552480200"],
        ["1551399300000", "1552480200000"],
        ["201903010015", "20190313123000"],
        ["2019-03-01T00:15:00-05:00", "2019-03-13T12:30:00.000-04:00"],
        ["01/03/2019 00:15", "13/03/2019 12:30"],
        ["1.3.19 0:15", "13.3.19 12:30"],
        ["3.1.19 0:15", "3.13.19 12:30"],
        ["1st Mar 2019 12:15 a.m.", "March 13 2019 12:30 PM"],
        ["43525.0104166667", "43537.5208333333"],
    ] {
        assert_as_plain(with_times(times), "");
    }
    assert_as_plain(with_times(["19/03/01 00:15", "19/03/13 12:30"]), "--date-order year-first");
    assert_as_plain(with_times(["19-Mar-01 0:15", "19-Mar-13 12:30"]), "--date-order year-first");
    assert_as_plain(PLAIN.replace("time", "date,time").replace(' ', ","), "");
}

#[test]
fn a_duration_is_in_the_unit_that_its_column_names() {
    for (name, [first, second]) in [
        ("Duration (min)", ["20", "10"]),
        ("tripMinutes", ["20", "10"]),
        ("TRIPMINUTES", ["20", "10"]),
        ("DURATION_MS", ["1200000", "600000"]),
        ("duration_s", ["1200", "600"]),
        ("duration_min", ["0:20:00", "0:10:00"]),
    ] {
        let log =
            PLAIN.replace(",1200,", &format!(",{first},")).replace(",600,", &format!(",{second},"));
        assert_as_plain(log.replace("duration", name), "");
    }
    assert_as_plain(
        PLAIN.replace(",1200,", ",20,").replace(",600,", ",10,"),
        "--duration-unit min",
    );
    let unnamed = Folder::with_log(&PLAIN.replace("duration", "length"), FLEET);
    unnamed.refuses(&fit(RETURNS), &["--duration-column or --end-column"]);
}

#[test]
fn what_reads_well_but_looks_wrong_gets_a_warning() {
    let warnings =
        |log: &str, fleet: &str, options: &str| Folder::with_log(log, fleet).ok(&fit(options)).err;
    assert_eq!(warnings(PLAIN, FLEET, RETURNS), "");
    let minutes = PLAIN.replace(",1200,", ",20,").replace(",600,", ",10,");
    assert_holds(&warnings(&minutes, FLEET, RETURNS), &["last 15.0 seconds on average"]);
    let year_first = with_times(["19/03/01 00:15", "19/03/13 12:30"]);
    assert_holds(&warnings(&year_first, FLEET, ""), &["a month or more apart", "--date-order"]);
    let rows: String = (0..60).map(|n| format!("2019-03-01 {}:00,0,10,9\n", n % 12 + 1)).collect();
    assert_holds(&warnings(&format!("time,lat,lon,fare\n{rows}"), FLEET, ""), &["AM and PM"]);
    // A degree is 111.195 km, and the nearest trip is at longitude 10.
    let fleet = format!("{FLEET}near,0,9\nlost,0,-10\n");
    assert_holds(&warnings(PLAIN, &fleet, ""), &[": \"lost\" (2223.9 km);"]);
    assert_holds(&warnings(PLAIN, &fleet, "--max-km 5"), &["\"near\" (111.2 km), \"lost\""]);
}

#[test]
fn unix_times_move_to_the_fleet_s_zone_or_are_said_to_be_utc() {
    let log = with_times(["1551420900", "1552498200"]);
    assert_as_plain(&log, "--time-zone America/Chicago");
    assert_holds(&Folder::with_log(&log, FLEET).ok(&fit("")).err, &["UTC", "--time-zone"]);
}

#[test]
fn a_log_saved_by_a_continental_spreadsheet_is_the_same_log() {
    let saved = PLAIN.replace(',', ";").replace('.', ",").replace('\n', "\r\n;;;;\r\n");
    let saved =
        format!("\u{feff}Fahrten März\r\n{}", saved.to_uppercase().replace("1030", "1.030"));
    assert_as_plain(utf16(&saved, u16::to_le_bytes), "");
}

#[test]
fn times_that_could_be_misread_are_refused() {
    for (times, options, parts) in [
        (["01/03/2019 00:15", "02/03/2019 12:30"], "", ["line 2", "--date-order"]),
        (["13/03/2019 00:15", "03/14/2019 12:30"], "", ["line 3", "other way round"]),
        (
            ["01/03/2019 00:15", "13/03/2019 12:30"],
            "--date-order month-first",
            ["line 3", "other way"],
        ),
        (["2019-03-01 00:15Z", "2019-03-13 12:30+05:00"], "", ["line 3", "--time-zone"]),
        (["15", "1230"], "", ["line 2", "not a date and time"]),
        (["00:15", "12:30"], "", ["line 2", "has no date"]),
        (["2019-03-01", "2019-03-13"], "", ["no times of day", "--time-column"]),
    ] {
        Folder::with_log(&with_times(times), FLEET).refuses(&fit(options), &parts);
    }
    let log = with_times(["01/03/2019 00:15", "02/03/2019 12:30"]);
    assert_eq!(fitted(log.replace('/', "."), "").0["to"], "2019-03-02");
    assert_eq!(fitted(log, "--date-order day-first").0["to"], "2019-03-02");
}

#[test]
fn one_amount_that_puts_the_others_in_doubt_stops_the_fit() {
    let rows = "2019-03-01 08:00,0,10,$9\n".repeat(20);
    for (odd, cause) in [("€9", "another currency"), ("$9.500", "ambiguous")] {
        let log = format!("time,lat,lon,fare\n{rows}2019-03-01 09:00,0,10,{odd}\n");
        Folder::with_log(&log, FLEET).refuses(&fit(""), &["line 22", cause]);
    }
}

#[test]
fn mistakes_in_the_fleet_name_their_place() {
    for (fleet, parts) in [
        ("id,lat,lon\ncab,0,10\nCab,0,10", ["fleet.csv: line 3", "repeats the id on line 2"]),
        ("id,lat,lon\ncab,100,10", ["fleet.csv: line 2, column \"lat\"", "outside ±90"]),
        ("id,lat,lon,capacity\ncab,0,10,0", ["column \"capacity\"", "whole number"]),
        ("id,lat,lon,capacty\ncab,0,10,2", ["fleet.csv: line 1", "did you mean \"capacity\"?"]),
        ("id,lat,lon,shift_start\ncab,0,10,6", ["column \"shift_start\"", "time of day"]),
        ("id,lat,lon,shift\ncab,0,10,06:00-14:00", ["line 1", "\"shift_start\" and \"shift_end\""]),
        ("id,lat,lon\n", ["fleet.csv", "no vehicles"]),
    ] {
        Folder::with_log(PLAIN, fleet).refuses(&fit(""), &parts);
    }
}

#[test]
fn a_fleet_s_other_columns_are_ignored_with_a_warning() {
    let fleet = "id,lat,lon,car,capacity,max_jobs\ncab,0,10,estate,1,5";
    let warnings = Folder::with_log(PLAIN, fleet).ok(&fit("")).err;
    assert_holds(&warnings, &["\"car\" is ignored", "\"max_jobs\" is ignored"]);
}

#[test]
fn a_zone_in_two_places_is_refused() {
    let folder = Folder::with_log(PLAIN, FLEET);
    folder.write("zones.csv", format!("{ZONES}7,Port,11,0\n"));
    folder.refuses(&fit("--zones zones.csv"), &["zones.csv: line 5", "another place"]);
}

#[test]
fn the_error_for_a_missing_column_names_the_way_forward() {
    for (column, way) in
        [("fare", "--each-worth"), ("duration", "--each-lasts"), ("lon", "--lon-column")]
    {
        Folder::with_log(&PLAIN.replace(column, "other"), FLEET).refuses(&fit(RETURNS), &[way]);
    }
    assert_as_plain(PLAIN.replace("lon", "other"), "--lon-column other");
    let nowhere = Folder::with_log(&PLAIN.replace("lat,lon", "a,b"), FLEET);
    nowhere.refuses(&fit(""), &["--zone-column", "a fleet with no places"]);
}

#[test]
fn a_fleet_may_stand_in_zones_or_at_one_site() {
    let folder = Folder::with_log(PLAIN, "id,zone\ncab,8");
    folder
        .write("zones.csv", ZONES)
        .ok(&fit(&format!("{RETURNS} --cost-per-km 1 --zones zones.csv")));
    let instance: Value = folder.text("in.json").parse().unwrap();
    assert_eq!(instance["requests"], fitted(PLAIN, "").1["requests"]);
    folder.refuses(&fit(""), &["fleet.csv: line 1", "--zones"]);
    folder.write("fleet.csv", "id,zone\ncab,9");
    folder.refuses(&fit("--zones zones.csv"), &["line 2", "\"9\" is unknown"]);
    let ran = folder.write("fleet.csv", FLEET).run(&fit("--returns"));
    assert_holds(&ran.exited(2).err, &["--speed-kmh"]);
    let ran = folder.write("fleet.csv", "id\nbay").ok(&fit("--returns"));
    assert_holds(&ran.err, &["one site", "\"lat\" is ignored"]);
}

#[test]
fn places_in_a_plane_are_refused_with_the_way_forward() {
    let folder = Folder::with_log("time,x,y,fare\n500,1000,4300,5", "id,x,y\ncab,2000,5000");
    folder.refuses(&fit(""), &["in a plane", "--zones", "--travel", "times are no dates"]);
    let folder = Folder::with_log(&PLAIN.replace(",0,", ",4300,"), FLEET);
    folder.refuses(&fit(""), &["column \"lat\"", "in a plane"]);
}

#[test]
fn a_guess_of_encoding_never_garbles_an_id_in_silence() {
    let folder = Folder::with_log(PLAIN, "");
    // Łódź and Plzeň, in Windows-1250.
    folder
        .write("fleet.csv", b"id,lat,lon\n\xa3\xf3d\x9f,0,10")
        .refuses(&fit(""), &["line 2", "UTF-8"]);
    let ran = folder.write("fleet.csv", b"id,lat,lon\nPlze\xf2,0,10").ok(&fit(""));
    assert_holds(&ran.err, &["fleet.csv", "Windows-1252", "\"Plzeò\""]);
}
