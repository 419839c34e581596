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
    let weekly = if summary.weekly_rosters { ", some by the weekday" } else { "" };
    let shifts = match summary.shifts {
        0 => "around the clock".to_owned(),
        shifts => format!("with {}{weekly}", counted(shifts, "shift")),
    };
    let coordinates = either(summary.coordinates, "with coordinates", "without coordinates");
    let mut rules = vec![
        format!("a wait of at most {} s", summary.max_wait),
        either(summary.after_job == AfterJob::Stay, "stays after a job", "returns after a job"),
        either(summary.moves, "moves when idle", "no moves"),
        either(summary.never_decline, "never declines", "may decline"),
    ];
    rules.extend(summary.send_nearest.then(|| "always sends the nearest".to_owned()));
    let clock = match (&summary.time_zone, summary.utc) {
        (Some(zone), _) => format!("UTC, with the offsets of {zone}"),
        (None, true) => "UTC, with the offsets of a time zone".to_owned(),
        (None, false) => "the fitted log's own, with no time zone".to_owned(),
    };
    let names = either(summary.names, "with names", "stripped");
    let mut facts = vec![
        ("Policy", policy),
        ("Format", format!("version {}, checksum {}", summary.format_version, summary.checksum)),
        ("Fleet", format!("{}, {shifts}", counted(summary.vehicles, "vehicle"))),
        ("Area", format!("{}, {coordinates}", counted(summary.places, "place"))),
        ("Rules", rules.join(", ")),
    ];
    facts.extend(street_and_service(summary));
    facts.extend([
        ("Clock", clock),
        ("Flash", format!("{}, {names}", counted(summary.plan_bytes, "byte"))),
        ("RAM", ram(summary)),
        ("Tick", format!("1e{} of the unit of value", summary.tick_exponent)),
    ]);
    output::facts(&facts)
}

/// A line for each of these settings that the plan uses.
fn street_and_service(summary: &Summary) -> Vec<(&'static str, String)> {
    let mut facts = Vec::new();
    if summary.places > 1 {
        let hourly = if summary.drives_by_hour { "by the hour" } else { "the same at every hour" };
        facts.push(("Drives", format!("{hourly}, with a spread of {:.2}", summary.drive_spread)));
    }
    if summary.estimates {
        facts.push(("Estimates", "of whatever a request leaves out".to_owned()));
    }
    if summary.target_wait < summary.max_wait {
        facts.push(("Target", format!("a wait of at most {} s", summary.target_wait)));
    }
    if let Some(chance) = summary.on_time {
        facts.push(("On time", format!("books no vehicle with a chance below {chance:.2}")));
    }
    if summary.stations > 0 {
        let room = summary.station_room.map(|room| format!(", with room for {room} vehicles"));
        facts.push(("Stations", format!("{}{}", summary.stations, room.unwrap_or_default())));
    }
    let label = |id: &Option<String>| id.as_ref().map_or("one".to_owned(), |id| format!("{id:?}"));
    let priorities = (summary.priorities.iter())
        .map(|priority| format!("{} within {} s", label(&priority.id), priority.target_wait));
    let needs = (summary.needs.iter())
        .map(|need| format!("{} met by {}", label(&need.id), counted(need.vehicles, "vehicle")));
    let lists: [(_, Vec<String>); 2] =
        [("Priorities", priorities.collect()), ("Needs", needs.collect())];
    let lists = lists.into_iter().filter(|(_, list)| !list.is_empty());
    facts.extend(lists.map(|(title, list)| (title, list.join(", "))));
    facts
}

pub(super) fn to_json(summary: &Summary) -> Value {
    let mut json = json!(summary);
    json["kind"] = "rolling".into();
    json
}
