//! Places on the Earth, and the zones that stand for them.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, refuse};
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Table};
use crate::files::{id, read_file};
use crate::limits::Limit;

const EARTH_RADIUS_KM: f64 = 6371.0;
pub(crate) const KM_PER_DEGREE: f64 = EARTH_RADIUS_KM * std::f64::consts::PI / 180.0;
const ZONES: Limit = Limit::new(200_000, "zones");

/// Latitude and longitude, in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Place(pub(crate) f64, pub(crate) f64);

impl Place {
    /// The great-circle distance.
    pub(crate) fn km_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let across = self.0.to_radians().cos() * other.0.to_radians().cos();
        let chord = haversine(other.0 - self.0) + across * haversine(other.1 - self.1);
        2.0 * EARTH_RADIUS_KM * chord.sqrt().min(1.0).asin()
    }

    pub(super) fn read(table: &mut Table<'_>, [lat, lon]: &[Column; 2]) -> Result<Self> {
        let within = |most: f64| {
            move |numbers: &mut Numbers, text: &str| match numbers.degrees(text)? {
                degrees if degrees.abs() <= most => Ok(degrees),
                degrees => refuse!("{degrees} is outside ±{most} degrees"),
            }
        };
        Ok(Self(table.cell(lat, within(90.0))?, table.cell(lon, within(180.0))?))
    }

    /// The coordinates' columns in a fleet or a table of zones.
    pub(super) fn columns(header: &Header) -> Result<[Column; 2]> {
        Ok([header.required(&LAT_NAMES)?, header.required(&LON_NAMES)?])
    }
}

const LAT_NAMES: [&str; 3] = ["lat", "latitude", "centroid_lat"];
const LON_NAMES: [&str; 5] = ["lon", "longitude", "lng", "long", "centroid_lon"];

/// The place of each zone, by the likeness of its id.
pub(crate) type Zones = BTreeMap<String, Place>;

pub(crate) fn read_zones(path: &Path) -> Result<Zones> {
    parse_zones(&read_file(path)?).map_err(|error| error.in_file(path.display()))
}

fn parse_zones(bytes: &[u8]) -> Result<Zones> {
    let ids = [
        "id",
        "location_id",
        "zone_id",
        "community_area",
        "area_number",
        "station_id",
        "area",
        "zone",
        "name",
    ];
    let (mut table, (zone, coordinates)) =
        Table::open(bytes, |header| Ok((header.required(&ids)?, Place::columns(header)?)))?;
    let mut zones = Zones::new();
    while table.advance()? {
        // Published tables list zones such as "unknown" that lie nowhere.
        if coordinates.iter().all(|column| table.is_missing(column)) {
            continue;
        }
        let place = Place::read(&mut table, &coordinates)?;
        let id = table.id(&zone)?;
        if zones.insert(id::likeness(&id), place).is_some_and(|earlier| earlier != place) {
            let cause = format!("the zone {id:?} is repeated with another place");
            return Err(table.at_cell(&zone, Error::input(cause)));
        }
        ZONES.check(zones.len()).map_err(|error| table.at_line(error))?;
    }
    if zones.is_empty() {
        refuse!("there are no zones below the header");
    }
    Ok(zones)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_match_the_geometry_of_a_sphere() {
        assert!((Place(0.0, 0.0).km_to(Place(90.0, 45.0)) - 90.0 * KM_PER_DEGREE).abs() < 1e-6);
        assert!((Place(0.0, 179.5).km_to(Place(0.0, -179.5)) - 111.195).abs() < 1e-3);
    }
}
