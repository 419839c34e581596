//! The `matchplan` command: it parses arguments, calls the library, and alone prints.

mod commands;
mod destination;
mod inputs;
mod kind;
mod output;
mod read_ahead;
mod terminal;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use self::commands::Command;
use self::terminal::Terminal;

/// Plans which resource serves each arriving request, for dispatch on a microcontroller.
#[derive(Parser)]
#[command(
    name = "matchplan",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  matchplan fit trips.csv --fleet fleet.csv --after-job stay --speed-kmh 20 -o cabs.json
  matchplan plan cabs.json -o cabs.plan     Make a plan, and say what it earns
  matchplan run cabs.plan events.csv        Decide requests as the device would
  matchplan help plan                       Options and examples of one command

Exit status: 0 on success, 1 for bad input, 2 for bad usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let terminal = Terminal::new();
    let result = command.run(&terminal);
    terminal.clear();
    match result {
        // Only standard output fails so, and commands write it last: its reader has had enough.
        Err(error) if error.kind() == matchplan::ErrorKind::Io(io::ErrorKind::BrokenPipe) => {
            ExitCode::SUCCESS
        }
        Err(error) if error.kind() == matchplan::ErrorKind::Usage => {
            output::usage_error(&error.to_string())
        }
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
        Ok(()) => ExitCode::SUCCESS,
    }
}
