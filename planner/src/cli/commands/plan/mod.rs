mod rolling;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use matchplan::runtime::{Plan, PolicyKind};
use matchplan::{Figure, Guarantee, PlanOptions, Planned, Result};
use serde_json::{Value, json};

use crate::cli::inputs::{InstanceFile, SolverArgs, in_file};
use crate::cli::output::{self, Format, counted};
use crate::cli::terminal::Terminal;
use crate::cli::usage::usage_error;

/// Make a plan from a forecast, and report what it earns under that forecast
#[derive(Args)]
#[command(after_help = "\
A forecast from `fit --after-job` gives a rolling plan, which takes only --strip, --seed and --json.
Any other gives a day plan.

Examples:
  matchplan plan cabs.json -o cabs.plan
  matchplan plan cabs.csv -o cabs.plan --policy two-pick --strip
  matchplan plan new-forecast.json -o rest-of-day.plan --from-snapshot noon.snapshot")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: InstanceFile,
    /// Where to write the plan
    #[arg(short, long, value_name = "PLAN")]
    output: PathBuf,
    /// The rule by which the plan decides
    #[arg(long, value_enum, default_value = "auto")]
    policy: Policy,
    /// Leave out the names, to save flash
    #[arg(long)]
    strip: bool,
    /// For a rolling plan, set one of the learner's constants
    #[arg(long, value_name = "NAME=VALUE", hide = true)]
    tune: Vec<String>,
    /// Hold prices alone, for firmware that offers each request with live values
    #[arg(long)]
    prices_only: bool,
    /// Plan the rest of a day, keeping the bookings in this snapshot from a device
    #[arg(long, value_name = "SNAPSHOT")]
    from_snapshot: Option<PathBuf>,
    /// The seed for tuning and for judging the plan
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    solver: SolverArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Policy {
    /// Prices when they are shown to beat two-pick, and otherwise two-pick
    Auto,
    /// A proved floor of 0.51 of the LP, for every edge
    TwoPick,
    /// The most income
    Prices,
}

impl Arguments {
    pub(super) fn run(self, terminal: &Terminal) -> Result<()> {
        if self.prices_only && matches!(self.policy, Policy::TwoPick) {
            return Err(usage_error("--prices-only cannot be used with --policy two-pick"));
        }
        output::check_output(
            Some(&self.output),
            &[Some(&self.file.instance), self.from_snapshot.as_deref()],
        )?;
        let bytes = matchplan::read_file(&self.file.instance)?;
        if matchplan::rolling::is_forecast(&bytes) {
            return self.plan_rolling(bytes, terminal);
        }
        let mut instance = self.file.parse(bytes, terminal)?;
        if let Some(path) = &self.from_snapshot {
            instance =
                instance.resumed_from(&matchplan::read_file(path)?).map_err(in_file(path))?;
        }
        let mut options = PlanOptions::default();
        options.policy = match self.policy {
            Policy::Auto => None,
            Policy::TwoPick => Some(PolicyKind::TwoPick),
            Policy::Prices => Some(PolicyKind::Prices),
        };
        options.solve = self.solver.options();
        (options.seed, options.strip, options.prices_only) =
            (self.seed, self.strip, self.prices_only);
        let planned = matchplan::plan(&instance, &options, terminal)
            .map_err(|error| self.file.blame(error))?;
        self.solver.warn_if_short(&planned.solution, terminal);
        let plan = Plan::load(&planned.bytes)?;
        output::write_bytes(&self.output, &planned.bytes)?;
        self.format.print(terminal, &self.text(&planned, &plan), &to_json(&planned, &plan))
    }

    fn text(&self, planned: &Planned, plan: &Plan<'_>) -> String {
        let Planned { solution, expected, .. } = planned;
        let (mean, floor, bound) =
            (Figure(expected.mean()), Figure(planned.guaranteed_value), solution.upper_bound);
        let period = if plan.is_replan() { "in the rest of the day" } else { "a day" };
        let kind = if planned.guarantee == Guarantee::Proved {
            "proved"
        } else {
            "statistical, 99.9% confidence"
        };
        let error = mean.alike(expected.margin_95());
        output::facts(&[
            ("Policy", format!("{}: {}", planned.policy.name(), planned.reason)),
            (
                "Expected",
                format!("{mean} ± {error} {period}, {} of the upper bound", mean.share_of(bound)),
            ),
            (
                "Guaranteed",
                format!(
                    "{floor} on average, {} of the upper bound ({kind})",
                    floor.share_of(bound)
                ),
            ),
            ("Upper bound", format!("{} for any online policy", Figure(bound))),
            (
                "Note",
                "these figures hold under the forecast; real days may differ from it".to_owned(),
            ),
            (
                "Plan",
                format!("{}, {} of flash", self.output.display(), counted(plan.size(), "byte")),
            ),
            ("RAM", super::inspect::ram(plan)),
        ])
    }
}

fn to_json(planned: &Planned, plan: &Plan<'_>) -> Value {
    let Planned { solution, expected, .. } = planned;
    let share = |value: f64| (solution.upper_bound > 0.0).then(|| value / solution.upper_bound);
    json!({
        "policy": planned.policy.name(),
        "reason": planned.reason,
        "expected_value": expected.mean(),
        "standard_error": expected.standard_error(),
        "days": expected.days(),
        "expected_share": share(expected.mean()),
        "guaranteed_value": planned.guaranteed_value,
        "guarantee": planned.guarantee.name(),
        "guaranteed_share": share(planned.guaranteed_value),
        "rounding_loss": planned.rounding_loss,
        "lp_value": solution.lp_value,
        "upper_bound": solution.upper_bound,
        "gap": solution.gap(),
        "solver": solution.solver.name(),
        "status": solution.stop.name(),
        "plan_bytes": plan.size(),
        "min_state_bytes": plan.min_state_bytes(),
        "state_bytes": plan.state_bytes(),
        "snapshot_bytes": plan.snapshot_bytes(),
    })
}
