use std::path::PathBuf;

use clap::{Args, ValueEnum};
use matchplan::{ColumnNames, DateOrder, Figure, FitOptions, Fitted, Result};
use serde_json::{Value, json};

use crate::inputs::{DateArgs, non_negative, positive, time_zone};
use crate::output::{self, Format, counted};
use crate::terminal::Terminal;

/// Make an instance from a log of past trips and a list of vehicles
#[derive(Args)]
#[command(after_help = "\
Examples:
  matchplan fit trips.csv --fleet fleet.csv -o city.json --max-km 5 --cost-per-km 1
  matchplan fit trips.csv --fleet fleet.csv -o city.json --zones zones.csv --to 2019-03-21
  matchplan fit trips.csv --fleet fleet.csv -o city.json --returns --speed-kmh 20")]
pub(crate) struct Arguments {
    /// The trip log, in CSV: a time, a place and a value on each row
    trips: PathBuf,
    /// The vehicles, in CSV: id,lat,lon, and optionally capacity,shift_start,shift_end
    #[arg(long)]
    fleet: PathBuf,
    /// Where to write the instance
    #[arg(short, long, value_name = "INSTANCE")]
    output: PathBuf,
    #[command(flatten)]
    dates: DateArgs,
    /// How far from its stand a vehicle serves [default: any distance]
    #[arg(long, value_name = "KM", value_parser = non_negative)]
    max_km: Option<f64>,
    /// What each km from the stand to a trip's start costs
    #[arg(long, value_name = "COST", default_value_t = 0.0, value_parser = non_negative)]
    cost_per_km: f64,
    /// Vehicles come back for more work; otherwise each unit of capacity serves once a day
    #[arg(long, requires = "speed_kmh")]
    returns: bool,
    /// The speed at which a vehicle covers twice the distance from its stand
    #[arg(long, value_name = "KMH", requires = "returns", value_parser = positive)]
    speed_kmh: Option<f64>,
    /// The most kinds of request to group trips into [default: up to 64]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    kinds: Option<u16>,
    /// The length of a step, a divisor of 3600 [default: to suit the busiest hour]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..=3600))]
    step_seconds: Option<u32>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    log: LogArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Reading the log (usual column names need no flag)")]
struct LogArgs {
    /// The column with the time of the request
    #[arg(long, value_name = "NAME")]
    time_column: Option<String>,
    /// The column with its date, if the time has none
    #[arg(long, value_name = "NAME")]
    date_column: Option<String>,
    /// The column with what the trip paid
    #[arg(long, value_name = "NAME")]
    value_column: Option<String>,
    /// The column with the latitude of its start
    #[arg(long, value_name = "NAME", requires = "lon_column")]
    lat_column: Option<String>,
    /// The column with the longitude of its start
    #[arg(long, value_name = "NAME", requires = "lat_column")]
    lon_column: Option<String>,
    /// The column with the zone of its start
    #[arg(long, value_name = "NAME", requires = "zones", conflicts_with = "lat_column")]
    zone_column: Option<String>,
    /// The zones, in CSV: id,lat,lon
    #[arg(long, value_name = "FILE")]
    zones: Option<PathBuf>,
    /// The column with the time at which it ended
    #[arg(long, value_name = "NAME")]
    end_column: Option<String>,
    /// The column with its duration: seconds, unless the name ends in min, h or ms
    #[arg(long, value_name = "NAME", conflicts_with = "end_column")]
    duration_column: Option<String>,
    /// How to read 01/02/2024, if no date in the log shows
    #[arg(long, value_enum, value_name = "ORDER")]
    date_order: Option<Order>,
    /// Move Unix times and times with an offset to this zone, such as America/Chicago
    #[arg(long, value_name = "ZONE", value_parser = time_zone)]
    time_zone: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
#[expect(clippy::enum_variant_names, reason = "they spell the option's values")]
enum Order {
    DayFirst,
    MonthFirst,
    /// For years of two digits, as in 24/02/01
    YearFirst,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let log = self.log;
        output::check_output(
            Some(&self.output),
            &[Some(&self.trips), Some(&self.fleet), log.zones.as_deref()],
        )?;
        let mut options = FitOptions::default();
        let names = &mut options.columns;
        (names.time, names.value, names.zone) =
            (log.time_column, log.value_column, log.zone_column);
        names.date = log.date_column;
        (names.lat, names.lon) = (log.lat_column, log.lon_column);
        (names.end, names.duration) = (log.end_column, log.duration_column);
        (options.zones, options.time_zone) = (log.zones, log.time_zone);
        options.date_order = log.date_order.map(|order| match order {
            Order::DayFirst => DateOrder::DayFirst,
            Order::MonthFirst => DateOrder::MonthFirst,
            Order::YearFirst => DateOrder::YearFirst,
        });
        (options.from, options.to) = self.dates.range();
        options.step_seconds = self.step_seconds;
        options.kinds = self.kinds.map(usize::from);
        (options.max_km, options.cost_per_km, options.speed_kmh) =
            (self.max_km, self.cost_per_km, self.speed_kmh);

