//! A log as one stream of trips, cleaned and in order of time.
//!
//! The first pass reads and surveys the rows, and sorts them on disk. The second judges each
//! against the survey. So memory does not grow with the log, and no result depends on its order.

use std::ops::Range;

use super::clean::Cleaner;
use super::days::DayCounter;
use super::options::FittedLog;
use super::rows::labels::Numbering;
use super::rows::{self, Gathered};
use super::summary::{Sample, TypicalTrip};
use super::{LogOptions, LogSummary, Reading, Trip, TripLog};
use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;

/// Mean durations, in seconds, outside which a column of bare numbers is probably in another unit.
const USUAL_SECONDS: Range<f64> = 90.0..21_600.0;
/// A median duration past this is surely in another unit.
const YEAR_SECONDS: f64 = 365.0 * 86_400.0;

/// Calls `visit` with each usable trip of `log`, in order of time.
pub(crate) fn read(
    log: &TripLog,
    reading: &Reading<'_>,
    monitor: &dyn Monitor,
    mut visit: impl FnMut(Trip) -> Result<()>,
) -> Result<LogSummary> {
    let options = reading.settled_options()?;
    if reading.options.each_lasts.is_some() && !reading.durations {
        monitor
            .warning("--each-lasts changes nothing, since vehicles do not return; see --returns");
    }
    let (gathered, numbering) = rows::gather(log, reading, &options, monitor)?;
    let Gathered {
        rows,
        survey,
        mut account,
        columns,
        date_order,
        offsets,
        next_to_dates,
        has_bare_durations,
        duration_unit,
        has_bare_distances,
    } = gathered;

    let mut cleaner = Cleaner::new(survey, &options);
    if let Some(seconds) = cleaner.median_seconds().filter(|&seconds| seconds > YEAR_SECONDS) {
        let cause =
            format!("a usual trip lasts {seconds:.0} seconds, which is over a year; {UNITS}");
        return Err(Error::input(cause).in_file(log));
    }
    let (mut days, mut seconds) = (DayCounter::default(), 0.0);
    let mut sample = Sample::default();
    monitor.progress("cleaning trips", 0.0, "");
    rows.drain(|row| {
        let Some(trip) = cleaner.trip(&row, &numbering, &mut account) else { return Ok(()) };
        days.add(&trip);
        sample.add(&trip);
        seconds += trip.seconds;
        visit(trip)
    })?;
    account.check_usable().map_err(|error| error.in_file(log))?;

    let days = days.finish(|day| next_to_dates.contains(&Some(day)));
    let mean = seconds / account.trips as f64;
    if reading.fitted.is_none() && has_bare_durations && !USUAL_SECONDS.contains(&mean) {
        monitor.warning(&format!("trips last {mean:.1} seconds on average; {UNITS}"));
    } else if reading.durations && mean == 0.0 {
        monitor.warning("every trip lasts 0 seconds; name another column, or give --each-lasts");
    }
    account.warn(cleaner.median_value, monitor);
    days.warn(reading.fitted.is_none(), date_order.is_some(), monitor);

    let fitted_log = FittedLog { utc_offsets: offsets, plausible_value: cleaner.plausible_value };
    let mut options = LogOptions { date_order, fitted_log: Some(fitted_log), ..options };
    // Another log may name its times and places differently, but must give the same kind of value.
    options.columns.value.clone_from(&columns.value);
    let summary = account.into_summary(cleaner.used_columns(columns), options, days);
    let typical = TypicalTrip {
        duration_unit: duration_unit.filter(|_| summary.columns.duration.is_some()),
        distance_lacks_unit: has_bare_distances,
        ..sample.typical(reading.zones)
    };
    let Numbering { needs, priorities, .. } = numbering;
    Ok(LogSummary { typical, has_bare_distances, needs, priorities, ..summary })
}

const UNITS: &str = "a duration is read as seconds unless its column's name has a unit, as \
    \"duration_min\" does, or --duration-unit gives one";

impl Reading<'_> {
    /// The options that were given, checked, with the fitted ones filled in.
    fn settled_options(&self) -> Result<LogOptions> {
        if let [Some(from), Some(to)] = self.dates
            && from > to
        {
            refuse!("the first day, {from}, is after the last, {to}");
        }
        let unfitted = LogOptions::default();
        let fitted = self.fitted.unwrap_or(&unfitted);
        let is_in_utc = fitted.fitted_log.is_some_and(|log| log.utc_offsets == Some([0, 0]));
        if let Some(given) = &self.options.time_zone
            && let Some(stored) = fitted.time_zone.as_deref().or(is_in_utc.then_some("UTC"))
            && !given.eq_ignore_ascii_case(stored)
        {
            refuse!(
                "the forecast was fitted in {stored}, so it cannot be tested in {given}; fit it \
                 again with that --time-zone, or give this log's own zone with --log-time-zone"
            );
        }
        let options = self.options.or(fitted);
        options.check()?;
        Ok(options)
    }
}
