//! The trip log on the command line: its files, the options for reading it, and the account of it.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use matchplan::{DateOrder, LogOptions, LogSummary, Skipped, TripLog};
use serde_json::{Value, json};

use super::units::{DistanceUnit, TimeUnit};
use super::values::{positive, time_zone};
use crate::cli::output::counted;

#[derive(Args)]
pub(crate) struct LogFiles {
    /// The trip log, in one file or several: CSV, JSON, Parquet or Excel, plain, in gzip or in
    /// zip. `-` is standard input
    #[arg(value_name = "LOG", required = true)]
    logs: Vec<PathBuf>,
}

impl LogFiles {
    pub(crate) fn log(&self) -> TripLog {
        TripLog::files(&self.logs)
    }

    /// These files and `others`: all that an output must not replace.
    pub(crate) fn and<'a>(&'a self, others: &[Option<&'a Path>]) -> Vec<Option<&'a Path>> {
        self.logs.iter().map(|path| Some(&**path)).chain(others.iter().copied()).collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading the log (usual column names need no flag)")]
pub(crate) struct LogArgs {
    /// The column with the time of the request
    #[arg(long, value_name = "NAME")]
    time_column: Option<String>,
    /// The column with the time that it was booked for, if it was booked ahead
    #[arg(long, value_name = "NAME")]
    scheduled_column: Option<String>,
    /// The column with the time of the pickup, from which the job lasts
    #[arg(long, value_name = "NAME")]
    pickup_column: Option<String>,
    /// The column with its date, if the time has none
    #[arg(long, value_name = "NAME")]
    date_column: Option<String>,
    /// The column with what the trip paid
    #[arg(long, value_name = "NAME")]
    value_column: Option<String>,
    /// What every trip is worth, for a log with no values
    #[arg(long, value_name = "VALUE", value_parser = positive, conflicts_with = "value_column")]
    each_worth: Option<f64>,
    /// Skip trips worth more [default: those far above any value that recurs]
    #[arg(long, value_name = "VALUE", value_parser = positive)]
    max_value: Option<f64>,
    /// The column with the latitude of its start
    #[arg(long, value_name = "NAME")]
    lat_column: Option<String>,
    /// The column with the longitude of its start
    #[arg(long, value_name = "NAME")]
    lon_column: Option<String>,
    /// The column with the zone of its start
    #[arg(long, value_name = "NAME", conflicts_with_all = ["lat_column", "lon_column"])]
    zone_column: Option<String>,
    /// The column with the latitude of its destination
    #[arg(long, value_name = "NAME")]
    to_lat_column: Option<String>,
    /// The column with the longitude of its destination
    #[arg(long, value_name = "NAME")]
    to_lon_column: Option<String>,
    /// The column with the zone of its destination
    #[arg(long, value_name = "NAME", conflicts_with_all = ["to_lat_column", "to_lon_column"])]
    to_zone_column: Option<String>,
    /// The column with the time at which it ended
    #[arg(long, value_name = "NAME")]
    end_column: Option<String>,
    /// The column with the date on which it ended, if that time has none
    #[arg(long, value_name = "NAME")]
    end_date_column: Option<String>,
    /// The column with its duration: seconds, unless the name ends in min, h, days or ms
    #[arg(long, value_name = "NAME", conflicts_with = "end_column")]
    duration_column: Option<String>,
    /// The unit of that column's numbers, if its name does not say
    #[arg(long, value_enum, value_name = "UNIT", conflicts_with_all = ["end_column", "each_lasts"])]
    duration_unit: Option<TimeUnit>,
    /// How long every trip lasts, for a log with no durations
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    #[arg(conflicts_with_all = ["end_column", "duration_column"])]
    each_lasts: Option<f64>,
    /// The column with its distance
    #[arg(long, value_name = "NAME")]
    distance_column: Option<String>,
    /// The unit of that column's numbers, if its name does not say
    #[arg(long, value_enum, value_name = "UNIT")]
    distance_unit: Option<DistanceUnit>,
    /// The column with what it needs of a vehicle, such as wheelchair|van
    #[arg(long, value_name = "NAME")]
    needs_column: Option<String>,
    /// The column with its priority
    #[arg(long, value_name = "NAME")]
    priority_column: Option<String>,
    /// The column with the trip's own id, which shows duplicates and refunds
    #[arg(long, value_name = "NAME")]
    trip_id_column: Option<String>,
    /// The column that says whether it was cancelled; '' counts such rows as trips
    #[arg(long, value_name = "NAME")]
    status_column: Option<String>,
    /// The column with the currency of its value, which must be the same in all rows
    #[arg(long, value_name = "NAME")]
    currency_column: Option<String>,
    /// Read only the rows with one of these values, such as 'status=completed|paid'. May be repeated
    #[arg(long, value_name = "COLUMN=VALUES", value_parser = filter)]
    keep: Vec<(String, Vec<String>)>,
    /// Leave out the rows with one of these values. May be repeated
    #[arg(long, value_name = "COLUMN=VALUES", value_parser = filter)]
    drop: Vec<(String, Vec<String>)>,
    /// The start from which times count, if they are numbers as in a simulation: '2024-05-13 00:00'
    #[arg(long, value_name = "TIME")]
    elapsed_from: Option<String>,
    /// The unit of those numbers [default: by the column's name, or s]
    #[arg(long, value_enum, value_name = "UNIT", requires = "elapsed_from")]
    elapsed_unit: Option<TimeUnit>,
    /// How to read 01/02/2024, if no date in the log shows
    #[arg(long, value_enum, value_name = "ORDER")]
    date_order: Option<Order>,
    /// The fleet's time zone, such as America/Chicago. Times in UTC or with an offset move to it
    #[arg(long, value_name = "ZONE", value_parser = time_zone)]
    time_zone: Option<String>,
    /// The zone of times that have no offset, such as UTC [default: the fleet's]
    #[arg(long, value_name = "ZONE", value_parser = time_zone)]
    log_time_zone: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
#[expect(clippy::enum_variant_names, reason = "they spell the option's values")]
pub(crate) enum Order {
    DayFirst,
    MonthFirst,
    /// For years of two digits, as in 24/02/01
    YearFirst,
}

impl From<Order> for DateOrder {
    fn from(order: Order) -> Self {
        match order {
            Order::DayFirst => Self::DayFirst,
            Order::MonthFirst => Self::MonthFirst,
            Order::YearFirst => Self::YearFirst,
        }
    }
}

impl LogArgs {
    pub(crate) fn options(&self) -> LogOptions {
        let mut options = LogOptions::default();
        let names = &mut options.columns;
        for (name, given) in [
            (&mut names.time, &self.time_column),
            (&mut names.date, &self.date_column),
            (&mut names.value, &self.value_column),
            (&mut names.lat, &self.lat_column),
            (&mut names.lon, &self.lon_column),
            (&mut names.zone, &self.zone_column),
            (&mut names.to_lat, &self.to_lat_column),
            (&mut names.to_lon, &self.to_lon_column),
            (&mut names.to_zone, &self.to_zone_column),
            (&mut names.end, &self.end_column),
            (&mut names.end_date, &self.end_date_column),
            (&mut names.duration, &self.duration_column),
            (&mut names.status, &self.status_column),
            (&mut names.currency, &self.currency_column),
            (&mut names.trip_id, &self.trip_id_column),
            (&mut names.pickup, &self.pickup_column),
            (&mut names.scheduled, &self.scheduled_column),
            (&mut names.distance, &self.distance_column),
            (&mut names.needs, &self.needs_column),
            (&mut names.priority, &self.priority_column),
        ] {
            name.clone_from(given);
        }
        options.date_order = self.date_order.map(DateOrder::from);
        options.time_zone.clone_from(&self.time_zone);
        options.log_time_zone.clone_from(&self.log_time_zone);
        options.duration_unit = self.duration_unit.map(TimeUnit::seconds);
        options.distance_unit = self.distance_unit.map(DistanceUnit::km);
        options.elapsed_from.clone_from(&self.elapsed_from);
        options.elapsed_unit = self.elapsed_unit.map(TimeUnit::seconds);
        for (filters, given) in [(&mut options.keep, &self.keep), (&mut options.drop, &self.drop)] {
            for (column, values) in given {
                filters.entry(column.clone()).or_default().extend_from_slice(values);
            }
        }
        options.each_worth = self.each_worth;
        options.each_lasts = self.each_lasts;
        options.max_value = self.max_value;
        options
    }
}

/// An empty filter chooses all rows, and so sets aside one that a forecast stores.
fn filter(text: &str) -> Result<(String, Vec<String>), &'static str> {
    let (column, values) = match text.split_once('=') {
        None if text.is_empty() => ("", ""),
        parts => parts.ok_or("expected a column and its values, such as status=completed")?,
    };
    Ok((column.trim().to_owned(), values.split('|').map(str::to_owned).collect()))
}

/// The columns that were used, for `output::facts`.
pub(crate) fn columns_fact(log: &LogSummary) -> (&'static str, String) {
    let columns: Vec<_> =
        log.columns.roles().map(|(role, name)| format!("{role} {name:?}")).collect();
    ("Columns", columns.join(", "))
}

/// The typical trip, and the rows that were skipped or mended, for `output::facts`.
pub(crate) fn row_facts(log: &LogSummary) -> impl Iterator<Item = (&'static str, String)> {
    let fact = |label| {
        move |Skipped { cause, rows, first_line, first_file, .. }: &Skipped| {
            let file = first_file.as_ref().map(|file| format!(" of {file}")).unwrap_or_default();
            (
                label,
                format!("{}: {cause} (first on line {first_line}{file})", counted(*rows, "row")),
            )
        }
    };
    let typical = std::iter::once(("Typical", log.typical.to_string()));
    typical
        .chain(log.skipped.iter().map(fact("Skipped")))
        .chain(log.mended.iter().map(fact("Mended")))
}

/// Adds the account of the log to a command's JSON object.
pub(crate) fn add_to_json(log: &LogSummary, json: &mut Value) {
    let entry = |rows: &Skipped| {
        let mut entry =
            json!({"cause": rows.cause, "rows": rows.rows, "first_line": rows.first_line});
        if let Some(file) = &rows.first_file {
            entry["first_file"] = json!(file);
        }
        entry
    };
    json["columns"] = log.columns.roles().collect();
    json["rows"] = log.rows.into();
    json["outside_dates"] = log.outside_dates.into();
    json["skipped"] = log.skipped.iter().map(entry).collect();
    json["mended"] = log.mended.iter().map(entry).collect();
    json["trips"] = log.trips.into();
    let typical = &log.typical;
    json["typical_trip"] = json!({
        "value": typical.value,
        "seconds": typical.seconds,
        "duration_unit": typical.duration_unit,
        "wait": typical.wait,
        "distance": typical.distance,
        "distance_lacks_unit": typical.distance_lacks_unit,
        "straight_km": typical.straight_km,
    });
}
