//! The logged trips that drives are learnt from: all of them, or a fair draw from a very long log.

use rayon::prelude::*;

use super::statistics::median;
use crate::random::{self, Purpose};
use crate::rolling::forecast::{Locator, SHORTEST_LINE_KM, weekday_of};
use crate::rolling::travel::hour_of;
use crate::trips::Trip;
use crate::trips::place::{Place as Point, Spot};

/// More trips would teach little more, so time and memory stop growing here.
const MOST_SAMPLES: usize = 400_000;
/// One trip in this many is kept from a first fit, to judge it.
const HELD_OUT_EVERY: u64 = 5;
/// A trip is a meter started by mistake if it lasts under a minute, and under this share of the
/// median trip. Such rows all stay within a place, where they are many enough to move a median.
const FALSE_START_SHARE: f64 = 0.1;

/// A trip between two places.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) ends: [usize; 2],
    /// Where it really began and ended, if the log gives coordinates.
    pub(super) points: Option<[Point; 2]>,
    /// The km between those, unless they are the same, as for a round trip or a blurred one.
    pub(super) line: Option<f64>,
    /// Which of the week's [`HOURS`](crate::rolling::travel::HOURS) it began in.
    pub(super) hour: usize,
    pub(super) seconds: f64,
    /// In the log's own unit.
    pub(super) distance: Option<f64>,
    pub(super) is_held_out: bool,
}

struct Drawn {
    spots: [Spot; 2],
    hour: u8,
    seconds: f32,
    distance: Option<f32>,
    /// A random number, which decides whether it is kept and whether it is held out.
    lot: u64,
}

/// Gathers trips while the log is read, before the places may be known.
#[derive(Default)]
pub(in crate::rolling::fit) struct Sampler {
    drawn: Vec<Drawn>,
    seen: u64,
    /// A trip is kept if its lot begins with this many zeros.
    halvings: u32,
}

impl Sampler {
    pub(in crate::rolling::fit) fn add(&mut self, trip: &Trip) {
        let Some(destination) = trip.destination else { return };
        let lot = random::derive(0, Purpose::Selection, self.seen);
        self.seen += 1;
        if lot.leading_zeros() >= self.halvings && trip.is_timed && trip.seconds > 0.0 {
            self.drawn.push(Drawn {
                spots: [trip.origin, destination],
                hour: hour_of(weekday_of(trip.day), trip.second) as u8,
                seconds: trip.seconds as f32,
                distance: trip.km,
                lot,
            });
        }
        if self.drawn.len() > MOST_SAMPLES {
            self.halvings += 1;
            self.drawn.retain(|drawn| drawn.lot.leading_zeros() >= self.halvings);
        }
    }

    /// Whether any trip had a destination.
    pub(in crate::rolling::fit) fn has_destinations(&self) -> bool {
        self.seen > 0
    }

    /// The trips that begin and end in the places, without false starts.
    pub(super) fn into_samples(self, locator: &Locator) -> Vec<Sample> {
        let usual = median(self.drawn.iter().map(|drawn| drawn.seconds.into())).unwrap_or(0.0);
        let shortest = (FALSE_START_SHARE * usual).min(60.0);
        let sample = |drawn: Drawn| {
            let place = |spot| Some(usize::from(locator.place(spot).ok()??.0));
            let points = match drawn.spots {
                [Spot::Point(from), Spot::Point(to)] => Some([from, to]),
                _ => None,
            };
            Some(Sample {
                ends: [place(drawn.spots[0])?, place(drawn.spots[1])?],
                points,
                line: points.map(|[from, to]| from.km_to(to)).filter(|&km| km > SHORTEST_LINE_KM),
                hour: drawn.hour.into(),
                seconds: drawn.seconds.into(),
                distance: drawn.distance.map(f64::from),
                is_held_out: drawn.lot.is_multiple_of(HELD_OUT_EVERY),
            })
        };
        let samples = self.drawn.into_par_iter().filter_map(sample);
        samples.filter(|sample| sample.seconds >= shortest).collect()
    }
}
