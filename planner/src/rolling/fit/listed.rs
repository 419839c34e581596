//! The zones that files list, and the travel between them. A table for a whole country is cut to
//! the zones in use.

use std::path::Path;

use super::travel_table::TravelTable;
use super::{FitOptions, services, vehicles};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Silent};
use crate::rolling::forecast::{PLACES, check_ids};
use crate::rolling::travel::Travel;
use crate::trips::nearest::NearestZone;
use crate::trips::place::Spot;
use crate::trips::zones::Zones;
use crate::trips::{self, Reading, TripLog};

/// The zones of both files, and the travel between them if a table gives it. If they are too many
/// for a plan, `log` is read, and is replaced by one that can be read again.
pub(super) fn read(
    log: &mut TripLog,
    fleet: &Path,
    options: &FitOptions,
    monitor: &dyn Monitor,
) -> Result<(Option<Zones>, Option<Travel>)> {
    let Some(last_path) = options.travel.as_ref().or(options.zones.as_ref()) else {
        return Ok((None, None));
    };
    let in_file = |error: Error| error.in_file(last_path.display());
    let zones = options.zones.as_ref().map(|path| Zones::read(path, &options.tables, monitor));
    let mut zones = zones.transpose()?.unwrap_or_default();
    let needs_km = options.cost_per_km > 0.0;
    let read =
        |path: &Path| TravelTable::read(path, &mut zones, needs_km, &options.tables, monitor);
    let table = options.travel.as_deref().map(read).transpose().map_err(in_file)?;

    let mut is_kept = vec![true; zones.list().len()];
    if is_kept.len() > PLACES.most {
        *log = log.kept_open()?;
        is_kept = in_use(&zones, log, fleet, options)?;
        zones = zones.only(&is_kept);
        let (all, kept) = (is_kept.len(), zones.list().len());
        PLACES.check(kept).map_err(|error| {
            in_file(error.and(format_args!(
                "{kept} zones are in use, so choose a part of the log with --keep, or use larger zones"
            )))
        })?;
        monitor.warning(&format!(
            "a plan holds at most {} places, so of the {all} zones only the {kept} that the log, \
             the fleet and the stations use are kept",
            PLACES.most
        ));
    }
    check_ids("zone", zones.list().iter().map(|zone| &*zone.id)).map_err(in_file)?;
    Ok((Some(zones), table.map(|table| table.between(&is_kept))))
}

/// For each zone, whether a trip, a stand or a station is in it. Warnings wait for the fit itself.
fn in_use(zones: &Zones, log: &TripLog, fleet: &Path, options: &FitOptions) -> Result<Vec<bool>> {
    let stations = services::read_stations(Some(zones), options, &Silent)?;
    let fleet = vehicles::read(fleet, Some(zones), &stations, options, &Silent)?;
    let stands: Vec<Spot> = fleet.iter().map(|vehicle| vehicle.stand).collect();
    let (nearest, mut is_used) = (NearestZone::new(zones), vec![false; zones.list().len()]);
    let mut mark =
        |spot| nearest.to(spot).into_iter().for_each(|zone| is_used[zone as usize] = true);
    stands.iter().copied().chain(stations.iter().map(|station| station.spot)).for_each(&mut mark);
    let reading = Reading {
        dates: [options.from, options.to],
        zones: Some(zones),
        stands: &stands,
        durations: true,
        destinations: true,
        values_are_optional: true,
        ..Reading::new(&options.log)
    };
    trips::read(log, &reading, &Silent, |trip| {
        trip.destination.into_iter().chain([trip.origin]).for_each(&mut mark);
        Ok(())
    })?;
    Ok(is_used)
}
