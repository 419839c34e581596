//! `matchplan device-run`: `matchplan run`, with the decisions made by a device. It serves
//! `runtime/firmware/run.sh` and the project's checks, and is not part of the stable command line.

use std::io;
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::process::Command;

use clap::Parser;
use matchplan::Result;
use matchplan::device::{Answer, Call, Device};
use matchplan::link::{self, Link, RollingLink};
use matchplan::rolling::{self, device};
use matchplan::runtime::rolling::Time;

use crate::cli::inputs::PlanFile;
use crate::cli::terminal::Terminal;
use crate::cli::{kind, streams};

pub(super) const NAME: &str = "device-run";

/// Replays arrivals on a device, and prints what `matchplan run` prints.
#[derive(Parser)]
#[command(name = NAME, version)]
pub(super) struct Arguments {
    #[command(flatten)]
    file: PlanFile,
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
    fn call(&mut self, call: &Call) -> Result<Option<Answer>> {
        if self.is_due() {
            self.link.reboot()?;
        }
        self.link.call(call)
    }
}

impl device::Device for Rebooting<RollingLink> {
    fn call(&mut self, now: Time, call: &device::Call) -> Result<device::Answer> {
        if self.is_due() {
            self.link.reboot()?;
        }
        self.link.call(now, call)
    }
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let (bytes, every) = (self.file.read()?, self.reboot_every);
        if rolling::is_plan(&bytes) {
            let plan = kind::load_rolling(&self.file, &bytes)?;
            let link = RollingLink::new(self.start("rolling")?, self.wait_for_reports)?;
            let mut device = Rebooting { link, every, calls: 0 };
            return streams::answer(&self.arrivals, |events, out| {
                rolling::replay_on(plan, &mut device, events, out, terminal)
            });
        }
        let plan = self.file.load(&bytes)?;
        kind::forbid(&[("--wait-for-reports", self.wait_for_reports)], "suits only rolling plans")?;
        let mut link = self.start("matchplan-firmware")?;
        link.seed(self.seed)?;
        let mut device = Rebooting { link, every, calls: 0 };
        streams::answer(&self.arrivals, |arrivals, out| {
            matchplan::replay_on(&plan, &mut device, arrivals, out, terminal)
        })
    }

    /// Starts the program, or else QEMU on the `image` in the firmware's folder.
    fn start(&self, image: &str) -> io::Result<Link> {
        let plan = &self.file.plan;
        match (&self.program, &self.firmware) {
            (Some(program), _) => Link::start(Command::new(program).arg(plan)),
            (None, Some(folder)) => Link::start(&mut link::qemu(&folder.join(image), plan)?),
            (None, None) => Err(io::Error::other("no device is named")),
        }
    }
}
