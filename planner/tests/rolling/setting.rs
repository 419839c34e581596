//! What `fit` makes of stations, stands, priorities, needs and rosters, and the mixes that it refuses.

use matchplan::rolling::Forecast;
use serde_json::json;

use crate::support::{Folder, assert_holds};
use crate::town::{CAB, fit, log, town};

const ZONES: &str = "id,name,lat,lon\na,Harbour,0,10\nb,,0,10.01\nc,,0,10.02\n";
const PRIORITIES: &str = "priority,target_wait,worth\nred,480,5\ngreen,900,2\n";
const CALLS: &str = "time,pickup_zone,dropoff_zone,duration,priority";

impl Folder {
    /// The forecast must open, and be written back as it was.
    #[track_caller]
    fn assert_forecast_reads_back(&self) {
        let mut written = Vec::new();
        Forecast::parse(self.bytes("in.json")).unwrap().write(&mut written).unwrap();
        assert_eq!(String::from_utf8(written).unwrap(), self.text("in.json"));
    }
}

#[test]
fn only_what_version_1_cannot_say_is_version_2() {
    let folder = town(CAB);
    for (options, version) in [
        ("--ideal", 1),
        ("--ideal --each-worth 3 --never-decline", 1),
        ("", 2),
        ("--ideal --send-nearest", 2),
        ("--ideal --target-wait 300 --move-cost 2", 2),
        ("--told origin --on-time 0.8 --no-positions --drive-spread 0.4", 2),
    ] {
        folder.ok(&fit(&format!("--travel travel.csv {options}")));
        assert_eq!(folder.forecast()["rolling_forecast"], version, "{options}");
        folder.assert_forecast_reads_back();
    }
    let forecast = folder.forecast();
    let given = ["told", "on_time", "positions"].map(|rule| &forecast["rules"][rule]);
    assert_eq!((json!(given), &forecast["spread"]), (json!(["origin", 0.8, false]), &json!(0.4)));
}

#[test]
fn senseless_mixes_are_refused() {
    let folder = town(CAB);
    folder.write("stations.csv", "zone\nb\n").write("priorities.csv", PRIORITIES);
    for (options, parts) in [
        ("--ideal --told origin", &["--told origin", "--ideal"][..]),
        ("--ideal --drive-spread 0.2", &["--drive-spread", "--ideal"]),
        ("--ideal --on-time 0.9", &["--on-time", "--ideal"]),
        ("--ideal --no-positions", &["--no-positions", "--ideal"]),
        ("--on-time 90", &["such as 0.9"]),
        ("--drive-spread 25", &["from 0 to 1"]),
        ("--max-wait 300 --target-wait 301", &["301 s", "300 s"]),
        ("--max-wait 600 --priorities priorities.csv", &["priorities.csv", "\"green\"", "900 s"]),
        ("--move-cost 1 --no-moves", &["--move-cost", "--no-moves"]),
        ("--stations stations.csv --no-moves", &["station", "--after-job return"]),
        ("--stations stations.csv --no-moves --after-job return", &["\"a\"", "is no station"]),
    ] {
        folder.refuses(&fit(&format!("--travel travel.csv {options}")), parts);
    }
}

#[test]
fn a_priority_gives_its_worth_where_the_log_has_no_value() {
    let calls = ["09:00:17,b,c,600,Green", "10:00:17,b,c,600,red", "11:00:17,b,c,600,"];
    let folder = town(CAB);
    folder.write("priorities.csv", PRIORITIES).write("trips.csv", log(CALLS, &calls));
    let command = fit("--travel travel.csv --priorities priorities.csv");
    assert_eq!(folder.json(&command)["max_wait"], 900);
    let forecast = folder.forecast();
    assert_eq!(
        forecast["days"][0]["trips"],
        json!([[540, 1, 2, 600, 2.0, 0, 1], [600, 1, 2, 600, 5.0, 0, 0], [660, 1, 2, 600, 2.0]])
    );
    assert_eq!(forecast["has_money"], false);
    folder.assert_forecast_reads_back();

    let paid = ["09:00:17,b,c,600,green,30", "10:00:17,b,c,600,red,"];
    folder.write("trips.csv", log(&format!("{CALLS},fare"), &paid)).ok(&command);
    let forecast = folder.forecast();
    let values = [0, 1].map(|trip| &forecast["days"][0]["trips"][trip][4]);
    assert_eq!((json!(values), forecast.get("has_money")), (json!([30.0, 5.0]), None));

    folder.write("trips.csv", log(CALLS, &["09:00:17,b,c,600,blue", "10:00:17,b,c,600,amber"]));
    folder.refuses(&command, &["trips.csv", "\"amber\", \"blue\"", "--priorities"]);
}

#[test]
fn needs_and_split_shifts_reach_the_forecast() {
    let folder = town(
        "id,zone,has,shift_start,shift_end,days\n\
         van,a,wheelchair,08:00,11:00,mon-tue\nvan,a,wheelchair,16:00,20:00,\ncab,b,,,,\n",
    );
    let rows = ["09:00:17,b,c,20,600,wheelchair", "10:00:17,b,c,20,600,pet|wheelchair"];
    folder.write("trips.csv", log("time,pickup_zone,dropoff_zone,fare,duration,needs", &rows));
    let warnings = folder.ok(&fit("--travel travel.csv")).err;
    assert_holds(&warnings, &["no vehicle has \"wheelchair|pet\"", "3 of them"]);
    assert_eq!(warnings.lines().count(), 1, "{warnings}");
    let forecast = folder.forecast();
    assert_eq!(forecast["needs"], json!(["wheelchair", "pet"]));
    assert_eq!(
        forecast["vehicles"][0],
        json!({"id": "van", "stand": "a", "has": ["wheelchair"], "shifts": [
            {"start": "08:00", "end": "11:00", "days": ["mon", "tue"]},
            {"start": "16:00", "end": "20:00"},
        ]})
    );
    assert_eq!(
        forecast["days"][0]["trips"],
        json!([[540, 1, 2, 600, 20.0, 1], [600, 1, 2, 600, 20.0, 3]])
    );
    folder.assert_forecast_reads_back();
}

