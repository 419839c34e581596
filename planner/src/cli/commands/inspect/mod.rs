pub(super) mod rolling;

use clap::Args;
use matchplan::rolling::Summary;
use matchplan::runtime::Plan;
use matchplan::{Figure, Result};
use serde_json::json;

use crate::cli::inputs::PlanFile;
use crate::cli::output::{self, Format, counted};
use crate::cli::terminal::Terminal;

/// Validate a plan and describe it
#[derive(Args)]
#[command(after_help = "Example:\n  matchplan inspect cabs.plan --json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: PlanFile,
    #[command(flatten)]
    format: Format,
}

/// The memory that a plan needs, beside the dispatcher's fixed fields.
pub(super) fn ram(plan: &Plan<'_>) -> String {
    format!(
        "{} of fleet state, or {} if units go offline; a snapshot takes {}",
        counted(plan.min_state_bytes(), "byte"),
        Figure::count(plan.state_bytes() as u64),
        Figure::count(plan.snapshot_bytes() as u64)
    )
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        let bytes = self.file.read()?;
        if matchplan::rolling::is_plan(&bytes) {
            let summary = Summary::of(&bytes).map_err(|error| self.file.blame(error))?;
            return self.format.print(
                terminal,
                &rolling::text(&summary),
                &rolling::to_json(&summary),
            );
        }
        let plan = self.file.load(&bytes)?;
        let has_names = plan.names()?.is_some();
        let mut policy = plan.policy().name().to_owned();
        for (applies, note) in [
            (plan.is_prices_only(), ", for live values only"),
            (plan.has_returns(), ", with resources that return"),
            (plan.is_replan(), ", re-planned from a snapshot"),
        ] {
            policy += if applies { note } else { "" };
        }
        let names = if has_names { "with names" } else { "stripped" };
        let mut facts = vec![
            ("Policy", policy),
            (
                "Format",
                format!("version {}, checksum {:08x}", plan.format_version(), plan.checksum()),
            ),
            (
                "Fleet",
                format!(
                    "{}, {} of capacity",
                    counted(plan.resources(), "resource"),
                    counted(plan.units(), "unit")
                ),
            ),
            (
                "Day",
                format!(
                    "{}, {} of request",
                    counted(plan.steps(), "step"),
                    counted(plan.requests(), "kind")
                ),
            ),
            ("Flash", format!("{}, {names}", counted(plan.size(), "byte"))),
            ("RAM", ram(&plan)),
        ];
        facts.extend(plan.clock().map(|clock| {
            let (hour, minute) = (clock.start() / 3600, clock.start() / 60 % 60);
            (
                "Clock",
                format!(
                    "steps of {} from {hour:02}:{minute:02}",
                    counted(clock.step_seconds(), "second")
                ),
            )
        }));
        facts.extend(
            plan.scale()
                .map(|scale| ("Tick", format!("1e{} of the unit of value", scale.exponent()))),
        );
        let json = json!({
            "format_version": plan.format_version(),
            "policy": plan.policy().name(),
            "prices_only": plan.is_prices_only(),
            "returns": plan.has_returns(),
            "replan": plan.is_replan(),
            "plain": plan.is_plain(),
            "names": has_names,
            "resources": plan.resources(),
            "units": plan.units(),
            "steps": plan.steps(),
            "requests": plan.requests(),
            "clock": plan.clock().map(|c| json!({"start_second": c.start(), "step_seconds": c.step_seconds()})),
            "tick_exponent": plan.scale().map(|scale| scale.exponent()),
            "checksum": format!("{:08x}", plan.checksum()),
            "ids_fingerprint": plan.ids_fingerprint(),
            "plan_bytes": plan.size(),
            "min_state_bytes": plan.min_state_bytes(),
            "state_bytes": plan.state_bytes(),
            "snapshot_bytes": plan.snapshot_bytes(),
        });
        self.format.print(terminal, &output::facts(&facts), &json)
    }
}
