//! The commands, for a program that runs them within itself, as the Python package does. So flags
//! and results are defined once. This module is not part of the stable API.

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use matchplan::{Monitor, Result};

pub use super::terminal::Printed;
use super::terminal::Terminal;
use super::usage::usage_error;
use super::{Cli, destination};

/// A flag of a command.
pub struct Flag {
    /// Its long name, without the dashes before it.
    pub name: String,
    /// What its value is called, or the values that it may have. `None` if it takes none.
    pub value: Option<String>,
    /// What it means.
    pub help: String,
}

/// The flags of the command with this `name`.
pub fn flags(name: &str) -> Vec<Flag> {
    let flag = |argument: &clap::Arg| {
        let choices = argument.get_possible_values();
        let value = match argument.get_value_names() {
            Some([name, ..]) if choices.is_empty() => name.to_string(),
            _ => choices.iter().map(|choice| choice.get_name()).collect::<Vec<_>>().join("|"),
        };
        Some(Flag {
            name: argument.get_long().filter(|_| !argument.is_hide_set())?.to_owned(),
            value: argument.get_action().takes_values().then_some(value),
            help: argument.get_help().map(ToString::to_string).unwrap_or_default(),
        })
    };
    let cli = Cli::command();
    let arguments = cli.find_subcommand(name).into_iter().flat_map(clap::Command::get_arguments);
    arguments.filter_map(flag).collect()
}

/// Runs a command that has a `--json`, and prints nothing. `arguments` start with its name.
pub fn call(arguments: Vec<OsString>, monitor: Box<dyn Monitor>) -> Result<Printed> {
    destination::leave_interrupts_alone();
    let cli = Cli::try_parse_from([OsString::from("matchplan")].into_iter().chain(arguments));
    let cli = cli.map_err(|error| {
        // What follows the first paragraph is about using the command line.
        let message = error.to_string();
        let cause = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        usage_error(cause.lines().map(str::trim).collect::<Vec<_>>().join(" "))
    })?;
    let terminal = Terminal::hosted(monitor);
    cli.command.run(&terminal, Cli::command)?;
    Ok(terminal.host.and_then(|host| host.printed.into_inner()).unwrap_or_default())
}
