//! Grouping a log's coordinates into places, by k-means.
//!
//! The ends of trips are counted in the squares of a grid, so that neither the order of the rows
//! nor their number matters. The group with the most spread is halved until there are enough, and
//! Lloyd's rounds then settle the borders. Centres lie on the grid, so none is a rider's own door.

use foldhash::HashMap;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::monitor::Monitor;
use crate::rolling::setting::Place;
use crate::trips::place::{KM_PER_DEGREE, Place as Point};

/// The grid's squares to a degree, which makes them at most 111 m wide.
const SQUARES: f64 = 1000.0;
const LLOYD_ROUNDS: usize = 12;
/// The bounds on the default number of places.
const USUAL_PLACES: [usize; 2] = [16, 128];
/// The radius is at least this,
const LEAST_RADIUS_KM: f64 = 2.0;
/// and this many times the distance within which nearly all ends have a centre.
const RADIUS_MARGIN: f64 = 1.5;
const NEARLY_ALL: f64 = 0.999;
/// Driving within a place counts as nothing, which misleads once an end is on average this share
/// of a vehicle's reach from its centre.
const COARSE_SHARE: f64 = 0.33;

/// How many trips start or end in each square.
pub(super) struct Census {
    /// Never empty.
    stands: Vec<Point>,
    squares: HashMap<[i32; 2], u64>,
}

/// Some ends, at km north and east on a flat map.
#[derive(Clone, Copy)]
struct Mass {
    at: [f64; 2],
    weight: f64,
}

impl Census {
    pub(super) fn new(stands: Vec<Point>) -> Self {
        Self { stands, squares: HashMap::default() }
    }

    /// Counts `point`, and returns it in millionths of a degree.
    pub(super) fn add(&mut self, point: Point) -> [i32; 2] {
        *self.squares.entry(square_of(point)).or_default() += 1;
        [point.0, point.1].map(|degrees| (degrees * 1e6).round() as i32)
    }

    /// At most `wanted` places for the trips, one more for each stand that is far from them all,
    /// and their radius.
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
        let map = Flat::around(busiest.map_or(self.stands[0], |&(square, _)| middle_of(square)));
        let mass =
            |&(square, count): &_| Mass { at: map.km(middle_of(square)), weight: count as f64 };
        let mut masses: Vec<Mass> = counts.iter().map(mass).collect();

        let usual = ((ends / 8).isqrt() as usize).clamp(USUAL_PLACES[0], USUAL_PLACES[1]);
        let mut centres = halve(&mut masses, wanted.unwrap_or(usual));
        for _ in 0..LLOYD_ROUNDS {
            centres = recentre(&centres, &masses);
        }
        let (mean_km, far_km) = distances(&centres, &masses);
        if mean_km > COARSE_SHARE * reach_km && reach_km > 0.0 {
            monitor.warning(&format!(
                "trips start and end {mean_km:.1} km from the centre of their place on average, \
                 and a vehicle drives only {reach_km:.1} km in the longest wait; give more --places"
            ));
        }

        let mut squares: Vec<_> = centres.iter().map(|&at| square_of(map.point(at))).collect();
        let near_km = (RADIUS_MARGIN * far_km).max(LEAST_RADIUS_KM);
        let mut stands: Vec<_> = self.stands.iter().map(|&stand| square_of(stand)).collect();
        stands.sort_unstable();
        stands.dedup();
        for stand in stands {
            // The margin covers the difference between the sphere and a device's flat map.
            let is_far =
                |&square: &_| middle_of(square).km_to(middle_of(stand)) * RADIUS_MARGIN > near_km;
            squares.extend(squares.iter().all(is_far).then_some(stand));
        }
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

/// The id says where it is, so a later plan's place has the same id only if it is the same place.
fn place_of(square: [i32; 2]) -> Place {
    let centre @ Point(lat, lon) = middle_of(square);
    let (north, east) = (if lat < 0.0 { 'S' } else { 'N' }, if lon < 0.0 { 'W' } else { 'E' });
    Place { id: format!("{:.3}{north}_{:.3}{east}", lat.abs(), lon.abs()), centre: Some(centre) }
}

/// A flat map that is true near its origin, even across the 180th meridian.
struct Flat {
    origin: Point,
    km_per_degree_east: f64,
}

impl Flat {
    fn around(origin: Point) -> Self {
        Self { origin, km_per_degree_east: KM_PER_DEGREE * origin.0.to_radians().cos().max(0.01) }
    }

