//! Holds the runtime to its budgets on a Cortex-M0. `runtime/firmware/measure.sh` runs it.

mod elf;
mod trace;
mod workload;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use matchplan::device::Call;
use matchplan_runtime::{PolicyKind, Reason};

use self::elf::Elf;

const FLEETS: [usize; 2] = [10, 1000];
/// The general path is slower, and so is its trace.
const GENERAL_PATH_CALLS: usize = 500;

struct Budget {
    policy: PolicyKind,
    code: u32,
    /// Instructions for a decision, and for each of its candidates.
    instructions: [u32; 2],
    /// The workload must reach these, or it has not seen the longest path.
    reasons: &'static [Reason],
}

const BUDGETS: [Budget; 2] = [
    Budget {
        policy: PolicyKind::TwoPick,
        code: 4096,
        instructions: [250, 0],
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
        code: 5120,
        instructions: [100, 60],
        reasons: &[
            Reason::BestSurplus,
            Reason::BelowPrice,
            Reason::Unavailable,
            Reason::NotPlanned,
        ],
    },
];
const STATE_BUDGET: u32 = 64;
const STACK_BUDGET: u32 = 128;

#[derive(Default)]
struct Report {
    over: usize,
}

impl Report {
    fn row(&mut self, what: &str, measured: u32, budget: u32) {
        self.over += usize::from(measured > budget);
        println!(
            "  {what:<58}{measured:>6}{budget:>8}{}",
            if measured > budget { "  OVER" } else { "" }
        );
    }
}

fn main() -> Result<()> {
    let folder = PathBuf::from(
        std::env::args_os().nth(1).context("usage: device-measure FOLDER_OF_PROBES")?,
    );
    let baseline = Elf::read(&folder.join("probe-baseline"))?;
    let mut report = Report::default();
    println!(
        "Cortex-M0, less an empty baseline. Instructions under emulation, not cycles on hardware."
    );
    for budget in &BUDGETS {
        println!("\n{:<58}{:>8}{:>8}", budget.policy.name(), "measured", "budget");
        measure(
            &folder.join(format!("probe-{}", budget.policy.name())),
            &baseline,
            budget,
            &mut report,
        )?;
    }
    ensure!(report.over == 0, "{} figures are over budget", report.over);
    Ok(())
}

fn measure(path: &Path, baseline: &Elf, budget: &Budget, report: &mut Report) -> Result<()> {
    let elf = Elf::read(path)?;
    report.row("code and constants, bytes", elf.flash_bytes - baseline.flash_bytes, budget.code);
    let forbidden = elf.forbidden(baseline);
    report.row("panic, formatting, soft-float or allocator symbols", forbidden.len() as u32, 0);
    forbidden.iter().for_each(|name| println!("    {name}"));

    let (mut stack, mut sizes) = (0, [0, 0]);
    let [fixed, each] = budget.instructions;
    for resources in FLEETS {
        let work = workload::build(budget.policy, resources, true)?;
        let trace = trace::run(path, &elf, &work.plan, &work.calls)?;
        for reason in budget.reasons {
            let reached = trace.decisions.iter().any(|(answer, _)| answer.reason == *reason);
            ensure!(reached, "the workload never ends in {}", reason.name());
        }
        let requests = work.calls.iter().filter(|call| !matches!(call, Call::NewDay));
        let decisions: Vec<_> = (requests.zip(&work.candidates).zip(&trace.decisions))
            .map(|((call, &candidates), (_, cost))| {
                (matches!(call, Call::Offer(..)), candidates, cost.instructions)
            })
            .collect();
        for live in [false, true] {
            let of_kind = || decisions.iter().filter(|decision| decision.0 == live);
            // The decision nearest to its budget and, where that grows, the longest of all.
            let tightest = of_kind()
                .min_by_key(|&&(_, n, used)| i64::from(fixed + each * n) - i64::from(used));
            let longest = of_kind().max_by_key(|decision| decision.2).filter(|_| each > 0);
            for &(_, candidates, used) in
                tightest.into_iter().chain(longest.filter(|&d| Some(d) != tightest))
            {
                let among = format!(
                    ", {candidates} {}",
                    if live { "live candidates" } else { "candidates" }
                );
                let what = format!(
                    "instructions, {resources} resources{}",
                    if each > 0 { &among } else { "" }
                );
                report.row(&what, used, fixed + each * candidates);
            }
        }
        stack = trace.decisions.iter().map(|(_, cost)| cost.stack).fold(stack, u32::max);
        sizes = [trace.dispatcher_bytes, trace.plan_view_bytes];
    }
    report.row("stack in a decision, bytes", stack, STACK_BUDGET);
    report.row("state beyond one bit a resource, bytes", sizes[0], STATE_BUDGET);
    note("read-only view of the plan, bytes", sizes[1]);
    measure_general_path(path, &elf, budget.policy)
}

/// A figure that has no budget.
fn note(what: &str, measured: u32) {
    println!("  {what:<58}{measured:>6}");
}

fn measure_general_path(path: &Path, elf: &Elf, policy: PolicyKind) -> Result<()> {
    let work = workload::build(policy, FLEETS[0], false)?;
    let trace = trace::run(path, elf, &work.plan, &work.calls[..GENERAL_PATH_CALLS])?;
    let most = |figure: fn(&trace::Cost) -> u32| {
        trace.decisions.iter().map(|(_, cost)| figure(cost)).max().unwrap_or(0)
    };
    note("general path: instructions, up to 10 candidates", most(|cost| cost.instructions));
    note("general path: stack, bytes", most(|cost| cost.stack));
    Ok(())
}
