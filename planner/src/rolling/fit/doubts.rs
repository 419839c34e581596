//! Warnings about a forecast that is sound, but probably not what was meant.

use matchplan_runtime::rolling::PlaceId;

use crate::monitor::Monitor;
use crate::rolling::forecast::{Forecast, Trip};
use crate::rolling::setting::{AfterJob, Setting};

/// Up to one trip in this many may lie outside the places by chance.
const STRAYS: u64 = 100;

pub(super) fn about_area(out_of_area: u64, trips: u64, monitor: &dyn Monitor) {
    if out_of_area * STRAYS > trips {
        monitor.warning(&format!(
            "{out_of_area} of {trips} trips start or end far from every place, and are left out"
        ));
    }
}

/// Destinations decide where a fleet that stays will be, so their column was probably overlooked.
pub(super) fn about_no_destinations(setting: &Setting, monitor: &dyn Monitor) {
    if setting.rules.after_job == AfterJob::Stay && setting.places.len() > 1 {
        monitor.warning(
            "no trip has a destination, so each job ends where it began; if a column holds it, \
             give --to-zone-column, or --to-lat-column and --to-lon-column",
        );
    }
}

/// Warns of missing routes that keep trips from being served, or vehicles from leaving.
pub(super) fn about_routes(forecast: &Forecast, monitor: &dyn Monitor) {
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

    let stay_at_stands = setting.rules.after_job == AfterJob::Return && !setting.has_moves();
    let waits_at: Vec<PlaceId> =
        if stay_at_stands { stands } else { setting.place_ids().collect() };
    warn(
        &starts,
        &|origin| !waits_at.iter().any(|&from| is_in_time(setting, from, origin)),
        "trips start where no vehicle can be within --max-wait",
        "they are never served",
    );
}

fn is_in_time(setting: &Setting, from: PlaceId, origin: PlaceId) -> bool {
    let wait = u32::from(setting.rules.max_wait);
    setting.travel.get(from, origin).is_some_and(|drive| drive.seconds <= wait)
}