    fn km(&self, Point(lat, lon): Point) -> [f64; 2] {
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

fn squared(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

/// Some masses, their centre, and their weighted squares about it along each axis.
struct Group<'m> {
    masses: &'m mut [Mass],
    centre: [f64; 2],
    spread: [f64; 2],
}

impl<'m> Group<'m> {
    fn of(masses: &'m mut [Mass]) -> Self {
        let sum = |of: &dyn Fn(&Mass) -> f64| masses.iter().map(|m| m.weight * of(m)).sum::<f64>();
        let centre = [0, 1].map(|axis| sum(&|m| m.at[axis]) / sum(&|_| 1.0));
        let spread = [0, 1].map(|axis| sum(&|m| (m.at[axis] - centre[axis]).powi(2)));
        Self { masses, centre, spread }
    }
}

/// The centres of at most `wanted` groups.
fn halve(masses: &mut [Mass], wanted: usize) -> Vec<[f64; 2]> {
    let mut groups = Vec::from_iter((!masses.is_empty()).then(|| Group::of(masses)));
    while groups.len() < wanted {
        let spread = |&at: &usize| groups[at].spread[0] + groups[at].spread[1];
        let divisible = (0..groups.len()).filter(|&at| groups[at].masses.len() > 1);
        let Some(widest) = divisible.max_by(|a, b| spread(a).total_cmp(&spread(b))) else { break };
        let Group { masses, centre, spread } = groups.swap_remove(widest);
        let axis = usize::from(spread[1] > spread[0]);
        masses.sort_by(|a, b| a.at[axis].total_cmp(&b.at[axis]));
        let below = masses.partition_point(|mass| mass.at[axis] < centre[axis]);
        let (low, high) = masses.split_at_mut(below.clamp(1, masses.len() - 1));
        groups.extend([low, high].map(Group::of));
    }
    groups.iter().map(|group| group.centre).collect()
}

/// Each mass, and the number of the centre that is nearest to it.
fn with_nearest(centres: &[[f64; 2]], masses: &[Mass]) -> impl Iterator<Item = (Mass, usize)> {
    let numbered = centres.iter().enumerate().map(|(number, &at)| GeomWithData::new(at, number));
    let tree = RTree::bulk_load(numbered.collect());
    masses.iter().filter_map(move |&mass| Some((mass, tree.nearest_neighbor(mass.at)?.data)))
}

/// Moves each centre to the middle of the masses nearest to it, and drops any that has none.
fn recentre(centres: &[[f64; 2]], masses: &[Mass]) -> Vec<[f64; 2]> {
    let mut sums = vec![Mass { at: [0.0; 2], weight: 0.0 }; centres.len()];
    for (Mass { at, weight }, nearest) in with_nearest(centres, masses) {
        let sum = &mut sums[nearest];
        sum.at = [0, 1].map(|axis| sum.at[axis] + weight * at[axis]);
        sum.weight += weight;
    }
    sums.iter().filter(|sum| sum.weight > 0.0).map(|sum| sum.at.map(|km| km / sum.weight)).collect()
}

/// The mean distance from an end to its centre, and the one that nearly all are within.
fn distances(centres: &[[f64; 2]], masses: &[Mass]) -> (f64, f64) {
    let mut distances: Vec<(f64, f64)> = with_nearest(centres, masses)
        .map(|(mass, nearest)| (squared(mass.at, centres[nearest]).sqrt(), mass.weight))
        .collect();
    distances.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = masses.iter().map(|mass| mass.weight).sum();
    let mean = distances.iter().map(|(km, weight)| km * weight / total).sum();
    let mut left = NEARLY_ALL * total;
    let far = distances.iter().find(|(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    (mean, far.map_or(0.0, |&(km, _)| km))
}
