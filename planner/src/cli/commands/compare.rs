use std::path::PathBuf;

use clap::Args;
use matchplan::{CompareOptions, Comparison, Figure, Outcome, Result};
use serde_json::{Value, json};

use crate::cli::inputs::{DaysArgs, InstanceFile, SolverArgs, factor};
use crate::cli::output::{self, Format, counted};
use crate::cli::terminal::Terminal;

/// Show every policy, baseline and bound side by side
#[derive(Args)]
#[command(after_help = "\
Examples:
  matchplan compare cabs.json --report cabs.html
  matchplan compare cabs.json --demand 0.7     What if only 70% of the forecast comes?")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: InstanceFile,
    /// Write a self-contained HTML page; or its main chart alone, if the name ends in .svg
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Make real demand this multiple of the forecast, to see what a wrong forecast costs
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = factor)]
    demand: f64,
    #[command(flatten)]
    days: DaysArgs,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    solver: SolverArgs,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        output::check_output(self.report.as_deref(), &[Some(&self.file.instance)])?;
        let instance = self.file.read(terminal)?;
        let mut options = CompareOptions::default();
        (options.solve, options.simulate, options.demand) =
            (self.solver.options(), self.days.options(), self.demand);
        let comparison =
            matchplan::compare(&instance, &options, terminal).map_err(|e| self.file.blame(e))?;
        if let Some(path) = &self.report {
            let page = match path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg")) {
                true => comparison.to_svg(),
                false => comparison
                    .to_html(&instance, &format!("Dispatch policies on {}", self.file.title())),
            };
            output::write_bytes(path, page.as_bytes())?;
        }
        self.format.print(terminal, &self.text(&comparison), &self.to_json(&comparison))
    }

    fn text(&self, comparison: &Comparison) -> String {
        let (yardstick, whole) = comparison.yardstick();
        let (scale, share) = (Figure(whole), format!("of {}", yardstick.name()));
        let mut rows = vec![["method", "a day", "95% interval", &share].map(String::from).to_vec()];
        for (method, outcome) in &comparison.rows {
            let mut row = vec![method.name().to_owned()];
            let interval = match outcome {
                Outcome::Simulated(estimate) => format!("± {}", scale.alike(estimate.margin_95())),
                Outcome::Unavailable(why) => format!("left out: {why}"),
                _ => "exact".to_owned(),
            };
            match outcome.value() {
                Some(value) => {
                    row.extend([scale.alike(value), interval, Figure(value).share_of(whole)])
                }
                None => row.push(interval),
            }
            rows.push(row);
        }
        let demand = if self.demand == 1.0 {
            String::new()
        } else {
            format!(", at {} times the forecast demand", comparison.demand)
        };
        format!(
            "{}\nPolicies met the same {}{demand}.\n",
            output::table(&rows),
            counted(comparison.days, "random day")
        )
    }

    fn to_json(&self, comparison: &Comparison) -> Value {
        let rows = comparison.rows.iter().map(|(method, outcome)| {
            let mut row = json!({"method": method.name(), "value": outcome.value()});
            match outcome {
                Outcome::Simulated(estimate) => {
                    row["standard_error"] = estimate.standard_error().into();
                    row["interval_95"] = json!(
                        [-1.0, 1.0].map(|side| estimate.mean() + side * estimate.margin_95())
                    );
                    row["days"] = estimate.days().into();
                }
                Outcome::Unavailable(why) => row["left_out"] = why.clone().into(),
                _ => {}
            }
            row
        });
        json!({
            "days": comparison.days,
            "demand": comparison.demand,
            "upper_bound": comparison.upper_bound,
            "methods": rows.collect::<Value>(),
        })
    }
}
