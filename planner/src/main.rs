//! The `matchplan` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    matchplan::cli::run(std::env::args_os()).into()
}
