use std::path::PathBuf;

use clap::{Args, ValueEnum};
use matchplan::{ExportOptions, Language, Monitor, Result};

use crate::inputs::PlanFile;
use crate::output;
use crate::terminal::Terminal;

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
        output::check_output(self.output.as_deref(), &[Some(&self.file.plan)])?;
        let bytes = self.file.read()?;
        if self.file.load(&bytes)?.names()?.is_none() {
            terminal.warning("the plan is stripped, so there are no ids to name; export one with names, using --strip");
        }
        let mut options = ExportOptions::default();
        options.language = match self.format {
            Format::C => Language::C,
            Format::Rust => Language::Rust,
        };
        (options.prefix, options.strip, options.ids_only) =
            (self.prefix, self.strip, self.ids_only);
        // Made in full first, so that a refusal does not name the output file as its place.
        let mut source = Vec::new();
        matchplan::export(&bytes, &options, &mut source)?;
        output::write_to(self.output.as_deref(), |out| Ok(out.write_all(&source)?))
    }
}
