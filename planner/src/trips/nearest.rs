//! From a point to the zone that it is nearest to.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::place::{Place, Spot};
use super::zones::Zones;

/// Finds the zone whose centre is nearest to a point.
pub(crate) struct NearestZone(RTree<GeomWithData<[f64; 3], u32>>);

/// On the unit sphere, where nearer in a straight line is also nearer along the surface.
fn in_space(Place(lat, lon): Place) -> [f64; 3] {
    let (lat, lon) = (lat.to_radians(), lon.to_radians());
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
}

impl NearestZone {
    pub(crate) fn new(zones: &Zones) -> Self {
        let numbered = zones.list().iter().zip(0..);
        let centres = numbered
            .filter_map(|(zone, number)| Some(GeomWithData::new(in_space(zone.place?), number)));
        Self(RTree::bulk_load(centres.collect()))
    }

    /// The number of the zone that a spot is, or is nearest to.
    pub(crate) fn to(&self, spot: Spot) -> Option<u32> {
        match spot {
            Spot::Site => None,
            Spot::Zone(number) => Some(number),
            Spot::Point(place) => self.0.nearest_neighbor(in_space(place)).map(|found| found.data),
        }
    }
}
