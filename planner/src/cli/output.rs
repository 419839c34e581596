//! Where results go: standard output as text or JSON, and files.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::Args;
use matchplan::Result;
use serde_json::Value;

use crate::cli::destination::{check_outputs, write_files};
use crate::cli::terminal::{Printed, Terminal};
pub(crate) use crate::html::counted;

#[derive(Args)]
pub(crate) struct Format {
    /// Print the result as JSON
    #[arg(long, display_order = 100)]
    json: bool,
}

impl Format {
    pub(crate) fn print(&self, terminal: &Terminal, text: &str, json: &Value) -> Result<()> {
        if let Some(host) = &terminal.host {
            host.printed.get_or_init(|| Printed { text: text.to_owned(), json: json.clone() });
            return Ok(());
        }
        terminal.clear();
        write_stdout(|out| {
            Ok(if self.json { writeln!(out, "{json:#}") } else { write!(out, "{text}") }?)
        })
    }
}

/// Lines of a label and its value.
pub(crate) fn facts(facts: &[(&str, String)]) -> String {
    facts.iter().map(|(label, value)| format!("{label:<12}{value}\n")).collect()
}

/// Columns, the first aligned left and the rest right. A row with fewer cells than the first
/// ends in free text.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let columns = rows.first().map_or(0, Vec::len);
    let width = |column: usize| {
        let aligned = rows.iter().filter(|row| column == 0 || row.len() == columns);
        aligned.map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..columns).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}"));
        format!("{:<width$}{}\n", row[0], cells.collect::<String>(), width = widths[0])
    };
    rows.iter().map(line).collect()
}

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write_to(Some(path), |out| Ok(out.write_all(bytes)?))
}

/// The file that an optional output names, where `-` means standard output.
pub(crate) fn file_or_stdout(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

/// Writes to the file at `path`, or else to standard output.
pub(crate) fn write_to(
    path: Option<&Path>,
    write: impl Fn(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    match path {
        Some(_) => write_files(&[(path, &write)]),
        None => write_stdout(write),
    }
}

pub(crate) fn write_stdout(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = write(&mut out).and_then(|()| Ok(out.flush()?));
    written.map_err(|error| error.in_file("standard output"))
}

/// [`check_outputs`], for a command with one output.
pub(crate) fn check_output(output: Option<&Path>, inputs: &[Option<&Path>]) -> Result<()> {
    check_outputs(&[output], inputs)
}
