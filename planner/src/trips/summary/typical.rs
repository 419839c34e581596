//! The typical trip, which shows at a glance whether a log was understood.

use std::fmt;

use crate::trips::zones::Zones;
use crate::trips::{Trip, units};

/// Between half this many and this many trips are kept, evenly spread over a long log.
const SAMPLE: usize = 8192;

/// The medians of a log's trips, each `None` if the log does not give it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TypicalTrip {
    /// Its value.
    pub value: Option<f64>,
    /// How long it lasts.
    pub seconds: Option<f64>,
    /// The seconds in the unit in which the log's durations were read, if they are numbers.
    pub duration_unit: Option<f64>,
    /// The seconds from its request to its pickup.
    pub wait: Option<f64>,
    /// The distance that the log states: in km, or its bare number if the unit is unknown.
    pub distance: Option<f64>,
    /// Whether `distance` is such a bare number.
    pub distance_lacks_unit: bool,
    /// The km from its origin to its destination, as the crow flies.
    pub straight_km: Option<f64>,
}

/// As `2 min 21 s` or `3 h 5 min`.
fn spell_seconds(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    let ((large, large_unit), (small, small_unit)) = match whole {
        0..60 => return format!("{} s", (seconds * 100.0).round() / 100.0),
        60..3600 => ((whole / 60, "min"), (whole % 60, "s")),
        3600..172_800 => ((whole / 3600, "h"), (whole / 60 % 60, "min")),
        _ => ((whole / 86_400, "days"), (whole / 3600 % 24, "h")),
    };
    let rest = if small > 0 { format!(" {small} {small_unit}") } else { String::new() };
    format!("{large} {large_unit}{rest}")
}

impl fmt::Display for TypicalTrip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.duration_unit.and_then(units::time_name);
        let read_as = unit.map(|unit| format!(" (read as {unit})")).unwrap_or_default();
        let km = if self.distance_lacks_unit { "in an unknown unit" } else { "km" };
        let parts = [
            self.value.map(|value| format!("value {}", value as f32)),
            self.seconds.map(|seconds| format!("duration {}{read_as}", spell_seconds(seconds))),
            self.wait.map(|seconds| format!("wait {}", spell_seconds(seconds))),
            self.distance.map(|distance| format!("distance {distance:.1} {km}")),
            self.straight_km.map(|km| format!("{km:.1} km as the crow flies")),
        ];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        if parts.is_empty() {
            f.write_str("no figures")
        } else {
            write!(f, "median {}", parts.join(", "))
        }
    }
}

/// Every nth trip, where n doubles whenever there are too many.
#[derive(Default)]
pub(in crate::trips) struct Sample {
    trips: Vec<Trip>,
    doublings: u32,
    passed: u64,
}

impl Sample {
    pub(in crate::trips) fn add(&mut self, trip: &Trip) {
        if self.passed.trailing_zeros() >= self.doublings {
            self.trips.push(*trip);
        }
        self.passed += 1;
        if self.trips.len() == SAMPLE {
            self.trips = self.trips.iter().step_by(2).copied().collect();
            self.doublings += 1;
        }
    }

    /// With no units.
    pub(in crate::trips) fn typical(&self, zones: Option<&Zones>) -> TypicalTrip {
        let median = |figure: &dyn Fn(&Trip) -> Option<f64>| {
            let mut figures: Vec<f64> = self.trips.iter().filter_map(figure).collect();
            figures.sort_unstable_by(f64::total_cmp);
            figures.get(figures.len() / 2).copied()
        };
        TypicalTrip {
            value: median(&|trip| trip.has_value.then_some(trip.value)),
            seconds: median(&|trip| Some(trip.seconds).filter(|&seconds| seconds > 0.0)),
            wait: median(&|trip| trip.wait.map(f64::from)),
            distance: median(&|trip| trip.km.map(f64::from)),
            straight_km: median(&|trip| {
                Some(trip.origin.place(zones)?.km_to(trip.destination?.place(zones)?))
            }),
            ..TypicalTrip::default()
        }
    }
}
