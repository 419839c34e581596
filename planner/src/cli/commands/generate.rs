use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Subcommand};
use matchplan::generate::{self, Family, Formula, Sizes};
use matchplan::{Instance, Result};

use crate::inputs::{fraction, in_file};
use crate::output;

/// Write a synthetic instance: a random family, or one of the paper's hard cases
#[derive(Args)]
#[command(
    subcommand_value_name = "FAMILY",
    subcommand_help_heading = "Families",
    after_help = "\
Examples:
  matchplan generate city --resources 200 --steps 2000 --degree 10 --seed 1 > city.json
  matchplan generate gap -o gap.json
  matchplan generate ssat formula.cnf --bounded"
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
    /// Where to write the instance [default: standard output]
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
    /// The seed of a random family; the paper's instances do not depend on it
    #[arg(long, value_name = "N", default_value_t = 0, global = true)]
    seed: u64,
}

#[derive(Subcommand)]
enum Kind {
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
        let input =
            if let Kind::Ssat { formula, .. } = &self.kind { Some(&**formula) } else { None };
        output::check_output(path, &[input])?;
        let instance = self.instance()?;
        output::write_to(path, |out| instance.write_json(out))
    }

    fn instance(&self) -> Result<Instance> {
        let random = |family, &SizeArgs { resources, steps, requests, degree }| {
            let mut sizes = Sizes::default();
            (sizes.resources, sizes.steps, sizes.requests, sizes.degree) =
                (resources, steps, requests, degree);
            generate::random_instance(family, &sizes, self.seed)
        };
        match &self.kind {
            Kind::Uniform(sizes) => random(Family::Uniform, sizes),
            Kind::Preferential(sizes) => random(Family::Preferential, sizes),
            Kind::Geometric(sizes) => random(Family::Geometric, sizes),
            Kind::City(sizes) => random(Family::City, sizes),
            Kind::Rush(sizes) => random(Family::Rush, sizes),
            Kind::Prophet { epsilon } => generate::prophet_instance(*epsilon),
            Kind::Gap => Ok(generate::gap_instance()),
            Kind::Ssat { formula: path, unweighted, bounded } => {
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
