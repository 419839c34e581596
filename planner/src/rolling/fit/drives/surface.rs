//! Learning one amount, seconds or km, for every pair of places. `forecast/model.rs` has the formula.
//!
//! Each driven pair is reduced to its median. The terms that pairs share are then fitted to those in
//! turn (backfitting), each shrunk towards nothing, and with Huber's weights against outliers. What
//! is left of a pair, and of its reverse, is its own term.

use super::statistics::{DEVIATIONS_PER_MAD, median};
use crate::rolling::forecast::{Extents, Log, Surface, curve_at, district_pair};

const ROUNDS: usize = 6;
const KNOTS: f64 = 12.0;
/// A knot of the curve rests on at least this many trips' weight.
const LEAST_KNOT_WEIGHT: f64 = 10.0;
/// Knots lie at least this far apart, in the logarithm of the line.
const LEAST_KNOT_GAP: f64 = 0.1;
/// The curve goes on for this far before the shortest pairs and after the longest.
const CURVE_TAIL: f64 = 8.0;
/// A pair counts for less once it is off by this many standard deviations.
const HUBER: f64 = 1.5;
/// A pair's own term is left out if it is smaller, which keeps the file short.
const LEAST_PAIR_TERM: f64 = 0.01;

/// What is believed before the log is seen. A weight is the number of trips that it takes to move a
/// term half way. They were chosen on New York's green taxis.
pub(super) struct Priors {
    within: f64,
    /// For a place, and for a pair of districts.
    shared: f64,
    pair: f64,
    /// The most that the trips in the other direction count for.
    reverse: f64,
    /// The curve's slopes before and after the lines that were driven.
    pub(super) slopes: [f64; 2],
}

/// Part of a drive's time is spent whatever its length, and long drives use faster roads.
pub(super) const SECONDS: Priors =
    Priors { within: 3.0, shared: 15.0, pair: 8.0, reverse: 5.0, slopes: [0.6, 0.8] };
/// Distances vary less from trip to trip, so fewer trips tell more.
pub(super) const KM: Priors =
    Priors { within: 3.0, shared: 8.0, pair: 1.5, reverse: 3.0, slopes: [1.0, 1.0] };

/// The logarithms of one trip's amount, and of the line between its places.
pub(super) struct Observation {
    pub(super) ends: [usize; 2],
    pub(super) x: f64,
    pub(super) y: f64,
}

/// The trips from one place to another.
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
    /// However many trips it has, one pair tells only so much about others.
    fn weight(&self, priors: &Priors) -> f64 {
        self.trips / (1.0 + self.trips / priors.pair)
    }
}

/// `observations` are in order of their ends, and there is at least one.
pub(super) fn learn(observations: &[Observation], extents: &Extents, priors: &Priors) -> Surface {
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
    for _ in 0..ROUNDS {
        refit_curve(&mut surface.curve, &mut pairs, priors);
        let mut refit =
            |terms: &mut [Log], prior, term_of: &dyn Fn([usize; 2]) -> Option<usize>| {
                refit_terms(terms, prior, term_of, &mut pairs, priors);
            };
        let within = std::slice::from_mut(&mut surface.within);
        refit(within, priors.within, &|[a, b]| (a == b).then_some(0));
        refit(&mut surface.leaving, priors.shared, &|[a, _]| Some(a));
        refit(&mut surface.arriving, priors.shared, &|[_, b]| Some(b));
        for (terms, of) in surface.districts.iter_mut().zip(&extents.districts) {
            refit(terms, priors.shared, &|[a, b]| Some(district_pair(of[a], of[b])));
        }
        distrust_outliers(&mut pairs, priors);
    }
    surface.pairs = own_terms(&pairs, places, priors);
    surface
}

/// Puts a knot at the mean of each run of `pairs`, which are in order of x. The curve never falls.
fn refit_curve(curve: &mut Vec<[Log; 2]>, pairs: &mut [Pair], priors: &Priors) {
    /// Weighted sums of x and y, and the weight.
    type Run = [f64; 3];
    let mean = |[x, y, weight]: Run| [x / weight, y / weight];
    let merge = |a: Run, b: Run| -> Run { std::array::from_fn(|at| a[at] + b[at]) };

    pairs.iter_mut().for_each(|pair| pair.residual += curve_at(curve, pair.x));
    let weight = |pair: &Pair| pair.trust * pair.weight(priors);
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
    let first = tail(knots[0], -CURVE_TAIL, priors.slopes[0]);
    let last = tail(knots[knots.len() - 1], CURVE_TAIL, priors.slopes[1]);
    *curve = [&[first], &knots[..], &[last]].concat().iter().map(|it| it.map(Log::new)).collect();
    pairs.iter_mut().for_each(|pair| pair.residual -= curve_at(curve, pair.x));
}

/// Sets each of `terms` to the shrunk mean of what the other terms leave of its pairs.
fn refit_terms(
    terms: &mut [Log],
    prior: f64,
    term_of: &dyn Fn([usize; 2]) -> Option<usize>,
    pairs: &mut [Pair],
    priors: &Priors,
) {
    let mut sums = vec![[0.0, prior]; terms.len()];
    for pair in &mut *pairs {
        let Some(term) = term_of(pair.ends) else { continue };
        pair.residual += terms[term].get();
        let weight = pair.trust * pair.weight(priors);
        sums[term] = [sums[term][0] + weight * pair.residual, sums[term][1] + weight];
    }
    terms.iter_mut().zip(sums).for_each(|(term, [sum, weight])| *term = Log::new(sum / weight));
    for pair in pairs {
        pair.residual -= term_of(pair.ends).map_or(0.0, |term| terms[term].get());
    }
}

fn distrust_outliers(pairs: &mut [Pair], priors: &Priors) {
    let error = |pair: &Pair| pair.residual.abs() * pair.weight(priors).sqrt();
    let usual = DEVIATIONS_PER_MAD * median(pairs.iter().map(error)).unwrap_or(0.0);
    // Where most pairs fit exactly, the others are still not thrown away.
    let bound = HUBER * usual.max(LEAST_PAIR_TERM);
    pairs.iter_mut().for_each(|pair| pair.trust = bound / error(pair).max(bound));
}

fn own_terms(pairs: &[Pair], places: usize, priors: &Priors) -> Vec<Vec<(u16, Log)>> {
    // For each place of departure: the place of arrival, a residual and its weight.
    let mut evidence: Vec<Vec<(usize, f64, f64)>> = vec![Vec::new(); places];
    for &Pair { ends: [a, b], trips, residual, trust, .. } in pairs {
        // The median of three trips is already safe from one wild row.
        let trips = if trips < 3.0 { trips * trust } else { trips };
        evidence[a].push((b, residual, trips));
        if a != b {
            evidence[b].push((a, residual, trips / (1.0 + trips / priors.reverse)));
        }
    }
    let terms_from = |mut evidence: Vec<(usize, f64, f64)>| {
        evidence.sort_by_key(|&(to, ..)| to);
        let term = |both_ways: &[(usize, f64, f64)]| {
            let sum: f64 = both_ways.iter().map(|(_, residual, weight)| residual * weight).sum();
            let term = sum / (priors.pair + both_ways.iter().map(|it| it.2).sum::<f64>());
            (term.abs() >= LEAST_PAIR_TERM).then_some((both_ways[0].0 as u16, Log::new(term)))
        };
        evidence.chunk_by(|a, b| a.0 == b.0).filter_map(term).collect()
    };
    evidence.into_iter().map(terms_from).collect()
}
