//! Running calls on a probe, and reading QEMU's log of every instruction.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use matchplan::device::{Answer, Call, Device};
use matchplan_tests::link::{self, Link};

use crate::elf::Elf;

/// What one decision took.
#[derive(Default)]
pub(crate) struct Cost {
    pub(crate) instructions: u32,
    /// The frames of all functions that ran, as if all were on the stack at once.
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

/// A decision lasts from entering a `measured_` function until control is back in its caller.
fn costs(elf: &Elf, log: impl BufRead) -> Result<Vec<Cost>> {
    let (mut costs, mut previous) = (Vec::new(), 0);
    let mut open: Option<(usize, u32, BTreeSet<usize>)> = None;
    for line in log.lines() {
        // Trace 0: 0x7f0000000100 [00800400/000001c4/00000110/ff000201] symbol
        let line = line?;
        let Some(address) = line.strip_prefix("Trace").and_then(|rest| rest.split('/').nth(1))
        else {
            continue;
        };
        let address = u32::from_str_radix(address, 16)?;
        let function =
            elf.functions.iter().position(|function| function.addresses.contains(&address));
        let Some(function) = function else {
            ensure!(open.is_none(), "a decision ran code at {address:#x}, outside every function");
            continue;
        };
        if open.is_none() && elf.functions[function].name.contains("measured_") {
            open = Some((previous, 0, BTreeSet::new()));
        }
        if let Some((_, instructions, seen)) = open.take_if(|(caller, ..)| *caller == function) {
            costs.push(Cost {
                instructions,
                stack: seen.iter().map(|&f| elf.functions[f].frame).sum(),
            });
        } else if let Some((_, instructions, seen)) = &mut open {
            *instructions += 1;
            seen.insert(function);
        }
        previous = function;
    }
    Ok(costs)
}
