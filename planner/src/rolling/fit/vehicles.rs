//! From the rows of a fleet's file to vehicles, each of which does one job at a time.

use std::path::Path;

use foldhash::HashMap;
use matchplan_runtime::rolling::PlaceId;

use super::FitOptions;
use crate::error::Result;
use crate::monitor::{Monitor, Silent};
use crate::rolling::forecast::{DAY, NEEDS, VEHICLES, check_ids};
use crate::rolling::setting::{Shift, Vehicle};
use crate::trips::fleet;
use crate::trips::place::Spot;
use crate::trips::stations::Station;
use crate::trips::zones::Zones;

/// The fleet's rows. A stand may name a station, where it names no zone or its column says so.
pub(super) fn read(
    path: &Path,
    zones: Option<&Zones>,
    stations: &[Station],
    options: &FitOptions,
    monitor: &dyn Monitor,
) -> Result<Vec<fleet::Vehicle>> {
    if stations.is_empty()
        || (zones.is_none() && fleet::read(path, None, &options.tables, &Silent).is_ok())
    {
        return fleet::read(path, zones, &options.tables, monitor);
    }
    let mut named = zones.cloned().unwrap_or_default();
    let (zone_count, mut station_spots) = (named.list().len() as u32, HashMap::default());
    for station in stations {
        station_spots.insert(named.add(&station.id, None)?, station.spot);
    }
    let (mut fleet, mut doubtful) =
        (fleet::read(path, Some(&named), &options.tables, monitor)?, None);
    for row in &mut fleet {
        let Spot::Zone(number) = row.stand else { continue };
        match station_spots.get(&number) {
            Some(&spot) if row.names_a_station || number >= zone_count => row.stand = spot,
            Some(&spot) if spot != row.stand => doubtful = Some(&named.list()[number as usize].id),
            _ => {}
        }
    }
    if let Some(id) = doubtful {
        monitor.warning(&format!(
            "the fleet's stand {id:?} is taken for the zone, though a station has that id too; if \
             the stands are stations, call their column \"station\""
        ));
    }
    Ok(fleet)
}

/// The words for what the vehicles have, in order.
pub(super) fn equipment(fleet: &[fleet::Vehicle]) -> Result<Vec<String>> {
    let mut words: Vec<String> = fleet.iter().flat_map(|row| &row.has).cloned().collect();
    words.sort_unstable();
    words.dedup();
    NEEDS.check(words.len())?;
    Ok(words)
}

/// A capacity of n gives the vehicles `id#1` to `id#n`. Their stands are left to [`place_stands`].
pub(super) fn of(fleet: &[fleet::Vehicle], equipment: &[String]) -> Result<Vec<Vehicle>> {
    VEHICLES.check(fleet.iter().map(|row| row.capacity as usize).sum())?;
    let copies = fleet.iter().flat_map(|row| {
        let has = equipment.iter().zip(0..).filter(|(word, _)| row.has.contains(word));
        let has = has.fold(0, |mask, (_, bit)| mask | 1 << bit);
        (1..=row.capacity).map(move |copy| Vehicle {
            id: if row.capacity == 1 { row.id.clone() } else { format!("{}#{copy}", row.id) },
            stand: PlaceId::default(),
            has,
            shifts: row.shifts.iter().map(shift).collect(),
        })
    });
    let vehicles: Vec<Vehicle> = copies.collect();
    check_ids("vehicle", vehicles.iter().map(|vehicle| &*vehicle.id))?;
    Ok(vehicles)
}

fn shift(&fleet::Shift { days, hours: [start, end] }: &fleet::Shift) -> Shift {
    let [start, end] = if start % DAY == end % DAY { [start % DAY; 2] } else { [start, end] };
    Shift { start, end, days: days.0 }
}

/// `vehicles` are those [`of`] this `fleet`, each of whose rows has one of `stands`.
pub(super) fn place_stands(vehicles: &mut [Vehicle], fleet: &[fleet::Vehicle], stands: &[PlaceId]) {
    let mut vehicles = vehicles.iter_mut();
    for (row, &stand) in fleet.iter().zip(stands) {
        vehicles.by_ref().take(row.capacity as usize).for_each(|vehicle| vehicle.stand = stand);
    }
}
