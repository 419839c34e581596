//! `matchplan run`, with the decisions made by a device.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};
use clap::Parser;
use matchplan::Silent;
use matchplan::device::{Answer, Call, Device};
use matchplan_runtime::Plan;
use matchplan_tests::link::{self, Link};

/// Replays arrivals on a device, and prints what `matchplan run` prints.
#[derive(Parser)]
struct Arguments {
    /// The plan
    plan: PathBuf,
    /// The arrivals, or - for standard input
    #[arg(default_value = "-")]
    arrivals: PathBuf,
    /// The seed of the device's generator
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Reset the device after every N calls, so that it must recover from its snapshots
    #[arg(long, value_name = "N")]
    reboot_every: Option<NonZeroU64>,
    /// Firmware to run under QEMU
    #[arg(long, required_unless_present = "program")]
    elf: Option<PathBuf>,
    /// A program for this machine, which takes the plan's path
    #[arg(long, conflicts_with = "elf")]
    program: Option<PathBuf>,
}

struct Rebooting {
    link: Link,
    every: Option<NonZeroU64>,
    calls: u64,
}

impl Device for Rebooting {
    fn call(&mut self, call: &Call) -> matchplan::Result<Option<Answer>> {
        self.calls += 1;
        if self.every.is_some_and(|every| self.calls % every == 0) {
            self.link.reboot()?;
        }
        self.link.call(call)
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { plan: path, arrivals, .. } = arguments;
    let bytes = matchplan::read_file(path)?;
    let plan =
        Plan::load(&bytes).with_context(|| format!("{}: not a usable plan", path.display()))?;
    let input: Box<dyn Read> = match arrivals.as_os_str() == "-" {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(arrivals).with_context(|| arrivals.display().to_string())?),
    };
    let mut link = match &arguments.program {
        Some(program) => Link::start(Command::new(program).arg(path)),
        None => Link::start(&mut link::qemu(
            arguments.elf.as_ref().context("no device is named")?,
            path,
        )?),
    }?;
    link.seed(arguments.seed)?;
    let mut device = Rebooting { link, every: arguments.reboot_every, calls: 0 };
    match matchplan::replay_on(&plan, &mut device, input, &mut io::stdout().lock(), &Silent) {
        Err(error) if error.kind() == matchplan::ErrorKind::Io(io::ErrorKind::BrokenPipe) => Ok(()),
        replayed => Ok(replayed.map_err(|error| error.in_file(arrivals.display()))?),
    }
}

fn main() -> ExitCode {
    run(&Arguments::parse()).map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
