//! Synthetic days like the logged ones.
//!
//! Each is a logged day whose trips come a little earlier or later, and mostly go where another
//! trip from the same place and hours went. So it keeps a real day's lulls and rushes, but prices
//! cannot learn that one rich trip comes at 14:07.

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::random::Random;
use crate::rolling::encode::Encoder;
use crate::rolling::forecast::{DAY, LoggedDay, Trip};
use crate::rolling::tuning::Tuning;

/// Trips are swapped within these parts of the day.
const PARTS: u32 = 8;
/// Weekends have prices of their own if there are this many days of both kinds.
const LEAST_DAYS_OF_A_KIND: usize = 2;

pub(super) struct Days<'d> {
    kind_of: [usize; 7],
    /// The share of trips that are swapped for another.
    swapped: f64,
    kinds: Vec<Kind<'d>>,
    resolution: u32,
    /// How much earlier or later a trip may come.
    jitter: u32,
    /// The first second of the day that has had a trip, and the one after the last.
    hours: [u32; 2],
}

/// Weekdays, weekends, or all days.
struct Kind<'d> {
    days: Vec<&'d LoggedDay>,
    /// By origin, and then by part of the day.
    pools: Vec<Vec<&'d Trip>>,
}

/// For each day of the week from Monday, its kind: 0, or 1 at weekends that have prices of their own.
pub(super) fn kinds(days: &[&LoggedDay]) -> [usize; 7] {
    let weekends = days.iter().filter(|day| day.weekday() >= 5).count();
    let apart = weekends.min(days.len() - weekends) >= LEAST_DAYS_OF_A_KIND;
    std::array::from_fn(|weekday| (apart && weekday >= 5).into())
}

impl<'d> Days<'d> {
    pub(super) fn new(
        encoder: &Encoder<'_>,
        days: &[&'d LoggedDay],
        resolution: u32,
        kind_of: [usize; 7],
        tuning: &Tuning,
    ) -> Self {
        let kind = |kind: usize| {
            let days: Vec<_> =
                days.iter().copied().filter(|day| kind_of[day.weekday()] == kind).collect();
            let mut pools = vec![Vec::new(); encoder.setting.places.len() * PARTS as usize];
            days.iter().flat_map(|day| &day.trips).for_each(|trip| pools[pool_of(trip)].push(trip));
            Kind { days, pools }
        };
        let first = days.iter().filter_map(|day| Some(day.trips.first()?.second)).min();
        let last = days.iter().filter_map(|day| Some(day.trips.last()?.second)).max();
        Self {
            kind_of,
            swapped: tuning.swapped_trips.min(1.0).into(),
            kinds: (0..=kind_of[6]).map(kind).collect(),
            resolution,
            jitter: DAY / u32::from(encoder.layout.periods),
            hours: [first.unwrap_or(0), (last.unwrap_or(0) + resolution).min(DAY)],
        }
    }

    /// Replaces `trips` by those of a day like `weekday`, latest first.
    pub(super) fn draw(&self, weekday: usize, random: &mut Random, trips: &mut Vec<Trip>) {
        let kind = &self.kinds[self.kind_of[weekday]];
        let [opens, closes] = self.hours.map(i64::from);
        let logged = kind.days.choose(random).into_iter().flat_map(|day| &day.trips);
        trips.clear();
        trips.extend(logged.map(|trip| {
            let later = random.random_range(0..2 * self.jitter + self.resolution);
            let second = i64::from(trip.second + later) - i64::from(self.jitter);
            // Wrapping keeps the first and last minutes as busy as they were.
            let second = (opens + (second - opens).rem_euclid(closes - opens)) as u32;
            let other =
                random.random_bool(self.swapped).then(|| kind.pools[pool_of(trip)].choose(random));
            Trip { second, ..*other.flatten().copied().unwrap_or(trip) }
        }));
        trips.sort_by_key(|trip| std::cmp::Reverse(trip.second));
    }
}

fn pool_of(trip: &Trip) -> usize {
    usize::from(trip.from.0) * PARTS as usize + (trip.second / (DAY / PARTS)) as usize
}
