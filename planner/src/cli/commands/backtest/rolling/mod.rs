//! What `backtest` prints for a rolling plan.

mod facts;
mod json;
mod tables;

use matchplan::rolling::{Backtest, Percentiles, Service, Takings, Waits};

pub(super) use self::json::to_json;
use crate::cli::output;

const NAMES: [&str; 3] = ["plan", "greedy", "simple_rule"];

/// In the order of [`NAMES`].
fn services(takings: &Takings) -> [Service; 3] {
    [takings.plan, takings.greedy, takings.simple_rule]
}

/// In the order of [`NAMES`].
fn percentiles(waits: &Waits) -> [Option<Percentiles>; 3] {
    [waits.plan, waits.greedy, waits.simple_rule]
}

pub(super) fn text(result: &Backtest) -> String {
    let mut parts = tables::all(result);
    parts.push(output::facts(&facts::all(result)));
    parts.join("\n")
}
