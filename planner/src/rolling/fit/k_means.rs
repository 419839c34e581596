//! Weighted k-means in a plane, with nothing left to chance.
//!
//! The group with the most spread is halved until there are enough, and Lloyd's rounds then settle
//! the borders.

use rstar::RTree;
use rstar::primitives::GeomWithData;

const LLOYD_ROUNDS: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Mass {
    pub(super) at: [f64; 2],
    pub(super) weight: f64,
}

/// The centres of at most `wanted` groups of `masses`.
pub(super) fn centres(masses: &mut [Mass], wanted: usize) -> Vec<[f64; 2]> {
    let halved = halve(masses, wanted);
    (0..LLOYD_ROUNDS).fold(halved, |centres, _| recentre(&centres, masses))
}

pub(super) fn squared(a: [f64; 2], b: [f64; 2]) -> f64 {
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
pub(super) fn with_nearest(
    centres: &[[f64; 2]],
    masses: &[Mass],
) -> impl Iterator<Item = (Mass, usize)> {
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

/// The mean distance from a mass to its centre, and the one that `share` of the weight is within.
pub(super) fn distances(centres: &[[f64; 2]], masses: &[Mass], share: f64) -> (f64, f64) {
    let mut distances: Vec<(f64, f64)> = with_nearest(centres, masses)
        .map(|(mass, nearest)| (squared(mass.at, centres[nearest]).sqrt(), mass.weight))
        .collect();
    distances.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = masses.iter().map(|mass| mass.weight).sum();
    let mean = distances.iter().map(|(km, weight)| km * weight / total).sum();
    let mut left = share * total;
    let far = distances.iter().find(|(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    (mean, far.map_or(0.0, |&(km, _)| km))
}
