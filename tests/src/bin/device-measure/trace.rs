//! Running calls on a probe, and reading QEMU's log of every instruction.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use matchplan::device::{Answer, Call, Device};
use matchplan::link::{self, Link};

use crate::elf::Elf;

/// What one decision took.
#[derive(Default)]
pub(crate) struct Cost {
    pub(crate) instructions: u32,
    /// The most that the frames of nested calls add up to.
    pub(crate) stack: u32,
}

pub(crate) struct Trace {
    pub(crate) dispatcher_bytes: u32,
    pub(crate) plan_view_bytes: u32,
    /// One for each request among the calls.
    pub(crate) decisions: Vec<(Answer, Cost)>,
}

pub(crate) fn run(path: &Path, elf: &Elf, plan: &[u8], calls: &[Call]) -> Result<Trace> {
    let folder = tempfile::tempdir()?;
    let (plan_path, log) = (folder.path().join("plan"), folder.path().join("log"));
    std::fs::write(&plan_path, plan)?;
    let mut qemu = link::qemu(path, &plan_path)?;
    // The option was renamed in QEMU 8.1.
    let help =
        Command::new(qemu.get_program()).arg("--help").output().context("cannot run QEMU")?.stdout;
    match String::from_utf8_lossy(&help).contains("one-insn-per-tb") {
        true => qemu.args(["-accel", "tcg,one-insn-per-tb=on"]),
        false => qemu.arg("-singlestep"),
    };
    // Checking the plan's CRC would be most of the log.
    let crc = elf
        .functions
        .iter()
        .find(|f| f.name.contains("frame::checksum"))
        .context("no checksum function")?;
    let ranges = format!("0..{},{}..0x3ffff", crc.addresses.start, crc.addresses.end);
    let mut link =
        Link::start(qemu.args(["-d", "exec,nochain", "-dfilter", &ranges, "-D"]).arg(&log))?;
    let [_, dispatcher_bytes, plan_view_bytes, ..] = link.greeting;
    let answers = calls.iter().filter_map(|call| link.call(call).transpose());
    let answers: Vec<Answer> = answers.collect::<Result<_, _>>()?;
    drop(link);

    let costs = costs(elf, BufReader::new(File::open(log)?))?;
    ensure!(
        costs.len() == answers.len(),
        "{} decisions, but {} in the trace",
        answers.len(),
        costs.len()
    );
    Ok(Trace {
        dispatcher_bytes,
        plan_view_bytes,
        decisions: answers.into_iter().zip(costs).collect(),
    })
}

/// Parts of the names of the functions whose calls are decisions, in Rust and in C.
const MEASURED: [&str; 3] = ["measured_", "matchplan_dispatch", "matchplan_offer"];

/// A decision lasts from entering a [`MEASURED`] function until control is back in its caller.
fn costs(elf: &Elf, log: impl BufRead) -> Result<Vec<Cost>> {
    let (mut costs, mut previous) = (Vec::new(), 0);
    // The caller, the functions that are running, and the cost so far.
    let mut open: Option<(usize, Vec<usize>, Cost)> = None;
    for line in log.lines() {
        // Trace 0: 0x7f0000000100 [00800400/000001c4/00000110/ff000201] symbol
        let line = line?;
        let Some(address) = line.strip_prefix("Trace").and_then(|rest| rest.split('/').nth(1))
        else {
            continue;
        };
        let address = u32::from_str_radix(address, 16)?;
        // Nearly always it is the same function as before, which spares the search.
        let holds = |&function: &usize| elf.functions[function].addresses.contains(&address);
        let function = [previous].into_iter().chain(0..elf.functions.len()).find(holds);
        let Some(function) = function else {
            ensure!(open.is_none(), "a decision ran code at {address:#x}, outside every function");
            continue;
        };
        let name = &elf.functions[function].name;
        if open.is_none() && function != previous && MEASURED.iter().any(|part| name.contains(part))
        {
            open = Some((previous, Vec::new(), Cost::default()));
        }
        if let Some((.., cost)) = open.take_if(|(caller, ..)| *caller == function) {
            costs.push(cost);
        } else if let Some((_, running, cost)) = &mut open {
            // Nothing recurses, so a function that is running already is being returned to.
            match running.iter().position(|&known| known == function) {
                Some(depth) => running.truncate(depth + 1),
                None => running.push(function),
            }
            cost.instructions += 1;
            cost.stack = cost.stack.max(running.iter().map(|&f| elf.functions[f].frame).sum());
        }
        previous = function;
    }
    Ok(costs)
}
