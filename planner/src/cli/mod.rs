//! The `matchplan` command: it parses arguments, calls the library, and alone prints.

// Options are set as a program outside this crate must set them.
#![allow(clippy::field_reassign_with_default)]

mod commands;
mod destination;
mod device_run;
pub mod embedded;
mod inputs;
mod kind;
mod output;
mod read_ahead;
mod streams;
mod terminal;
mod usage;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, Parser};
use matchplan::ErrorKind;

use self::commands::Command;
use self::terminal::Terminal;

const SUCCESS: u8 = 0;
const BAD_INPUT: u8 = 1;
const BAD_USAGE: u8 = 2;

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

/// Runs the command with `arguments`, of which the first is the program's name, and returns its
/// exit status. Once it has written a file, Ctrl-C ends the whole process, unless the caller
/// handles that signal itself.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let terminal = Terminal::new();
    // Parsed apart from the rest, since even a hidden command would show in shell completions.
    let ran = if arguments.get(1).is_some_and(|command| command == device_run::NAME) {
        device_run::Arguments::try_parse_from(&arguments[1..]).map(|parsed| parsed.run(&terminal))
    } else {
        Cli::try_parse_from(arguments).map(|cli| cli.command.run(&terminal, Cli::command))
    };
    let result = match ran {
        Ok(result) => result,
        Err(message) => return show(&message),
    };
    terminal.clear();
    match result {
        // Only standard output fails so, and commands write it last: its reader has had enough.
        Err(error) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => SUCCESS,
        Err(error) if error.kind() == ErrorKind::Usage => {
            show(&Cli::command().error(clap::error::ErrorKind::ArgumentConflict, error))
        }
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            BAD_INPUT
        }
        Ok(()) => SUCCESS,
    }
}

/// Prints a usage error, the help or the version, and returns the exit status that goes with it.
fn show(message: &clap::Error) -> u8 {
    let _ = message.print();
    if message.use_stderr() { BAD_USAGE } else { SUCCESS }
}
