//! The result as JSON.

use matchplan::rolling::{Backtest, Goal, Group, Percentiles, Recorded, Takings, Waits};
use serde_json::{Value, json};

use super::{NAMES, percentiles, services};
use crate::cli::inputs::log;

pub(in crate::cli::commands::backtest) fn to_json(result: &Backtest) -> Value {
    let mut json = fields(&result.total, Some(&result.waits));
    json["vehicles"] = result.vehicles.into();
    json["judged_by"] = if result.goal == Goal::Income { "income" } else { "share_on_time" }.into();
    json["world"] = json!(result.world);
    json["greedy_setting"] = json!(result.greedy);
    json["simple_rule_setting"] = json!(result.simple_rule);
    json["gain_over_greedy"] = json!(result.gain_over_greedy);
    json["gain_over_simple_rule"] = json!(result.gain_over_simple_rule);
    json["on_time_over_greedy"] = json!(result.on_time_over_greedy);
    json["on_time_over_simple_rule"] = json!(result.on_time_over_simple_rule);
    if let Some(found) = &result.baseline_match {
        json["vehicles_for_baseline_to_match"] = found.vehicles.into();
    }
    if let Some(found) = &result.greedy_match {
        json["vehicles_for_greedy_to_match"] = found.vehicles.into();
    }
    if !result.fleet_sizes.is_empty() {
        let sizes = result.fleet_sizes.iter();
        json["fleet_sizes"] =
            sizes.map(|(size, it)| row("vehicles", json!(size), it, None)).collect();
    }
    if let Some(recorded) = &result.recorded {
        json["recorded"] = record(recorded, result.foreseen_value());
    }
    json["places_served_worse"] =
        result.places_served_worse().into_iter().map(|(id, _)| json!(id)).collect();
    json["days_counted"] = result.days_counted.into();
    json["overlapping_days"] = result.overlapping_days.into();
    json["out_of_area"] = result.out_of_area.into();
    log::add_to_json(&result.log, &mut json);
    json["priorities"] = groups("priority", &result.priorities);
    json["needs"] = groups("need", &result.needs);
    json["days"] = result.days.iter().map(|(day, it)| row("day", json!(day), it, None)).collect();
    let hours = (0..).zip(&result.hours).zip(&result.waits_by_hour);
    json["hours"] =
        hours.map(|((hour, it), waits)| row("hour", json!(hour), it, Some(waits))).collect();
    let place = |(number, (id, takings)): (usize, &(String, Takings))| {
        let mut row = row("place", json!(id), takings, Some(&result.waits_by_place[number]));
        row["name"] = result.place_name(number).into();
        row
    };
    let places = result.places.iter().enumerate();
    json["places"] = places.filter(|(_, (_, it))| *it != Takings::default()).map(place).collect();
    json
}

fn groups(name: &str, groups: &[Group]) -> Value {
    groups.iter().map(|it| row(name, json!(it.id), &it.takings, Some(&it.waits))).collect()
}

fn row(name: &str, label: Value, takings: &Takings, waits: Option<&Waits>) -> Value {
    let mut row = fields(takings, waits);
    row[name] = label;
    row
}

fn fields(takings: &Takings, waits: Option<&Waits>) -> Value {
    let mut json = json!({"requests": takings.requests, "served": takings.plan.served});
    let named = NAMES.into_iter().zip(services(takings));
    named.clone().for_each(|(name, service)| json[name] = service.income.into());
    for (name, service) in named {
        json["service"][name] = json!({
            "served": service.served,
            "share_served": takings.share_served(&service),
            "share_on_time": takings.share_on_time(&service),
            "late": service.late,
            "stood_up": service.stood_up,
            "mean_wait_seconds": service.mean_wait(),
            "empty_km": service.empty_km,
            "moves": service.moves,
        });
    }
    for (name, waits) in NAMES.into_iter().zip(waits.into_iter().flat_map(percentiles)) {
        add_waits(waits, &mut json["service"][name]);
    }
    json
}

fn add_waits(waits: Option<Percentiles>, json: &mut Value) {
    json["median_wait_seconds"] = waits.map(|it| it.median).into();
    json["p90_wait_seconds"] = waits.map(|it| it.p90).into();
}

fn record(recorded: &Recorded, foreseen_value: f64) -> Value {
    let mut json = json!({
        "served": recorded.served,
        "declined": recorded.declined,
        "cancelled": recorded.cancelled,
        "open": recorded.open,
        "timed": recorded.timed,
        "late": recorded.late,
        "value": recorded.value,
        "late_value": recorded.late_value,
        "without_value": recorded.without_value,
        "foreseen_value": foreseen_value,
    });
    add_waits(recorded.waits, &mut json);
    json
}
