use std::io;
use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use clap::{Args, Subcommand};
use matchplan::generate::{self, ChargerSite, City, Family, Formula, Sizes};
use matchplan::{Instance, Result};

use crate::cli::destination::{Content, check_outputs, unless_reader_left, write_files};
use crate::cli::inputs::{fraction, in_file};
use crate::cli::output;

/// Write a synthetic log, a random instance, or one of the paper's hard cases
#[derive(Args)]
#[command(
    subcommand_value_name = "FAMILY",
    subcommand_help_heading = "Families",
    after_help = "\
Examples:
  matchplan generate trips -o trips.csv --zones zones.csv --fleet fleet.csv
  matchplan generate city --resources 200 --steps 2000 --degree 10 --seed 1 > city.json
  matchplan generate gap -o gap.json
  matchplan generate ssat formula.cnf --bounded"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
    /// Where to write the log or the instance [default: standard output]
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
    /// The seed of a log or a random family; the paper's instances do not depend on it
    #[arg(long, value_name = "N", default_value_t = 0, global = true)]
    seed: u64,
}

#[derive(Subcommand)]
enum Kind {
    /// A log of trips in a city with a centre, suburbs, an airport and rush hours
    Trips(TripsArgs),
    /// A log of emergency calls in the same city, with priorities and no fares
    Calls(CallsArgs),
    /// A log of sessions at a charger site, some of them overnight
    Sessions(SessionsArgs),
    #[command(flatten)]
    Instance(InstanceKind),
}

#[derive(Args)]
struct TripsArgs {
    /// The number of days
    #[arg(long, value_name = "N", default_value_t = City::default().days, value_parser = size())]
    days: usize,
    /// Trips on a usual day
    #[arg(long, value_name = "N", default_value_t = City::default().trips, value_parser = size())]
    per_day: usize,
    /// The number of vehicles in the fleet
    #[arg(long, value_name = "N", default_value_t = City::default().vehicles, value_parser = size(), requires = "fleet")]
    vehicles: usize,
    /// The share of trips that need a vehicle which takes a wheelchair
    #[arg(long, value_name = "SHARE", value_parser = fraction)]
    wheelchair_share: Option<f64>,
    /// Also write the zones
    #[arg(long, value_name = "FILE")]
    zones: Option<PathBuf>,
    /// Also write a fleet
    #[arg(long, value_name = "FILE")]
    fleet: Option<PathBuf>,
}

#[derive(Args)]
struct CallsArgs {
    /// The number of days
    #[arg(long, value_name = "N", default_value_t = City::default().days, value_parser = size())]
    days: usize,
    /// Calls on a usual day
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = size())]
    per_day: usize,
}

#[derive(Args)]
struct SessionsArgs {
    /// The number of days
    #[arg(long, value_name = "N", default_value_t = ChargerSite::default().days, value_parser = size())]
    days: usize,
    /// Sessions on a usual day
    #[arg(long, value_name = "N", default_value_t = ChargerSite::default().sessions, value_parser = size())]
    per_day: usize,
    /// The number of chargers in the fleet
    #[arg(long, value_name = "N", default_value_t = ChargerSite::default().chargers, value_parser = size(), requires = "fleet")]
    chargers: usize,
    /// Also write the chargers, as a fleet
    #[arg(long, value_name = "FILE")]
    fleet: Option<PathBuf>,
}

#[derive(Subcommand)]
enum InstanceKind {
    /// A random graph whose edges exist independently
    Uniform(SizeArgs),
    /// A random graph in which popular resources get more edges
    Preferential(SizeArgs),
    /// A random graph of points in a square, where nearer is worth more
    Geometric(SizeArgs),
    /// Log-normal fares, served by the nearest stands
    City(SizeArgs),
    /// Many cheap requests, then a rush of rich ones
    #[command(alias = "rush-hour")]
    Rush(SizeArgs),
    /// One resource, on which hindsight earns nearly twice any online policy
    Prophet {
        /// The probability of the rich request
        #[arg(long, default_value_t = 0.01, value_parser = fraction)]
        epsilon: f64,
    },
    /// The instance whose LP is 8/7 of its online optimum
    Gap,
    /// The reduction from stochastic SAT: odd variables are chosen, and even ones random
    Ssat {
        /// A formula in DIMACS CNF, with no even variable negated
        formula: PathBuf,
        /// Give every edge the value 1
        #[arg(long)]
        unweighted: bool,
        /// First rewrite the formula, so that chosen variables are in few clauses
        #[arg(long)]
        bounded: bool,
    },
}

