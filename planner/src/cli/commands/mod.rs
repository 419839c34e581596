//! One module for each command: its arguments, its help, and how it shows its result.

mod backtest;
mod compare;
mod completions;
mod export;
mod fit;
mod generate;
mod inspect;
mod optimum;
mod plan;
mod run;
mod simulate;
mod solve;

use clap::Subcommand;
use matchplan::Result;

use crate::cli::terminal::Terminal;

#[derive(Subcommand)]
pub(crate) enum Command {
    Plan(plan::Arguments),
    Run(run::Arguments),
    Compare(compare::Arguments),
    Fit(Box<fit::Arguments>),
    Backtest(Box<backtest::Arguments>),
    Export(export::Arguments),
    Inspect(inspect::Arguments),
    Simulate(simulate::Arguments),
    Solve(solve::Arguments),
    Optimum(optimum::Arguments),
    Generate(generate::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    /// `definition` gives the whole command line's, for completions.
    pub(crate) fn run(self, terminal: &Terminal, definition: fn() -> clap::Command) -> Result<()> {
        match self {
            Self::Plan(arguments) => arguments.run(terminal),
            Self::Run(arguments) => arguments.run(terminal),
            Self::Compare(arguments) => arguments.run(terminal),
            Self::Fit(arguments) => arguments.run(terminal),
            Self::Backtest(arguments) => arguments.run(terminal),
            Self::Export(arguments) => arguments.run(terminal),
            Self::Inspect(arguments) => arguments.run(terminal),
            Self::Simulate(arguments) => arguments.run(terminal),
            Self::Solve(arguments) => arguments.run(terminal),
            Self::Optimum(arguments) => arguments.run(terminal),
            Self::Generate(arguments) => arguments.run(),
            Self::Completions(arguments) => arguments.run(definition()),
        }
    }
}
