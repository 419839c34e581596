//! Grouping a log's coordinates into places, by k-means.
//!
//! The ends of trips are counted in the squares of a grid, so that neither the order of the rows
//! nor their number matters. Centres lie on the grid, so none is a rider's own door.

use foldhash::HashMap;

use super::k_means::{self, Mass, squared};
use crate::monitor::Monitor;
use crate::rolling::setting::Place;
use crate::trips::place::{KM_PER_DEGREE, Place as Point};

/// The grid's squares to a degree, which makes them at most 111 m wide.
const SQUARES: f64 = 1000.0;
/// The bounds on the default number of places.
const USUAL_PLACES: [usize; 2] = [16, 128];
/// The radius is at least this,
const LEAST_RADIUS_KM: f64 = 2.0;
/// and this many times the distance within which nearly all ends have a centre.
const RADIUS_MARGIN: f64 = 1.5;
const NEARLY_ALL: f64 = 0.999;
/// Places are too coarse to say who is in time once an end is on average this share of a vehicle's
/// reach from its centre.
const COARSE_SHARE: f64 = 0.33;

/// How many trips start or end in each square.
#[derive(Default)]
pub(super) struct Census {
    squares: HashMap<[i32; 2], u64>,
}

impl Census {
    /// Counts `point`, and returns it in millionths of a degree.
    pub(super) fn add(&mut self, point: Point) -> [i32; 2] {
        *self.squares.entry(square_of(point)).or_default() += 1;
        [point.0, point.1].map(|degrees| (degrees * 1e6).round() as i32)
    }

    /// At most `wanted` places for the trips, and their radius.
    pub(super) fn into_places(
        self,
        wanted: Option<usize>,
        reach_km: f64,
        monitor: &dyn Monitor,
    ) -> (Vec<Place>, f64) {
        let mut counts: Vec<([i32; 2], u64)> = self.squares.into_iter().collect();
        counts.sort_unstable();
        let ends: u64 = counts.iter().map(|&(_, count)| count).sum();
        let busiest = counts.iter().max_by_key(|&&(_, count)| count);
        let map = Flat::around(middle_of(busiest.map_or([0, 0], |&(square, _)| square)));
        let mass =
            |&(square, count): &_| Mass { at: map.km(middle_of(square)), weight: count as f64 };
        let mut masses: Vec<Mass> = counts.iter().map(mass).collect();

        let usual = ((ends / 8).isqrt() as usize).clamp(USUAL_PLACES[0], USUAL_PLACES[1]);
        let centres = k_means::centres(&mut masses, wanted.unwrap_or(usual));
        let (mean_km, far_km) = k_means::distances(&centres, &masses, NEARLY_ALL);
        if mean_km > COARSE_SHARE * reach_km && reach_km > 0.0 {
            monitor.warning(&format!(
                "trips start and end {mean_km:.1} km from the centre of their place on average, \
                 and a vehicle drives only {reach_km:.1} km in the target wait; give more --places"
            ));
        }

        let mut squares: Vec<_> = centres.iter().map(|&at| square_of(map.point(at))).collect();
        let near_km = (RADIUS_MARGIN * far_km).max(LEAST_RADIUS_KM);
        squares.sort_unstable();
        squares.dedup();
        let places: Vec<Place> = squares.into_iter().map(place_of).collect();
        let radius_km = radius_between(&places).max(to_metres(near_km));
        (places, radius_km)
    }
}

/// How far from its centre a place is taken to reach, by how far apart most centres are.
pub(super) fn radius_between(places: &[Place]) -> f64 {
    let centres: Vec<Point> = places.iter().filter_map(|place| place.centre).collect();
    let Some(&first) = centres.first() else { return 0.0 };
    let map = Flat::around(first);
    let points: Vec<[f64; 2]> = centres.into_iter().map(|centre| map.km(centre)).collect();
    let gap = |&point: &[f64; 2]| {
        let gaps = points.iter().map(|&other| squared(point, other)).filter(|&gap| gap > 0.0);
        gaps.min_by(f64::total_cmp).map_or(0.0, f64::sqrt)
    };
    let mut gaps: Vec<f64> = points.iter().map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    to_metres((2.0 * gaps[gaps.len() * 9 / 10]).clamp(LEAST_RADIUS_KM, 20_000.0))
}

fn to_metres(km: f64) -> f64 {
    (km * 1000.0).ceil() / 1000.0
}

fn square_of(Point(lat, lon): Point) -> [i32; 2] {
    [lat, lon].map(|degrees| (degrees * SQUARES).round() as i32)
}

fn middle_of([lat, lon]: [i32; 2]) -> Point {
    Point(f64::from(lat) / SQUARES, f64::from(lon) / SQUARES)
}

fn place_of(square: [i32; 2]) -> Place {
    let centre = middle_of(square);
    Place { id: id_of(centre), name: None, centre: Some(centre) }
}

/// The id says where it is, so a later plan's place has the same id only if it is the same place.
pub(super) fn id_of(point @ Point(lat, lon): Point) -> String {
    let (north, east) = (if lat < 0.0 { 'S' } else { 'N' }, if lon < 0.0 { 'W' } else { 'E' });
    let digits = if middle_of(square_of(point)) == point { 3 } else { 5 };
    format!("{:.digits$}{north}_{:.digits$}{east}", lat.abs(), lon.abs())
}

/// A flat map that is true near its origin, even across the 180th meridian.
pub(super) struct Flat {
    origin: Point,
    km_per_degree_east: f64,
}

impl Flat {
    pub(super) fn around(origin: Point) -> Self {
        Self { origin, km_per_degree_east: KM_PER_DEGREE * origin.0.to_radians().cos().max(0.01) }
    }

    pub(super) fn km(&self, Point(lat, lon): Point) -> [f64; 2] {
        [(lat - self.origin.0) * KM_PER_DEGREE, wrap(lon - self.origin.1) * self.km_per_degree_east]
    }

    fn point(&self, [north, east]: [f64; 2]) -> Point {
        let Point(lat, lon) = self.origin;
        Point(lat + north / KM_PER_DEGREE, wrap(lon + east / self.km_per_degree_east))
    }
}

fn wrap(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}