#[derive(Args)]
struct SizeArgs {
    /// The number of resources
    #[arg(long, value_name = "N", default_value_t = Sizes::default().resources, value_parser = size())]
    resources: usize,
    /// The number of steps
    #[arg(long, value_name = "N", default_value_t = Sizes::default().steps, value_parser = size())]
    steps: usize,
    /// Requests in each step
    #[arg(long, value_name = "N", default_value_t = Sizes::default().requests, value_parser = size())]
    requests: usize,
    /// Edges of a request; roughly, for uniform and geometric
    #[arg(long, value_name = "N", default_value_t = Sizes::default().degree, value_parser = size())]
    degree: usize,
}

fn size() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..)
}

impl Arguments {
    pub(super) fn run(self) -> Result<()> {
        let path = output::file_or_stdout(self.output.as_deref());
        match &self.kind {
            Kind::Trips(trips) => trips.write(path, self.seed),
            Kind::Calls(calls) => calls.write(path, self.seed),
            Kind::Sessions(sessions) => sessions.write(path, self.seed),
            Kind::Instance(kind) => kind.write(path, self.seed),
        }
    }
}

impl TripsArgs {
    fn write(&self, path: Option<&Path>, seed: u64) -> Result<()> {
        let (zones, fleet) = (self.zones.as_deref(), self.fleet.as_deref());
        check_outputs(&[path, zones, fleet], &[])?;
        let mut city = City::default();
        (city.days, city.trips, city.vehicles, city.seed) =
            (self.days, self.per_day, self.vehicles, seed);
        city.wheelchair_share = self.wheelchair_share.unwrap_or(0.0);
        // A fleet past the limit is refused before any of the log is printed.
        city.write_fleet(io::sink())?;
        write_log(&[
            (path, &|out| city.write_trips(out)),
            (zones, &|out| city.write_zones(out)),
            (fleet, &|out| city.write_fleet(out)),
        ])
    }
}

impl CallsArgs {
    fn write(&self, path: Option<&Path>, seed: u64) -> Result<()> {
        check_outputs(&[path], &[])?;
        let mut city = City::default();
        (city.days, city.trips, city.seed) = (self.days, self.per_day, seed);
        write_log(&[(path, &|out| city.write_calls(out))])
    }
}

impl SessionsArgs {
    fn write(&self, path: Option<&Path>, seed: u64) -> Result<()> {
        let fleet = self.fleet.as_deref();
        check_outputs(&[path, fleet], &[])?;
        let mut site = ChargerSite::default();
        (site.days, site.sessions, site.chargers, site.seed) =
            (self.days, self.per_day, self.chargers, seed);
        site.write_fleet(io::sink())?;
        write_log(&[(path, &|out| site.write_sessions(out)), (fleet, &|out| site.write_fleet(out))])
    }
}

/// The first of `outputs` is the log, which goes to standard output if it has no path.
fn write_log(outputs: &[(Option<&Path>, Content<'_>)]) -> Result<()> {
    if let [(None, log), ..] = outputs {
        unless_reader_left(output::write_stdout(log))?;
    }
    write_files(outputs)
}

impl InstanceKind {
    fn write(&self, path: Option<&Path>, seed: u64) -> Result<()> {
        let input = if let Self::Ssat { formula, .. } = self { Some(&**formula) } else { None };
        output::check_output(path, &[input])?;
        let instance = self.instance(seed)?;
        output::write_to(path, |out| instance.write_json(out))
    }

    fn instance(&self, seed: u64) -> Result<Instance> {
        let random = |family, &SizeArgs { resources, steps, requests, degree }| {
            let mut sizes = Sizes::default();
            (sizes.resources, sizes.steps, sizes.requests, sizes.degree) =
                (resources, steps, requests, degree);
            generate::random_instance(family, &sizes, seed)
        };
        match self {
            Self::Uniform(sizes) => random(Family::Uniform, sizes),
            Self::Preferential(sizes) => random(Family::Preferential, sizes),
            Self::Geometric(sizes) => random(Family::Geometric, sizes),
            Self::City(sizes) => random(Family::City, sizes),
            Self::Rush(sizes) => random(Family::Rush, sizes),
            Self::Prophet { epsilon } => generate::prophet_instance(*epsilon),
            Self::Gap => Ok(generate::gap_instance()),
            Self::Ssat { formula: path, unweighted, bounded } => {
                let reduce = || {
                    let formula = Formula::parse_dimacs(matchplan::read_file(path)?)?;
                    let formula = if *bounded { formula.bounded()? } else { formula };
                    if *unweighted { formula.unweighted_instance() } else { formula.instance() }
                };
                reduce().map_err(in_file(path))
            }
        }
    }
}
