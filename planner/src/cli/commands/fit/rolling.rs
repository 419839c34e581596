//! `fit --after-job`, which makes a rolling forecast.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use matchplan::Result;
use matchplan::rolling::{self, AfterJob, FitOptions, Told};

use super::{Arguments, found};
use crate::cli::inputs::non_negative;
use crate::cli::kind;
use crate::cli::output;
use crate::cli::terminal::Terminal;

#[derive(Args)]
#[command(next_help_heading = "Rolling plans")]
pub(super) struct RollingArgs {
    /// Where a vehicle is after a job. Giving this asks for a rolling forecast
    #[arg(long, value_enum, value_name = "WHERE")]
    pub(super) after_job: Option<After>,
    /// The drives between zones, in CSV: from,to,seconds,km. A missing pair is no route
    #[arg(long, value_name = "FILE", conflicts_with = "speed_kmh")]
    pub(super) travel: Option<PathBuf>,
    /// How many places to group a log's coordinates into [default: 16 to 128]
    #[arg(long, value_name = "N", conflicts_with_all = ["zones", "travel"])]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=4096))]
    places: Option<u16>,
    /// The longest that a request waits for its vehicle [default: 600, 0 at one site, or the
    /// longest target wait; with a target and --never-decline, six times that]
    #[arg(long, value_name = "SECONDS")]
    max_wait: Option<u16>,
    /// Never tell an idle vehicle to move
    #[arg(long)]
    no_moves: bool,
    /// Serve every request that some vehicle can serve
    #[arg(long)]
    never_decline: bool,
    /// What is known of a request when it arrives [default: trip]
    #[arg(long, value_enum, value_name = "WHAT")]
    told: Option<Known>,
    /// A job's value counts if its vehicle is there by then [default: --max-wait]
    #[arg(long, value_name = "SECONDS")]
    target_wait: Option<u16>,
    /// Book no vehicle with a smaller chance of being in time, such as 0.9
    #[arg(long, value_name = "SHARE", value_parser = non_negative)]
    on_time: Option<f64>,
    /// The standard deviation of the logarithm of a drive's time [default: learnt from the log]
    #[arg(long, value_name = "SPREAD", value_parser = non_negative)]
    drive_spread: Option<f64>,
    /// Vehicles on a move do not report where they are
    #[arg(long)]
    no_positions: bool,
    /// The requests' priorities, in CSV: priority,target_wait,worth
    #[arg(long, value_name = "FILE")]
    pub(super) priorities: Option<PathBuf>,
    /// Where idle vehicles wait, in CSV: zone or id,lat,lon; and optionally capacity
    #[arg(long, value_name = "FILE")]
    pub(super) stations: Option<PathBuf>,
    /// Always send the nearest free vehicle, so that the plan chooses only where vehicles wait
    #[arg(long)]
    send_nearest: bool,
    /// What a move must gain beyond the cost of its km, in the unit of the trips' values
    #[arg(long, value_name = "VALUE", value_parser = non_negative)]
    move_cost: Option<f64>,
    /// Plan for exact drives, known durations and no news, as published benchmarks have them
    #[arg(long)]
    ideal: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Known {
    /// Its origin, destination and value
    Trip,
    /// Its origin alone, as on a telephone
    Origin,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum After {
    /// At the destination
    Stay,
    /// At its stand, once it has driven back
    Return,
}

impl RollingArgs {
    pub(super) fn forbid(&self) -> Result<()> {
        let flags = [
            ("--travel", self.travel.is_some()),
            ("--places", self.places.is_some()),
            ("--max-wait", self.max_wait.is_some()),
            ("--no-moves", self.no_moves),
            ("--never-decline", self.never_decline),
            ("--told", self.told.is_some()),
            ("--target-wait", self.target_wait.is_some()),
            ("--on-time", self.on_time.is_some()),
            ("--drive-spread", self.drive_spread.is_some()),
            ("--no-positions", self.no_positions),
            ("--priorities", self.priorities.is_some()),
            ("--stations", self.stations.is_some()),
            ("--send-nearest", self.send_nearest),
            ("--move-cost", self.move_cost.is_some()),
            ("--ideal", self.ideal),
        ];
        kind::forbid(&flags, "suits only rolling plans; ask for one with --after-job stay|return")
    }

    fn into_options(self, after: After) -> FitOptions {
        let mut options = FitOptions::new(match after {
            After::Stay => AfterJob::Stay,
            After::Return => AfterJob::Return,
        });
        options.told = match self.told {
            Some(Known::Trip) | None => Told::Trip,
            Some(Known::Origin) => Told::Origin,
        };
        options.travel = self.travel;
        options.places = self.places.map(usize::from);
        options.max_wait = self.max_wait;
        options.moves = !self.no_moves;
        options.never_decline = self.never_decline;
        options.target_wait = self.target_wait;
        options.on_time = self.on_time;
        options.drive_spread = self.drive_spread;
        options.positions = !self.no_positions;
        options.priorities = self.priorities;
        options.stations = self.stations;
        options.send_nearest = self.send_nearest;
        options.move_cost = self.move_cost;
        options.ideal = self.ideal;
        options
    }
}

impl Arguments {
    pub(super) fn fit_rolling(self, after: After, terminal: &Terminal) -> Result<()> {
        let day_only = "suits only day plans, and --after-job asks for a rolling one";
        kind::forbid(
            &[("--max-km", self.max_km.is_some())],
            &format!("{day_only}; use --max-wait"),
        )?;
        kind::forbid(
            &[("--returns", self.returns)],
            &format!("{day_only}; use --after-job return"),
        )?;
        let sizes =
            [("--kinds", self.kinds.is_some()), ("--step-seconds", self.step_seconds.is_some())];
        kind::forbid(&sizes, day_only)?;

        let mut options = self.rolling.into_options(after);
        (options.log, options.zones) = (self.log.options(), self.zones);
        options.tables = self.tables.options();
        (options.from, options.to) = self.dates.range()?;
        (options.speed_kmh, options.cost_per_km) = (self.speed_kmh, self.cost_per_km);

        let fitted = rolling::fit(&self.files.log(), &self.fleet, &options, terminal)?;
        output::write_to(Some(&self.output), |out| fitted.forecast.write(out))?;
        let mut facts = found::describe(&fitted);
        facts.push(("Forecast", format!("{}, for a rolling plan", self.output.display())));
        self.format.print(terminal, &output::facts(&facts), &found::to_json(&fitted))
    }
}
