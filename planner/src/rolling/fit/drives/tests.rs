//! Drives are learnt from a synthetic town whose true ones are known.

use std::fmt::Write as _;
use std::sync::Mutex;

use matchplan_runtime::rolling::PlaceId;
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::monitor::Monitor;
use crate::random::{self, Purpose};
use crate::rolling::travel::Drive;
use crate::rolling::{AfterJob, DriveSource, FitOptions, Fitted, Forecast, fit};
use crate::trips::TripLog;
use crate::trips::place::{KM_PER_DEGREE, Place as Point};
use crate::trips::units::KM_PER_MILE;

/// The zones are the squares of a grid, 1 km wide, on the equator.
const SIDE: usize = 6;
const SPREAD: f64 = 0.2;
const RUSH_PACE: f64 = 1.5;

/// East and north, in km.
type Spot = [f64; 2];

fn centre(zone: usize) -> Spot {
    [(zone % SIDE) as f64, (zone / SIDE) as f64]
}

fn point([east, north]: Spot) -> Point {
    Point(north / KM_PER_DEGREE, 10.0 + east / KM_PER_DEGREE)
}

fn road_km(a: Spot, b: Spot) -> f64 {
    1.25 * (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A river runs down the middle, and crossing it takes half as long again.
fn true_seconds(a: Spot, b: Spot) -> f64 {
    let crosses = (a[0] < 2.5) != (b[0] < 2.5);
    (90.0 + 150.0 * road_km(a, b)) * if crosses { 1.5 } else { 1.0 }
}

/// Two pairs in nine are never driven, either way.
fn is_driven(a: usize, b: usize) -> bool {
    !(a * b + a + b).is_multiple_of(3)
}

#[derive(Default)]
struct Warnings(Mutex<String>);

impl Monitor for Warnings {
    fn warning(&self, text: &str) {
        self.0.lock().unwrap().push_str(text);
    }
}

#[derive(Clone, Copy)]
struct Town {
    by_zone: bool,
    km_per_unit: f64,
    /// The seconds that a job lasts, from those of its drive.
    lasts: fn(f64) -> f64,
}

const TOWN: Town = Town { by_zone: true, km_per_unit: 1.0, lasts: |drive| drive };

impl Town {
    fn log(self) -> String {
        let mut log = match self.by_zone {
            true => "time,pickup_zone,dropoff_zone",
            false => "time,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon",
        }
        .to_owned()
            + ",fare,duration,distance\n";
        let mut random = random::stream(1, Purpose::Generation, 0);
        for row in 0..9000 {
            let [a, b] = [(); 2].map(|()| random.random_range(0..SIDE * SIDE));
            let [from, to] =
                [a, b].map(|it| centre(it).map(|km| km + random.random_range(-0.5..0.5)));
            let (day, hour) = (1 + row % 12, random.random_range(6..20));
            let pace = if hour == 8 && !matches!(day, 6 | 7) { RUSH_PACE } else { 1.0 };
            let luck = (SPREAD * random.sample::<f64, _>(StandardNormal)).exp();
            // Now and then a meter is left running.
            let slip = if row % 47 == 0 { 6.0 } else { 1.0 };
            let seconds = (self.lasts)(true_seconds(from, to) * pace) * luck * slip;
            let ends = match (self.by_zone, point(from), point(to)) {
                (true, ..) if !is_driven(a, b) => continue,
                (true, ..) => format!("z{a},z{b}"),
                (false, from, to) => format!("{},{},{},{}", from.0, from.1, to.0, to.1),
            };
            let time = format!("2024-01-{day:02} {hour:02}:{:02}:{:02}", row % 59, row % 53);
            let distance = road_km(from, to) / self.km_per_unit;
            writeln!(log, "{time},{ends},10,{seconds:.0},{distance:.3}").unwrap();
            if self.by_zone && row % 20 == 0 {
                // And now and then one is started by mistake.
                writeln!(log, "{time},z{a},z{a},3,9,0").unwrap();
            }
        }
        log
    }

    /// What is fitted, and the warnings.
    fn fit(self, change: impl FnOnce(&mut FitOptions)) -> (Fitted, String) {
        let folder = tempfile::tempdir().unwrap();
        let file = |name: &str, text: String| {
            let path = folder.path().join(name);
            std::fs::write(&path, text).unwrap();
            path
        };
        let zone = |zone| {
            let Point(lat, lon) = point(centre(zone));
            format!("z{zone},{lat},{lon}\n")
        };
        let zones = format!("id,lat,lon\n{}", (0..SIDE * SIDE).map(zone).collect::<String>());
        let mut options = FitOptions::new(AfterJob::Stay);
        options.zones = self.by_zone.then(|| file("zones.csv", zones));
        change(&mut options);
        let log = TripLog::files([file("trips.csv", self.log())]);
        let (fleet, warnings) =
            (file("fleet.csv", "id,lat,lon\ncab,0,10\n".into()), Warnings::default());
        (fit(&log, fleet, &options, &warnings).unwrap(), warnings.0.into_inner().unwrap())
    }
}

fn drive(forecast: &Forecast, a: usize, b: usize) -> Drive {
    forecast.setting.travel.get(PlaceId(a as u16), PlaceId(b as u16)).unwrap()
}

fn pairs(places: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..places).flat_map(move |a| (0..places).map(move |b| (a, b))).filter(|(a, b)| a != b)
}

/// The mean size of the logarithms of `ratios`.
fn mean_error(ratios: impl Iterator<Item = f64>) -> f64 {
    let errors: Vec<f64> = ratios.map(|ratio| ratio.ln().abs()).collect();
    errors.iter().sum::<f64>() / errors.len() as f64
}

#[test]
fn zones_get_their_drives_even_where_none_was_logged() {
    let (Fitted { forecast, drives, .. }, warnings) = TOWN.fit(|_| ());
    assert_eq!(warnings, "");
    let ratio =
        |(a, b)| f64::from(drive(&forecast, a, b).seconds) / true_seconds(centre(a), centre(b));
    let (driven, unseen): (Vec<_>, Vec<_>) =
        pairs(SIDE * SIDE).partition(|&(a, b)| is_driven(a, b));
    let errors = [driven, unseen].map(|pairs| mean_error(pairs.into_iter().map(ratio)));
    assert!(errors[0] < 0.07 && errors[1] < 0.09, "{errors:?}");
    // Two points of a unit square lie 0.512 apart at the median.
    let within = (0..SIDE * SIDE).map(|zone| f64::from(drive(&forecast, zone, zone).seconds));
    assert!(
        mean_error(within.map(|seconds| seconds / true_seconds([0.0; 2], [0.0, 0.512]))) < 0.15
    );

    let travel = &forecast.setting.travel;
    let rush = f64::from(travel.pace(0, 8 * 3600) / travel.pace(0, 14 * 3600));
    assert!((rush / RUSH_PACE - 1.0).abs() < 0.08, "{rush}");
    assert!((travel.pace(5, 8 * 3600) - 1.0).abs() < 0.1 && travel.pace(0, 2 * 3600) == 1.0);
    // Where in its zone a trip begins adds to the luck of the road.
    assert!((SPREAD..0.28).contains(&travel.spread), "{}", travel.spread);
    assert_eq!(drives.unwrap().source, DriveSource::Log);
}

#[test]
fn groups_of_coordinates_get_theirs() {
    let (Fitted { forecast, .. }, _) = Town { by_zone: false, ..TOWN }.fit(|_| ());
    let spot = |place: usize| {
        let Point(lat, lon) = forecast.setting.places[place].centre.unwrap();
        [(lon - 10.0) * KM_PER_DEGREE, lat * KM_PER_DEGREE]
    };
    let ratio = |(a, b)| f64::from(drive(&forecast, a, b).seconds) / true_seconds(spot(a), spot(b));
    let error = mean_error(pairs(forecast.places()).map(ratio));
    assert!(error < 0.08, "{error}");
}

#[test]
fn the_unit_of_distances_is_inferred() {
    for (km_per_unit, unit) in [(1.0, "km"), (KM_PER_MILE, "miles"), (0.001, "metres")] {
        let (Fitted { forecast, drives, .. }, _) = Town { km_per_unit, ..TOWN }.fit(|_| ());
        assert_eq!(drives.unwrap().inferred_unit, Some(unit));
        let ratio = |(a, b)| f64::from(drive(&forecast, a, b).km) / road_km(centre(a), centre(b));
        let error = mean_error(pairs(SIDE * SIDE).map(ratio));
        assert!(error < 0.06, "{error}");
    }
    let (fitted, warnings) = Town { km_per_unit: 0.1, ..TOWN }.fit(|_| ());
    assert!(!fitted.drives.unwrap().has_logged_km && warnings.contains("fits no unit"));
}

#[test]
fn durations_that_are_not_drives_leave_the_default_speed() {
    let with_service = Town { lasts: |drive| 2400.0 + drive, ..TOWN }.fit(|_| ());
    let constant = TOWN.fit(|options| options.log.each_lasts = Some(600.0));
    for ((fitted, warnings), why) in [(with_service, "hardly grow"), (constant, "--each-lasts")] {
        assert!(warnings.contains(why) && warnings.contains("20 km/h"), "{warnings}");
        // Three km at 20 km/h, and about half a km within a zone.
        assert!((540..=541).contains(&drive(&fitted.forecast, 0, 3).seconds));
        assert!((80..130).contains(&drive(&fitted.forecast, 7, 7).seconds));
        assert_eq!(fitted.forecast.setting.travel.spread, 0.25);
    }
}

#[test]
fn a_given_speed_holds_and_is_checked_against_the_log() {
    let (Fitted { forecast, .. }, warnings) = TOWN.fit(|options| options.speed_kmh = Some(30.0));
    assert!(warnings.contains("times as long as at 30 km/h"), "{warnings}");
    assert!((360..=361).contains(&drive(&forecast, 0, 3).seconds));
    assert_eq!(drive(&forecast, 7, 7), Drive::default());
    assert!(warnings.contains("--speed-kmh gives them no time"), "{warnings}");
    assert_eq!(forecast.setting.travel.paces, [1.0; 48]);
    let (fitted, warnings) =
        TOWN.fit(|options| (options.speed_kmh, options.drive_spread) = (Some(13.0), Some(0.4)));
    assert_eq!(fitted.forecast.setting.travel.spread, 0.4);
    assert!(!warnings.contains("times as long"), "{warnings}");
}

#[test]
fn the_ideal_world_learns_nothing() {
    let (Fitted { forecast, .. }, warnings) = TOWN.fit(|options| options.ideal = true);
    assert!(warnings.starts_with("vehicles are taken to drive at 20 km/h"), "{warnings}");
    assert_eq!((drive(&forecast, 7, 7), forecast.setting.travel.spread), (Drive::default(), 0.0));
}

#[test]
fn the_file_gives_back_the_same_drives_and_refuses_a_broken_model() {
    let json = |forecast: &Forecast| {
        let mut bytes = Vec::new();
        forecast.write(&mut bytes).unwrap();
        serde_json::from_slice::<serde_json::Value>(&bytes).unwrap()
    };
    let [learnt, at_speed] = [None, Some(13.0)].map(|it| TOWN.fit(|o| o.speed_kmh = it).0.forecast);
    for fitted in [&learnt, &at_speed] {
        let read = Forecast::parse(json(fitted).to_string()).unwrap();
        let mut all = pairs(SIDE * SIDE).chain((0..SIDE * SIDE).map(|zone| (zone, zone)));
        assert!(all.all(|(a, b)| drive(fitted, a, b) == drive(&read, a, b)));
        let [was, is] =
            [fitted, &read].map(|it| (it.setting.travel.paces, it.setting.travel.spread));
        assert_eq!(was, is);
    }
    for (pointer, value, cause) in [
        ("/travel/learnt/extents/metres", "[1]", "all 36 places"),
        ("/travel/learnt/extents/districts/0/0", "255", "each pair of districts"),
        ("/travel/learnt/seconds/curve", "[]", "knots"),
        ("/travel/learnt/km/leaving", "[]", "km: leaving"),
        ("/travel/learnt/seconds/pairs/0", "[[36, 1]]", "below 36"),
        ("/paces", "[1]", "48 paces"),
        ("/paces/3", "0", "each pace"),
        ("/spread", "-1", "spread"),
        ("/rolling_forecast", "1", "`learnt` needs version 2"),
    ] {
        let mut broken = json(&learnt);
        *broken.pointer_mut(pointer).unwrap() = value.parse().unwrap();
        let error = Forecast::parse(broken.to_string()).unwrap_err().to_string();
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}
