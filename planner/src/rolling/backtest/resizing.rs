//! A fleet of another size, which is otherwise like the real one.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::PlaceId;

use crate::rolling::forecast::Roster;
use crate::rolling::setting::{Setting, Station, Vehicle};

/// `setting` with `size` vehicles. Each size holds all the vehicles of the size below.
pub(super) fn resized(setting: &Setting, size: u16) -> Setting {
    let mut vehicles: Vec<Vehicle> = Vec::new();
    for (number, mut vehicle) in picks(&setting.vehicles, size).into_iter().enumerate() {
        vehicle.id = number.to_string();
        if number >= setting.vehicles.len() {
            vehicle.stand = stand_with_room(setting, &vehicles, &vehicle);
        }
        vehicles.push(vehicle);
    }
    Setting { vehicles, ..setting.clone() }
}

/// The largest size, up to `most`, for which the stations have room.
pub(super) fn largest_size(setting: &Setting, most: u16) -> u16 {
    let room: Option<usize> = setting.stations.iter().map(|it| it.capacity.map(usize::from)).sum();
    let Some(room) = room.filter(|_| !setting.stations.is_empty()) else { return most };
    let sizes: Vec<u16> = (1..=most).collect();
    sizes.partition_point(|&size| Roster::of(&picks(&setting.vehicles, size)).most() <= room) as u16
}

/// `size` vehicles: the whole fleet as often as it fits, and then a fair part of it.
fn picks(fleet: &[Vehicle], size: u16) -> Vec<Vehicle> {
    let order = fair_order(fleet).into_iter().cycle().take(size.into()).enumerate();
    let mut picks: Vec<(usize, usize)> =
        order.map(|(turn, vehicle)| (turn / fleet.len(), vehicle)).collect();
    // The fleet's own order settles ties between vehicles.
    picks.sort_unstable();
    picks.into_iter().map(|(_, vehicle)| fleet[vehicle].clone()).collect()
}

/// The vehicles' numbers, so that any first few have the fleet's mix of equipment, and are spread
/// over its shifts and stands.
fn fair_order(fleet: &[Vehicle]) -> Vec<usize> {
    let mut by_equipment: BTreeMap<u16, Vec<usize>> = BTreeMap::new();
    for (number, vehicle) in fleet.iter().enumerate() {
        by_equipment.entry(vehicle.has).or_default().push(number);
    }
    let mut order: Vec<(f64, usize)> = Vec::new();
    for mut alike in by_equipment.into_values() {
        alike.sort_by_key(|&vehicle| (&fleet[vehicle].shifts, fleet[vehicle].stand));
        // Stepping by the golden ratio spreads any number of picks evenly over a sorted list.
        let mut spread: Vec<(u32, usize)> =
            (0u32..).zip(alike).map(|(rank, it)| (rank.wrapping_mul(0x9E37_79B9), it)).collect();
        spread.sort_unstable();
        let count = spread.len() as f64;
        let shares = (0u32..).map(|turn| (f64::from(turn) + 0.5) / count);
        order.extend(shares.zip(spread.into_iter().map(|(_, vehicle)| vehicle)));
    }
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    order.into_iter().map(|(_, vehicle)| vehicle).collect()
}

/// The stand of `new`, or else the nearest station with room, if its own is a station that `others`
/// fill.
fn stand_with_room(setting: &Setting, others: &[Vehicle], new: &Vehicle) -> PlaceId {
    let has_room = |station: &&Station| {
        let Some(capacity) = station.capacity.map(usize::from) else { return true };
        let there = others.iter().filter(|other| other.stand == station.place).chain([new]);
        let there: Vec<Vehicle> = there.cloned().collect();
        there.len() <= capacity || Roster::of(&there).most() <= capacity
    };
    if setting.stations.iter().find(|it| it.place == new.stand).is_none_or(|own| has_room(&own)) {
        return new.stand;
    }
    let seconds = |station: &&Station| {
        setting.travel.get(new.stand, station.place).map_or(u32::MAX, |drive| drive.seconds)
    };
    let mut stations: Vec<&Station> = setting.stations.iter().collect();
    stations.sort_by_key(seconds);
    stations.into_iter().find(has_room).map_or(new.stand, |station| station.place)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_size_keeps_the_share_of_rare_vehicles() {
        let vehicle = |number: u16| Vehicle {
            id: number.to_string(),
            stand: PlaceId(number % 7),
            has: u16::from(number % 5 == 3),
            shifts: Vec::new(),
        };
        let fleet: Vec<Vehicle> = (0..20).map(vehicle).collect();
        for size in 1..=60 {
            let rare = picks(&fleet, size).iter().filter(|it| it.has == 1).count();
            assert_eq!(rare, (f64::from(size) / 5.0).round() as usize, "{size}");
        }
    }
}
