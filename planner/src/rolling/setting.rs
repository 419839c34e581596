//! The places, the vehicles, and the rules by which they work.

use matchplan_runtime::Clock;
use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::nearest_centre;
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

/// What is known of a request when it arrives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Told {
    /// Its origin, destination and value.
    #[default]
    Trip,
    /// Its origin alone, as on a telephone.
    Origin,
}

#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub(super) places: Vec<Place>,
    pub(super) travel: Travel,
    /// A resource of some capacity is here that many times, each under an id of its own.
    pub(super) vehicles: Vec<Vehicle>,
    pub(super) rules: Rules,
    /// Where idle vehicles wait, with at most one at a place. With none, they wait anywhere.
    pub(super) stations: Vec<Station>,
    /// At most 16.
    pub(super) priorities: Vec<Priority>,
    /// At most 16 words. Bit i of what a vehicle has or a trip needs stands for word i.
    pub(super) needs: Vec<String>,
    /// Without one, times are by the log's own clock.
    pub(super) time_zone: Option<String>,
    /// Coordinates further than this from every centre lie in no place.
    pub(super) radius_km: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) id: String,
    /// What people call it, if that is not its id.
    pub(super) name: Option<String>,
    pub(super) centre: Option<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    pub(super) place: PlaceId,
    /// The most vehicles that wait there at once.
    pub(super) capacity: Option<u16>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Priority {
    pub(super) id: String,
    /// In seconds, and at most the longest wait.
    pub(super) target_wait: u16,
    /// The value of a request that has none of its own.
    pub(super) worth: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Vehicle {
    pub(super) id: String,
    pub(super) stand: PlaceId,
    /// The needs that it meets, as a mask over [`Setting::needs`].
    pub(super) has: u16,
    /// With none, it works around the clock.
    pub(super) shifts: Vec<Shift>,
}

/// Hours of work, which may run past midnight. If they end when they start, they last a whole day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Shift {
    /// In seconds after midnight, up to and including 24:00.
    pub(super) start: u32,
    pub(super) end: u32,
    /// The days on which it starts, with bit 0 for Monday.
    pub(super) days: u8,
}

impl Shift {
    pub(super) const EVERY_DAY: u8 = 0x7f;

    /// In seconds, from 1 to a whole day.
    pub(super) fn length(self) -> u32 {
        (self.end + 2 * Clock::DAY - self.start - 1) % Clock::DAY + 1
    }

    /// `weekday` is 0 for Monday, and `second` is after its midnight.
    pub(super) fn covers(self, weekday: usize, second: u32) -> bool {
        let start = self.start % Clock::DAY;
        let began_on = if second >= start { weekday } else { (weekday + 6) % 7 };
        self.days >> began_on & 1 == 1 && (second + Clock::DAY - start) % Clock::DAY < self.length()
    }
}

impl Vehicle {
    /// `weekday` is 0 for Monday, and `second` is after its midnight.
    pub(super) fn is_on_shift(&self, weekday: usize, second: u32) -> bool {
        self.shifts.is_empty() || self.shifts.iter().any(|shift| shift.covers(weekday, second))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub(super) after_job: AfterJob,
    /// In seconds.
    pub(super) max_wait: u16,
    /// A job's value counts if its vehicle is there within this many seconds. At most `max_wait`.
    pub(super) target_wait: u16,
    pub(super) cost_per_km: f64,
    pub(super) moves: bool,
    /// What a move must gain beyond its km, in the unit of value. `None` leaves it to the planner.
    pub(super) move_cost: Option<f64>,
    pub(super) never_decline: bool,
    /// Always send the nearest free vehicle.
    pub(super) send_nearest: bool,
    /// Drives are exact, durations are known, and no news comes.
    pub(super) ideal: bool,
    pub(super) told: Told,
    /// The least chance of being in time with which a vehicle is booked. `None` leaves it to the
    /// planner.
    pub(super) on_time: Option<f64>,
    /// Whether vehicles on a move report where they are. In the ideal world they do not.
    pub(super) positions: bool,
}

impl Rules {
    /// No vehicle is booked with a smaller chance: of being in time if `on_time` is given, and
    /// otherwise of finding the rider still there.
    pub(super) fn least_chance(&self) -> f64 {
        /// A busy fleet then stands up fewer than one rider in ten.
        const USUAL: f64 = 0.62;
        if self.never_decline || self.send_nearest { 0.0 } else { self.on_time.unwrap_or(USUAL) }
    }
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

    /// Whether some vehicles have what others lack.
    pub(super) fn is_mixed(&self) -> bool {
        self.vehicles.windows(2).any(|pair| pair[0].has != pair[1].has)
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
        nearest_centre(&self.centres, self.longitude_scale, self.radius, millionths(point))
            .map(PlaceId)
    }
}

fn millionths(Point(latitude, longitude): Point) -> [i32; 2] {
    [latitude, longitude].map(|degrees| (degrees * 1e6).round() as i32)
}
