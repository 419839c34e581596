//! In the ideal world, `run` and `backtest` decide alike, whatever the values.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{BACKTEST, Folder, ZONES};

/// Each case draws its fares from one of these. The last are at the edge of rounding to a tick.
const FARES: [&[f64]; 7] = [
    &[600.0, 0.7],
    &[600.0, 600.0, 0.7, 0.5, 0.99, 1.0],
    &[1.234_567_891_234, 0.333_333_333_333, 7.000_000_000_1, 2.999_999_999_9],
    &[4e11, 7.77e12, 123_456_789_012.345, 5e8],
    &[1e-7, 3.5e-6, 9.99e-6, 4e-10],
    &[1e-3, 1.0, 1e3, 1e6],
    &[10.005, 9.995, 0.005, 0.014_999, 0.29, 4.35],
];
const SEEDS: u64 = 2;

struct Trip {
    day: u32,
    second: u32,
    zones: [&'static str; 2],
    fare: f64,
    seconds: u32,
}

fn time(day: u32, second: u32) -> String {
    format!("2025-03-0{day} {:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60)
}

/// Four days, each with a few busy hours. No two trips share a second.
fn trips(fares: &[f64], random: &mut Xoshiro256PlusPlus) -> Vec<Trip> {
    let trip = |number: u32| Trip {
        day: 3 + number / 50,
        second: 200 * (number % 50) + random.random_range(1..200),
        zones: [(); 2].map(|()| if random.random() { "A" } else { "B" }),
        fare: fares[random.random_range(0..fares.len())],
        seconds: random.random_range(60..900),
    };
    (0..200).map(trip).collect()
}

/// Each of `trips`, and before it every cab's question of each minute, as a backtest asks it.
fn events(trips: &[&Trip]) -> String {
    let (mut events, mut minute) = ("time,event,vehicle,from,to,value,seconds\n".to_owned(), 0);
    for &&Trip { day, second, zones: [from, to], fare, seconds } in trips {
        while minute <= second {
            let now = time(day, minute);
            writeln!(events, "{now},idle,one,,,,\n{now},idle,two,,,,").unwrap();
            minute += 60;
        }
        writeln!(events, "{},request,,{from},{to},{fare},{seconds}", time(day, second)).unwrap();
    }
    events
}

#[test]
fn run_and_backtest_agree_on_any_values() {
    for (case, seed) in (0..FARES.len()).flat_map(|case| (0..SEEDS).map(move |seed| (case, seed))) {
        let trips =
            trips(FARES[case], &mut Xoshiro256PlusPlus::seed_from_u64(100 * seed + case as u64));
        let row = |&Trip { day, second, zones: [from, to], fare, seconds }: &Trip| {
            format!("{},{from},{to},{fare},{seconds}\n", time(day, second))
        };
        let folder = Folder::with_two_places(&[], "id,zone\none,A\ntwo,B\n");
        folder
            .write("trips.csv", format!("{ZONES}\n{}", trips.iter().map(row).collect::<String>()));
        let cost_per_km = seed as f64 * FARES[case][1] / 8.0;
        folder.fit_and_plan(&format!(
            "--ideal --after-job stay --travel travel.csv --max-value 1e14 --cost-per-km {cost_per_km}"
        ));

        let unseen: Vec<&Trip> = trips.iter().filter(|trip| trip.day == 6).collect();
        let answers = folder.write("events.csv", events(&unseen)).ok("run f.plan events.csv").out;
        let answers: Vec<Vec<&str>> = answers.lines().map(|row| row.split(',').collect()).collect();
        let (event, vehicle, to, wait) = (1, 2, 4, 6);
        let moves =
            answers.iter().filter(|row| row[event] == "idle" && !row[to].is_empty()).count();
        let requests = answers.iter().filter(|row| row[event] == "request").zip(&unseen);
        let booked: Vec<_> = requests.filter(|(row, _)| !row[vehicle].is_empty()).collect();
        let waits: f64 = booked.iter().map(|(row, _)| row[wait].parse::<f64>().unwrap()).sum();
        let fares: f64 = booked.iter().map(|(_, trip)| trip.fare).sum();

        let result = folder.json(BACKTEST);
        let (service, label) = (&result["service"]["plan"], format!("case {case}, seed {seed}"));
        let number = |field: &str| service[field].as_f64().unwrap();
        let counts = [&result["requests"], &service["served"], &service["moves"]];
        assert_eq!(counts, [unseen.len(), booked.len(), moves], "{label}");
        assert!((1..unseen.len()).contains(&booked.len()), "{label}");
        assert_eq!((number("mean_wait_seconds") * number("served")).round(), waits, "{label}");
        let paid = result["plan"].as_f64().unwrap() + cost_per_km * number("empty_km");
        assert!((paid / fares - 1.0).abs() < 1e-12, "{label}: {paid} and {fares}");
    }
}
