//! `plan`, given a rolling forecast.

use matchplan::rolling::{self, Forecast, Goal, PlanOptions, Planned, Summary};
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
        let mut facts = describe(&planned, &forecast);
        let size = counted(summary.plan_bytes, "byte");
        facts.push(("Plan", format!("{}, {size} of flash", self.output.display())));
        facts.push(("RAM", inspect::rolling::ram(&summary)));
        self.format.print(terminal, &output::facts(&facts), &to_json(&planned, &summary, &forecast))
    }
}

fn describe(planned: &Planned, forecast: &Forecast) -> Vec<(&'static str, String)> {
    let mean = Figure(planned.expected_value);
    let interval = planned.interval_95.map_or_else(String::new, |[low, high]| {
        format!(" (95%: {} to {})", mean.alike(low), mean.alike(high))
    });
    let mut verdict = planned.gain_over_simple_rule.verdict("the simple rule");
    let expected = match forecast.goal() {
        Goal::Income => format!("{mean} a day{interval}"),
        Goal::OnTime => {
            verdict = verdict.replacen(": ", " in the worth reached in time: ", 1);
            let asked = mean.alike(forecast.daily_value());
            format!("a worth of {mean} a day reached in time{interval}, of {asked} asked for")
        }
    };
    let days = counted(planned.held_out_days, "held-out day");
    let basis = "the simple rule's mean over the log's usual days";
    let (policy, basis) = if planned.has_prices {
        ("rolling, by prices", format!("{basis}, plus the gain of prices on {days}"))
    } else {
        verdict = verdict.replacen("The plan", "A plan of prices", 1);
        (
            "rolling, by the simple rule, since prices did not beat it beyond chance",
            basis.to_owned(),
        )
    };
    vec![
        ("Policy", policy.to_owned()),
        ("Expected", format!("{expected}: {basis}")),
        ("Gain", format!("{verdict}, on {days}")),
        ("Simple rule", planned.simple_rule.to_string()),
        ("World", forecast.assumptions()),
        ("Note", "this is an estimate, not a guarantee; days to come may differ".to_owned()),
    ]
}

fn to_json(planned: &Planned, summary: &Summary, forecast: &Forecast) -> Value {
    json!({
        "kind": "rolling",
        "policy": summary.policy,
        "has_prices": planned.has_prices,
        "expected_value": planned.expected_value,
        "interval_95": planned.interval_95,
        "held_out_days": planned.held_out_days,
        "gain_over_simple_rule": planned.gain_over_simple_rule,
        "simple_rule_setting": planned.simple_rule,
        "world": forecast.assumptions(),
        "vehicles": summary.vehicles,
        "places": summary.places,
        "plan_bytes": summary.plan_bytes,
        "memory_bytes": summary.memory_bytes,
    })
}
