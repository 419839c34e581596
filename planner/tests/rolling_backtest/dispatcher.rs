//! The backtest against firmware's own calls, with accounts kept here.

use matchplan::generate::City;
use matchplan::rolling::{self, AfterJob, BacktestOptions, FitOptions, PlanOptions};
use matchplan::runtime::rolling::{
    Dispatcher, Memory, Money, PlaceId, Plan, Request, Seconds, Time, VehicleId,
};
use matchplan::{Silent, TripLog, TripRecord};

use crate::Folder;

const COST_PER_KM: f64 = 0.25;

struct Trip<'a> {
    time: Time,
    zones: [&'a str; 2],
    fare: f64,
    seconds: u32,
}

fn trip(row: &str) -> Trip<'_> {
    let [time, from, to, fare, seconds] = row.split(',').collect::<Vec<_>>()[..] else {
        panic!("{row}")
    };
    let time: jiff::Timestamp = format!("{time}Z").parse().unwrap();
    let time = Time(time.as_second() as u32);
    Trip { time, zones: [from, to], fare: fare.parse().unwrap(), seconds: seconds.parse().unwrap() }
}

fn in_memory(trips: &[Trip<'_>]) -> TripLog {
    let record = |trip: &Trip<'_>| {
        TripRecord::new("1970-01-01".parse().unwrap(), trip.time.0, trip.fare)
            .starting_in(trip.zones[0])
            .ending_in(trip.zones[1])
            .lasting(trip.seconds.into())
    };
    TripLog::records(trips.iter().map(record).collect::<Vec<_>>())
}

/// Made-up distances, which differ by direction.
fn km(from: &str, to: &str) -> f64 {
    if from == to { 0.0 } else { (1 + (from.len() + 2 * to.len()) % 6) as f64 }
}

/// The requests served, their waits, the empty km and the fares.
fn drive(plan: Plan<'_>, trips: &[Trip<'_>]) -> (u64, u64, f64, f64) {
    let names: Vec<&str> = plan.names().unwrap().unwrap().places.collect();
    let km = |from: PlaceId, to: PlaceId| km(names[usize::from(from.0)], names[usize::from(to.0)]);
    let mut dispatcher = Dispatcher::new(plan, Memory::<3, 20>::new()).unwrap();
    let mut places: Vec<PlaceId> = (0..3).map(|cab| plan.stand(VehicleId(cab)).unwrap()).collect();
    let (mut served, mut waits, mut empty_km, mut fares) = (0, 0, 0.0, 0.0);
    let mut minute = Time(trips[0].time.0 / 86_400 * 86_400);
    dispatcher.confirm_time(minute).unwrap();
    for trip in trips {
        while minute <= trip.time {
            for (cab, place) in (0..).zip(&mut places) {
                if let Some(to) = dispatcher.idle(minute, VehicleId(cab)).unwrap().to {
                    empty_km += km(std::mem::replace(place, to), to);
                }
            }
            minute = minute + Seconds(60);
        }
        let [from, to] = trip.zones.map(|zone| plan.place(zone).unwrap());
        let value = Money::cents((100.0 * trip.fare).round() as i32);
        let request = Request::new(from, to, value, Seconds(trip.seconds));
        if let Some(booking) = dispatcher.request(trip.time, &request).unwrap().booking {
            empty_km +=
                km(std::mem::replace(&mut places[usize::from(booking.vehicle.0)], to), from);
            (served, waits, fares) =
                (served + 1, waits + u64::from(booking.wait.0), fares + trip.fare);
        }
    }
    (served, waits, empty_km, fares)
}

#[test]
fn a_backtest_agrees_with_driving_the_dispatcher() {
    let mut city = City::default();
    (city.days, city.trips, city.vehicles) = (8, 150, 3);
    let [mut log, mut zones, mut fleet] = [Vec::new(), Vec::new(), Vec::new()];
    city.write_trips(&mut log).unwrap();
    city.write_zones(&mut zones).unwrap();
    city.write_fleet(&mut fleet).unwrap();
    let [log, zones] = [log, zones].map(|bytes| String::from_utf8(bytes).unwrap());
    let zones = || zones.lines().skip(1).filter_map(|row| row.split(',').next());
    let pairs = zones().flat_map(|from| zones().map(move |to| (from, to, km(from, to))));
    let travel: String =
        pairs.map(|(from, to, km)| format!("{from},{to},{},{km}\n", 130.0 * km)).collect();
    let folder = Folder::new();
    folder.write("fleet.csv", fleet).write("travel.csv", format!("from,to,seconds,km\n{travel}"));

    let mut trips: Vec<Trip<'_>> = log.lines().skip(1).map(trip).collect();
    // The reader has an order of its own for trips that share a second.
    trips.dedup_by_key(|trip| trip.time);
    let (fitted, unseen) = trips.split_at(trips.len() / 2);
    let mut options = FitOptions::new(AfterJob::Stay);
    options.ideal = true;
    (options.travel, options.cost_per_km) = (Some(folder.path("travel.csv")), COST_PER_KM);
    let forecast = rolling::fit(&in_memory(fitted), folder.path("fleet.csv"), &options, &Silent)
        .unwrap()
        .forecast;
    let planned = rolling::plan(&forecast, &PlanOptions::default(), &Silent).unwrap();
    let plan = Plan::load(&planned.bytes).unwrap();
    let options = BacktestOptions::default();
    let total =
        rolling::backtest(&forecast, &plan, &in_memory(unseen), &options, &Silent).unwrap().total;

    let (served, waits, empty_km, fares) = drive(plan, unseen);
    assert_eq!(total.requests, unseen.len() as u64);
    assert_eq!(
        (total.plan.served, total.plan.wait_seconds, total.plan.empty_km),
        (served, waits, empty_km)
    );
    assert!((total.plan.income - (fares - COST_PER_KM * empty_km)).abs() < 1e-6);
    assert!(served > 100 && total.plan != total.greedy);
}
