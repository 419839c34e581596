//! The places, the vehicles, and the rules by which they work.

use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::records::Centre;
use serde::{Deserialize, Serialize};

use super::travel::Travel;
use crate::trips::place::{KM_PER_DEGREE, Place as Point};

/// Where a vehicle is when its job is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AfterJob {
    /// At the destination.
    Stay,
    /// At its stand, to which it has driven back.
    Return,
}

#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub(super) places: Vec<Place>,
    pub(super) travel: Travel,
    /// A resource of some capacity is here that many times, each under an id of its own.
    pub(super) vehicles: Vec<Vehicle>,
    pub(super) rules: Rules,
    /// Without one, times are by the log's own clock.
    pub(super) time_zone: Option<String>,
    /// Coordinates further than this from every centre lie in no place.
    pub(super) radius_km: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) id: String,
    pub(super) centre: Option<Point>,
}

#[derive(Clone, Debug)]
pub(super) struct Vehicle {
    pub(super) id: String,
    pub(super) stand: PlaceId,
    /// Its start and end, in seconds after midnight. They differ, and it may run past midnight.
    pub(super) shift: Option<[u32; 2]>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rules {
    pub(super) after_job: AfterJob,
    /// In seconds.
    pub(super) max_wait: u16,
    pub(super) cost_per_km: f64,
    pub(super) moves: bool,
    pub(super) never_decline: bool,
}

/// The places' centres as a plan holds them.
pub(super) struct Map {
    /// Empty if no place has coordinates.
    pub(super) centres: Vec<Centre>,
    pub(super) longitude_scale: u16,
    pub(super) radius: u32,
}

impl Setting {
    pub(super) fn place_ids(&self) -> impl Iterator<Item = PlaceId> + Clone + use<> {
        (0..self.places.len() as u16).map(PlaceId)
    }

    /// Whether an idle vehicle may be told to move, and has anywhere to go.
    pub(super) fn has_moves(&self) -> bool {
        self.rules.moves && self.places.len() > 1
    }
}

impl Map {
    pub(super) fn of(places: &[Place], radius_km: f64) -> Self {
        let latitudes: Vec<f64> = places.iter().filter_map(|place| Some(place.centre?.0)).collect();
        let middle = latitudes.iter().sum::<f64>() / latitudes.len().max(1) as f64;
        let centre = |place: &Place| {
            let [latitude, longitude] = place.centre.map_or([Centre::NOWHERE, 0], millionths);
            Centre { latitude: latitude.into(), longitude: longitude.into() }
        };
        Self {
            centres: places.iter().filter(|_| !latitudes.is_empty()).map(centre).collect(),
            longitude_scale: (middle.to_radians().cos() * f64::from(u16::MAX)) as u16,
            radius: (radius_km / KM_PER_DEGREE * 1e6) as u32,
        }
    }

    /// The place that a device finds for `point`.
    pub(super) fn place_at(&self, point: Point) -> Option<PlaceId> {
        use matchplan_shared::format::rolling::nearest_centre;
        nearest_centre(&self.centres, self.longitude_scale, self.radius, millionths(point))
            .map(PlaceId)
    }
}

fn millionths(Point(latitude, longitude): Point) -> [i32; 2] {
    [latitude, longitude].map(|degrees| (degrees * 1e6).round() as i32)
}
