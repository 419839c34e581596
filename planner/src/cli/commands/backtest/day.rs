//! What `backtest` prints for a day plan.

use matchplan::{Backtest, Figure, Takings};
use serde_json::{Value, json};

use crate::cli::inputs::log;
use crate::cli::output;

pub(super) fn text(result: &Backtest) -> String {
    let total = &result.total;
    let incomes = |takings: &Takings| {
        let &Takings { plan, greedy, simple_rule, hindsight, .. } = takings;
        // The newest column is the last, for scripts that count them.
        let columns = [
            ("plan", Some(plan)),
            ("greedy", Some(greedy)),
            ("hindsight", hindsight),
            ("simple_rule", simple_rule),
        ];
        columns
            .into_iter()
            .filter_map(|(name, income)| Some((name, Figure(total.plan).alike(income?))))
    };
    let row = |label: String, takings: &Takings| {
        let counts = [label, Figure::count(takings.requests), Figure::count(takings.served)];
        counts.into_iter().chain(incomes(takings).map(|(_, income)| income)).collect()
    };
    let header =
        ["day", "requests", "served"].into_iter().chain(incomes(total).map(|(name, _)| name));
    let mut rows = vec![header.map(String::from).collect()];
    rows.extend(result.days.iter().map(|(day, takings)| row(day.to_string(), takings)));
    rows.push(row("total".to_owned(), total));

    let plan = Figure(total.plan);
    let of_hindsight =
        total.hindsight.map(|best| format!(", {} of hindsight", plan.share_of(best)));
    let rule = match result.simple_rule {
        Some(rule) => format!("{rule}, chosen on the fitted days"),
        None => "none in this instance; fit it again to compare with one".to_owned(),
    };
    let mut facts =
        Vec::from_iter(result.gain.map(|gain| ("Result", gain.verdict("the simple rule"))));
    facts.push(("Simple rule", rule));
    facts.push((
        "Plan",
        format!("{} of greedy{}", plan.share_of(total.greedy), of_hindsight.unwrap_or_default()),
    ));
    facts.extend(result.spread.map(|spread| {
        let each: Vec<String> =
            incomes(&spread).map(|(name, income)| format!("{name} {income}")).collect();
        (
            "Rounding",
            format!("times are taken as logged; spread evenly, they give {}", each.join(", ")),
        )
    }));
    facts.extend(log::row_facts(&result.log));
    format!("{}\n{}", output::table(&rows), output::facts(&facts))
}

pub(super) fn to_json(result: &Backtest) -> Value {
    let fields = |takings: &Takings| {
        let Takings { requests, served, plan, greedy, simple_rule, hindsight, .. } = takings;
        json!({
            "requests": requests,
            "served": served,
            "plan": plan,
            "simple_rule": simple_rule,
            "greedy": greedy,
            "hindsight": hindsight,
        })
    };
    let mut json = fields(&result.total);
    json["simple_rule_setting"] = json!(result.simple_rule);
    json["gain_over_simple_rule"] = json!(result.gain);
    json["with_times_spread"] = result.spread.as_ref().map(fields).into();
    json["overlapping_days"] = result.overlapping_days.into();
    log::add_to_json(&result.log, &mut json);
    let days = result.days.iter().map(|(day, takings)| {
        let mut row = fields(takings);
        row["day"] = json!(day);
        row
    });
    json["days"] = days.collect();
    json
}
