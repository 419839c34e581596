//! The lines below the tables.

use matchplan::rolling::{Backtest, Goal, GreedyMatch};
use matchplan::{Figure, Gain};

use crate::cli::inputs::log;
use crate::cli::output::counted;

/// The text names this many of the places that the plan serves worse.
const NAMED_PLACES: usize = 3;

pub(super) fn all(result: &Backtest) -> Vec<(&'static str, String)> {
    let [over_greedy, over_rule] = result.gains();
    let has_places = result.places.len() > 1;
    let mut facts = vec![
        ("Result", verdict(result, &over_greedy, "greedy")),
        ("", verdict(result, &over_rule, "the simple rule")),
    ];
    facts.extend(
        result.baseline_match.as_ref().map(|found| {
            ("Fleet", fleet("the best baseline", result.goal, found, result.vehicles))
        }),
    );
    let greedy_match = result.greedy_match.as_ref().filter(|_| result.goal == Goal::Income);
    facts.extend(greedy_match.map(|it| ("", fleet("greedy", Goal::Income, it, result.vehicles))));
    facts.extend(has_places.then(|| {
        ("Greedy", format!("the nearest vehicle; idle ones {}", result.greedys_idle_rule()))
    }));
    facts.push(("Simple rule", format!("{}, chosen on the fitted days", result.simple_rule)));
    facts.push(("World", result.world.clone()));
    facts.extend(served_worse(result).filter(|_| has_places).map(|fact| ("Places", fact)));
    if let Some(recorded) = &result.recorded {
        facts.push(("Record", result.limits_of_the_record()));
        if recorded.late > 0 && result.goal == Goal::Income {
            facts.push(("", format!("Its late jobs paid {} more", Figure(recorded.late_value))));
        }
        let open = || ("", format!("It ends with {} open", counted(recorded.open, "job")));
        facts.extend((recorded.open > 0).then(open));
    }
    if result.days_counted > result.days.len() {
        let days = counted(result.days_counted - result.days.len(), "day");
        facts.push(("No trips", format!("{days}, counted in the figures for a day")));
    }
    if result.out_of_area > 0 {
        let trips = counted(result.out_of_area, "trip");
        facts
            .push(("Out of area", format!("{trips} in none of the places, counted as not served")));
    }
    facts.extend(log::row_facts(&result.log));
    facts
}

fn verdict(result: &Backtest, gain: &Gain, rival: &str) -> String {
    match result.goal {
        Goal::Income => gain.verdict(rival),
        Goal::OnTime => {
            gain.verdict(rival).replacen("% (", "% of all requests reached in time (", 1)
        }
    }
}

fn fleet(rival: &str, goal: Goal, found: &GreedyMatch, own: u16) -> String {
    let most = found.tried.last().map_or(own, |&(size, _)| size);
    let aim = match goal {
        Goal::Income => "earn what the plan does",
        Goal::OnTime => "reach as many in time as the plan does",
    };
    match found.vehicles {
        Some(size) => format!("{rival} needs {} to {aim} with {own}", counted(size, "vehicle")),
        None => format!("{rival} does not {aim} with any fleet tried, up to {most}"),
    }
}

fn served_worse(result: &Backtest) -> Option<String> {
    let worse = result.numbers_served_worse();
    let named = worse.iter().take(NAMED_PLACES).map(|&it| format!("{:?}", result.place_name(it)));
    let named = named.collect::<Vec<_>>().join(", ");
    let more = match worse.len().saturating_sub(NAMED_PLACES) {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    (!worse.is_empty())
        .then(|| format!("the plan serves fewer requests in time than greedy in {named}{more}"))
}
