mod found;
mod rolling;

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use matchplan::{Figure, FitOptions, Fitted, Result};
use serde_json::{Value, json};

use self::rolling::RollingArgs;
use crate::cli::inputs::log::{self, LogArgs, LogFiles};
use crate::cli::inputs::tables::TableArgs;
use crate::cli::inputs::{DateArgs, non_negative, positive};
use crate::cli::output::{self, Format, counted};
use crate::cli::terminal::Terminal;

const DAY_PLANS: &str = "Day plans";

/// Make a forecast from a log of past trips and a list of vehicles
#[derive(Args)]
#[command(after_help = "\
With --after-job, the forecast is for a rolling plan: vehicles move between places, around the
clock. Without, it is an instance for a day plan.

Examples:
  matchplan fit trips.csv --fleet fleet.csv -o city.json --after-job stay
  matchplan fit trips.csv --fleet fleet.csv -o city.json --after-job return --travel travel.csv
  matchplan fit trips.csv --fleet fleet.csv -o city.json --max-km 5 --cost-per-km 1
  matchplan fit trips.csv --fleet fleet.csv -o city.json --zones zones.csv --to 2019-03-21
  matchplan fit trips.csv --fleet fleet.csv -o city.json --returns --speed-kmh 20")]
#[command(group = ArgGroup::new("drives").args(["returns", "after_job"]).multiple(true))]
pub(crate) struct Arguments {
    #[command(flatten)]
    files: LogFiles,
    /// The vehicles, in CSV: id,lat,lon or id,zone or, at one site, id alone; and optionally
    /// capacity,shift_start,shift_end
    #[arg(long)]
    fleet: PathBuf,
    /// The zones, in CSV: id,lat,lon
    #[arg(long, value_name = "FILE")]
    zones: Option<PathBuf>,
    /// Where to write the forecast
    #[arg(short, long, value_name = "FORECAST")]
    output: PathBuf,
    #[command(flatten)]
    dates: DateArgs,
    /// What each km driven empty costs; in a day plan, each from the stand to a trip's start
    #[arg(long, value_name = "COST", default_value_t = 0.0, value_parser = non_negative)]
    cost_per_km: f64,
    /// The speed of driving empty, as the crow flies; one site needs none. In a day plan, a vehicle
    /// that returns drives twice the distance from its stand
    #[arg(long, value_name = "KMH", requires = "drives", value_parser = positive)]
    speed_kmh: Option<f64>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    rolling: RollingArgs,
    /// How far from its stand a vehicle serves [default: any distance]
    #[arg(long, value_name = "KM", value_parser = non_negative, help_heading = DAY_PLANS)]
    max_km: Option<f64>,
    /// Vehicles come back for more work; otherwise each unit of capacity serves once a day
    #[arg(long, help_heading = DAY_PLANS)]
    returns: bool,
    /// The most kinds of request to group trips into [default: up to 64]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    #[arg(help_heading = DAY_PLANS)]
    kinds: Option<u16>,
    /// The length of a step, a divisor of 3600 [default: to suit the busiest hour]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..=3600))]
    #[arg(help_heading = DAY_PLANS)]
    step_seconds: Option<u32>,
    #[command(flatten)]
    log: LogArgs,
    #[command(flatten)]
    tables: TableArgs,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let RollingArgs { travel, priorities, stations, .. } = &self.rolling;
        let mut tables = vec![Some(&*self.fleet)];
        tables.extend([&self.zones, travel, priorities, stations].map(Option::as_deref));
        output::check_output(Some(&self.output), &self.files.and(&tables))?;
        if let Some(after) = self.rolling.after_job {
            return self.fit_rolling(after, terminal);
        }
        self.rolling.forbid()?;
        let mut options = FitOptions::default();
        (options.log, options.zones, options.returns) =
            (self.log.options(), self.zones, self.returns);
        (options.from, options.to) = self.dates.range()?;
        options.tables = self.tables.options();
        options.step_seconds = self.step_seconds;
        options.kinds = self.kinds.map(usize::from);
        (options.max_km, options.cost_per_km, options.speed_kmh) =
            (self.max_km, self.cost_per_km, self.speed_kmh);

        let fitted = matchplan::fit_log(&self.files.log(), &self.fleet, &options, terminal)?;
        output::write_bytes(&self.output, &fitted.json)?;
        let mut facts = describe(&fitted);
        facts.push(("Instance", self.output.display().to_string()));
        self.format.print(terminal, &output::facts(&facts), &to_json(&fitted))
    }
}

fn describe(fitted: &Fitted) -> Vec<(&'static str, String)> {
    let Fitted { instance, dates: [first, last], .. } = fitted;
    let mut facts = vec![
        log::columns_fact(&fitted.log),
        (
            "Trips",
            format!(
                "{} over {}, {first} to {last}",
                Figure::count(fitted.trips),
                counted(fitted.days, "day")
            ),
        ),
    ];
    facts.extend(log::row_facts(&fitted.log));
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
    let mut json = json!({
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
    });
    log::add_to_json(&fitted.log, &mut json);
    json
}
