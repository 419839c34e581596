//! Places on the Earth, and the ways in which a file can say where something is.

use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};

const EARTH_RADIUS_KM: f64 = 6371.0;
pub(crate) const KM_PER_DEGREE: f64 = EARTH_RADIUS_KM * std::f64::consts::PI / 180.0;
pub(super) const FOR_A_PLANE: &str = "for places in a plane, name each as a zone, and give the \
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

pub(crate) fn within_degrees(degrees: f64, most: f64) -> Result<f64> {
    match degrees.abs() {
        size if size <= most => Ok(degrees),
        ..=360.0 => refuse!("{degrees} is outside ±{most} degrees"),
        _ => refuse!("{degrees} is outside ±{most} degrees; {FOR_A_PLANE}"),
    }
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
