//! A rolling forecast: the setting, and the logged days that stand for days to come.

mod arrivals;
mod calendar;
mod check;
mod file;
mod model;
mod records;
mod roster;
mod served_only;
mod stations;
mod travel;
mod unrounding;
mod values;

use std::ops::Range;

use matchplan_runtime::rolling::PlaceId;
use serde::{Deserialize, Serialize};

pub(super) use self::arrivals::{Arrival, Locator, whole_seconds};
pub(super) use self::check::{
    NEEDS, PLACES, SLOWEST_PACE, TRIPS, VEHICLES, WIDEST_SPREAD, check_date, check_ids,
    check_priorities, check_rules, check_setting, check_spread,
};
pub use self::file::is_forecast;
pub(super) use self::model::{
    DETOUR, DriveModel, Extents, Log, SHORTEST_LINE_KM, Surface, curve_at, district_pair,
};
pub(super) use self::roster::Roster;
pub(super) use self::served_only::ServedOnly;
pub(super) use self::stations::check_stations;
pub(super) use self::travel::{Drives, LONGEST_DRIVE_KM, centres, great_circles};
pub(super) use self::values::{Valuation, check_logged_priorities};
use super::setting::Setting;
use crate::trips::{Day, LogOptions};

/// What [`plan`](super::plan) needs to know: places, travel, the fleet, its rules, and past demand.
#[derive(Clone, Debug)]
pub struct Forecast {
    pub(super) setting: Setting,
    /// In order of date, and never empty. For the dates between them, see [`Forecast::quiet_days`].
    pub(super) days: Vec<LoggedDay>,
    /// A trip came at any time within this many seconds from its `second`. At least 60.
    pub(super) resolution: u32,
    pub(super) geography: Geography,
    /// What the setting's travel follows from.
    pub(super) drives: Drives,
    /// Whether values are money, and not only priorities' worths or one worth for every trip.
    pub(super) has_money: bool,
    /// How the fitted log was read, and so how a backtest reads its own.
    pub(super) log: LogOptions,
}

/// What the places are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Geography {
    /// There is one, and every trip is there.
    Site,
    /// The user listed them, and a log may name them.
    Zones,
    /// Groups of a log's coordinates.
    Groups,
}

impl Forecast {
    /// The first and last day.
    pub fn dates(&self) -> [Day; 2] {
        [self.days[0].day, self.days[self.days.len() - 1].day]
    }

    /// How many days it holds.
    pub fn days(&self) -> usize {
        self.days.len()
    }

    /// How many trips they have.
    pub fn trips(&self) -> usize {
        self.days.iter().map(|day| day.trips.len()).sum()
    }

    /// How many places there are.
    pub fn places(&self) -> usize {
        self.setting.places.len()
    }

    /// How many vehicles there are, with each unit of a capacity as one.
    pub fn vehicles(&self) -> usize {
        self.setting.vehicles.len()
    }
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "records::TripRecord", into = "records::TripRecord")]
pub(super) struct Trip {
    /// After local midnight.
    pub(super) second: u32,
    pub(super) from: PlaceId,
    pub(super) to: PlaceId,
    pub(super) seconds: u32,
    /// The log's, or else the worth of its priority.
    pub(super) value: f64,
    /// A mask over the setting's needs.
    pub(super) needs: u16,
    /// Its number among the setting's priorities.
    pub(super) priority: Option<u8>,
}

pub(super) const DAY: u32 = matchplan_runtime::Clock::DAY;
/// Times are rounded down to this, so that a forecast cannot be matched with a rider's own records.
pub(super) const MINUTE: u32 = 60;

impl LoggedDay {
    /// Whether it is whole, and no festival.
    pub(super) fn is_usual(&self) -> bool {
        self.covered == (0..DAY) && !self.is_festival
    }

    /// From 0 for Monday.
    pub(super) fn weekday(&self) -> usize {
        weekday_of(self.day)
    }
}

/// From 0 for Monday.
pub(super) fn weekday_of(day: Day) -> usize {
    // 1970 began on a Thursday.
    (day.0 + 3).rem_euclid(7) as usize
}
