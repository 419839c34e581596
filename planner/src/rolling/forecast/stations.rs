//! What a setting's stations keep to, so that every idle vehicle has one to wait at.

use matchplan_runtime::rolling::PlaceId;

use super::Roster;
use crate::error::{Result, refuse};
use crate::rolling::setting::{Setting, Station};

pub(in crate::rolling) fn check_stations(setting: &Setting) -> Result<()> {
    let Setting { stations, places, travel, vehicles, .. } = setting;
    if stations.is_empty() {
        return Ok(());
    }
    let id = |place: PlaceId| &places[usize::from(place.0)].id;
    let mut is_station = vec![false; places.len()];
    for &Station { place, capacity } in stations {
        let others = || setting.place_ids().filter(|&other| other != place);
        let is_alone = others().next().is_none();
        if std::mem::replace(&mut is_station[usize::from(place.0)], true) {
            refuse!("the station {:?} is repeated", id(place));
        } else if capacity == Some(0) {
            refuse!("the station {:?} has no room; leave it out", id(place));
        } else if !is_alone && others().all(|from| travel.get(from, place).is_none()) {
            refuse!("no route leads to the station {:?}; add some to --travel", id(place));
        } else if !is_alone && others().all(|to| travel.get(place, to).is_none()) {
            refuse!("no route leads from the station {:?}; add some to --travel", id(place));
        }
    }

    let room: Option<usize> = stations.iter().map(|it| it.capacity.map(usize::from)).sum();
    let on_shift = Roster::of(vehicles).most();
    if let Some(room) = room.filter(|&room| room < on_shift) {
        refuse!(
            "the stations have room for {room} vehicles, and {on_shift} are on shift at once; \
             raise a capacity, or leave one empty for no limit"
        );
    }
    for vehicle in vehicles.iter().filter(|it| !is_station[usize::from(it.stand.0)]) {
        let (name, stand) = (&vehicle.id, id(vehicle.stand));
        if !setting.rules.moves {
            refuse!("the stand {stand:?} of {name:?} is no station, and it may not move to one");
        } else if stations.iter().all(|it| travel.get(vehicle.stand, it.place).is_none()) {
            refuse!("no route leads to any station from the stand {stand:?} of {name:?}");
        }
    }
    Ok(())
}
