//! Zones, stations and fleets.

use serde_json::{Value, json};

use crate::containers::{gzip, zip};
use crate::support::assert_holds;
use crate::{CABS, ZONE_LOG, ZONES, fit, folder};

const OPTIONS: &str = "--zones zones.csv --speed-kmh 20";

/// The id and the centre, to a millionth of a degree, of each place; and the warnings.
#[track_caller]
fn places(zones: impl AsRef<[u8]>, options: &str) -> (Vec<String>, String) {
    let folder = folder(ZONE_LOG, CABS);
    let (forecast, warnings) =
        folder.write("zones.csv", zones).fitted(&format!("{OPTIONS} {options}"));
    let place = |place: &Value| {
        let [lat, lon] = [0, 1].map(|at| place["centre"][at].as_f64().unwrap());
        format!("{} {lat:.6} {lon:.6}", place["id"])
    };
    (forecast["places"].as_array().unwrap().iter().map(place).collect(), warnings)
}

/// Two squares for each zone, as far to the west of its centre as to the east.
fn islands() -> impl Iterator<Item = (&'static str, [[f64; 2]; 5])> {
    let centres = [("a", 10.0, 50.0), ("b", 10.01, 50.01), ("c", 10.0, 50.02)];
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
    centres.into_iter().flat_map(move |(id, lon, lat)| {
        [-0.003, 0.003]
            .map(|east| (id, corners.map(|(x, y)| [lon + east + x * 1e-3, lat + y * 1e-3])))
    })
}

#[test]
fn zones_are_read_as_agencies_publish_them() {
    let features = islands().map(|(id, ring)| {
        json!({"type": "Feature", "id": 0, "properties": {"area": 9, "zone_code": id, "name": "Old Town"},
               "geometry": {"type": "Polygon", "coordinates": [ring]}})
    });
    let geojson = json!({"type": "FeatureCollection", "features": features.collect::<Vec<_>>()});
    let shapes = islands().map(|(id, ring)| {
        format!(
            "\"MULTIPOLYGON ((({})))\",{id}\n",
            ring.map(|[x, y]| format!("{x} {y}")).join(", ")
        )
    });
    let stations = ZONES.lines().skip(1).map(|line| {
        let cells: Vec<&str> = line.split(',').collect();
        json!({"station_id": cells[0], "lat": cells[1].parse::<f64>().unwrap(), "lon": cells[2],
               "name": [{"text": "Quay", "language": "en"}]})
    });
    let gbfs = json!({"ttl": 60, "data": {"stations": stations.collect::<Vec<_>>()}});
    let headed = |header| ZONES.replace("id,lat,lon", header).into_bytes();
    let stops = headed("stop_id,stop_lat,stop_lon");
    for zones in [
        geojson.to_string().into_bytes(),
        format!("the_geom,LocationID\n{}", shapes.collect::<String>()).into_bytes(),
        gzip(gbfs.to_string().as_bytes()),
        zip(&[("agency.txt", b"agency_id,agency_name\n1,Town\n"), ("stops.txt", &stops)]),
        b"stop_id,zone_id,stop_lat,stop_lon\na,1,50,10\nb,1,50.01,10.01\nc,,50.02,10\n".to_vec(),
        headed("Station #,Latitude,Longitude"),
        headed("GEOID,INTPTLAT,INTPTLONG"),
    ] {
        assert_eq!(places(zones, ""), places(ZONES, ""));
    }
    let folder = folder(ZONE_LOG, CABS);
    folder.write("zones.csv", geojson.to_string());
    folder.ok(&fit(OPTIONS).replace("--ideal", ""));
    assert_holds(&folder.text("in.json"), &["Old Town"]);
}

#[test]
fn columns_with_other_names_can_be_named() {
    let zones = ZONES.replace("id,lat,lon", "Kreis,Nord,Ost");
    let folder = folder(ZONE_LOG, CABS);
    folder.write("zones.csv", &zones).refuses(&fit(OPTIONS), &["\"Kreis\"", "--zones-columns"]);
    assert_eq!(places(&zones, "--zones-columns id=kreis,lat=Nord,lon=Ost"), places(ZONES, ""));
    folder.refuses(&fit(&format!("{OPTIONS} --zones-columns lan=Nord")), &["did you mean \"lat\""]);
}

