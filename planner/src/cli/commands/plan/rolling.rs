//! `plan`, given a rolling forecast.

use matchplan::rolling::{self, Forecast, PlanOptions, Planned, Summary};
use matchplan::{Figure, Result, SolveOptions};
use serde_json::{Value, json};

use super::{Arguments, Policy};
use crate::cli::commands::inspect;
use crate::cli::kind;
use crate::cli::output::{self, counted};
use crate::cli::terminal::Terminal;

impl Arguments {
    pub(super) fn plan_rolling(self, bytes: Vec<u8>, terminal: &Terminal) -> Result<()> {
        let (solver, usual) = (self.solver.options(), SolveOptions::default());
        let day_flags = [
            ("--policy", !matches!(self.policy, Policy::Auto)),
            ("--prices-only", self.prices_only),
            ("--from-snapshot", self.from_snapshot.is_some()),
            ("--solver", solver.solver != usual.solver),
            ("--gap", solver.gap != usual.gap),
            ("--time-limit", solver.time_limit.is_some()),
        ];
        kind::forbid_day_flags(&day_flags, &self.file.instance)?;

        let forecast = Forecast::parse(bytes).map_err(|error| self.file.blame(error))?;
        let mut options = PlanOptions::default();
        (options.seed, options.strip) = (self.seed, self.strip);
        self.tune.iter().try_for_each(|setting| options.tuning.set(setting))?;
        let planned =
            rolling::plan(&forecast, &options, terminal).map_err(|error| self.file.blame(error))?;
        let summary = Summary::of(&planned.bytes)?;
        output::write_bytes(&self.output, &planned.bytes)?;
        let mut facts = describe(&planned);
        let size = counted(summary.plan_bytes, "byte");
        facts.push(("Plan", format!("{}, {size} of flash", self.output.display())));
        facts.push(("RAM", inspect::rolling::ram(&summary)));
        self.format.print(terminal, &output::facts(&facts), &to_json(&planned, &summary))
    }
}

fn describe(planned: &Planned) -> Vec<(&'static str, String)> {
    let mean = Figure(planned.expected_value);
    let interval = planned.interval_95.map_or_else(String::new, |[low, high]| {
        format!(" (95%: {} to {})", mean.alike(low), mean.alike(high))
    });
    let days = counted(planned.held_out_days, "logged day");
    let verdict = planned.gain_over_simple_rule.verdict("the simple rule");
    let (policy, verdict) = if planned.has_prices {
        ("rolling, by prices", verdict)
    } else {
        let policy = "rolling, by the simple rule, since prices earned no more";
        (policy, verdict.replacen("The plan", "A plan of prices", 1))
    };
    vec![
        ("Policy", policy.to_owned()),
        ("Expected", format!("{mean} a day{interval}, on {days} that did not shape the prices")),
        ("Gain", verdict),
        ("Simple rule", planned.simple_rule.to_string()),
        ("Note", "this is an estimate, not a guarantee; days to come may differ".to_owned()),
    ]
}

fn to_json(planned: &Planned, summary: &Summary) -> Value {
    json!({
        "kind": "rolling",
        "policy": summary.policy,
        "has_prices": planned.has_prices,
        "expected_value": planned.expected_value,
        "interval_95": planned.interval_95,
        "held_out_days": planned.held_out_days,
        "gain_over_simple_rule": planned.gain_over_simple_rule,
        "simple_rule_setting": planned.simple_rule,
        "vehicles": summary.vehicles,
        "places": summary.places,
        "plan_bytes": summary.plan_bytes,
        "memory_bytes": summary.memory_bytes,
    })
}
