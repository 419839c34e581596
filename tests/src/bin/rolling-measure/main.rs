//! Holds rolling plans to their budgets on a Cortex-M0. `runtime/firmware/measure.sh` runs it.

#[path = "../device-measure/elf.rs"]
#[allow(dead_code, reason = "the probe measures its own stack, so frames go unread")]
mod elf;

use std::fs::File;
use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use matchplan::Silent;
use matchplan::link::{self, Link, RollingLink};
use matchplan::rolling::device::{Answer, Call, Device};
use matchplan_runtime::rolling::{Dispatcher, Memory, Plan, Reason, Time};

use self::elf::Elf;

/// Counts what each call of a rolling plan takes on the emulated chip, journal included.
#[derive(Parser)]
struct Arguments {
    /// The folder of the probes
    probes: PathBuf,
    /// A plan of up to 40 vehicles and 263 places
    plan: PathBuf,
    /// Events, as for `matchplan run`
    events: PathBuf,
    /// Fail if a figure is over its budget for this workload of measure.sh
    #[arg(long, value_enum, value_name = "WORKLOAD")]
    check: Option<Workload>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Workload {
    /// A plan with the defaults, on a day with every kind of event
    Street,
    /// A plan fitted with --ideal, on a day of whole trips and few reports
    Ideal,
}

const KINDS: [&str; 3] = ["request", "idle", "news"];

/// Each budget leaves up to a fifth to spare.
const CODE_BUDGET: u32 = 62_300;
const RAM_BUDGET: u32 = 7_800;
const STACK_BUDGET: u32 = 3_230;
/// For any call. The longest queue the whole fleet or record it, and may be of any kind.
const LONGEST_BUDGET: u32 = 655_000;

impl Workload {
    /// For each of [`KINDS`], the mean and the 99th percentile of its instructions.
    fn instruction_budgets(self) -> [[u32; 2]; 3] {
        match self {
            Self::Street => [[20_000, 41_200], [17_100, 24_300], [14_300, 23_400]],
            Self::Ideal => [[26_900, 48_100], [16_400, 25_000], [13_200, 15_900]],
        }
    }
}

/// With this, an instruction takes 2¹⁰ ns of the emulated clock.
const ICOUNT: &str = "shift=10,sleep=off";
/// So the probe's 16 MHz timer ticks this often in each.
const TICKS_PER_INSTRUCTION: f64 = 16.384;

/// The probe, with the host's dispatcher beside it so that only right answers are measured.
struct Meter<'a> {
    probe: RollingLink,
    host: Dispatcher<'a, Memory<40, 263>>,
    /// The instructions of each call, by its kind in [`KINDS`].
    instructions: [Vec<u32>; 3],
    stack: u32,
    ram: u32,
}

impl Device for Meter<'_> {
    fn call(&mut self, now: Time, call: &Call) -> matchplan::Result<Answer> {
        let answer = self.probe.ask(now, call)?;
        if answer != self.host.call(now, call)? {
            return Err(io::Error::other("the probe and the host answer differently").into());
        }
        let [ticks, stack, ram] = self.probe.measurements()?;
        (self.stack, self.ram) = (self.stack.max(stack), ram);
        let kind = match answer {
            Answer::Decision { .. } => 0,
            // These weigh no move, and would flatter the mean.
            Answer::Move { reason: Reason::Busy | Reason::OffDuty, .. } | Answer::Status(_) => {
                return Ok(answer);
            }
            Answer::Move { .. } => 1,
            Answer::Note(_) => 2,
        };
        self.instructions[kind].push((f64::from(ticks) / TICKS_PER_INSTRUCTION).round() as u32);
        Ok(answer)
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let checks = arguments.check.is_some();
    let bytes = matchplan::read_file(&arguments.plan)?;
    let (plan, path) = (Plan::load(&bytes)?, arguments.probes.join("probe-rolling"));
    ensure!(!checks || plan.has_prices(), "the budgets are for a plan with prices");
    let link = Link::start(link::qemu(&path, &arguments.plan)?.args(["-icount", ICOUNT]))?;
    let mut meter = Meter {
        probe: RollingLink::new(link, false)?,
        host: Dispatcher::new(plan, Memory::new())?,
        instructions: Default::default(),
        stack: 0,
        ram: 0,
    };
    let events = File::open(&arguments.events).context("cannot open the events")?;
    matchplan::rolling::replay_on(plan, &mut meter, events, &mut io::sink(), &Silent)?;

    let title = format!("rolling, {} vehicles, {} places", plan.vehicles(), plan.places());
    println!("\n{title:<58}{:>8}{:>8}", "measured", if checks { "budget" } else { "" });
    let mut over = 0;
    let mut row = |what: &str, measured: u32, budget: Option<u32>| {
        let budget = budget.filter(|_| checks);
        let is_over = budget.is_some_and(|budget| measured > budget);
        over += usize::from(is_over);
        let budget = budget.map(|budget| budget.to_string()).unwrap_or_default();
        println!("  {what:<56}{measured:>8}{budget:>8}{}", if is_over { "  OVER" } else { "" });
    };
    let (elf, baseline) = (Elf::read(&path)?, Elf::read(&arguments.probes.join("probe-baseline"))?);
    let code = elf.flash_bytes - baseline.flash_bytes;
    row("code and constants with the journal, bytes", code, Some(CODE_BUDGET));
    let forbidden = elf.forbidden(&baseline);
    row("panic, formatting, soft-float or allocator symbols", forbidden.len() as u32, Some(0));
    forbidden.iter().for_each(|name| println!("    {name}"));
    row("RAM for the dispatcher and journal, bytes", meter.ram, Some(RAM_BUDGET));
    row("stack in a call, bytes", meter.stack, Some(STACK_BUDGET));
    let budgets = arguments.check.map(Workload::instruction_budgets).unwrap_or_default();
    for ((kind, [mean, high]), counts) in KINDS.iter().zip(&budgets).zip(&mut meter.instructions) {
        ensure!(!checks || !counts.is_empty(), "the workload has no {kind}");
        counts.sort_unstable();
        let (Some(&largest), calls) = (counts.last(), counts.len()) else { continue };
        let sum: u64 = counts.iter().copied().map(u64::from).sum();
        row(
            &format!("instructions, {kind}, mean of {calls}"),
            (sum / calls as u64) as u32,
            Some(*mean),
        );
        row(
            &format!("instructions, {kind}, 99th percentile"),
            counts[calls * 99 / 100],
            Some(*high),
        );
        row(&format!("instructions, {kind}, most"), largest, Some(LONGEST_BUDGET));
    }
    ensure!(over == 0, "{over} figures are over budget");
    Ok(())
}
