//! What a plan expects of whatever a request leaves out: its destination, value and duration.

use foldhash::HashMap;
use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::records::{JobLength, UsualTrip};

use super::hubs::Hubs;
use crate::rolling::forecast::LoggedDay;
use crate::rolling::setting::Setting;
use crate::ticks::Ticks;

/// Estimates are made from about this many trips, taken evenly from a longer log.
const MOST_TRIPS: usize = 300_000;
/// Job lengths are fitted apart for up to this many bands of the fare's rate.
const MOST_BANDS: usize = 16;
const LEAST_TRIPS_IN_A_BAND: usize = 200;
/// An origin's means are drawn towards the log's as if by this many trips.
const PRIOR_TRIPS: f64 = 5.0;
/// The destinations that are kept for each origin.
const DESTINATIONS: usize = 32;

#[derive(Clone)]
pub(in crate::rolling) struct Estimates {
    /// One for each place, with no `onward`, which follows from the prices.
    pub(in crate::rolling) usual_trips: Vec<UsualTrip>,
    /// For each origin, its most common destinations, with shares that add up to 1.
    pub(in crate::rolling) destinations: Vec<Vec<(PlaceId, f32)>>,
    pub(in crate::rolling) job_lengths: Vec<JobLength>,
    /// The ticks that a trip pays: for nothing, and for each second of its usual drive.
    pub(in crate::rolling) value: Line,
}

/// `base + slope × x`, with neither below 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::rolling) struct Line {
    pub(in crate::rolling) base: f64,
    pub(in crate::rolling) slope: f64,
}

struct Sample {
    from: PlaceId,
    to: PlaceId,
    /// In ticks.
    value: f64,
    seconds: f64,
    /// The plan's figure for its drive, at the usual pace.
    drive: f64,
    pace: f64,
}

impl Estimates {
    pub(super) fn of(setting: &Setting, days: &[&LoggedDay], hubs: &Hubs, ticks: Ticks) -> Self {
        let every = days.iter().map(|day| day.trips.len()).sum::<usize>().div_ceil(MOST_TRIPS);
        let trips = days.iter().flat_map(|day| day.trips.iter().map(|trip| (day.weekday(), trip)));
        let mut samples: Vec<Sample> = (trips.step_by(every.max(1)))
            .map(|(weekday, trip)| Sample {
                from: trip.from,
                to: trip.to,
                value: ticks.count(trip.value),
                seconds: trip.seconds.into(),
                drive: hubs.usual_drive(setting, trip.from, trip.to).unwrap_or(0).into(),
                pace: setting.travel.pace(weekday, trip.second).into(),
            })
            .collect();
        let (usual_trips, destinations) = by_origin(setting, &mut samples).into_iter().unzip();
        let value = Line::through(samples.iter().map(|it| [it.drive, it.value]));

        let rate = |it: &Sample| 256.0 * it.value / it.drive.max(1.0);
        samples.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
        let bands = (samples.len() / LEAST_TRIPS_IN_A_BAND).clamp(1, MOST_BANDS);
        let (mut job_lengths, mut rest) = (vec![job_length(&samples, 0)], &samples[..]);
        while let Some(last) = rest.get((samples.len() / bands).min(rest.len().max(1)) - 1) {
            // Equal rates belong to one band, and a short remainder to the last.
            let end = rest.partition_point(|it| rate(it) as u32 <= rate(last) as u32);
            let end = if rest.len() - end < samples.len() / bands / 2 { rest.len() } else { end };
            let least_rate = if rest.len() == samples.len() { 0 } else { rate(&rest[0]) as u32 };
            job_lengths.push(job_length(&rest[..end], least_rate));
            rest = &rest[end..];
        }
        Self { usual_trips, destinations, job_lengths, value }
    }
}

fn job_length(samples: &[Sample], least_rate: u32) -> JobLength {
    let points = samples.iter().map(|it| [it.drive * it.pace, it.seconds]);
    let line = Line::through(points.clone());
    JobLength {
        least_rate: least_rate.into(),
        base: (line.base.round() as u32).into(),
        factor: ((256.0 * line.slope).round() as u16).into(),
        spread: spread(points.map(|[drive, seconds]| [line.base + line.slope * drive, seconds])),
    }
}

