//! A fleet that mostly stands idle must spread out, and not all drive to the best place.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::support::Folder;
use crate::town::fit;

/// The zones along each side of a square town. They lie 1.8 km apart.
const SIDE: i32 = 6;
const VEHICLES: usize = 60;
const TRIPS_IN_A_DAY: u32 = 300;

/// A zone within `spread` of `centre`.
fn near(centre: [i32; 2], spread: i32, random: &mut Random) -> [i32; 2] {
    centre.map(|at| (at + random.random_range(-spread..=spread)).clamp(0, SIDE - 1))
}

/// Most trips start around one corner, and the others around the opposite one.
fn origin(random: &mut Random) -> [i32; 2] {
    if random.random_bool(0.65) { near([1, 1], 1, random) } else { near([4, 4], 2, random) }
}

fn zone([north, east]: [i32; 2]) -> String {
    format!("z{north}{east}")
}

/// Ten synthetic days, in which a vehicle works for about two hours of each.
fn plentiful_fleet() -> Folder {
    let random = &mut Random::seed_from_u64(1);
    let mut log = "pickup_time,pickup_zone,dropoff_zone,fare,duration\n".to_owned();
    for day in (1..=10).flat_map(|day| (0..TRIPS_IN_A_DAY).map(move |_| day)) {
        let (second, from) = (random.random_range(0..86_400), origin(random));
        let to = near(from, 2, random);
        let km = 0.8 + 1.8 * f64::from(from[0] - to[0]).hypot((from[1] - to[1]).into());
        let time = format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
        let (fare, seconds) = (3.0 + 3.0 * km, 200.0 + 200.0 * km);
        log += &format!(
            "2024-01-{day:02} {time},{},{},{fare:.2},{seconds:.0}\n",
            zone(from),
            zone(to)
        );
    }
    let fleet = (0..VEHICLES).map(|number| format!("cab-{number},{}\n", zone(origin(random))));
    let folder = Folder::with_log(&log, &format!("id,zone\n{}", fleet.collect::<String>()));
    let zones = (0..SIDE * SIDE).map(|number| [number / SIDE, number % SIDE]).map(|at| {
        format!("{},{},{}\n", zone(at), 0.016 * f64::from(at[0]), 10.0 + 0.016 * f64::from(at[1]))
    });
    folder.write("zones.csv", format!("id,lat,lon\n{}", zones.collect::<String>()));
    folder.ok(&fit("--zones zones.csv --ideal --speed-kmh 20 --cost-per-km 0.5"));
    folder
}

#[test]
fn prices_spread_a_plentiful_fleet_and_so_beat_the_simple_rule() {
    let folder = plentiful_fleet();
    let gain = |tuning: &str| {
        let quick = "--tune round_work=1 --tune most_rounds=150";
        let planned = folder.json(&format!("plan in.json -o in.plan {quick} {tuning}"));
        planned["gain_over_simple_rule"]["share"].as_f64().unwrap()
    };
    let (spread, herded) = (gain(""), gain("--tune first_slope=0 --tune slope_step=0"));
    assert!(spread > 0.02, "{spread}");
    // Prices that ignore crowds do herd, so this town can tell the two apart.
    assert!(herded < 0.0, "{herded}");
}
