//! The forecast's file: what it holds, what it leaves out, and what it refuses.

use matchplan::rolling::{self, AfterJob, FitOptions, Forecast, PlanOptions};
use matchplan::{Silent, TripLog, TripRecord};
use serde_json::{Value, json};

use crate::support::{Folder, assert_holds, utf16};
use crate::town::{CAB, fit, log, town};

fn written(forecast: &Forecast) -> Vec<u8> {
    let mut bytes = Vec::new();
    forecast.write(&mut bytes).unwrap();
    bytes
}

fn fitted_town() -> Folder {
    let folder = town("id,zone,shift_start,shift_end\ncab,a,06:00,18:00\nvan,b,,\n");
    folder.ok(&fit("--travel travel.csv --cost-per-km 0.5"));
    folder
}

fn edited(forecast: &Value, pointer: &str, value: Value) -> matchplan::Result<Forecast> {
    let mut forecast = forecast.clone();
    *forecast.pointer_mut(pointer).unwrap_or_else(|| panic!("{pointer}")) = value;
    Forecast::parse(forecast.to_string())
}

#[test]
fn it_holds_no_ids_doors_or_seconds_of_trips() {
    let trips = "trip_id,pickup_time,pickup_lat,pickup_lon,fare,duration\n\
                 rider-7,2024-01-01 09:00:59,40.712345,-73.998765,20,600\n";
    let folder = Folder::with_log(trips, "id,lat,lon\ncab,40.712,-73.999\n");
    folder.ok(&fit("--speed-kmh 20"));
    let forecast = folder.forecast();
    assert_eq!(
        forecast["days"],
        json!([{"date": "2024-01-01", "trips": [[540, 0, 0, 600, 20.0]]}])
    );
    assert_eq!(forecast["places"], json!([{"id": "40.712N_73.999W", "centre": [40.712, -73.999]}]));
    assert!(!folder.text("in.json").contains("rider"));
}

#[test]
fn festivals_partial_days_and_rounded_times_are_marked() {
    let trips_in = |day: u32, hour: u32| match (day, hour) {
        (1, ..12) => 0,
        (6, _) => 12,
        _ => 2,
    };
    let hours = (1..=10).flat_map(|day| (0..24).map(move |hour| (day, hour)));
    let rows = hours.flat_map(|(day, hour)| {
        (0..trips_in(day, hour))
            .map(move |n| format!("2024-01-{day:02} {hour:02}:15,{},600\n", 5 + n))
    });
    let trips = format!("start,fare,duration\n{}", rows.collect::<String>());
    let folder = Folder::with_log(&trips, "id\nbay\n");
    assert_holds(&folder.ok(&fit("")).err, &["2024-01-06 has 288 trips", "partial"]);
    let forecast = folder.forecast();
    let days = forecast["days"].as_array().unwrap();
    let with = |key| Vec::from_iter((0..10).filter(|&day| days[day].get(key).is_some()));
    assert_eq!((with("covered"), with("festival")), (vec![0], vec![5]));
    assert_eq!(days[0]["covered"], json!(["12:00", "24:00"]));
    assert_eq!(forecast["resolution"], 900);
}

#[test]
fn trips_in_memory_give_the_forecast_that_a_file_does() {
    let folder = town(CAB);
    let header = "time,zone,to_zone,value,seconds";
    folder
        .write("trips.csv", log(header, &["09:00:17,b,c,20,600"]))
        .ok(&fit("--travel travel.csv"));
    let records = ["2024-01-01", "2024-01-02", "2024-01-03"].map(|day| {
        let trip = TripRecord::new(day.parse().unwrap(), 9 * 3600 + 17, 20.0);
        trip.starting_in("b").ending_in("c").lasting(600.0)
    });
    let mut options = FitOptions::new(AfterJob::Stay);
    options.travel = Some(folder.path("travel.csv"));
    let log = TripLog::records(records);
    let fitted = rolling::fit(&log, folder.path("fleet.csv"), &options, &Silent).unwrap();
    assert_eq!(written(&fitted.forecast), folder.bytes("in.json"));
}

#[test]
fn it_reads_back_whole_however_an_editor_saves_it() {
    let folder = fitted_town();
    let mut sorted = folder.forecast();
    sorted.sort_all_objects();
    let pretty = format!("\u{feff}{sorted:#}");
    for bytes in [folder.bytes("in.json"), utf16(&pretty, u16::to_le_bytes), pretty.into_bytes()] {
        assert!(rolling::is_forecast(&bytes));
        assert_eq!(written(&Forecast::parse(bytes).unwrap()), folder.bytes("in.json"));
    }
}

