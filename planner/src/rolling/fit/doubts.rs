//! Warnings about a forecast that is sound, but probably not what was meant.

use std::collections::{BTreeMap, BTreeSet};

use matchplan_runtime::rolling::PlaceId;

use super::FitOptions;
use crate::monitor::Monitor;
use crate::rolling::forecast::{Forecast, Geography, Roster, Trip};
use crate::rolling::setting::{AfterJob, Setting};

/// Up to one trip in this many may lie outside the places by chance.
const STRAYS: u64 = 100;
/// A fleet may well work only some hours, but hardly so few that it misses more of the trips.
const MOST_OFF_SHIFT: f64 = 0.8;
/// A fleet dwarfs the demand if it has this many times the vehicles that its busiest hour keeps
/// at work, and at least [`LARGE_FLEET`].
const DWARFS: f64 = 10.0;
const LARGE_FLEET: usize = 50;
/// The seconds that a vehicle is taken to drive empty for each job, in that sum.
const EMPTY_SECONDS: f64 = 600.0;

/// Warns of options that change nothing.
pub(super) fn about_options(geography: Geography, options: &FitOptions, monitor: &dyn Monitor) {
    let about_driving = [
        ("--speed-kmh", options.speed_kmh.is_some()),
        ("--places", options.places.is_some()),
        ("--cost-per-km", options.cost_per_km > 0.0),
        ("--drive-spread", options.drive_spread.is_some()),
        ("--move-cost", options.move_cost.is_some()),
        ("--no-positions", !options.positions),
    ];
    for (flag, is_given) in about_driving {
        if is_given && geography == Geography::Site {
            monitor.warning(&format!(
                "{flag} changes nothing, since the fleet has no stands and so is at one site"
            ));
        }
    }
    if options.on_time.is_some() && options.never_decline {
        monitor.warning("--on-time keeps no vehicle from a job, since the plan never declines");
    }
}

/// `logged` counts the log's trips, with those out of the area.
pub(super) fn about_forecast(
    forecast: &Forecast,
    logged: u64,
    has_destinations: bool,
    monitor: &dyn Monitor,
) {
    let out_of_area = logged - forecast.trips() as u64;
    if out_of_area * STRAYS > logged {
        let lie = if forecast.setting.rules.ideal { "start or end" } else { "start" };
        monitor.warning(&format!(
            "{out_of_area} of {logged} trips {lie} far from every place, and are left out"
        ));
    }
    if forecast.days.len() < 2 {
        monitor.warning(
            "the log has one day, and a rolling plan needs trips on at least two; a few weeks are \
             better",
        );
    }
    if !has_destinations {
        about_no_destinations(&forecast.setting, monitor);
    }
    about_routes(forecast, monitor);
    about_roster(forecast, monitor);
    about_needs(forecast, monitor);
}

fn about_roster(forecast: &Forecast, monitor: &dyn Monitor) {
    let roster = Roster::of(&forecast.setting.vehicles);
    let (mut off_shift, mut most_at_work) = (0, 0.0);
    for day in &forecast.days {
        off_shift += day.trips.iter().filter(|it| roster.at(day.weekday(), it.second) == 0).count();
        for hour in day.trips.chunk_by(|a, b| a.second / 3600 == b.second / 3600) {
            let seconds: f64 = hour.iter().map(|it| f64::from(it.seconds) + EMPTY_SECONDS).sum();
            most_at_work = (seconds / 3600.0).ceil().max(most_at_work);
        }
    }
    let (trips, vehicles) = (forecast.trips(), roster.most());
    let advice = "check the fleet's shifts, and that they are by the clock of the log";
    if off_shift == trips {
        monitor.warning(&format!("no vehicle is ever on shift for a trip; {advice}"));
    } else if off_shift as f64 > MOST_OFF_SHIFT * trips as f64 {
        monitor
            .warning(&format!("no vehicle is on shift for {off_shift} of {trips} trips; {advice}"));
    } else if vehicles >= LARGE_FLEET && vehicles as f64 >= DWARFS * most_at_work {
        monitor.warning(&format!(
            "the fleet dwarfs the demand: {vehicles} vehicles are on shift, and the busiest hour \
             has work for about {most_at_work}; a plan will gain little, so check that the log is \
             whole"
        ));
    }
}

