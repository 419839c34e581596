//! How large each place is, and which places lie together.

use super::samples::Sample;
use super::statistics::median;
use crate::rolling::fit::groups::Flat;
use crate::rolling::fit::k_means::{self, Mass, squared};
use crate::rolling::forecast::Extents;
use crate::trips::place::Place as Point;

/// The numbers of districts at each level. What slows the drives between two districts, such as a
/// river, is then known for pairs of their places that were never driven.
const DISTRICTS: [usize; 3] = [4, 16, 64];
/// The points of a square lie this share of its side from its centre, as a root mean square.
const SIZE_PER_GAP: f64 = 0.4;
const NEIGHBOURS: usize = 3;
/// A place far from all others, such as an airport, is at most this many times the usual size.
const LARGEST_SIZE: f64 = 2.0;
/// The size of a place that has no neighbour to go by.
const LONE_KM: f64 = 0.8;
/// The size that its neighbours suggest weighs as much as this many ends of trips.
const PRIOR_ENDS: f64 = 3.0;
/// A log that blurs its coordinates to the centres shows no size, so a place keeps this much.
const BLURRED_KM: f64 = 0.15;

/// The first `areas` of the places are areas. The rest are stands and stations, which are points
/// unless trips begin or end around them.
pub(super) fn of(centres: &[Point], areas: usize, samples: &[Sample]) -> Extents {
    let map = Flat::around(centres[0]);
    let points: Vec<[f64; 2]> = centres.iter().map(|&centre| map.km(centre)).collect();
    let mut by_gaps = sizes_by_gaps(&points[..areas]);
    by_gaps.resize(points.len(), 0.0);

    // For each place, the squared distances of ends from its centre, and their number.
    let mut sums: Vec<[f64; 2]> =
        by_gaps.iter().map(|size| [PRIOR_ENDS * size.powi(2), PRIOR_ENDS]).collect();
    for sample in samples {
        for (place, point) in sample.ends.into_iter().zip(sample.points.into_iter().flatten()) {
            sums[place][0] += squared(map.km(point), points[place]);
            sums[place][1] += 1.0;
        }
    }
    let metres = |([squares, ends], by_gaps): ([f64; 2], f64)| {
        (1000.0 * (squares / ends).sqrt().max(by_gaps.min(BLURRED_KM))).round() as u32
    };
    Extents {
        metres: sums.into_iter().zip(by_gaps).map(metres).collect(),
        districts: DISTRICTS.iter().map(|&wanted| districts(&points, wanted)).collect(),
    }
}

fn sizes_by_gaps(points: &[[f64; 2]]) -> Vec<f64> {
    let size = |&point: &[f64; 2]| {
        let gaps = points.iter().map(|&other| squared(point, other)).filter(|&gap| gap > 0.0);
        let mut gaps: Vec<f64> = gaps.collect();
        if gaps.len() > NEIGHBOURS {
            gaps.select_nth_unstable_by(NEIGHBOURS, f64::total_cmp);
            gaps.truncate(NEIGHBOURS);
        }
        match gaps.len() {
            0 => LONE_KM,
            count => SIZE_PER_GAP * gaps.iter().map(|gap| gap.sqrt()).sum::<f64>() / count as f64,
        }
    };
    let sizes: Vec<f64> = points.iter().map(size).collect();
    let largest = LARGEST_SIZE * median(sizes.iter().copied()).unwrap_or(LONE_KM);
    sizes.into_iter().map(|size| size.min(largest)).collect()
}

fn districts(points: &[[f64; 2]], wanted: usize) -> Vec<u8> {
    let masses: Vec<Mass> = points.iter().map(|&at| Mass { at, weight: 1.0 }).collect();
    let centres = k_means::centres(&mut masses.clone(), wanted);
    k_means::with_nearest(&centres, &masses).map(|(_, nearest)| nearest as u8).collect()
}
