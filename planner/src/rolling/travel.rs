//! How long it takes to drive from one place to another, and how far it is.

use matchplan_runtime::rolling::PlaceId;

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
}

const NO_ROUTE: Drive = Drive { seconds: u32::MAX, km: 0.0 };

impl Travel {
    /// No route between any two places, and nothing to drive within one.
    pub(super) fn unconnected(places: usize) -> Self {
        let mut drives = vec![NO_ROUTE; places * places];
        drives.iter_mut().step_by(places + 1).for_each(|within| *within = Drive::default());
        Self { places, drives }
    }

    pub(super) fn set(&mut self, from: PlaceId, to: PlaceId, drive: Drive) {
        self.drives[usize::from(from.0) * self.places + usize::from(to.0)] = drive;
    }

    /// `None` if there is no route.
    #[inline]
    pub(super) fn get(&self, from: PlaceId, to: PlaceId) -> Option<Drive> {
        let drive = self.drives[usize::from(from.0) * self.places + usize::from(to.0)];
        (drive.seconds != NO_ROUTE.seconds).then_some(drive)
    }
}
