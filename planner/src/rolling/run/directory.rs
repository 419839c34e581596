//! The ids of a rolling plan's vehicles and places.

use matchplan_runtime::rolling::{PlaceId, Plan, VehicleId};

use crate::directory::Directory;
use crate::error::Result;

pub(super) struct Directories {
    pub(super) vehicles: Directory,
    pub(super) places: Directory,
}

impl Directories {
    pub(super) fn of(plan: &Plan<'_>) -> Result<Self> {
        let (body, names) = (plan.body(), plan.names()?);
        let (vehicles, places) = names.map(|names| (names.vehicles, names.places)).unzip();
        let vehicle_keys = body.vehicles.iter().map(|vehicle| vehicle.key.get());
        let place_keys = body.places.iter().map(|place| place.key.get());
        Ok(Self {
            vehicles: Directory::with_keys("vehicle", vehicle_keys, vehicles),
            places: Directory::with_keys("place", place_keys, places),
        })
    }

    pub(super) fn place(&self, id: &str) -> Result<PlaceId> {
        Ok(PlaceId(self.places.number(id)? as u16))
    }

    /// The vehicle `id`, or else all the copies of the resource `id`: `id#1`, `id#2` and so on.
    pub(super) fn vehicles(&self, id: &str) -> Result<Vec<VehicleId>> {
        let vehicles = &self.vehicles;
        let mut numbers: Vec<u32> = match vehicles.find_id(id) {
            Some(number) => vec![number],
            None => (1..).map_while(|copy| vehicles.find_id(&format!("{id}#{copy}"))).collect(),
        };
        if numbers.is_empty() {
            numbers.push(vehicles.number(id)?);
        }
        Ok(numbers.into_iter().map(|number| VehicleId(number as u16)).collect())
    }
}