        let fitted = matchplan::fit(&self.trips, &self.fleet, &options, terminal)?;
        output::write_bytes(&self.output, &fitted.json)?;
        let mut facts = describe(&fitted);
        facts.push(("Instance", self.output.display().to_string()));
        self.format.print(terminal, &output::facts(&facts), &to_json(&fitted))
    }
}

fn used_columns(names: &ColumnNames) -> impl Iterator<Item = (&'static str, &String)> {
    let ColumnNames { time, value, lat, lon, zone, end, duration, .. } = names;
    let roles = ["time", "value", "lat", "lon", "zone", "end", "duration"].into_iter();
    roles
        .zip([time, value, lat, lon, zone, end, duration])
        .filter_map(|(role, name)| Some((role, name.as_ref()?)))
}

fn describe(fitted: &Fitted) -> Vec<(&'static str, String)> {
    let Fitted { instance, dates: [first, last], .. } = fitted;
    let columns: Vec<String> =
        used_columns(&fitted.columns).map(|(role, name)| format!("{role} {name:?}")).collect();
    let mut facts = vec![
        ("Columns", columns.join(", ")),
        (
            "Trips",
            format!(
                "{} over {}, {first} to {last}",
                Figure::count(fitted.trips),
                counted(fitted.days, "day")
            ),
        ),
    ];
    facts.extend(output::skipped_facts(&fitted.skipped));
    let left_out = [
        (fitted.outside_dates, "row", "outside the dates"),
        (fitted.out_of_reach, "trip", "that no vehicle can serve at a profit"),
        (fitted.beyond_capacity, "trip", "among the poorest, as demand is far beyond the fleet"),
    ];
    let left_out = left_out.into_iter().filter(|&(count, ..)| count > 0);
    facts.extend(
        left_out.map(|(count, noun, why)| ("Left out", format!("{} {why}", counted(count, noun)))),
    );
    let sizes = [
        counted(instance.resources().len(), "resource"),
        format!("{} of {} s", counted(instance.step_ids().len(), "step"), fitted.step_seconds),
        format!("{} of request", counted(instance.request_ids().len(), "kind")),
        counted(instance.edge_count(), "edge"),
    ];
    facts.push(("Forecast", sizes.join(", ")));
    facts
}

fn to_json(fitted: &Fitted) -> Value {
    json!({
        "columns": used_columns(&fitted.columns).map(|(role, name)| (role, &**name)).collect::<Value>(),
        "rows": fitted.rows,
        "outside_dates": fitted.outside_dates,
        "skipped": output::skipped_json(&fitted.skipped),
        "trips": fitted.trips,
        "out_of_reach": fitted.out_of_reach,
        "beyond_capacity": fitted.beyond_capacity,
        "from": fitted.dates[0],
        "to": fitted.dates[1],
        "days": fitted.days,
        "resources": fitted.instance.resources().len(),
        "steps": fitted.instance.step_ids().len(),
        "step_seconds": fitted.step_seconds,
        "kinds": fitted.instance.request_ids().len(),
        "edges": fitted.instance.edge_count(),
    })
}
