//! Arguments and input files that several commands share.

pub(crate) mod log;
pub(crate) mod tables;
mod units;
mod values;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use matchplan::runtime::Plan;
use matchplan::{
    Day, Error, Instance, Monitor, Result, SimulateOptions, Solution, SolveOptions, Solver, Stop,
    rolling,
};

pub(crate) use self::values::{factor, fraction, non_negative, positive};
use crate::cli::usage::usage_error;

#[derive(Args)]
pub(crate) struct InstanceFile {
    /// The demand forecast, in JSON or CSV
    #[arg(value_name = "INSTANCE")]
    pub(crate) instance: PathBuf,
}

impl InstanceFile {
    pub(crate) fn read(&self, monitor: &dyn Monitor) -> Result<Instance> {
        self.parse(matchplan::read_file(&self.instance)?, monitor)
    }

    /// `bytes` are the file's content.
    pub(crate) fn parse(&self, bytes: Vec<u8>, monitor: &dyn Monitor) -> Result<Instance> {
        if rolling::is_forecast(&bytes) {
            return Err(self.blame(refusal(
                "this is a rolling forecast, and the command suits only day plans; make a plan \
                 with `plan`, and judge it with `backtest`",
            )));
        }
        Instance::parse_with(&bytes, monitor).map_err(|error| self.blame(error))
    }

    /// Names this file in an error about its content.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_file(self.instance.display())
    }

    /// The file's name, for a report's title.
    pub(crate) fn title(&self) -> String {
        self.instance.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

#[derive(Args)]
pub(crate) struct PlanFile {
    /// A plan from `matchplan plan`
    #[arg(value_name = "PLAN")]
    pub(crate) plan: PathBuf,
}

impl PlanFile {
    pub(crate) fn read(&self) -> Result<Vec<u8>> {
        matchplan::read_file(&self.plan)
    }

    /// Checks the whole plan, names included.
    pub(crate) fn load<'a>(&self, bytes: &'a [u8]) -> Result<Plan<'a>> {
        if bytes.is_empty() {
            return Err(self.blame(refusal("the file is empty")));
        } else if rolling::is_plan(bytes) {
            return Err(
                self.blame(refusal("this is a rolling plan, and a day plan is needed here"))
            );
        } else if rolling::is_forecast(bytes) {
            return Err(self.blame(refusal("this is a forecast; make a plan from it with `plan`")));
        }
        let checked = Plan::load(bytes).and_then(|plan| plan.names().map(|_| plan));
        checked.map_err(|error| self.blame(error.into()))
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_file(self.plan.display())
    }
}

pub(crate) fn refusal(cause: &str) -> Error {
    std::io::Error::other(cause).into()
}

pub(crate) fn in_file(path: &Path) -> impl Fn(Error) -> Error {
    move |error| error.in_file(path.display())
}

#[derive(Clone, Copy, ValueEnum)]
enum SolverName {
    /// Exact up to 2,000 edges, and fast above
    Auto,
    /// An interior-point method; slow past 10,000 edges
    Exact,
    /// A first-order method, to the gap
    Fast,
}

#[derive(Args)]
#[command(next_help_heading = "Solver")]
pub(crate) struct SolverArgs {
    /// Which solver to use
    #[arg(long, value_enum, default_value = "auto")]
    solver: SolverName,
    /// Stop once the solution is within this share of the upper bound
    #[arg(long, default_value = "1e-3", value_parser = fraction)]
    gap: f64,
    /// Stop solving after this long, with the best certified result so far
    #[arg(long, value_name = "SECONDS", value_parser = non_negative)]
    time_limit: Option<f64>,
}

impl SolverArgs {
    pub(crate) fn options(&self) -> SolveOptions {
        let mut options = SolveOptions::default();
        options.solver = match self.solver {
            SolverName::Auto => Solver::Auto,
            SolverName::Exact => Solver::Exact,
            SolverName::Fast => Solver::Fast,
        };
        options.gap = self.gap;
        options.time_limit =
            self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options
    }

    pub(crate) fn warn_if_short(&self, solution: &Solution, monitor: &dyn Monitor) {
        let why = match solution.stop {
            Stop::Converged => return,
            Stop::TimeLimit => "time ran out",
            _ => "the solver stalled",
        };
        let (reached, wanted) = (solution.gap(), self.gap);
        monitor.warning(&format!(
            "{why} at a gap of {reached:.1e}, short of {wanted:e}; the result is still certified"
        ));
    }
}

#[derive(Args)]
pub(crate) struct DaysArgs {
    /// How many days to simulate [default: 100 to 100,000, fewer for larger instances]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(2..=1_000_000_000))]
    days: Option<u64>,
    /// The seed for the random days
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl DaysArgs {
    pub(crate) fn options(&self) -> SimulateOptions {
        let mut options = SimulateOptions::default();
        (options.days, options.seed) = (self.days, self.seed);
        options
    }
}

#[derive(Args)]
pub(crate) struct DateArgs {
    /// The first day of the log to use, such as 2019-03-01
    #[arg(long, value_name = "DATE")]
    from: Option<Day>,
    /// The last day of the log to use, itself included
    #[arg(long, value_name = "DATE")]
    to: Option<Day>,
}

impl DateArgs {
    /// The first and last day. Fails with a usage error if they are the wrong way round.
    pub(crate) fn range(&self) -> Result<(Option<Day>, Option<Day>)> {
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from > to) {
            return Err(usage_error(format!("--from {from} is after --to {to}")));
        }
        Ok((self.from, self.to))
    }
}
