//! How to read a log: what the user says, and what the reader's caller needs.

use std::collections::BTreeMap;

use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use super::place::Spot;
use super::time::{Moment, TimesAsWritten};
use super::zones::Zones;
use super::{ColumnNames, DateOrder, Day};
use crate::error::{Result, refuse};
use crate::files::time_zone;
use crate::limits;

/// How to read a trip log. Start from `LogOptions::default()`.
///
/// A forecast stores these, and a backtest follows them wherever its own are left unset.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LogOptions {
    /// The log's columns, where their names are not the usual ones.
    pub columns: ColumnNames,
    /// How to read dates such as 01/02/2024, where the log does not show.
    pub date_order: Option<DateOrder>,
    /// The fleet's IANA time zone. Times in UTC or with an offset are moved to it, and other
    /// times are taken to be in it. By default all are read as written, and Unix times as UTC.
    pub time_zone: Option<String>,
    /// The zone of times that have no offset, such as `UTC`, if it is not the fleet's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub log_time_zone: Option<String>,
    /// The value of every trip, in place of a column.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub each_worth: Option<f64>,
    /// The seconds that every trip lasts, in place of a column.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub each_lasts: Option<f64>,
    /// The seconds in the unit of a duration's number. By default its column's name says, or it is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub duration_unit: Option<f64>,
    /// Trips worth more are skipped. By default, those far above any value that recurs are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_value: Option<f64>,
    /// The km in the unit of a distance's number. By default its column's name says, if it does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub distance_unit: Option<f64>,
    /// The date and time from which the log's times count, if they are numbers or durations.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub elapsed_from: Option<String>,
    /// The seconds in the unit of those numbers. By default their column's name says, or it is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub elapsed_unit: Option<f64>,
    /// Only rows that have one of these values in each of these columns are read.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub keep: BTreeMap<String, Vec<String>>,
    /// Rows that have one of these values in one of these columns are left out.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub drop: BTreeMap<String, Vec<String>>,
    /// What the fitted log showed, in the options that a forecast stores.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) fitted_log: Option<FittedLog>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct FittedLog {
    /// The least and greatest offset of its times, in seconds, if it was read without a zone.
    pub(super) utc_offsets: Option<[i32; 2]>,
    /// Values up to this were plausible in it, so they are in a shorter log too.
    pub(super) plausible_value: Option<f64>,
}

impl LogOptions {
    /// These options, with `other`'s wherever they are unset.
    pub(crate) fn or(&self, other: &Self) -> Self {
        let names = &self.columns;
        let names_length = names.end.is_some() || names.duration.is_some();
        let filters = if self.keep.is_empty() && self.drop.is_empty() { other } else { self };
        Self {
            columns: names.or(&other.columns),
            date_order: self.date_order.or(other.date_order),
            time_zone: self.time_zone.clone().or_else(|| other.time_zone.clone()),
            each_worth: self.each_worth.or(other.each_worth.filter(|_| names.value.is_none())),
            each_lasts: self.each_lasts.or(other.each_lasts.filter(|_| !names_length)),
            duration_unit: self.duration_unit.or(other.duration_unit.filter(|_| !names_length)),
            distance_unit: self
                .distance_unit
                .or(other.distance_unit.filter(|_| names.distance.is_none())),
            max_value: self.max_value.or(other.max_value),
            log_time_zone: self.log_time_zone.clone().or_else(|| other.log_time_zone.clone()),
            elapsed_from: self.elapsed_from.clone().or_else(|| other.elapsed_from.clone()),
            elapsed_unit: self.elapsed_unit.or(other.elapsed_unit),
            keep: filters.keep.clone(),
            drop: filters.drop.clone(),
            fitted_log: other.fitted_log,
        }
    }

    pub(crate) fn zone(&self) -> Result<Option<TimeZone>> {
        self.time_zone.as_deref().map(time_zone::find).transpose()
    }

    pub(super) fn log_zone(&self) -> Result<Option<TimeZone>> {
        self.log_time_zone.as_deref().map(time_zone::find).transpose()
    }

    pub(super) fn elapsed_start(&self) -> Result<Option<Moment>> {
        let Some(text) = &self.elapsed_from else { return Ok(None) };
        let read = TimesAsWritten::new(self.zone()?, self.date_order).read(text);
        let (local, offset) = read.map_err(|error| error.at("--elapsed-from"))?;
        Ok(Some(Moment { local, offset }))
    }

    pub(super) fn check(&self) -> Result<()> {
        self.elapsed_start()?;
        if self.log_time_zone.is_some() && self.time_zone.is_none() {
            refuse!("--log-time-zone needs the zone to move the times to; give --time-zone");
        }
        for (number, what) in [
            (self.each_worth, "the value of each trip"),
            (self.each_lasts, "the duration of each trip"),
            (self.duration_unit, "the unit of durations"),
            (self.distance_unit, "the unit of distances"),
            (self.elapsed_unit, "the unit of elapsed times"),
            (self.max_value, "the greatest value"),
        ] {
            if number.is_some_and(|number| !(number > 0.0 && number <= limits::VALUE)) {
                refuse!("{what} must be above 0 and at most {:e}", limits::VALUE);
            }
        }
        Ok(())
    }
}

/// What is wanted of a log.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    /// What the user gave now.
    pub(crate) options: &'a LogOptions,
    /// In a backtest, what the fit stored: its [`LogSummary::options`](super::LogSummary).
    pub(crate) fitted: Option<&'a LogOptions>,
    /// The first and last day, both included.
    pub(crate) dates: [Option<Day>; 2],
    /// With these, a log's zone columns are read in preference to its coordinates.
    pub(crate) zones: Option<&'a Zones>,
    /// Where the fleet stands. If that is [`Spot::Site`], every trip is there too.
    pub(crate) stands: &'a [Spot],
    pub(crate) durations: bool,
    /// Destinations, and the distances to them.
    pub(crate) destinations: bool,
    /// With a list, needs are read. Its words keep their numbers, and the log's others follow.
    pub(crate) needs: Option<&'a [String]>,
    /// Likewise.
    pub(crate) priorities: Option<&'a [String]>,
    /// Something else stands in for a missing value, so the log needs no column of them.
    pub(crate) values_are_optional: bool,
}

impl<'a> Reading<'a> {
    /// For a fit to all days, of only times, origins and values.
    pub(crate) fn new(options: &'a LogOptions) -> Self {
        Self {
            options,
            fitted: None,
            dates: [None; 2],
            zones: None,
            stands: &[],
            durations: false,
            destinations: false,
            needs: None,
            priorities: None,
            values_are_optional: false,
        }
    }

    pub(super) fn is_one_site(&self) -> bool {
        self.stands.first() == Some(&Spot::Site)
    }
}