/// The standard deviation of actual times in 256ths of the expected ones. A time counts as at most
/// three times what was expected, so that a forgotten meter does not pass for traffic.
fn spread(times: impl ExactSizeIterator<Item = [f64; 2]>) -> u8 {
    let count = times.len().max(1) as f64;
    let squares =
        times.map(|[expected, actual]| ((actual / expected.max(1.0)).min(3.0) - 1.0).powi(2));
    (256.0 * (squares.sum::<f64>() / count).sqrt()) as u8
}

fn by_origin(setting: &Setting, samples: &mut [Sample]) -> Vec<(UsualTrip, Vec<(PlaceId, f32)>)> {
    samples.sort_by_key(|it| it.from);
    let sums = |samples: &[Sample]| {
        samples.iter().fold([0.0; 2], |[value, seconds], it| {
            [value + it.value, seconds + it.seconds / it.pace]
        })
    };
    let overall = sums(samples).map(|sum| sum / samples.len().max(1) as f64);
    let of_origin = |from: PlaceId| {
        let own = &samples[samples.partition_point(|it| it.from < from)..];
        let own = &own[..own.partition_point(|it| it.from == from)];
        let (sums, weight) = (sums(own), own.len() as f64 + PRIOR_TRIPS);
        let [value, seconds] = [0, 1].map(|n| (sums[n] + PRIOR_TRIPS * overall[n]) / weight);
        let (like, mean) = if own.len() < 20 {
            (&samples[..samples.len().min(2000)], overall[1])
        } else {
            (own, seconds)
        };
        // In the ideal world, a job with no destination ends where it began.
        let destinations = if setting.rules.ideal { Vec::new() } else { common_destinations(own) };
        let trip = UsualTrip {
            to: most_central(setting, &destinations).unwrap_or(from).0.into(),
            value: (value.round() as u16).into(),
            onward: 0.into(),
            seconds: (seconds.round() as u32).into(),
            spread: spread(like.iter().map(|it| [mean * it.pace, it.seconds])),
        };
        (trip, destinations)
    };
    setting.place_ids().map(of_origin).collect()
}

fn common_destinations(samples: &[Sample]) -> Vec<(PlaceId, f32)> {
    let mut counts: HashMap<PlaceId, u32> = HashMap::default();
    samples.iter().for_each(|it| *counts.entry(it.to).or_default() += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(place, count)| (std::cmp::Reverse(count), place));
    counts.truncate(DESTINATIONS);
    let all: u32 = counts.iter().map(|&(_, count)| count).sum();
    counts.into_iter().map(|(place, count)| (place, count as f32 / all as f32)).collect()
}

/// The one of `places` from which the others are nearest, by their shares.
fn most_central(setting: &Setting, places: &[(PlaceId, f32)]) -> Option<PlaceId> {
    let seconds = |from, to| setting.travel.get(from, to).map_or(1e6, |drive| drive.seconds as f32);
    let remoteness =
        |from| places.iter().map(|&(to, share)| share * seconds(from, to)).sum::<f32>();
    places.iter().map(|&(place, _)| place).min_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b)))
}

impl Line {
    /// Least squares, or else the level or the line from zero that has the right mean.
    fn through(points: impl ExactSizeIterator<Item = [f64; 2]> + Clone) -> Self {
        let count = points.len().max(1) as f64;
        let [x, y] =
            [0, 1].map(|axis| points.clone().map(|point| point[axis]).sum::<f64>() / count);
        let moment = |axis: usize, mean: f64| {
            points.clone().map(|it| (it[0] - x) * (it[axis] - mean)).sum::<f64>()
        };
        let slope =
            if moment(0, x) > 1e-6 { (moment(1, y) / moment(0, x)).clamp(0.0, y / x) } else { 0.0 };
        Self { base: (y - slope * x).max(0.0), slope }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_keeps_the_mean_and_never_goes_below_zero() {
        let through = |points: &[[f64; 2]]| Line::through(points.iter().copied());
        assert_eq!(through(&[[1.0, 5.0], [3.0, 9.0]]), Line { base: 3.0, slope: 2.0 });
        assert_eq!(through(&[[1.0, 9.0], [3.0, 5.0]]), Line { base: 7.0, slope: 0.0 });
        assert_eq!(through(&[[1.0, 0.0], [3.0, 8.0]]), Line { base: 0.0, slope: 2.0 });
        assert_eq!(through(&[[0.0, 4.0], [0.0, 6.0]]), Line { base: 5.0, slope: 0.0 });
    }
}