/// Warns of the sets of needs that no one vehicle meets.
fn about_needs(forecast: &Forecast, monitor: &dyn Monitor) {
    const MOST_WARNINGS: usize = 5;
    let Setting { needs, vehicles, .. } = &forecast.setting;
    let mut counts: BTreeMap<u16, usize> = BTreeMap::new();
    for trip in forecast.days.iter().flat_map(|day| &day.trips).filter(|trip| trip.needs != 0) {
        *counts.entry(trip.needs).or_default() += 1;
    }
    let kinds: BTreeSet<u16> = vehicles.iter().map(|vehicle| vehicle.has).collect();
    let is_unmet = |&(mask, _): &(u16, usize)| kinds.iter().all(|has| mask & !has != 0);
    for (mask, count) in counts.into_iter().filter(is_unmet).take(MOST_WARNINGS) {
        let words = needs.iter().zip(0..).filter(|(_, bit)| mask >> bit & 1 == 1);
        let words: Vec<&str> = words.map(|(word, _)| &**word).collect();
        monitor.warning(&format!(
            "no vehicle has {:?}, so the trips that need it are never served: {count} of them; \
             list it in the fleet's column \"has\"",
            words.join("|")
        ));
    }
}

/// Destinations decide where a fleet that stays will be, so their column was probably overlooked.
fn about_no_destinations(setting: &Setting, monitor: &dyn Monitor) {
    if setting.rules.after_job == AfterJob::Stay && setting.places.len() > 1 {
        monitor.warning(
            "no trip has a destination, so each job ends where it began; if a column holds it, \
             give --to-zone-column, or --to-lat-column and --to-lon-column",
        );
    }
}

/// Warns of missing routes that keep trips from being served, or vehicles from leaving.
fn about_routes(forecast: &Forecast, monitor: &dyn Monitor) {
    let setting = &forecast.setting;
    let count_by = |end: fn(&Trip) -> PlaceId| {
        let mut counts = vec![0_usize; setting.places.len()];
        let trips = forecast.days.iter().flat_map(|day| &day.trips);
        trips.for_each(|trip| counts[usize::from(end(trip).0)] += 1);
        counts
    };
    let (starts, ends) = (count_by(|trip| trip.from), count_by(|trip| trip.to));
    let warn = |counts: &[usize], is_amiss: &dyn Fn(PlaceId) -> bool, what: &str, so: &str| {
        let amiss = setting.place_ids().zip(counts).filter(|&(at, &n)| n > 0 && is_amiss(at));
        let amiss: Vec<(PlaceId, usize)> = amiss.map(|(at, &count)| (at, count)).collect();
        if let Some((worst, _)) = amiss.iter().max_by_key(|(_, count)| count) {
            let count: usize = amiss.iter().map(|&(_, count)| count).sum();
            let id = &setting.places[usize::from(worst.0)].id;
            monitor.warning(&format!("{count} of the {what}, such as {id:?}, so {so}"));
        }
    };
    let has_route = |from, to| setting.travel.get(from, to).is_some();
    let is_dead_end = |from| {
        setting.places.len() > 1 && !setting.place_ids().any(|to| to != from && has_route(from, to))
    };

    let mut standing = vec![0; setting.places.len()];
    setting.vehicles.iter().for_each(|vehicle| standing[usize::from(vehicle.stand.0)] += 1);
    let stands: Vec<PlaceId> =
        setting.place_ids().filter(|place| standing[usize::from(place.0)] > 0).collect();
    let stranded = "only a trip from there takes a vehicle away";
    warn(&standing, &is_dead_end, "vehicles stand in a zone with no route out", stranded);
    if setting.rules.after_job == AfterJob::Return {
        warn(
            &ends,
            &|from| !stands.iter().all(|&stand| has_route(from, stand)),
            "trips end in a zone with no route back to some stand",
            "that stand's vehicles never serve them",
        );
    } else {
        warn(&ends, &is_dead_end, "trips end in a zone with no route out", stranded);
    }

    let stations: Vec<PlaceId> = setting.stations.iter().map(|station| station.place).collect();
    if !stations.is_empty() && setting.rules.after_job == AfterJob::Stay {
        warn(
            &ends,
            &|from| !is_dead_end(from) && !stations.iter().any(|&to| has_route(from, to)),
            "trips end in a zone with no route to any station",
            "their vehicles wait there",
        );
    }

    let stay_at_stands = setting.rules.after_job == AfterJob::Return && !setting.has_moves();
    let waits_at: Vec<PlaceId> = if stay_at_stands {
        stands
    } else if !stations.is_empty() {
        stations
    } else {
        setting.place_ids().collect()
    };
    warn(
        &starts,
        &|origin| !waits_at.iter().any(|&from| is_in_time(setting, from, origin)),
        "trips start where no vehicle can be within --max-wait",
        if setting.stations.is_empty() {
            "they are never served"
        } else {
            "no station covers them"
        },
    );
}

fn is_in_time(setting: &Setting, from: PlaceId, origin: PlaceId) -> bool {
    let wait = u32::from(setting.rules.max_wait);
    setting.travel.get(from, origin).is_some_and(|drive| drive.seconds <= wait)
}
