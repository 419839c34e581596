//! What binutils say about a probe.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Parts of the names of panic, formatting, soft-float and allocator code.
const FORBIDDEN: [&str; 12] = [
    "panic",
    "unwind",
    "_fail",
    "fmt",
    "alloc",
    "__aeabi_f",
    "__aeabi_d",
    "2f",
    "2d",
    "sf3",
    "df3",
    "float",
];

pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) addresses: std::ops::Range<u32>,
    /// The bytes that it pushes or reserves on the stack.
    pub(crate) frame: u32,
}

pub(crate) struct Elf {
    /// Code, constants and initial data.
    pub(crate) flash_bytes: u32,
    pub(crate) functions: Vec<Function>,
}

fn binutil(tool: &str, options: &[&str], elf: &Path) -> Result<String> {
    let tool = format!("arm-none-eabi-{tool}");
    let output = Command::new(&tool)
        .args(options)
        .arg(elf)
        .output()
        .with_context(|| format!("cannot run {tool}"))?;
    ensure!(output.status.success(), "{tool} failed on {}", elf.display());
    Ok(String::from_utf8(output.stdout)?)
}

impl Elf {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let sizes = binutil("size", &[], path)?;
        let text_and_data = sizes.lines().nth(1).context("no sizes")?.split_whitespace().take(2);
        let flash_bytes = text_and_data.map(str::parse::<u32>).sum::<Result<_, _>>()?;

        let frames = frames(&binutil("objdump", &["-d", "--no-show-raw-insn"], path)?)?;
        let mut functions = Vec::new();
        for line in binutil("nm", &["--print-size", "--demangle"], path)?.lines() {
            if let [start, size, "t" | "T" | "W", name] =
                line.splitn(4, ' ').collect::<Vec<_>>()[..]
            {
                let (start, size) =
                    (u32::from_str_radix(start, 16)? & !1, u32::from_str_radix(size, 16)?);
                let frame = frames.get(&start).copied().unwrap_or(0);
                functions.push(Function {
                    name: name.to_owned(),
                    addresses: start..start + size,
                    frame,
                });
            }
        }
        Ok(Self { flash_bytes, functions })
    }

    /// The forbidden functions that `baseline` does not have too.
    pub(crate) fn forbidden(&self, baseline: &Self) -> Vec<&str> {
        let names = self.functions.iter().map(|function| &*function.name);
        let added = names.filter(|&name| baseline.functions.iter().all(|known| known.name != name));
        added.filter(|name| FORBIDDEN.iter().any(|part| name.contains(part))).collect()
    }
}

/// The frame of each function by its address: every push and every `sub sp` in it, added up.
fn frames(disassembly: &str) -> Result<HashMap<u32, u32>> {
    let (mut frames, mut current) = (HashMap::new(), 0);
    for line in disassembly.lines() {
        if let Some((address, _)) = line.strip_suffix(">:").and_then(|label| label.split_once(' '))
        {
            current = u32::from_str_radix(address, 16)?;
        } else if let Some((_, registers)) = line.split_once("\tpush\t") {
            *frames.entry(current).or_default() += 4 * registers.split(',').count() as u32;
        } else if let Some((_, bytes)) = line.split_once("\tsub\tsp, #") {
            *frames.entry(current).or_default() +=
                bytes.split('\t').next().unwrap_or(bytes).parse::<u32>()?;
        } else if line.contains("\tadd\tsp, r") {
            // Only frames too large for an immediate are made this way.
            *frames.entry(current).or_default() += 512;
        }
    }
    Ok(frames)
}
