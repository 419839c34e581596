use clap::Args;
use matchplan::{Figure, Result};
use serde_json::json;

use crate::cli::inputs::InstanceFile;
use crate::cli::output::{self, Format};
use crate::cli::terminal::Terminal;

/// Compute what the best online policy earns, exactly, for up to about 20 resources
#[derive(Args)]
#[command(after_help = "Example:\n  matchplan optimum cabs.json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: InstanceFile,
    #[command(flatten)]
    format: Format,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let value = matchplan::optimum(&self.file.read(terminal)?, terminal)
            .map_err(|e| self.file.blame(e))?;
        let text = output::facts(&[(
            "Optimum",
            format!("{} a day, for the best online policy", Figure(value)),
        )]);
        self.format.print(terminal, &text, &json!({"value": value}))
    }
}
