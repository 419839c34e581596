//! Learning one amount, seconds or km, for every pair of places. `forecast/model.rs` has the formula.
//!
//! Each driven pair is reduced to its median. The terms that pairs share are then fitted to those in
//! turn (backfitting), each shrunk towards nothing, and with Huber's weights against outliers. What
//! is left of a pair, and of its reverse, is its own term. How far each kind of term is shrunk
//! follows from the log too (empirical Bayes): a town with a river needs larger ones than a grid.

use super::shrinkage::{Shrinkage, trip_variance};
use super::statistics::{DEVIATIONS_PER_MAD, median};
use crate::rolling::forecast::{Extents, Log, Surface, curve_at, district_pair};

const ROUNDS: usize = 12;
const KNOTS: f64 = 12.0;
/// A knot of the curve rests on at least this many trips' weight.
const LEAST_KNOT_WEIGHT: f64 = 10.0;
/// Knots lie at least this far apart, in the logarithm of the line.
const LEAST_KNOT_GAP: f64 = 0.1;
/// The curve goes on for this far before the shortest pairs and after the longest.
const CURVE_TAIL: f64 = 8.0;
/// A pair counts for less once it is off by this many standard deviations.
const HUBER: f64 = 1.5;
/// The trips in the other direction count for at most this share of what moves a term half way.
const REVERSE: f64 = 0.7;
/// A pair's own term is left out if it is smaller, which keeps the file short.
const LEAST_PAIR_TERM: f64 = 0.01;

/// The curve's slopes before and after the lines that were driven.
pub(super) type Slopes = [f64; 2];
/// Part of a drive's time is spent whatever its length, and long drives use faster roads.
pub(super) const SECONDS: Slopes = [0.6, 0.8];
pub(super) const KM: Slopes = [1.0, 1.0];

/// The logarithms of one trip's amount, and of the line between its places.
pub(super) struct Observation {
    pub(super) ends: [usize; 2],
    pub(super) x: f64,
    pub(super) y: f64,
}

/// The trips from one place to another.
#[derive(Clone, Copy)]
struct Pair {
    ends: [usize; 2],
    x: f64,
    trips: f64,
    /// Their median, less the terms so far.
    residual: f64,
    /// From 1 down, for an outlier.
    trust: f64,
}

impl Pair {
    /// The median of three trips is already safe from one wild row.
    fn trusted_trips(&self) -> f64 {
        if self.trips < 3.0 { self.trips * self.trust } else { self.trips }
    }

    /// However many trips it has, one pair tells only so much about others.
    fn weight(&self, own: Shrinkage) -> f64 {
        self.trips / (1.0 + self.trips / own.trips)
    }
}

/// `observations` are in order of their ends, and there is at least one.
pub(super) fn learn(observations: &[Observation], extents: &Extents, slopes: Slopes) -> Surface {
    let pair = |trips: &[Observation]| Pair {
        ends: trips[0].ends,
        x: trips[0].x,
        trips: trips.len() as f64,
        residual: median(trips.iter().map(|trip| trip.y)).unwrap_or(0.0),
        trust: 1.0,
    };
    let mut pairs: Vec<Pair> = observations.chunk_by(|a, b| a.ends == b.ends).map(pair).collect();
    pairs.sort_by(|a, b| a.x.total_cmp(&b.x));

    let places = extents.metres.len();
    let district_terms = |of: &Vec<u8>| {
        let last = of.iter().copied().max().unwrap_or(0);
        vec![Log::default(); district_pair(last, last) + 1]
    };
    let mut surface = Surface {
        curve: vec![[Log::default(); 2]],
        within: Log::default(),
        leaving: vec![Log::default(); places],
        arriving: vec![Log::default(); places],
        districts: extents.districts.iter().map(district_terms).collect(),
        pairs: Vec::new(),
    };
    let variance = trip_variance(observations);
    let [mut within, mut own] = [3.0, 8.0].map(|trips| Shrinkage::new(trips, variance));
    let [mut leaving, mut arriving] = [Shrinkage::new(15.0, variance); 2];
    let mut districts = vec![leaving; extents.districts.len()];
    for _ in 0..ROUNDS {
        refit_curve(&mut surface.curve, &mut pairs, own, slopes);
        let term = std::slice::from_mut(&mut surface.within);
        refit_terms(term, &mut within, &|[a, b]| (a == b).then_some(0), &mut pairs, own);
        refit_terms(&mut surface.leaving, &mut leaving, &|[a, _]| Some(a), &mut pairs, own);
        refit_terms(&mut surface.arriving, &mut arriving, &|[_, b]| Some(b), &mut pairs, own);
        for (level, of) in extents.districts.iter().enumerate() {
            let (terms, shrinkage) = (&mut surface.districts[level], &mut districts[level]);
            refit_terms(
                terms,
                shrinkage,
                &|[a, b]| Some(district_pair(of[a], of[b])),
                &mut pairs,
                own,
            );
        }
        distrust_outliers(&mut pairs, own);
        own.adapt(pairs.iter().map(|it| [it.residual, 1.0].map(|sum| sum * it.trusted_trips())));
    }
    surface.pairs = own_terms(&pairs, places, own);
    surface
}

