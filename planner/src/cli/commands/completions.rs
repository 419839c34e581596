use clap::Args;
use clap_complete::Shell;
use matchplan::Result;

use crate::cli::output;

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(matchplan completions bash)
  matchplan completions fish > ~/.config/fish/completions/matchplan.fish")]
pub(crate) struct Arguments {
    /// The shell
    shell: Shell,
}

impl Arguments {
    pub(super) fn run(self, mut command: clap::Command) -> Result<()> {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "matchplan", &mut script);
        output::write_stdout(|out| Ok(out.write_all(&script)?))
    }
}
