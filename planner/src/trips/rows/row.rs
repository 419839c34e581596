//! A row that has been read, but not yet judged against the rest of the log.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::labels::Labels;
use crate::trips::Outcome;
use crate::trips::place::{Place, Spot};
use crate::trips::sorter::Sorted;
use crate::trips::summary::Position;
use crate::trips::time::Moment;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(in crate::trips) struct Row {
    pub(in crate::trips) position: Position,
    pub(in crate::trips) instant: i64,
    /// The seconds by which the fleet's clock is ahead of `instant`.
    pub(in crate::trips) ahead: i32,
    pub(in crate::trips) origin: Spot,
    pub(in crate::trips) destination: Option<Spot>,
    /// Above 0, or `None` if the row states none.
    pub(in crate::trips) value: Option<f64>,
    pub(in crate::trips) length: Length,
    /// The seconds from the request to the pickup.
    pub(in crate::trips) wait: Option<u32>,
    /// It was picked up hours from its request, so `instant` is the pickup's.
    pub(in crate::trips) is_booked_ahead: bool,
    pub(in crate::trips) km: Option<f32>,
    pub(in crate::trips) labels: Labels,
    pub(in crate::trips) outcome: Option<Outcome>,
    /// A hash of the trip's id.
    pub(in crate::trips) id: Option<u64>,
    /// It has fewer fields than the header.
    pub(in crate::trips) is_short: bool,
    /// A hash of all that it says of its trip.
    #[serde(with = "postcard::fixint::le")]
    pub(in crate::trips) fingerprint: u64,
}

/// What a row says of how long its trip lasts, in seconds from 0.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(in crate::trips) struct Length {
    /// By its duration.
    pub(in crate::trips) stated: Option<f64>,
    /// By its end.
    pub(in crate::trips) elapsed: Option<f64>,
    /// The two differ by more than rounding or a change of clocks explains.
    pub(in crate::trips) disagrees: bool,
    pub(in crate::trips) end_is_date: bool,
    /// `elapsed` runs from the request, though other rows have a pickup.
    pub(in crate::trips) includes_wait: bool,
}

impl Length {
    pub(in crate::trips) fn either(self) -> Option<f64> {
        self.stated.or(self.elapsed)
    }
}

/// A row of negative value, which may take back what another paid.
pub(in crate::trips) struct Refund {
    pub(in crate::trips) id: Option<u64>,
    pub(in crate::trips) instant: i64,
    pub(in crate::trips) origin: Option<Spot>,
    pub(in crate::trips) amount: f64,
}

/// A hash that is the same on every machine and in every run.
pub(in crate::trips) fn hash<const N: usize>(words: [u64; N]) -> u64 {
    xxh3_64(words.map(u64::to_le_bytes).as_flattened())
}

pub(in crate::trips) fn bits(spot: Spot) -> u64 {
    match spot {
        Spot::Site => 0,
        Spot::Zone(number) => u64::from(number) + 1,
        Spot::Point(Place(lat, lon)) => lat.to_bits() ^ lon.to_bits().rotate_left(32),
    }
}

fn number_bits(number: Option<f64>) -> u64 {
    number.map_or(u64::MAX, f64::to_bits)
}

impl Row {
    pub(super) fn with_fingerprint(self) -> Self {
        let labels = u64::from(self.labels.hash) << 32 | u64::from(self.km.map_or(0, f32::to_bits));
        let outcome = self.outcome.map_or(0, |outcome| outcome as u64 + 1);
        let fingerprint = hash([
            self.instant as u64,
            self.id.unwrap_or(0),
            bits(self.origin),
            self.destination.map_or(u64::MAX, bits),
            number_bits(self.value),
            number_bits(self.length.either()),
            labels,
            u64::from(self.wait.unwrap_or(0)) << 8 | outcome,
        ]);
        Self { fingerprint, ..self }
    }

    /// Its start, as the fleet's clock shows it.
    pub(in crate::trips) fn shown(&self) -> Moment {
        Moment { local: self.instant + i64::from(self.ahead), offset: None }
    }
}

impl Sorted for Row {
    type Key = (i64, Option<u64>, bool, u64, u64, u64, Position);

    /// By time, with the rows of one id together and the complete ones first. Other ties go by a
    /// hash, since the cheapest or the richest first would favour one policy in a backtest.
    fn key(&self) -> Self::Key {
        let (value, length) = (number_bits(self.value), self.length.either());
        let destination = self.destination.map_or(u64::MAX, bits);
        let rest = hash([bits(self.origin), destination, number_bits(length)]);
        let tie = hash([self.instant as u64, value]);
        (self.instant, self.id, length.is_none(), tie, rest, self.fingerprint, self.position)
    }
}
