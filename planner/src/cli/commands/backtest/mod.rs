mod day;
mod rolling;

use std::path::PathBuf;

use clap::Args;
use matchplan::rolling::{FleetSizes, Forecast};
use matchplan::{BacktestOptions, Day, Error, Instance, Result};

use crate::cli::destination::{check_outputs, write_files};
use crate::cli::inputs::log::{LogArgs, LogFiles};
use crate::cli::inputs::{DateArgs, InstanceFile, PlanFile};
use crate::cli::kind;
use crate::cli::output::{self, Format};
use crate::cli::terminal::Terminal;

/// The first and the last day.
type Dates = (Option<Day>, Option<Day>);

/// Replay real days through a plan, beside greedy and the best simple rule
#[derive(Args)]
#[command(after_help = "\
The forecast or instance must come from `fit`, whose settings it carries. The simple rule is greedy
with the least value, or least value for each busy minute, that earned most on the fitted days; for
a rolling plan it also has the best limits on waits, and the best rule for idle vehicles. A day plan
whose vehicles do not return is compared with the best in hindsight too. On a log that
`run --record` wrote, what really happened is shown beside what is foreseen.

Examples:
  matchplan backtest city.json city.plan trips.csv --from 2019-03-22 --report march.html
  matchplan backtest city.json city.plan april.csv --fleet-sizes 10,20,40")]
pub(crate) struct Arguments {
    #[command(flatten)]
    instance_file: InstanceFile,
    #[command(flatten)]
    plan_file: PlanFile,
    #[command(flatten)]
    files: LogFiles,
    #[command(flatten)]
    dates: DateArgs,
    /// Write a self-contained HTML page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// For a rolling plan, also plan and replay fleets of these sizes [default: from half the
    /// fleet to twice it]
    #[arg(long, value_name = "N,N,...", num_args = 0..=1, value_delimiter = ',')]
    fleet_sizes: Option<Vec<u16>>,
    /// For a rolling plan, write the picture that the README shows
    #[arg(long, value_name = "FILE", hide = true)]
    headline: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    log: LogArgs,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let inputs = [&self.instance_file.instance, &self.plan_file.plan];
        check_outputs(
            &[self.report.as_deref(), self.headline.as_deref()],
            &self.files.and(&inputs.map(|path| Some(&**path))),
        )?;
        let dates = self.dates.range()?;
        let bytes = matchplan::read_file(inputs[0])?;
        if matchplan::rolling::is_forecast(&bytes) {
            let forecast =
                Forecast::parse(bytes).map_err(|error| self.instance_file.blame(error))?;
            self.run_rolling(&forecast, dates, terminal)
        } else {
            self.run_day(&self.instance_file.parse(bytes, terminal)?, dates, terminal)
        }
    }

    fn run_rolling(&self, forecast: &Forecast, dates: Dates, terminal: &Terminal) -> Result<()> {
        let mut options = matchplan::rolling::BacktestOptions::default();
        options.log = self.log.options();
        (options.from, options.to) = dates;
        options.fleet_sizes = match &self.fleet_sizes {
            Some(sizes) => FleetSizes::Planned(sizes.clone()),
            None if self.report.is_some() || self.headline.is_some() => FleetSizes::MatchGreedy,
            None => FleetSizes::Own,
        };
        let bytes = self.plan_file.read()?;
        let plan = kind::load_rolling(&self.plan_file, &bytes)?;
        let result =
            matchplan::rolling::backtest(forecast, &plan, &self.files.log(), &options, terminal)
                .map_err(|error| self.blame(error))?;
        write_files(&[
            (self.report.as_deref(), &|out| Ok(write!(out, "{}", result.to_html(&self.title()))?)),
            (self.headline.as_deref(), &|out| Ok(write!(out, "{}", result.to_svg())?)),
        ])?;
        self.format.print(terminal, &rolling::text(&result), &rolling::to_json(&result))
    }

    fn run_day(&self, instance: &Instance, dates: Dates, terminal: &Terminal) -> Result<()> {
        let mut options = BacktestOptions::default();
        options.log = self.log.options();
        (options.from, options.to) = dates;
        kind::forbid(
            &[
                ("--fleet-sizes", self.fleet_sizes.is_some()),
                ("--headline", self.headline.is_some()),
            ],
            "suits only rolling plans, which `fit --after-job` gives",
        )?;
        let bytes = self.plan_file.read()?;
        let plan = self.plan_file.load(&bytes)?;
        let result =
            matchplan::backtest_log(instance, &plan, &self.files.log(), &options, terminal)
                .map_err(|error| self.blame(error))?;
        if let Some(path) = &self.report {
            output::write_bytes(path, result.to_html(&self.title()).as_bytes())?;
        }
        self.format.print(terminal, &day::text(&result), &day::to_json(&result))
    }

    fn title(&self) -> String {
        format!("Backtest of {}", self.instance_file.title())
    }

    fn blame(&self, error: Error) -> Error {
        let (instance, plan) =
            (self.instance_file.instance.display(), self.plan_file.plan.display());
        error.in_file(format_args!("{instance} with {plan}"))
    }
}
