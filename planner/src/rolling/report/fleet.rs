//! How many vehicles would nearest-vehicle dispatch need to earn the same?

use maud::{Markup, html};

use super::words::{self, Words, amount, counted};
use super::{Way, legend};
use crate::html::Figure;
use crate::html::{Axis, Plot, Point};
use crate::rolling::backtest::{Backtest, GreedyMatch, Service};

pub(super) fn section(backtest: &Backtest) -> Markup {
    let words = Words::of(backtest);
    let (vehicle, is_planned) = (words.vehicle, !backtest.fleet_sizes.is_empty());
    html! {
        h2 { "2. How many " (vehicle) "s would " (words.greedy) " need?" }
        @if let Some(found) = &backtest.greedy_match {
            p.answer { (answer(backtest, found)) }
            (legend(backtest, if is_planned { &Way::ALL } else { &[Way::Plan, Way::Greedy] }))
            div.pair {
                @let (plot, marks) = income_chart(backtest, found);
                (plot.figure(&format!("Income a day, by number of {vehicle}s"), marks))
                (served_chart(backtest, found))
            }
            p.note {
                "Other sizes repeat or thin this fleet's own " (if backtest.is_one_site() { "units" } else { "stands" })
                " and shifts. Income leaves out what a " (vehicle) " costs to own and to staff. "
                @if is_planned { "Each size has a plan of its own." }
                @else { "To see the plan at other sizes too, add " code { "--fleet-sizes" } "." }
            }
            @if is_planned { details { summary { "The figures for each size" } (table(backtest)) } }
        } @else {
            p.note { "This backtest played no other sizes of the fleet." }
        }
    }
}

fn answer(backtest: &Backtest, found: &GreedyMatch) -> Markup {
    let (own, vehicle) = (backtest.vehicles, Words::of(backtest).vehicle);
    let most = found.tried.last().map_or(own, |&(size, _)| size);
    html! { @match found.vehicles {
        Some(size) if size > own => {
            "It would need " b { (counted(size, vehicle)) } " to earn what the plan earns with "
            (Figure::count(own)) ". That is " (Figure::count(size - own)) " more."
        }
        Some(size) => {
            b { "No more than we have." } " With " (counted(size, vehicle))
            " it earns at least what the plan earns with " (Figure::count(own)) "."
        }
        None => {
            b { "No number that was tried is enough." } " Even with " (counted(most, vehicle))
            " it earns less than the plan earns with " (Figure::count(own)) "."
        }
    } }
}

/// The totals of `way` at each size to be drawn.
fn by_size(backtest: &Backtest, found: &GreedyMatch, way: Way) -> Vec<(u16, Service)> {
    match (way, &backtest.fleet_sizes[..]) {
        (Way::Greedy, planned) => {
            // The search may have gone far past the sizes that matter.
            let usual = planned.last().map_or(backtest.vehicles.saturating_mul(2), |it| it.0);
            let most = found.vehicles.map_or(u16::MAX, |size| size.max(usual));
            found.tried.iter().copied().filter(|&(size, _)| size <= most).collect()
        }
        (Way::Plan, []) => vec![(backtest.vehicles, backtest.total.plan)],
        (_, planned) => planned.iter().map(|(size, total)| (*size, *way.of(total))).collect(),
    }
}

fn chart(
    backtest: &Backtest,
    found: &GreedyMatch,
    measure: impl Fn(&Service) -> f64,
    axis: fn(Vec<f64>) -> Axis,
    say: fn(f64) -> String,
) -> (Plot, Markup) {
    let series = [Way::Greedy, Way::SimpleRule, Way::Plan].map(|way| {
        let sizes = by_size(backtest, found, way).into_iter();
        (way, sizes.map(|(size, total)| (size.into(), measure(&total))).collect::<Vec<Point>>())
    });
    let all = || series.iter().flat_map(|(_, points)| points);
    let x = Axis::counts(all().map(|point| point.0).fold(0.0, f64::max));
    let plot = Plot { x, y: axis(all().map(|point| point.1).collect()) };
    let marks = html! {
        @for (way, points) in &series { (plot.line(way.class(), points.iter().copied().map(Some))) }
        @for &(size, value) in &series[2].1 { (plot.dot("plan", (size, value), &format!("{size}: {}", say(value)))) }
    };
    (plot, marks)
}

/// Income by size, with a level line from the plan to where greedy earns as much.
pub(super) fn income_chart(backtest: &Backtest, found: &GreedyMatch) -> (Plot, Markup) {
    let income = |total: &Service| backtest.per_day(total.income);
    let (plot, lines) = chart(backtest, found, income, Axis::numbers, amount);
    let own = (f64::from(backtest.vehicles), income(&backtest.total.plan));
    let matched = found.vehicles.filter(|&size| size > backtest.vehicles);
    let marks = html! {
        @if let Some(size) = matched { (plot.line("guide", [Some(own), Some((size.into(), own.1))])) }
        (lines)
        (plot.label("plan", own, "end", -9, &Figure::count(backtest.vehicles)))
        @for (size, total) in found.tried.iter().filter(|(size, _)| Some(*size) == matched) {
            @let point = (f64::from(*size), income(total));
            (plot.dot("greedy", point, &format!("{size}: {}", amount(point.1))))
            (plot.label("greedy", point, "start", 20, &Figure::count(*size)))
        }
    };
    (plot, marks)
}

fn served_chart(backtest: &Backtest, found: &GreedyMatch) -> Markup {
    let share = |total: &Service| backtest.total.share_served(total);
    let (plot, marks) = chart(backtest, found, share, Axis::shares, words::percent);
    plot.figure(&format!("Requests served, by number of {}s", Words::of(backtest).vehicle), marks)
}

fn table(backtest: &Backtest) -> Markup {
    let words = Words::of(backtest);
    html! { table {
        caption { "Income a day, and requests served" }
        thead { tr { th { "Size" } @for way in Way::ALL { th { (words.name(way)) } } } }
        tbody { @for (size, total) in &backtest.fleet_sizes { tr {
            th { (Figure::count(*size)) }
            @for service in Way::ALL.map(|way| way.of(total)) {
                td { (amount(backtest.per_day(service.income))) " " small { (words::percent(total.share_served(service))) } }
            }
        } } }
    } }
}
