//! How long it takes to drive from one place to another, and how far it is.

use matchplan_runtime::rolling::PlaceId;
use rayon::prelude::*;

/// An empty drive.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Drive {
    pub(super) seconds: u32,
    pub(super) km: f32,
}

/// The drives between all places. It need not be symmetric or complete.
#[derive(Clone, Debug)]
pub(super) struct Travel {
    places: usize,
    /// By place of departure, then of arrival. [`NO_ROUTE`] takes less room than an `Option`.
    drives: Vec<Drive>,
    /// How many times its usual time a drive takes, in each of [`HOURS`].
    pub(super) paces: [f32; HOURS],
    /// The standard deviation of the logarithm of a drive's time.
    pub(super) spread: f64,
}

/// The hours of a weekday, and then those of a day at the weekend.
pub(super) const HOURS: usize = 48;

/// Which of [`HOURS`] it is. `weekday` is 0 for Monday, and `second` is after its midnight.
#[inline]
pub(super) fn hour_of(weekday: usize, second: u32) -> usize {
    usize::from(weekday >= 5) * 24 + (second / 3600 % 24) as usize
}

const NO_ROUTE: Drive = Drive { seconds: u32::MAX, km: 0.0 };

impl Travel {
    /// No route between any two places, and nothing to drive within one.
    pub(super) fn unconnected(places: usize) -> Self {
        let mut drives = vec![NO_ROUTE; places * places];
        drives.iter_mut().step_by(places + 1).for_each(|within| *within = Drive::default());
        Self { places, drives, paces: [1.0; HOURS], spread: 0.0 }
    }

    /// `drive` gives `None` where there is no route.
    pub(super) fn from_fn(
        places: usize,
        drive: impl Fn(PlaceId, PlaceId) -> Option<Drive> + Sync,
    ) -> Self {
        let mut travel = Self::unconnected(places);
        travel.drives.par_chunks_mut(places.max(1)).enumerate().for_each(|(from, row)| {
            for (slot, to) in row.iter_mut().zip(0..) {
                *slot = drive(PlaceId(from as u16), PlaceId(to)).unwrap_or(NO_ROUTE);
            }
        });
        travel
    }

    pub(super) fn set(&mut self, from: PlaceId, to: PlaceId, drive: Drive) {
        self.drives[usize::from(from.0) * self.places + usize::from(to.0)] = drive;
    }

    /// How many times its usual time a drive takes that starts at `second` of `weekday`.
    #[inline]
    pub(super) fn pace(&self, weekday: usize, second: u32) -> f32 {
        self.paces[hour_of(weekday, second)]
    }

    /// The usual drive, which is the median one. `None` if there is no route.
    #[inline]
    pub(super) fn get(&self, from: PlaceId, to: PlaceId) -> Option<Drive> {
        let drive = self.drives[usize::from(from.0) * self.places + usize::from(to.0)];
        (drive.seconds != NO_ROUTE.seconds).then_some(drive)
    }
}
