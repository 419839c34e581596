//! From the rows of a fleet's file to vehicles, each of which does one job at a time.

use matchplan_runtime::rolling::PlaceId;

use crate::error::{Result, refuse};
use crate::rolling::forecast::{Locator, VEHICLES};
use crate::rolling::setting::{Shift, Vehicle};
use crate::trips::fleet;

/// A capacity of n gives the vehicles `id#1` to `id#n`. Their stands are left to [`place_stands`].
pub(super) fn of(fleet: &[fleet::Vehicle]) -> Result<Vec<Vehicle>> {
    VEHICLES.check(fleet.iter().map(|row| row.capacity as usize).sum())?;
    let copies = fleet.iter().flat_map(|row| {
        (1..=row.capacity).map(move |copy| Vehicle {
            id: if row.capacity == 1 { row.id.clone() } else { format!("{}#{copy}", row.id) },
            stand: PlaceId::default(),
            has: 0,
            shifts: Vec::from_iter(row.daily_shift().map(|[start, end]| Shift {
                start,
                end,
                days: Shift::EVERY_DAY,
            })),
        })
    });
    Ok(copies.collect())
}

/// `vehicles` are those [`of`] this `fleet`.
pub(super) fn place_stands(
    vehicles: &mut [Vehicle],
    fleet: &[fleet::Vehicle],
    locator: &Locator,
) -> Result<()> {
    let mut vehicles = vehicles.iter_mut();
    for row in fleet {
        let Some(stand) = locator.place(row.stand)? else {
            refuse!(
                "the stand of {:?} is far from all the zones; check that lat and lon are not \
                 swapped, or add a zone there",
                row.id
            );
        };
        vehicles.by_ref().take(row.capacity as usize).for_each(|vehicle| vehicle.stand = stand);
    }
    Ok(())
}
