//! `inspect`, given a rolling plan.

use matchplan::rolling::{AfterJob, Summary};
use serde_json::{Value, json};

use crate::cli::output::{self, counted};

/// The memory that a plan needs, beside the dispatcher's fixed fields.
pub(in crate::cli::commands) fn ram(summary: &Summary) -> String {
    let Summary { memory_bytes, vehicles, places, .. } = summary;
    format!("{} for the fleet, as Memory<{vehicles}, {places}>", counted(*memory_bytes, "byte"))
}

pub(super) fn text(summary: &Summary) -> String {
    let either = |holds, yes: &str, no: &str| if holds { yes } else { no }.to_owned();
    let policy = either(summary.has_prices, "rolling, by prices", "rolling, by the simple rule");
    let shifts = match summary.shifts {
        0 => "around the clock".to_owned(),
        shifts => format!("with {}", counted(shifts, "shift")),
    };
    let coordinates = either(summary.coordinates, "with coordinates", "without coordinates");
    let rules = [
        format!("a wait of at most {} s", summary.max_wait),
        either(summary.after_job == AfterJob::Stay, "stays after a job", "returns after a job"),
        either(summary.moves, "moves when idle", "no moves"),
        either(summary.never_decline, "never declines", "may decline"),
    ];
    let clock = match (&summary.time_zone, summary.utc) {
        (Some(zone), _) => format!("UTC, with the offsets of {zone}"),
        (None, true) => "UTC, with the offsets of a time zone".to_owned(),
        (None, false) => "the fitted log's own, with no time zone".to_owned(),
    };
    let names = either(summary.names, "with names", "stripped");
    output::facts(&[
        ("Policy", policy),
        ("Format", format!("version {}, checksum {}", summary.format_version, summary.checksum)),
        ("Fleet", format!("{}, {shifts}", counted(summary.vehicles, "vehicle"))),
        ("Area", format!("{}, {coordinates}", counted(summary.places, "place"))),
        ("Rules", rules.join(", ")),
        ("Clock", clock),
        ("Flash", format!("{}, {names}", counted(summary.plan_bytes, "byte"))),
        ("RAM", ram(summary)),
        ("Tick", format!("1e{} of the unit of value", summary.tick_exponent)),
    ])
}

pub(super) fn to_json(summary: &Summary) -> Value {
    let mut json = json!(summary);
    json["kind"] = "rolling".into();
    json
}
