//! Holds the runtime to its budgets on a Cortex-M0. `runtime/firmware/measure.sh` runs it.

mod elf;
mod trace;
mod workload;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use matchplan::device::Call;
use matchplan_runtime::{PolicyKind, Reason};

use self::elf::Elf;
use self::trace::Trace;
use self::workload::Workload;

/// Resources, with two units each on average.
const FLEETS: [usize; 2] = [10, 500];
/// Each language, and how the names of its probes start.
const LANGUAGES: [(&str, &str); 2] = [("Rust", "probe"), ("C", "c-probe")];

struct Budget {
    policy: PolicyKind,
    /// Instructions for a decision, and for each of its candidates.
    instructions: [u32; 2],
    /// The same for each of [`FLEETS`], where the runtime is known to miss the budget: what it
    /// reaches with a little to spare, so that a regression still fails.
    held_to: [[u32; 2]; FLEETS.len()],
    /// Days of calls. Two-pick's longest path is rare, and the traces of prices are long.
    days: usize,
    /// The workload must reach these, or it has not seen the longest path.
    reasons: &'static [Reason],
}

const BUDGETS: [Budget; 2] = [
    Budget {
        policy: PolicyKind::TwoPick,
        instructions: [500, 0],
        // Finding a unit's resource is a binary search, in a table that a plan does not align.
        held_to: [[630, 0], [790, 0]],
        days: 20,
        reasons: &[
            Reason::FirstPick,
            Reason::SecondPick,
            Reason::HeldBack,
            Reason::Unavailable,
            Reason::NotPlanned,
        ],
    },
    Budget {
        policy: PolicyKind::Prices,
        instructions: [400, 200],
        // Each candidate reads that table, and a return step, also unaligned, for each copy.
        held_to: [[450, 300]; 2],
        days: 5,
        reasons: &[
            Reason::BestSurplus,
            Reason::BelowPrice,
            Reason::Unavailable,
            Reason::NotPlanned,
        ],
    },
];
const CODE_BUDGET: u32 = 7 * 1024;
const STACK_BUDGET: u32 = 256;
/// For a dispatcher in Rust. The C handle has a fixed size, with room to grow.
const STATE_BUDGET: u32 = 64;

#[derive(Default)]
struct Report {
    over: usize,
}

impl Report {
    fn row(&mut self, what: &str, measured: u32, budget: u32) {
        self.row_held_to(what, measured, budget, budget);
    }

    fn row_held_to(&mut self, what: &str, measured: u32, budget: u32, limit: u32) {
        let verdict = if measured > limit {
            self.over += 1;
            "  OVER".to_owned()
        } else if measured > budget {
            format!("  missed; held to {limit}")
        } else {
            String::new()
        };
        println!("  {what:<58}{measured:>6}{budget:>8}{verdict}");
    }
}

fn main() -> Result<()> {
    let folder = PathBuf::from(
        std::env::args_os().nth(1).context("usage: device-measure FOLDER_OF_PROBES")?,
    );
    let mut report = Report::default();
    println!(
        "Cortex-M0, less an empty baseline. Instructions under emulation, not cycles on hardware."
    );
    for budget in &BUDGETS {
        let workloads =
            FLEETS.map(|resources| workload::build(budget.policy, resources, budget.days));
        let workloads: Vec<Workload> = workloads.into_iter().collect::<Result<_>>()?;
        for (language, probe) in LANGUAGES {
            let policy = budget.policy.name();
            println!(
                "\n{:<58}{:>8}{:>8}",
                format!("{policy}, from {language}"),
                "measured",
                "budget"
            );
            let baseline = Elf::read(&folder.join(format!("{probe}-baseline")))?;
            let path = folder.join(format!("{probe}-{policy}"));
            let [dispatcher, plan] = measure(&path, &baseline, budget, &workloads, &mut report)?;
            match language {
                "Rust" => report.row(
                    "dispatcher, beyond its units' state, bytes",
                    dispatcher,
                    STATE_BUDGET,
                ),
                _ => note("dispatcher, beyond its units' state, bytes", dispatcher),
            }
            note("read-only view of the plan, bytes", plan);
        }
    }
    ensure!(report.over == 0, "{} figures are over budget", report.over);
    Ok(())
}

/// Reports on one probe, and returns the bytes of its dispatcher and of its view of the plan.
fn measure(
    path: &Path,
    baseline: &Elf,
    budget: &Budget,
    workloads: &[Workload],
    report: &mut Report,
) -> Result<[u32; 2]> {
    let elf = Elf::read(path)?;
    report.row("code and constants, bytes", elf.flash_bytes - baseline.flash_bytes, CODE_BUDGET);
    let forbidden = elf.forbidden(baseline);
    report.row("panic, formatting, soft-float or allocator symbols", forbidden.len() as u32, 0);
    forbidden.iter().for_each(|name| println!("    {name}"));

    let (mut stack, mut sizes) = (0, [0, 0]);
    for (fleet, work) in workloads.iter().enumerate() {
        let trace = trace::run(path, &elf, &work.plan, &work.calls)?;
        for reason in budget.reasons {
            let reached = trace.decisions.iter().any(|(answer, _)| answer.reason == *reason);
            ensure!(reached, "the workload never ends in {}", reason.name());
        }
        report_instructions(fleet, work, &trace, budget, report);
        stack = trace.decisions.iter().map(|(_, cost)| cost.stack).fold(stack, u32::max);
        sizes = [trace.dispatcher_bytes, trace.plan_view_bytes];
    }
    report.row("stack in a decision, bytes", stack, STACK_BUDGET);
    Ok(sizes)
}

/// For forecast and for live requests: the decision nearest to its limit, and the longest of all.
fn report_instructions(
    fleet: usize,
    work: &Workload,
    trace: &Trace,
    budget: &Budget,
    report: &mut Report,
) {
    let (resources, [_, each]) = (FLEETS[fleet], budget.instructions);
    let total = |[fixed, each]: [u32; 2], candidates| fixed + each * candidates;
    let limit = |candidates| total(budget.held_to[fleet], candidates);
    for (live, kind) in [(false, "candidates"), (true, "live candidates")] {
        let requests = work.calls.iter().filter(|call| !matches!(call, Call::NewDay));
        let decisions = (requests.zip(&work.candidates).zip(&trace.decisions))
            .filter(|((call, _), _)| matches!(call, Call::Offer(..)) == live)
            .map(|((_, &candidates), (_, cost))| (candidates, cost.instructions));
        let spare = |&(n, used): &(u32, u32)| i64::from(limit(n)) - i64::from(used);
        let tightest = decisions.clone().min_by_key(spare);
        let longest =
            decisions.max_by_key(|&(_, used)| used).filter(|&d| each > 0 && Some(d) != tightest);
        for (candidates, used) in tightest.into_iter().chain(longest) {
            let among = if each > 0 { format!(", {candidates} {kind}") } else { String::new() };
            let what = format!("instructions, {resources} resources{among}");
            report.row_held_to(
                &what,
                used,
                total(budget.instructions, candidates),
                limit(candidates),
            );
        }
    }
    let sum: u32 = trace.decisions.iter().map(|(_, cost)| cost.instructions).sum();
    let count = trace.decisions.len() as u32;
    let candidates = f64::from(work.candidates.iter().sum::<u32>()) / f64::from(count);
    note(
        &format!("mean instructions, {resources} resources, {candidates:.1} candidates"),
        sum / count,
    );
}

/// A figure that has no budget.
fn note(what: &str, measured: u32) {
    println!("  {what:<58}{measured:>6}");
}
