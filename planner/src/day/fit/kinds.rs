//! Grouping pooled trips into a bounded number of kinds of request.

use std::collections::BTreeMap;

use super::pool::Pool;
use crate::day::terms::{Job, Terms};
use crate::trips::place::{KM_PER_DEGREE, Place};

/// A kind's distances are measured on about this many of its pools.
const MEASURED_POOLS: usize = 256;

/// Trips that the forecast takes as alike.
pub(super) struct Kind {
    pub(super) pool: Pool,
    /// What one of them is to each vehicle that can serve it, in the fleet's order.
    pub(super) jobs: Vec<Job>,
}

impl Kind {
    /// The mean place of scattered trips lies nearer to a stand among them than the trips do. So it
    /// only ranks the vehicles: the n-th nearest to it is as far as the trips' own n-th nearest, on
    /// average.
    fn of(members: &[&Pool], terms: &Terms) -> Self {
        let pool = Pool::of(members.iter().copied());
        let ranked = |place: Place| {
            let mut stands: Vec<(f64, usize)> =
                terms.stands.iter().map(|stand| stand.km_to(place)).zip(0..).collect();
            stands.sort_by(|a, b| a.0.total_cmp(&b.0));
            stands
        };
        let (mut trips, mut sums) = (0.0, vec![0.0; terms.stands.len()]);
        for member in members.iter().step_by(members.len().div_ceil(MEASURED_POOLS)) {
            trips += member.trips;
            for (sum, (km, _)) in sums.iter_mut().zip(ranked(member.place())) {
                *sum += member.trips * km;
            }
        }
        let job = |((_, resource), sum): ((f64, usize), f64)| {
            terms.job(resource, sum / trips, pool.value(), pool.seconds())
        };
        let mut jobs: Vec<Job> =
            ranked(pool.place()).into_iter().zip(sums).filter_map(job).collect();
        jobs.sort_by_key(|job| job.resource);
        Self { pool, jobs }
    }
}

/// Distance, value and duration on one scale: what a difference in each costs a decision.
type Features = [f64; 4];

fn km_from_origin(Place(lat, lon): Place, reference_lat: f64) -> [f64; 2] {
    [lat * KM_PER_DEGREE, lon * KM_PER_DEGREE * reference_lat.to_radians().cos()]
}

/// Splits the trips into at most `most` kinds, richest first.
///
/// Starting from one group, it makes the cut along one feature that removes the most squared
/// error, again and again. Unlike k-means this needs no seed and cannot get stuck.
pub(super) fn group(pools: &[Pool], terms: &Terms, most: usize) -> Vec<Kind> {
    let all = Pool::of(pools);
    let per_second =
        if terms.has_returns() { 0.5 * all.value() / (all.seconds() + 600.0) } else { 0.0 };
    let per_km = terms.cost_per_km
        + terms.max_km.map_or(0.0, |km| 0.5 * all.value() / km.max(0.1))
        + terms.speed_kmh.map_or(0.0, |speed| per_second * 2.0 * 3600.0 / speed);
    let features = |pool: &Pool| {
        let [north, east] = km_from_origin(pool.place(), all.place().0);
        [north * per_km, east * per_km, pool.value(), pool.seconds() * per_second]
    };
    let mut groups = vec![Group::new(pools.iter().map(|pool| (features(pool), pool)).collect())];
    while groups.len() < most {
        let best = (0..groups.len()).max_by(|&a, &b| groups[a].gain.total_cmp(&groups[b].gain));
        let Some(best) = best.filter(|&best| groups[best].gain > 0.0) else { break };
        let Group { mut members, cut, .. } = groups.swap_remove(best);
        let upper = members.split_off(cut);
        groups.extend([Group::new(members), Group::new(upper)]);
    }
    let kind = |group: &Group<'_>| {
        Kind::of(&group.members.iter().map(|&(_, pool)| pool).collect::<Vec<_>>(), terms)
    };
    let mut kinds: Vec<Kind> = groups.iter().map(kind).collect();
    kinds.sort_by(|a, b| b.pool.value().total_cmp(&a.pool.value()));
    kinds
}

/// Trips sorted along their best feature, with the best place to cut them and what that gains.
struct Group<'a> {
    members: Vec<(Features, &'a Pool)>,
    cut: usize,
    gain: f64,
}

impl<'a> Group<'a> {
    fn new(mut members: Vec<(Features, &'a Pool)>) -> Self {
        let trips: f64 = members.iter().map(|(_, pool)| pool.trips).sum();
        let mean: Features = std::array::from_fn(|axis| {
            members.iter().map(|(features, pool)| features[axis] * pool.trips).sum::<f64>() / trips
        });
        let mut best = Self { members: members.clone(), cut: 0, gain: 0.0 };
        for axis in 0..mean.len() {
            members.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (mut below, mut offset, mut improved) = (0.0, [0.0; 4], false);
            for (position, [(features, pool), (next, _)]) in members.array_windows().enumerate() {
                below += pool.trips;
                offset = std::array::from_fn(|a| offset[a] + (features[a] - mean[a]) * pool.trips);
                let gain =
                    offset.iter().map(|o| o * o).sum::<f64>() * trips / (below * (trips - below));
                if gain > best.gain && next[axis] > features[axis] {
                    (best.cut, best.gain, improved) = (position + 1, gain, true);
                }
            }
            if improved {
                best.members.clone_from(&members);
            }
        }
        best
    }
}

/// Keeps only the best `budget` trips, where there are far more than the fleet could ever serve.
///
/// The rest would never beat a price, but each would still need a step. Every district keeps the
/// same number at most, so a vehicle in a quiet one keeps all of its demand.
pub(super) fn keep_best(pools: Vec<Pool>, terms: &Terms, budget: f64) -> Vec<Pool> {
    let all = Pool::of(&pools);
    if all.trips <= budget {
        return pools;
    }
    let mut districts: BTreeMap<[i64; 2], Vec<Pool>> = BTreeMap::new();
    for pool in pools {
        let km = km_from_origin(pool.place(), all.place().0);
        let district =
            km.map(|km| terms.max_km.map_or(0, |reach| (km / reach.max(0.1)).floor() as i64));
        districts.entry(district).or_default().push(pool);
    }
    let rank = |pool: &Pool| {
        let jobs = terms.jobs(pool.place(), pool.value(), pool.seconds());
        jobs.map(|job| job.value / job.busy.map_or(1.0, |busy| busy + 60.0)).fold(0.0, f64::max)
    };
    let mut districts: Vec<_> =
        districts.into_values().map(|pools| (Pool::of(&pools).trips, pools)).collect();
    districts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut left, mut kept) = (budget, Vec::new());
    for (waiting, (trips, mut pools)) in (1..=districts.len()).rev().zip(districts) {
        let mut allowance = trips.min(left / waiting as f64);
        left -= allowance;
        pools.sort_by_cached_key(|pool| std::cmp::Reverse(rank(pool).to_bits()));
        for mut pool in pools {
            if allowance > 1e-6 {
                pool.thin((allowance / pool.trips).min(1.0));
                allowance -= pool.trips;
                kept.push(pool);
            }
        }
    }
    kept
}
