//! Drives as they were learnt from a log. The model is stored in place of its product, which would
//! grow with the square of the places.
//!
//! For the seconds of a drive from a to b, and likewise for its km:
//!
//! ```text
//! ln(amount) = curve(ln(line)) + leaving[a] + arriving[b] + within, if a is b
//!              + districts[a's, b's], at each level + pair[a, b]
//! line       = sqrt(distance between the centres² + size[a]² + size[b]²)
//! ```

use matchplan_runtime::rolling::PlaceId;
use serde::{Deserialize, Serialize};

use super::LONGEST_DRIVE_KM;
use super::check::LONGEST_JOB;
use super::travel::centres;
use crate::error::{Result, refuse};
use crate::rolling::setting::Place;
use crate::rolling::travel::{Drive, Travel};
use crate::trips::place::Place as Point;

/// A line is never shorter, so that it has a logarithm.
pub(in crate::rolling) const SHORTEST_LINE_KM: f64 = 0.025;
/// How many times the straight line a road is taken to be, where the log has no distances.
pub(in crate::rolling) const DETOUR: f64 = 1.3;

/// A logarithm in thousandths, which is fine enough and keeps the file short.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::rolling) struct Log(i16);

impl Log {
    pub(in crate::rolling) fn new(logarithm: f64) -> Self {
        Self((logarithm * 1000.0).round() as i16)
    }

    pub(in crate::rolling) fn get(self) -> f64 {
        f64::from(self.0) / 1000.0
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::rolling) struct DriveModel {
    pub(in crate::rolling) extents: Extents,
    pub(in crate::rolling) seconds: Surface,
    /// Without it, a drive is [`DETOUR`] times its line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(in crate::rolling) km: Option<Surface>,
}

/// How large the places are, and which lie together.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::rolling) struct Extents {
    /// For each place, how far its trips' ends lie from its centre, as a root mean square.
    pub(in crate::rolling) metres: Vec<u32>,
    /// For each level, each place's district.
    pub(in crate::rolling) districts: Vec<Vec<u8>>,
}

/// The terms of the formula above, for one amount.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::rolling) struct Surface {
    /// Its knots, in order. It is straight between them, and level beyond them.
    pub(in crate::rolling) curve: Vec<[Log; 2]>,
    pub(in crate::rolling) within: Log,
    pub(in crate::rolling) leaving: Vec<Log>,
    pub(in crate::rolling) arriving: Vec<Log>,
    /// For each level, by [`district_pair`].
    pub(in crate::rolling) districts: Vec<Vec<Log>>,
    /// For each place of departure, in order of the place of arrival.
    pub(in crate::rolling) pairs: Vec<Vec<(u16, Log)>>,
}

/// The number of a pair of districts, whichever way it is driven.
pub(in crate::rolling) fn district_pair(a: u8, b: u8) -> usize {
    let (low, high) = (usize::from(a.min(b)), usize::from(a.max(b)));
    high * (high + 1) / 2 + low
}

/// The height at `x` of the curve through `knots`, of which there is at least one.
pub(in crate::rolling) fn curve_at(knots: &[[Log; 2]], x: f64) -> f64 {
    let next = knots.partition_point(|knot| knot[0].get() <= x);
    let [x0, y0] = knots[next.saturating_sub(1)].map(Log::get);
    let [x1, y1] = knots[next.min(knots.len() - 1)].map(Log::get);
    if x1 > x0 { y0 + (y1 - y0) * (x - x0) / (x1 - x0) } else { y0 }
}

impl Extents {
    /// The km in a straight line from a usual spot in one place to a usual spot in another.
    pub(in crate::rolling) fn line(&self, centres: &[Point], [a, b]: [usize; 2]) -> f64 {
        let [size_a, size_b] = [a, b].map(|place| f64::from(self.metres[place]) / 1000.0);
        let squares = centres[a].km_to(centres[b]).powi(2) + size_a.powi(2) + size_b.powi(2);
        squares.sqrt().max(SHORTEST_LINE_KM)
    }
}

impl Surface {
    /// The logarithm of the amount from `a` to `b`, whose line has the logarithm `x`.
    pub(in crate::rolling) fn at(&self, extents: &Extents, [a, b]: [usize; 2], x: f64) -> f64 {
        let levels = extents.districts.iter().zip(&self.districts);
        let districts = levels.map(|(of, terms)| terms[district_pair(of[a], of[b])]);
        let pair = self.pairs[a].binary_search_by_key(&b, |&(to, _)| to.into());
        let terms = [self.leaving[a], self.arriving[b]].into_iter().chain(districts);
        let terms = terms.chain((a == b).then_some(self.within));
        let terms = terms.chain(pair.ok().map(|found| self.pairs[a][found].1));
        curve_at(&self.curve, x) + terms.map(Log::get).sum::<f64>()
    }

    fn check(&self, extents: &Extents) -> Result<()> {
        let places = extents.metres.len();
        let has_all_pairs = |(of, terms): (&Vec<u8>, &Vec<Log>)| {
            of.iter().all(|&district| district_pair(district, district) < terms.len())
        };
        let is_in_order = |pairs: &Vec<(u16, Log)>| {
            pairs.is_sorted_by(|a, b| a.0 < b.0)
                && pairs.last().is_none_or(|&(to, _)| usize::from(to) < places)
        };
        if self.curve.is_empty() || !self.curve.is_sorted_by_key(|knot| knot[0].0) {
            refuse!("the curve needs knots, in order of distance");
        } else if [self.leaving.len(), self.arriving.len(), self.pairs.len()] != [places; 3] {
            refuse!("leaving, arriving and pairs must each list all {places} places");
        } else if self.districts.len() != extents.districts.len()
            || !extents.districts.iter().zip(&self.districts).all(has_all_pairs)
        {
            refuse!("districts must have a term for each pair of districts, at each level");
        } else if !self.pairs.iter().all(is_in_order) {
            refuse!("each place's pairs must be in order of place, and below {places}");
        }
        Ok(())
    }
}

impl DriveModel {
    const MOST_LEVELS: usize = 4;

    /// The usual drives between all `places`.
    pub(in crate::rolling) fn travel(&self, places: &[Place]) -> Result<Travel> {
        let Self { extents, seconds, km } = self;
        let mut counts = extents.districts.iter().map(Vec::len).chain([extents.metres.len()]);
        if counts.any(|count| count != places.len()) {
            refuse!("the extents must list all {} places", places.len());
        } else if extents.districts.len() > Self::MOST_LEVELS {
            refuse!("there may be at most {} levels of districts", Self::MOST_LEVELS);
        }
        seconds.check(extents).map_err(|error| error.at("seconds"))?;
        km.iter().try_for_each(|km| km.check(extents)).map_err(|error| error.at("km"))?;
        let centres = centres(places)?;
        Ok(Travel::from_fn(places.len(), |from: PlaceId, to: PlaceId| {
            let ends = [from.0, to.0].map(usize::from);
            let line = extents.line(&centres, ends);
            let x = line.ln();
            let km = km.as_ref().map_or(DETOUR * line, |km| km.at(extents, ends, x).exp());
            let seconds = seconds.at(extents, ends, x).exp().round().min(LONGEST_JOB.into()) as u32;
            Some(Drive { seconds, km: (km as f32).min(LONGEST_DRIVE_KM) })
        }))
    }
}
