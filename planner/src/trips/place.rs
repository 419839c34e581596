//! Places on the Earth, and the ways in which a file can say where something is.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, refuse};
use crate::files::number::Numbers;
use crate::files::table::{Column, Header, Table};

const EARTH_RADIUS_KM: f64 = 6371.0;
pub(crate) const KM_PER_DEGREE: f64 = EARTH_RADIUS_KM * std::f64::consts::PI / 180.0;
const FOR_A_PLANE: &str = "for places in a plane, name each as a zone, and give the \
    zones' degrees with --zones or the times between them with --travel";

/// Where a vehicle stands, or a trip starts or ends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Spot {
    /// The one site of a fleet that has no places.
    Site,
    /// A zone, by its number among the [`Zones`](super::zones::Zones).
    Zone(u32),
    Point(Place),
}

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
}

/// The columns that give a point, in a table beside the log.
pub(super) struct PointColumns([Column; 2]);

impl PointColumns {
    /// Whether the table has any sign of coordinates.
    pub(super) fn are_in(header: &Header) -> bool {
        header.has_any(&[&LAT_NAMES[..], &LON_NAMES, &["x", "easting"]].concat())
    }

    pub(super) fn find(header: &Header) -> Result<Self> {
        if header.optional(&LAT_NAMES)?.is_none()
            && header.optional(&["x", "easting"])?.is_some()
            && header.optional(&["y", "northing"])?.is_some()
        {
            return Err(Error::unsupported(format_args!(
                "the places are x and y in a plane, not degrees (if they are degrees, call them \
                 lon and lat); {FOR_A_PLANE}"
            )));
        }
        Ok(Self([header.required(&LAT_NAMES)?, header.required(&LON_NAMES)?]))
    }

    pub(super) fn all(&self) -> &[Column] {
        &self.0
    }

    pub(super) fn read(&self, table: &mut Table<'_>) -> Result<Place> {
        let within = |most| {
            move |numbers: &mut Numbers, text: &str| within_degrees(numbers.degrees(text)?, most)
        };
        Ok(Place(table.cell(&self.0[0], within(90.0))?, table.cell(&self.0[1], within(180.0))?))
    }
}

pub(super) fn within_degrees(degrees: f64, most: f64) -> Result<f64> {
    match degrees.abs() {
        size if size <= most => Ok(degrees),
        ..=360.0 => refuse!("{degrees} is outside ±{most} degrees"),
        _ => refuse!("{degrees} is outside ±{most} degrees; {FOR_A_PLANE}"),
    }
}

pub(super) const LAT_NAMES: [&str; 3] = ["lat", "latitude", "centroid_lat"];
pub(super) const LON_NAMES: [&str; 5] = ["lon", "longitude", "lng", "long", "centroid_lon"];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_match_the_geometry_of_a_sphere() {
        assert!((Place(0.0, 0.0).km_to(Place(90.0, 45.0)) - 90.0 * KM_PER_DEGREE).abs() < 1e-6);
        assert!((Place(0.0, 179.5).km_to(Place(0.0, -179.5)) - 111.195).abs() < 1e-3);
    }
}