#[test]
fn stations_and_stands_stay_exactly_where_they_are() {
    let folder = town("id,lat,lon\nm1,0.002,10.01234\nm2,0.003,10.003\nm3,0,10.02\n");
    folder.write("zones.csv", ZONES);
    folder.write("stations.csv", "id,lat,lon,capacity\nnorth,0.002,10.01234,2\nc,0,10.02,\n");
    for options in ["--speed-kmh 30", "--speed-kmh 30 --ideal", "--travel travel.csv"] {
        folder.ok(&fit(&format!("--zones zones.csv --stations stations.csv {options}")));
        let forecast = folder.forecast();
        assert_eq!(forecast["places"][0]["name"], "Harbour");
        assert_eq!(
            json!(forecast["places"].as_array().unwrap()[3..]),
            json!([
                {"id": "north", "centre": [0.002, 10.01234]},
                {"id": "0.003N_10.003E", "centre": [0.003, 10.003]},
            ])
        );
        let stands = [0, 1, 2].map(|vehicle| &forecast["vehicles"][vehicle]["stand"]);
        assert_eq!(json!(stands), json!(["north", "0.003N_10.003E", "c"]));
        assert_eq!(
            forecast["stations"],
            json!([{"place": "north", "capacity": 2}, {"place": "c"}])
        );
        folder.assert_forecast_reads_back();
    }
    folder.write("fleet.csv", "id,station\nm1,north\n");
    folder.ok(&fit("--zones zones.csv --stations stations.csv"));
    assert_eq!(folder.forecast()["vehicles"][0]["stand"], "north");
}

#[test]
fn very_many_stands_share_the_places() {
    let cab = |cab| format!("cab-{cab},0.001,{}\n", 10.0 + f64::from(cab) * 0.0003);
    let folder = town(&format!("id,lat,lon\n{}", (0..129).map(cab).collect::<String>()));
    folder.write("zones.csv", format!("{ZONES}d,,0,10.03\n"));
    assert_holds(&folder.ok(&fit("--zones zones.csv")).err, &["more than 128", "0.9 km"]);
    assert_eq!(folder.forecast()["places"].as_array().unwrap().len(), 4);
}

#[test]
fn stations_must_hold_the_fleet_and_be_in_reach() {
    let folder = town("id,zone,shift_start,shift_end\nday,a,06:00,18:00\nnight,a,18:00,06:00\n");
    let command = fit("--travel travel.csv --stations stations.csv");
    folder.write("stations.csv", "zone,capacity\nb,1\n").ok(&command);
    folder.write(
        "fleet.csv",
        "id,zone,shift_start,shift_end\nday,a,06:00,18:30\nnight,a,18:00,06:00\n",
    );
    folder.refuses(&command, &["stations.csv", "room for 1", "2 are on shift"]);
    folder.write("stations.csv", "zone\nc\n");
    folder.refuses(&command, &["stations.csv", "to any station", "\"a\""]);
    folder.write("travel.csv", "from,to,seconds\na,b,1\nb,a,1\nc,a,1\n");
    folder.refuses(&command, &["stations.csv", "no route leads to the station \"c\""]);
    folder.write("zones.csv", ZONES).write("stations.csv", "id,lat,lon\nswapped,10,0\n");
    let command = fit("--zones zones.csv --stations stations.csv");
    folder.refuses(&command, &["stations.csv", "\"swapped\" is far"]);
}

#[test]
fn a_fleet_that_does_not_suit_its_log_is_warned_of() {
    let warnings = |folder: &Folder| folder.ok(&fit("--travel travel.csv")).err;
    // The trips are at 09:00 from Monday to Wednesday.
    for shift in ["22:00,06:00,", "08:00,18:00,sat|sun"] {
        let folder = town(&format!("id,zone,shift_start,shift_end,days\ncab,a,{shift}\n"));
        assert_holds(&warnings(&folder), &["no vehicle is ever on shift"]);
    }
    assert_holds(&warnings(&town("id,zone,capacity\nbay,a,50\n")), &["dwarfs", "50 vehicles"]);
    let folder = town(CAB);
    assert_holds(&folder.ok(&fit("--travel travel.csv --to 2024-01-01")).err, &["one day"]);
}

#[test]
fn weekends_without_trips_are_quiet_and_a_lost_wednesday_is_missing() {
    // The first of January 2024 was a Monday.
    let days = (1..=26).filter(|day| (day - 1) % 7 < 5 && *day != 10);
    let rows = days.flat_map(|day| {
        (9..17).map(move |hour| format!("2024-01-{day:02} {hour:02}:07:09,5,600\n"))
    });
    let folder = Folder::with_log(
        &format!("start,fare,duration\n{}", rows.collect::<String>()),
        "id\nbay\n",
    );
    let found = folder.json(&fit(""));
    assert_eq!(
        json!([found["days"], found["quiet_days"], found["missing_days"]]),
        json!([19, 6, 1])
    );
}