#[test]
fn x_and_y_are_degrees_only_where_they_lie_as_a_town_would() {
    let (found, warnings) = places(ZONES.replace("lat,lon", "Y,X"), "");
    assert_eq!(found, places(ZONES, "").0);
    assert_holds(&warnings, &["taken as degrees"]);
    let folder = folder(ZONE_LOG, CABS);
    folder.write("zones.csv", "id,x,y\na,0.5,1.5\nb,3.2,4.1\nc,7.5,2.5\n");
    folder.refuses(&fit(OPTIONS), &["in a plane", "--zones-columns lon=x,lat=y"]);
}

#[test]
fn a_national_table_is_cut_to_the_zones_in_use() {
    let others: String = (0..4200).map(|n| format!("z{n},{},20\n", f64::from(n) / 100.0)).collect();
    let (found, warnings) = places(ZONES.replace("lon\n", &format!("lon\n{others}")), "");
    assert_eq!(found, places(ZONES, "").0);
    assert_holds(&warnings, &["of the 4203 zones only the 3"]);
}

#[test]
fn a_row_of_totals_is_no_vehicle() {
    let fleet = |rows| folder(crate::PLAIN, &format!("id,capacity\n{rows}\n"));
    fleet("bay,2\nyard,3\nTotal,5").refuses(&fit(""), &["fleet.csv", "line 4", "a total"]);
    assert_eq!(fleet("bay,2\nTotal,5\nyard,3").json(&fit(""))["vehicles"], 10);
}

#[test]
fn a_fleet_may_be_json_with_names_of_its_own() {
    let fleet = r#"[{"Wagen": "v1", "zone": "a"}, {"Wagen": "v2", "zone": "b"}]"#;
    let found = folder(ZONE_LOG, fleet).fitted(&format!("{OPTIONS} --fleet-columns id=Wagen"));
    assert_eq!(found, folder(ZONE_LOG, CABS).fitted(OPTIONS));
}

#[test]
fn the_rows_of_one_vehicle_are_its_shifts_if_they_agree_and_do_not_overlap() {
    let fleet = |last: &str| {
        let rows = "cab,a,van|Ramp,mon-fri,06:00,12:00\ncab,a,\"ramp, van\",Mon to Fri,13:00,02:00";
        folder(ZONE_LOG, &format!("id,zone,has,days,shift_start,shift_end\n{rows}\n{last}\n"))
    };
    assert_eq!(fleet("cab,a,van|ramp,Sat|Sun,02:00,").json(&fit(OPTIONS))["vehicles"], 1);
    for (row, parts) in [
        ("cab,a,van|ramp,sat,01:00,09:00", &["line 4", "line 3", "overlap"][..]),
        ("cab,b,van|ramp,sun,,", &["line 4", "another stand"]),
        ("cab,a,van,sun,,", &["another \"has\""]),
        ("van,a,,none,,", &["\"days\"", "such as mon-fri"]),
    ] {
        fleet(row).refuses(&fit(OPTIONS), parts);
    }
    let day_plan = "fit trips.csv --fleet fleet.csv --zones zones.csv -o in.json";
    fleet("").refuses(day_plan, &["several shifts", "--after-job"]);
    folder(ZONE_LOG, "id,zone,days\ncab,a,sat\n").refuses(day_plan, &["days of the week"]);
    folder(ZONE_LOG, "id,zone,has\ncab,a,van\n").refuses(day_plan, &["knows no needs"]);
}

#[test]
fn a_capacity_that_may_be_seats_gets_a_warning() {
    for (fleet, may_be_seats) in [
        ("id,zone,capacity\nvan-1,a,8\n", true),
        ("id,zone,capacity\n101,a,8\n102,a,4\n103,b,8\n", true),
        ("id,zone,capacity,driver\nblue,a,8,Kim\n", true),
        ("id,zone,capacity\nWAV1,a,8\nSprinter A,b,8\n", true),
        ("id,zone,capacity\ncab,a,1\n", false),
        ("id,zone,vehicles\nvan,a,8\n", false),
    ] {
        let warnings = folder(ZONE_LOG, fleet).fitted(OPTIONS).1;
        assert_eq!(warnings.contains("if those are seats"), may_be_seats, "{fleet}{warnings}");
    }
}
