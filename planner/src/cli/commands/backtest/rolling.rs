//! What `backtest` prints for a rolling plan.

use matchplan::Figure;
use matchplan::rolling::{Backtest, GreedyMatch, Service, Takings};
use serde_json::{Value, json};

use crate::cli::inputs::log;
use crate::cli::output::{self, counted};

const NAMES: [&str; 3] = ["plan", "greedy", "simple_rule"];
/// The text names this many of the places that the plan serves worse.
const NAMED_PLACES: usize = 3;

fn services(takings: &Takings) -> [Service; 3] {
    [takings.plan, takings.greedy, takings.simple_rule]
}

pub(super) fn text(result: &Backtest) -> String {
    let total = &result.total;
    let days = result.days.iter().map(|(day, takings)| (day.to_string(), takings));
    let mut tables =
        vec![incomes("day", days.chain([("total".to_owned(), total)]), total), measures(total)];
    if !result.fleet_sizes.is_empty() {
        tables.push(fleet_sizes(result));
    }
    tables.push(output::facts(&facts(result)));
    tables.join("\n")
}

fn incomes<'a>(
    title: &str,
    rows: impl Iterator<Item = (String, &'a Takings)>,
    total: &Takings,
) -> String {
    let header = [title, "requests", "served"].into_iter().chain(NAMES).map(String::from);
    let rows = rows.map(|(label, takings)| {
        let counts = [label, Figure::count(takings.requests), Figure::count(takings.plan.served)];
        let incomes = services(takings).map(|it| Figure(total.plan.income).alike(it.income));
        counts.into_iter().chain(incomes).collect()
    });
    output::table(&[header.collect()].into_iter().chain(rows).collect::<Vec<_>>())
}

fn measures(total: &Takings) -> String {
    let header = ["", "income", "served", "mean wait", "empty km"].map(String::from).to_vec();
    let rows = NAMES.into_iter().zip(services(total)).map(|(name, service)| {
        vec![
            name.to_owned(),
            Figure(total.plan.income).alike(service.income),
            percent(total, &service),
            service.mean_wait().map_or("-".to_owned(), |seconds| format!("{seconds:.0} s")),
            Figure::count(service.empty_km.round() as u64),
        ]
    });
    output::table(&[header].into_iter().chain(rows).collect::<Vec<_>>())
}

fn fleet_sizes(result: &Backtest) -> String {
    let header = NAMES.into_iter().flat_map(|name| [name, "served"]);
    let header = ["vehicles"].into_iter().chain(header).map(String::from).collect();
    let rows = result.fleet_sizes.iter().map(|(size, total)| {
        let cells = services(total).into_iter().flat_map(|service| {
            [Figure(result.total.plan.income).alike(service.income), percent(total, &service)]
        });
        [Figure::count(*size)].into_iter().chain(cells).collect()
    });
    output::table(&[header].into_iter().chain(rows).collect::<Vec<_>>())
}

fn percent(takings: &Takings, service: &Service) -> String {
    format!("{:.1}%", 100.0 * takings.share_served(service))
}

fn facts(result: &Backtest) -> Vec<(&'static str, String)> {
    let mut facts = vec![
        ("Result", result.gain_over_greedy.verdict("greedy")),
        ("", result.gain_over_simple_rule.verdict("the simple rule")),
        ("Simple rule", format!("{}, chosen on the fitted days", result.simple_rule)),
    ];
    facts.extend(result.greedy_match.as_ref().map(|it| ("Fleet", fleet(it, result.vehicles))));
    let worse = result.places_served_worse();
    if !worse.is_empty() && result.places.len() > 1 {
        let named: Vec<String> =
            worse.iter().take(NAMED_PLACES).map(|(id, _)| format!("{id:?}")).collect();
        let more = (worse.len() > NAMED_PLACES)
            .then(|| format!(" and {} more", worse.len() - NAMED_PLACES));
        let (named, more) = (named.join(", "), more.unwrap_or_default());
        let fact = format!("the plan serves fewer requests than greedy in {named}{more}");
        facts.push(("Places", fact));
    }
    if result.out_of_area > 0 {
        let trips = counted(result.out_of_area, "trip");
        facts
            .push(("Out of area", format!("{trips} in none of the places, counted as not served")));
    }
    facts.extend(log::row_facts(&result.log));
    facts
}

fn fleet(found: &GreedyMatch, own: u16) -> String {
    let most = found.tried.last().map_or(own, |&(size, _)| size);
    match found.vehicles {
        Some(size) => format!(
            "greedy needs {} to earn what the plan does with {own}",
            counted(size, "vehicle")
        ),
        None => {
            format!("greedy does not earn what the plan does with any fleet tried, up to {most}")
        }
    }
}

pub(super) fn to_json(result: &Backtest) -> Value {
    let mut json = fields(&result.total);
    json["vehicles"] = result.vehicles.into();
    json["simple_rule_setting"] = json!(result.simple_rule);
    json["gain_over_greedy"] = json!(result.gain_over_greedy);
    json["gain_over_simple_rule"] = json!(result.gain_over_simple_rule);
    if let Some(found) = &result.greedy_match {
        json["vehicles_for_greedy_to_match"] = found.vehicles.into();
    }
    if !result.fleet_sizes.is_empty() {
        let sizes = result.fleet_sizes.iter();
        json["fleet_sizes"] = sizes.map(|(size, it)| row("vehicles", json!(size), it)).collect();
    }
    json["places_served_worse"] =
        result.places_served_worse().into_iter().map(|(id, _)| json!(id)).collect();
    json["overlapping_days"] = result.overlapping_days.into();
    json["out_of_area"] = result.out_of_area.into();
    log::add_to_json(&result.log, &mut json);
    json["days"] = result.days.iter().map(|(day, it)| row("day", json!(day), it)).collect();
    json["hours"] =
        (0..).zip(&result.hours).map(|(hour, it)| row("hour", json!(hour), it)).collect();
    let places = result.places.iter().filter(|(_, takings)| *takings != Takings::default());
    json["places"] = places.map(|(id, it)| row("place", json!(id), it)).collect();
    json
}

fn row(name: &str, label: Value, takings: &Takings) -> Value {
    let mut row = fields(takings);
    row[name] = label;
    row
}

fn fields(takings: &Takings) -> Value {
    let mut json = json!({"requests": takings.requests, "served": takings.plan.served});
    let named = NAMES.into_iter().zip(services(takings));
    named.clone().for_each(|(name, service)| json[name] = service.income.into());
    for (name, service) in named {
        json["service"][name] = json!({
            "served": service.served,
            "share_served": takings.share_served(&service),
            "mean_wait_seconds": service.mean_wait(),
            "empty_km": service.empty_km,
        });
    }
    json
}
