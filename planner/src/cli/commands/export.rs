use std::path::PathBuf;

use clap::{Args, ValueEnum};
use matchplan::{ExportOptions, Language, Monitor, Result, rolling};

use crate::cli::inputs::PlanFile;
use crate::cli::terminal::Terminal;
use crate::cli::usage::usage_error;
use crate::cli::{kind, output};

/// Write a plan as C or Rust source: its bytes, sizes and ids
#[derive(Args)]
#[command(after_help = "\
Examples:
  matchplan export cabs.plan --format c --strip -o plan.h
  matchplan export cabs.plan --format rust --ids-only > src/plan.rs")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: PlanFile,
    /// The language
    #[arg(long, value_enum)]
    format: Format,
    /// Where to write the source [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Embed the plan without its names; the constants keep them
    #[arg(long)]
    strip: bool,
    /// Leave out the bytes, for a plan in a flash region of its own
    #[arg(long)]
    ids_only: bool,
    /// What C names start with
    #[arg(long, default_value = "PLAN")]
    prefix: String,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    C,
    Rust,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let path = output::file_or_stdout(self.output.as_deref());
        output::check_output(path, &[Some(&self.file.plan)])?;
        let bytes = self.file.read()?;
        let is_rolling = rolling::is_plan(&bytes);
        let is_stripped = if is_rolling {
            kind::load_rolling(&self.file, &bytes)?.names()?.is_none()
        } else {
            self.file.load(&bytes)?.names()?.is_none()
        };
        if is_stripped {
            terminal.warning("the plan is stripped, so there are no ids to name; export one with names, using --strip");
        }
        let mut options = ExportOptions::default();
        options.language = match self.format {
            Format::C => Language::C,
            Format::Rust => Language::Rust,
        };
        (options.prefix, options.strip, options.ids_only) =
            (self.prefix, self.strip, self.ids_only);
        // The plan has loaded and memory takes any write, so only the prefix can be refused.
        let mut source = Vec::new();
        let export = if is_rolling { rolling::export } else { matchplan::export };
        if let Err(error) = export(&bytes, &options, &mut source) {
            return Err(usage_error(error));
        }
        output::write_to(path, |out| Ok(out.write_all(&source)?))
    }
}
