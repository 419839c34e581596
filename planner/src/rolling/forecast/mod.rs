//! A rolling forecast: the setting, and the logged days that stand for days to come.

use std::ops::Range;

use matchplan_runtime::rolling::PlaceId;

use super::setting::Setting;
use crate::trips::Day;

/// What [`plan`](super::plan) needs to know: places, travel, the fleet, its rules, and past demand.
#[derive(Clone, Debug)]
pub struct Forecast {
    pub(super) setting: Setting,
    /// In order of date, and never empty.
    pub(super) days: Vec<LoggedDay>,
    /// A trip came at any time within this many seconds from its `second`. At least 60.
    pub(super) resolution: u32,
}

#[derive(Clone, Debug)]
pub(super) struct LoggedDay {
    pub(super) day: Day,
    /// The seconds after midnight that the log covers.
    pub(super) covered: Range<u32>,
    /// Whether it was far busier than other days, which makes it no guide to them.
    pub(super) is_festival: bool,
    /// In order of time.
    pub(super) trips: Vec<Trip>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Trip {
    /// After local midnight.
    pub(super) second: u32,
    pub(super) from: PlaceId,
    pub(super) to: PlaceId,
    pub(super) seconds: u32,
    pub(super) value: f64,
}

pub(super) const DAY: u32 = matchplan_runtime::Clock::DAY;

impl LoggedDay {
    /// Whether it is whole, and no festival.
    pub(super) fn is_usual(&self) -> bool {
        self.covered == (0..DAY) && !self.is_festival
    }

    /// From 0 for Monday.
    pub(super) fn weekday(&self) -> usize {
        // 1970 began on a Thursday.
        (self.day.0 + 3).rem_euclid(7) as usize
    }
}