/// Puts a knot at the mean of each run of `pairs`, which are in order of x. The curve never falls.
fn refit_curve(curve: &mut Vec<[Log; 2]>, pairs: &mut [Pair], own: Shrinkage, slopes: Slopes) {
    /// Weighted sums of x and y, and the weight.
    type Run = [f64; 3];
    let mean = |[x, y, weight]: Run| [x / weight, y / weight];
    let merge = |a: Run, b: Run| -> Run { std::array::from_fn(|at| a[at] + b[at]) };

    pairs.iter_mut().for_each(|pair| pair.residual += curve_at(curve, pair.x));
    let weight = |pair: &Pair| pair.trust * pair.weight(own);
    let full = (pairs.iter().map(weight).sum::<f64>() / KNOTS).max(LEAST_KNOT_WEIGHT);
    let mut runs: Vec<Run> = Vec::new();
    for pair in &*pairs {
        let one = [pair.x, pair.residual, 1.0].map(|it| it * weight(pair));
        match runs.last_mut() {
            Some(run) if run[2] < full => *run = merge(*run, one),
            _ => runs.push(one),
        }
    }
    let mut rising: Vec<Run> = Vec::new();
    for mut run in runs {
        while let Some(before) = rising.pop_if(|before| {
            let ([x0, y0], [x1, y1]) = (mean(*before), mean(run));
            y1 < y0 || x1 - x0 < LEAST_KNOT_GAP || run[2] < full / 2.0
        }) {
            run = merge(before, run);
        }
        rising.push(run);
    }
    let knots: Vec<[f64; 2]> = rising.into_iter().map(mean).collect();
    let tail = |[x, y]: [f64; 2], run: f64, slope: f64| [x + run, y + run * slope];
    let first = tail(knots[0], -CURVE_TAIL, slopes[0]);
    let last = tail(knots[knots.len() - 1], CURVE_TAIL, slopes[1]);
    *curve = [&[first], &knots[..], &[last]].concat().iter().map(|it| it.map(Log::new)).collect();
    pairs.iter_mut().for_each(|pair| pair.residual -= curve_at(curve, pair.x));
}

/// Sets each of `terms` to the shrunk mean of what the other terms leave of its pairs.
fn refit_terms(
    terms: &mut [Log],
    shrinkage: &mut Shrinkage,
    term_of: &dyn Fn([usize; 2]) -> Option<usize>,
    pairs: &mut [Pair],
    own: Shrinkage,
) {
    let mut sums = vec![[0.0; 2]; terms.len()];
    for pair in &mut *pairs {
        let Some(term) = term_of(pair.ends) else { continue };
        pair.residual += terms[term].get();
        let weight = pair.trust * pair.weight(own);
        sums[term] = [sums[term][0] + weight * pair.residual, sums[term][1] + weight];
    }
    for (term, &sums) in terms.iter_mut().zip(&sums) {
        *term = Log::new(shrinkage.term(sums));
    }
    shrinkage.adapt(sums.into_iter());
    for pair in pairs {
        pair.residual -= term_of(pair.ends).map_or(0.0, |term| terms[term].get());
    }
}

fn distrust_outliers(pairs: &mut [Pair], own: Shrinkage) {
    let error = |pair: &Pair| pair.residual.abs() * pair.weight(own).sqrt();
    let usual = DEVIATIONS_PER_MAD * median(pairs.iter().map(error)).unwrap_or(0.0);
    // Where most pairs fit exactly, the others are still not thrown away.
    let bound = HUBER * usual.max(LEAST_PAIR_TERM);
    pairs.iter_mut().for_each(|pair| pair.trust = bound / error(pair).max(bound));
}

fn own_terms(pairs: &[Pair], places: usize, own: Shrinkage) -> Vec<Vec<(u16, Log)>> {
    // For each place of departure: the place of arrival, a residual and its weight.
    let mut evidence: Vec<Vec<(usize, f64, f64)>> = vec![Vec::new(); places];
    for pair in pairs {
        let (Pair { ends: [a, b], residual, .. }, trips) = (*pair, pair.trusted_trips());
        evidence[a].push((b, residual, trips));
        if a != b {
            evidence[b].push((a, residual, trips / (1.0 + trips / (REVERSE * own.trips))));
        }
    }
    let terms_from = |mut evidence: Vec<(usize, f64, f64)>| {
        evidence.sort_by_key(|&(to, ..)| to);
        let term = |both_ways: &[(usize, f64, f64)]| {
            let sum: f64 = both_ways.iter().map(|(_, residual, weight)| residual * weight).sum();
            let term = own.term([sum, both_ways.iter().map(|it| it.2).sum()]);
            (term.abs() >= LEAST_PAIR_TERM).then_some((both_ways[0].0 as u16, Log::new(term)))
        };
        evidence.chunk_by(|a, b| a.0 == b.0).filter_map(term).collect()
    };
    evidence.into_iter().map(terms_from).collect()
}
