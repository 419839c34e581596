//! How fast the runtime decides on one core, beside a scan of the whole fleet for the nearest
//! vehicle: `cargo bench -p matchplan --bench decisions -- PLAN LOG`.
//!
//! The log is CSV in order of time, as `pickup_time,pickup_zone,dropoff_zone,fare,duration`. Idle
//! vehicles are asked every minute, which is not timed.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use jiff::civil::DateTime;
use jiff::tz::Offset;
use matchplan::runtime::rolling::{
    Dispatcher, Memory, Money, PlaceId, Plan, Request, Seconds, Time, VehicleId,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let paths: Vec<String> = std::env::args().skip(1).filter(|a| !a.starts_with("--")).collect();
    let [plan, log] = &paths[..] else {
        println!("give a rolling plan and a log: cargo bench --bench decisions -- PLAN LOG");
        return Ok(());
    };
    let bytes = std::fs::read(plan)?;
    let plan = Plan::load(&bytes)?;
    let requests = read(log, &plan)?;
    let (planned, scanned) = (by_plan(plan, &requests)?, by_scan(&plan, &requests));
    let rate = |time: Duration| requests.len() as f64 / time.as_secs_f64();
    println!("{} vehicles, {} requests", plan.vehicles(), requests.len());
    println!("plan: {:.0} decisions a second", rate(planned));
    println!("scan for the nearest: {:.0} a second", rate(scanned));
    println!("plan / scan: {:.2}", rate(planned) / rate(scanned));
    Ok(())
}

fn read(path: &str, plan: &Plan<'_>) -> Result<Vec<(Time, Request<'static>)>> {
    let request = |row: csv::Result<csv::StringRecord>| -> Result<_> {
        let row = row?;
        let time = Offset::UTC.to_timestamp(row[0].parse::<DateTime>()?)?.as_second().try_into()?;
        let place = |id| plan.place(id).ok_or("the plan lacks a zone of the log");
        let value = Money::cents((100.0 * row[3].parse::<f64>()?).round() as i32);
        Ok((
            Time(time),
            Request::new(place(&row[1])?, place(&row[2])?, value, Seconds(row[4].parse()?)),
        ))
    };
    csv::Reader::from_path(path)?.records().map(request).collect()
}

fn by_plan(plan: Plan<'_>, requests: &[(Time, Request<'_>)]) -> Result<Duration> {
    let mut memory = Box::new(Memory::<10_000, 4096>::new());
    let (mut dispatcher, mut spent) = (Dispatcher::new(plan, &mut *memory)?, Duration::ZERO);
    for minute in requests.chunk_by(|a, b| a.0.0 / 60 == b.0.0 / 60) {
        let start = Instant::now();
        for (now, request) in minute {
            let _ = black_box(dispatcher.request(*now, request)?);
        }
        spent += start.elapsed();
        for vehicle in (0..plan.vehicles()).map(VehicleId) {
            let _ = dispatcher.idle(minute[minute.len() - 1].0, vehicle)?;
        }
    }
    Ok(spent)
}

/// Sends whichever vehicle can be there first, from a table of the drives within the wait.
fn by_scan(plan: &Plan<'_>, requests: &[(Time, Request<'_>)]) -> Duration {
    const FAR: Seconds = Seconds(u32::MAX);
    let (body, mut first) = (plan.body(), 0);
    let mut drives = vec![vec![FAR; body.places.len()]; body.places.len()];
    for (drives, origin) in drives.iter_mut().zip(body.places) {
        let end = origin.approaches_end.get() as usize;
        for leg in &body.approaches[std::mem::replace(&mut first, end)..end] {
            drives[usize::from(leg.place.get())] = Seconds(leg.seconds.get().into());
        }
    }
    let stands = (0..plan.vehicles()).filter_map(|vehicle| plan.stand(VehicleId(vehicle)));
    let mut fleet: Vec<(PlaceId, Time)> = stands.map(|stand| (stand, Time(0))).collect();

    let start = Instant::now();
    for (now, request) in requests {
        let drives = &drives[usize::from(request.from.0)];
        let pickups =
            fleet.iter().map(|&(place, free)| free.max(*now) + drives[usize::from(place.0)]);
        if let Some((pickup, vehicle)) = pickups.zip(0..).min()
            && pickup <= *now + plan.max_wait()
        {
            fleet[vehicle] = (request.to, pickup + request.duration);
        }
    }
    black_box(fleet);
    start.elapsed()
}
