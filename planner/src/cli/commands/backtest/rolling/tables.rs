//! The tables of the text.

use matchplan::Figure;
use matchplan::rolling::{Backtest, Goal, Group, Percentiles, Recorded, Service, Takings, Waits};

use super::{NAMES, percentiles, services};
use crate::cli::output;
use crate::html::{clipped, hour};

/// For a service, this many places are listed: those where the plan misses most.
const LISTED_PLACES: usize = 10;
const LABEL_CHARACTERS: usize = 32;

pub(super) fn all(result: &Backtest) -> Vec<String> {
    let groups = [("priority", &result.priorities), ("need", &result.needs)];
    let groups = groups.into_iter().filter(|(_, groups)| !groups.is_empty());
    let groups = groups.map(|(title, groups)| by_group(title, groups));
    let mut tables = match result.goal {
        Goal::Income => vec![by_day(result), measures(result)],
        Goal::OnTime => vec![measures(result)],
    };
    tables.extend(groups);
    if result.goal == Goal::OnTime {
        tables.push(by_hour(result));
        tables.extend((result.places.len() > 1).then(|| by_place(result)));
    }
    tables.extend((!result.fleet_sizes.is_empty()).then(|| by_size(result)));
    tables.extend(result.recorded.map(|recorded| beside_the_record(result, &recorded)));
    tables
}

fn table<'h>(
    header: impl IntoIterator<Item = &'h str>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let header = header.into_iter().map(String::from).collect();
    output::table(&[header].into_iter().chain(rows).collect::<Vec<_>>())
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

fn seconds(seconds: Option<f64>) -> String {
    seconds.map_or("-".to_owned(), |seconds| format!("{seconds:.0} s"))
}

fn median_and_p90(waits: Option<Percentiles>) -> [String; 2] {
    [waits.map(|it| it.median), waits.map(|it| it.p90)].map(|it| seconds(it.map(f64::from)))
}

fn income(result: &Backtest, service: &Service) -> String {
    Figure(result.total.plan.income).alike(service.income)
}

fn by_day(result: &Backtest) -> String {
    let days = result.days.iter().map(|(day, takings)| (day.to_string(), takings));
    let rows = days.chain([("total".to_owned(), &result.total)]).map(|(label, takings)| {
        let counts = [label, Figure::count(takings.requests), Figure::count(takings.plan.served)];
        counts.into_iter().chain(services(takings).map(|it| income(result, &it))).collect()
    });
    table(["day", "requests", "served"].into_iter().chain(NAMES), rows)
}

fn measures(result: &Backtest) -> String {
    let total = &result.total;
    let first = match result.goal {
        Goal::Income => ["", "income", "served", "mean wait"],
        Goal::OnTime => ["", "in time", "median", "90th pct"],
    };
    let ways = NAMES.into_iter().zip(services(total)).zip(percentiles(&result.waits));
    let rows = ways.map(|((name, service), waits)| {
        let ([median, p90], served) =
            (median_and_p90(waits), percent(total.share_served(&service)));
        let mut row = vec![name.to_owned()];
        row.extend(match result.goal {
            Goal::Income => [income(result, &service), served, seconds(service.mean_wait())],
            Goal::OnTime => [percent(total.share_on_time(&service)), median, p90],
        });
        let declined = total.requests - service.served - service.stood_up;
        let km = service.empty_km.round() as u64;
        row.extend(
            [km, service.moves, service.late, service.stood_up, declined].map(Figure::count),
        );
        row
    });
    table(first.into_iter().chain(["empty km", "moves", "late", "stood up", "unbooked"]), rows)
}

/// For each row, the share in time under each way of dispatching, and the plan's waits.
fn in_time<'r>(
    title: &str,
    rows: impl Iterator<Item = (String, &'r Takings, &'r Waits)>,
) -> String {
    let rows =
        rows.filter(|(_, takings, _)| takings.requests > 0).map(|(label, takings, waits)| {
            let [plan, greedy, rule] =
                services(takings).map(|it| percent(takings.share_on_time(&it)));
            let [median, p90] = median_and_p90(waits.plan);
            let label = clipped(&label.replace(char::is_control, " "), LABEL_CHARACTERS);
            vec![label, Figure::count(takings.requests), plan, median, p90, greedy, rule]
        });
    table([title, "requests", "plan in time", "median", "90th pct", NAMES[1], NAMES[2]], rows)
}

fn by_group(title: &str, groups: &[Group]) -> String {
    let label = |group: &Group| group.id.clone().unwrap_or("(none)".to_owned());
    in_time(title, groups.iter().map(|group| (label(group), &group.takings, &group.waits)))
}

fn by_hour(result: &Backtest) -> String {
    let hours = result.hours.iter().zip(&result.waits_by_hour).enumerate();
    in_time("hour", hours.map(|(at, (takings, waits))| (hour(at), takings, waits)))
}

fn by_place(result: &Backtest) -> String {
    let mut places: Vec<usize> = (0..result.places.len()).collect();
    let missed = |it: &Takings| (it.requests - it.plan.on_time(), it.requests);
    places.sort_by_key(|&place| std::cmp::Reverse(missed(&result.places[place].1)));
    let rows = places.into_iter().take(LISTED_PLACES).map(|place| {
        (
            result.place_name(place).to_owned(),
            &result.places[place].1,
            &result.waits_by_place[place],
        )
    });
    in_time("most missed at", rows)
}

fn by_size(result: &Backtest) -> String {
    let rows = result.fleet_sizes.iter().map(|(size, total)| {
        let cells = services(total).into_iter().flat_map(|service| {
            let score = match result.goal {
                Goal::Income => income(result, &service),
                Goal::OnTime => percent(total.share_on_time(&service)),
            };
            [score, percent(total.share_served(&service))]
        });
        [Figure::count(*size)].into_iter().chain(cells).collect()
    });
    table(["vehicles"].into_iter().chain(NAMES.into_iter().flat_map(|name| [name, "served"])), rows)
}

fn beside_the_record(result: &Backtest, recorded: &Recorded) -> String {
    let (total, plan) = (&result.total, result.total.plan);
    let row = |name: &str, value, counts: [u64; 4], waits| {
        let first = match result.goal {
            Goal::Income => Figure(result.foreseen_value()).alike(value),
            Goal::OnTime => percent((counts[0] - counts[1]) as f64 / total.requests as f64),
        };
        let cells = [name.to_owned(), first].into_iter().chain(counts.map(Figure::count));
        cells.chain(median_and_p90(waits)).collect()
    };
    let real = [recorded.served, recorded.late, recorded.cancelled, recorded.declined];
    let foreseen =
        [plan.served, plan.late, plan.stood_up, total.requests - plan.served - plan.stood_up];
    let first = if result.goal == Goal::Income { "value in time" } else { "in time" };
    table(
        ["", first, "served", "late", "cancelled", "unbooked", "median", "90th pct"],
        [
            row("recorded", recorded.value, real, recorded.waits),
            row("foreseen", result.foreseen_value(), foreseen, result.waits.plan),
        ],
    )
}
