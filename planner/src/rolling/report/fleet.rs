//! How many vehicles would the best baseline need to do as well?

use maud::{Markup, html};

use super::words::{self, Words, counted};
use super::{Way, legend};
use crate::html::{Axis, Figure, Plot, Point};
use crate::rolling::backtest::{Backtest, Goal, GreedyMatch, Service};

pub(super) fn section(backtest: &Backtest) -> Markup {
    let words = Words::of(backtest);
    let (vehicle, is_planned) = (words.vehicle, !backtest.fleet_sizes.is_empty());
    html! {
        h2 { "2. How many " (vehicle) "s would we need without the plan?" }
        @if let Some(found) = &backtest.baseline_match {
            p.answer { (answer(backtest, found)) (greedys_answer(backtest)) }
            (legend(backtest, &Way::ALL))
            div.pair {
                @let (plot, marks) = score_chart(backtest, found);
                (plot.figure(&format!("{}, by number of {vehicle}s", words.score), marks))
                (service_chart(backtest, found))
            }
            p.note {
                "Other sizes repeat or thin this fleet's own " (if backtest.is_one_site() { "units" } else { "stands" })
                ", shifts and equipment" @if !backtest.detail.stations.is_empty() { ", as far as the stations have room" } ". "
                @if backtest.goal == Goal::Income { "Income leaves out what a " (vehicle) " costs to own and to staff. " }
                @if is_planned { "Each size in the table has a plan of its own." }
                @else { "To see the plan at other sizes too, add " code { "--fleet-sizes" } "." }
            }
            @if is_planned { details { summary { "The figures for each size" } (table(backtest)) } }
        } @else {
            p.note { "This backtest played no other sizes of the fleet." }
        }
    }
}

fn largest_tried(found: &GreedyMatch) -> u16 {
    found.tried.last().map_or(0, |&(size, _)| size)
}

fn answer(backtest: &Backtest, found: &GreedyMatch) -> Markup {
    let (own, vehicle) = (backtest.vehicles, Words::of(backtest).vehicle);
    let aim = match backtest.goal {
        Goal::Income => "earn what the plan earns",
        Goal::OnTime => "reach as many in time as the plan does",
    };
    let aim = format!("{aim} with {}.", Figure::count(own));
    html! { @match found.vehicles {
        Some(size) if size > own => {
            "The best baseline would need " b { (counted(size, vehicle)) } " to " (aim)
            " That is " (Figure::count(size - own)) " more."
        }
        Some(size) => {
            b { "No more than we have." } " The best baseline needs " (counted(size, vehicle)) " to " (aim)
        }
        None => {
            b { "No number that was tried is enough." } " Even with " (counted(largest_tried(found), vehicle))
            " the best baseline does not " (aim)
        }
    } }
}

/// Greedy is matched by income alone, which says little of a service.
fn greedys_answer(backtest: &Backtest) -> Markup {
    let words = Words::of(backtest);
    html! { @if let Some(found) = backtest.greedy_match.as_ref().filter(|_| backtest.goal == Goal::Income) {
        " With " (words.greedy) " it would take "
        @match found.vehicles {
            Some(size) => { (counted(size, words.vehicle)) "." }
            None => { "more than " (Figure::count(largest_tried(found))) ", if any number does." }
        }
    } }
}

/// The totals of `way` at each size to be drawn. `found` is the best baseline's.
fn by_size(backtest: &Backtest, found: &GreedyMatch, way: Way) -> Vec<(u16, Service)> {
    let (own, planned) = (backtest.vehicles, &backtest.fleet_sizes);
    let tried = match way {
        Way::Plan if planned.is_empty() => return vec![(own, backtest.total.plan)],
        Way::Plan => return planned.iter().map(|(size, total)| (*size, total.plan)).collect(),
        Way::SimpleRule => &found.tried[..],
        Way::Greedy => backtest.greedy_match.as_ref().map_or(&[][..], |greedy| &greedy.tried),
    };
    // The searches may have gone far past the sizes that matter.
    let usual = planned.last().map_or(own.saturating_mul(2), |it| it.0);
    let most = found.vehicles.unwrap_or(largest_tried(found)).max(usual);
    tried.iter().copied().filter(|&(size, _)| size <= most).collect()
}

fn chart(
    backtest: &Backtest,
    found: &GreedyMatch,
    measure: impl Fn(&Service) -> f64,
    axis: impl Fn(Vec<f64>) -> Axis,
    say: impl Fn(f64) -> String,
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

/// The score by size, with a level line from the plan to where the best baseline does as well.
pub(super) fn score_chart(backtest: &Backtest, found: &GreedyMatch) -> (Plot, Markup) {
    let (score, say) = (|total: &Service| backtest.score(total), |it| backtest.say_score(it));
    let (plot, lines) = chart(backtest, found, score, |all| backtest.score_axis(all), say);
    let own = (f64::from(backtest.vehicles), score(&backtest.total.plan));
    let matched = found.vehicles.filter(|&size| size > backtest.vehicles);
    let marks = html! {
        @if let Some(size) = matched { (plot.line("guide", [Some(own), Some((size.into(), own.1))])) }
        (lines)
        (plot.label("plan", own, "end", -9, &Figure::count(backtest.vehicles)))
        @for (size, total) in found.tried.iter().filter(|(size, _)| Some(*size) == matched) {
            @let point = (f64::from(*size), score(total));
            (plot.dot("simple", point, &format!("{size}: {}", say(point.1))))
            (plot.label("simple", point, "start", -9, &Figure::count(*size)))
        }
    };
    (plot, marks)
}

/// What the score leaves out: the share served beside income, and the wait beside the share in time.
fn service_chart(backtest: &Backtest, found: &GreedyMatch) -> Markup {
    let share = |total: &Service| backtest.total.share_served(total);
    let minutes = |total: &Service| total.mean_wait().unwrap_or(0.0) / 60.0;
    let say_minutes = |minutes: f64| words::duration(60.0 * minutes);
    let (title, (plot, marks)) = match backtest.goal {
        Goal::Income => {
            ("Requests served", chart(backtest, found, share, Axis::shares, words::percent))
        }
        Goal::OnTime => {
            ("Mean wait in minutes", chart(backtest, found, minutes, Axis::numbers, say_minutes))
        }
    };
    plot.figure(&format!("{title}, by number of {}s", Words::of(backtest).vehicle), marks)
}

fn table(backtest: &Backtest) -> Markup {
    let words = Words::of(backtest);
    html! { table {
        caption { (words.score) ", and requests served" }
        thead { tr { th { "Size" } @for way in Way::ALL { th { (words.name(way)) } } } }
        tbody { @for (size, total) in &backtest.fleet_sizes { tr {
            th { (Figure::count(*size)) }
            @for service in Way::ALL.map(|way| way.of(total)) {
                td { (backtest.say_score(backtest.score(service))) " " small { (words::percent(total.share_served(service))) } }
            }
        } } }
    } }
}
