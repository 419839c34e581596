use clap::Args;
use matchplan::{Figure, Result};
use serde_json::json;

use crate::cli::inputs::{DaysArgs, InstanceFile, PlanFile};
use crate::cli::output::{self, Format, counted};
use crate::cli::terminal::Terminal;

/// Run random days through the runtime, to estimate what a plan earns
#[derive(Args)]
#[command(
    after_help = "Example:\n  matchplan simulate cabs.json cabs.plan --days 1000000 --seed 7"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    instance_file: InstanceFile,
    #[command(flatten)]
    plan_file: PlanFile,
    #[command(flatten)]
    days: DaysArgs,
    #[command(flatten)]
    format: Format,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let (instance, bytes) = (self.instance_file.read(terminal)?, self.plan_file.read()?);
        let plan = self.plan_file.load(&bytes)?;
        let estimate = matchplan::simulate(&instance, &plan, &self.days.options(), terminal)
            .map_err(|error| self.plan_file.blame(error))?;
        let mean = Figure(estimate.mean());
        let text = output::facts(&[
            ("Policy", plan.policy().name().to_owned()),
            (
                "Mean",
                format!("{mean} ± {} a day, with 95% confidence", mean.alike(estimate.margin_95())),
            ),
            ("Sample", counted(estimate.days(), "day")),
        ]);
        let json = json!({
            "mean": estimate.mean(),
            "standard_error": estimate.standard_error(),
            "days": estimate.days(),
            "policy": plan.policy().name(),
        });
        self.format.print(terminal, &text, &json)
    }
}
