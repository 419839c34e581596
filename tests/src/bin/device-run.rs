//! `matchplan run`, with the decisions made by a device.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use matchplan::Silent;
use matchplan::device::{Answer, Call, Device};
use matchplan::rolling::device;
use matchplan_runtime::Plan;
use matchplan_runtime::rolling::{self, Time};
use matchplan_tests::link::{self, Link};
use matchplan_tests::rolling_link::RollingLink;

/// Replays arrivals on a device, and prints what `matchplan run` prints.
#[derive(Parser)]
struct Arguments {
    /// The plan
    plan: PathBuf,
    /// The arrivals or events, or - for standard input
    #[arg(default_value = "-")]
    arrivals: PathBuf,
    /// The seed of the device's generator
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Reset the device after every N calls, so that it must recover from its flash
    #[arg(long, value_name = "N")]
    reboot_every: Option<NonZeroU64>,
    /// Under a rolling plan, only a report frees a vehicle
    #[arg(long)]
    wait_for_reports: bool,
    /// The folder of the firmware to run under QEMU
    #[arg(long, required_unless_present = "program")]
    firmware: Option<PathBuf>,
    /// A program for this machine, which takes the plan's path
    #[arg(long, conflicts_with = "firmware")]
    program: Option<PathBuf>,
}

struct Rebooting<L> {
    link: L,
    every: Option<NonZeroU64>,
    calls: u64,
}

impl<L> Rebooting<L> {
    /// Counts a call, and says whether a reboot comes before it.
    fn is_due(&mut self) -> bool {
        self.calls += 1;
        self.every.is_some_and(|every| self.calls % every == 0)
    }
}

impl Device for Rebooting<Link> {
    fn call(&mut self, call: &Call) -> matchplan::Result<Option<Answer>> {
        if self.is_due() {
            self.link.reboot()?;
        }
        self.link.call(call)
    }
}

impl device::Device for Rebooting<RollingLink> {
    fn call(&mut self, now: Time, call: &device::Call) -> matchplan::Result<device::Answer> {
        if self.is_due() {
            self.link.reboot()?;
        }
        self.link.call(now, call)
    }
}

fn start(arguments: &Arguments, firmware: &str) -> Result<Link> {
    Ok(match &arguments.program {
        Some(program) => Link::start(Command::new(program).arg(&arguments.plan)),
        None => {
            let folder = arguments.firmware.as_ref().context("no device is named")?;
            Link::start(&mut link::qemu(&folder.join(firmware), &arguments.plan)?)
        }
    }?)
}

fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { plan: path, arrivals, reboot_every: every, .. } = arguments;
    let bytes = matchplan::read_file(path)?;
    let unusable = || format!("{}: not a usable plan", path.display());
    let input: Box<dyn Read> = match arrivals.as_os_str() == "-" {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(arrivals).with_context(|| arrivals.display().to_string())?),
    };
    let out = &mut io::stdout().lock();
    let replayed = if matchplan::rolling::is_plan(&bytes) {
        let plan = rolling::Plan::load(&bytes).with_context(unusable)?;
        let link =
            RollingLink::new(start(arguments, "rolling")?, &plan, arguments.wait_for_reports)?;
        let mut device = Rebooting { link, every: *every, calls: 0 };
        matchplan::rolling::replay_on(plan, &mut device, input, out, &Silent)
    } else {
        ensure!(!arguments.wait_for_reports, "--wait-for-reports suits only rolling plans");
        let plan = Plan::load(&bytes).with_context(unusable)?;
        let mut link = start(arguments, "matchplan-firmware")?;
        link.seed(arguments.seed)?;
        let mut device = Rebooting { link, every: *every, calls: 0 };
        matchplan::replay_on(&plan, &mut device, input, out, &Silent)
    };
    match replayed {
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
