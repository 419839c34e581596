use std::path::PathBuf;

use clap::Args;
use matchplan::{Figure, Result};
use serde_json::json;

use crate::cli::destination::{check_outputs, write_files};
use crate::cli::inputs::{InstanceFile, SolverArgs};
use crate::cli::output::{self, Format, counted};
use crate::cli::terminal::Terminal;

/// Solve the linear program alone, for a bound on every online policy
#[derive(Args)]
#[command(after_help = "\
Examples:
  matchplan solve cabs.json --solution x.csv
  matchplan solve city.json --solver fast --gap 1e-4 --time-limit 10
  matchplan solve city.json --write-lp city.lp")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: InstanceFile,
    /// Write the solution as CSV: step,request,resource,x
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Write the program in CPLEX LP format, for another solver
    #[arg(long, value_name = "FILE")]
    write_lp: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    solver: SolverArgs,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let outputs = [self.solution.as_deref(), self.write_lp.as_deref()];
        check_outputs(&outputs, &[Some(&self.file.instance)])?;
        let instance = self.file.read(terminal)?;
        let solution = matchplan::solve(&instance, &self.solver.options(), terminal)
            .map_err(|e| self.file.blame(e))?;
        self.solver.warn_if_short(&solution, terminal);
        write_files(&[
            (self.write_lp.as_deref(), &|out| matchplan::write_lp(&instance, out)),
            (self.solution.as_deref(), &|out| solution.write_csv(&instance, out)),
        ])?;
        let used = solution.x.iter().filter(|&&x| x > 0.0).count();
        let text = output::facts(&[
            ("LP value", Figure(solution.lp_value).to_string()),
            ("Upper bound", Figure(solution.upper_bound).to_string()),
            ("Gap", format!("{:.1e}, by the {} solver", solution.gap(), solution.solver.name())),
            (
                "Used",
                format!(
                    "{} of {}",
                    Figure::count(used as u64),
                    counted(instance.edge_count(), "edge")
                ),
            ),
        ]);
        let json = json!({
            "lp_value": solution.lp_value,
            "upper_bound": solution.upper_bound,
            "gap": solution.gap(),
            "solver": solution.solver.name(),
            "status": solution.stop.name(),
            "edges": instance.edge_count(),
            "used_edges": used,
        });
        self.format.print(terminal, &text, &json)
    }
}