#[test]
fn each_fault_is_refused_with_its_place() {
    let folder = fitted_town();
    let forecast = folder.forecast();
    for (pointer, value, cause) in [
        ("/rolling_forecast", json!(3), "version 3, and this release reads up to version 2"),
        ("/rules/cost_per_km", json!(-1), "cost per km"),
        ("/rules/max_wait", json!(70_000), "line 1 column"),
        ("/log/time_zone", json!("Mars/Olympus"), "not a time zone"),
        ("/geography", json!("site"), "a site is one place"),
        ("/geography", json!("groups"), "needs a centre"),
        ("/radius_km", json!(-1), "radius_km"),
        ("/places/2", json!({"id": "A"}), "repeats the id \"a\""),
        ("/places/2", json!({"id": "c", "centre": [91, 0]}), "not a latitude"),
        ("/places/2", json!({"id": "c", "center": [1, 0]}), "unknown field `center`"),
        ("/travel", json!({"speed_kmh": 20}), "needs a centre"),
        ("/travel", json!({"speed_kmh": 0}), "speed"),
        ("/travel/routes", json!([[]]), "1 lists of routes for 3 places"),
        ("/travel/routes/0/1/0", json!(3), "leads to place 3"),
        ("/travel/routes/0/1/0", json!(0), "one for each"),
        ("/travel/routes/0/1/2", json!(-1), "km long"),
        ("/vehicles", json!([]), "no vehicles"),
        ("/vehicles/0/id", json!(""), "empty"),
        ("/vehicles/0/stand", json!("x"), "not among the places"),
        ("/vehicles/0/shift", json!(["00:00", "24:00"]), "ends when it starts"),
        ("/vehicles/0/shift/1", json!("25:00"), "not a time of day"),
        ("/resolution", json!(0), "resolution"),
        ("/days", json!([]), "no trips"),
        ("/days/0/date", json!("2024-01-02"), "in order of date"),
        ("/days/0/date", json!("1969-12-31"), "1970 to 2105"),
        ("/days/2/date", json!("2106-01-01"), "1970 to 2105"),
        ("/days/1/trips/0", json!([1, 2]), "[minute, from, to, seconds, value]"),
        ("/days/1/trips/0/0", json!(1440), "2024-01-02, trip 1: its minute"),
        ("/days/1/trips/0/2", json!(3), "numbers below 3"),
        ("/days/1/trips/0/3", json!(u32::MAX), "last at most"),
        ("/days/1/trips/0/4", json!(0), "above 0"),
        ("/days/1/trips", json!([[9, 0, 0, 1, 1], [8, 0, 0, 1, 1]]), "trip 2: it is earlier"),
    ] {
        assert_holds(&edited(&forecast, pointer, value).unwrap_err().to_string(), &[cause]);
    }
    folder.write("in.json", &folder.bytes("in.json")[..200]);
    folder.refuses("plan in.json -o in.plan", &["in.json", "EOF"]);
}

#[test]
fn the_extremes_that_it_allows_can_be_planned() {
    let forecast = fitted_town().forecast();
    let year = 366 * 86_400;
    for (pointer, value) in [
        ("/rules/cost_per_km", json!(1e100)),
        ("/rules/max_wait", json!(65_535)),
        ("/log/time_zone", json!("Pacific/Kiritimati")),
        ("/travel/routes", json!([[[0, u32::MAX, 1e6]], [[0, 65_535, 1e6]], []])),
        ("/vehicles/0/shift", json!(["24:00", "00:00:01"])),
        ("/days/0/date", json!("1970-01-01")),
        ("/days/2/date", json!("2105-12-31")),
        ("/days/0/trips", json!([[0, 1, 1, 0, 1e100], [1439, 1, 0, year, 5e-324]])),
        ("/days/0/trips", json!([[1439, 1, 1, 0, 5e-324]])),
    ] {
        let forecast = edited(&forecast, pointer, value).unwrap();
        let planned = rolling::plan(&forecast, &PlanOptions::default(), &Silent).unwrap();
        assert!(planned.expected_value.is_finite(), "{pointer}");
    }
}
