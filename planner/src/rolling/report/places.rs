//! Where does the plan serve better or worse than nearest-vehicle dispatch?

use std::cmp::Reverse;

use maud::{Markup, html};

use super::Way;
use super::groups::{self, Row};
use super::map::{Dot, Map};
use super::words::{self, Words, counted, percent};
use crate::rolling::backtest::{Backtest, Goal, LossTest};

/// So many places are shown without asking.
const SHOWN_PLACES: usize = 10;
/// The map is wide, since the places that lose are often at the edge.
const FRAMED_SHARE: f64 = 0.98;

pub(super) fn part(backtest: &Backtest) -> Markup {
    let (worse, words) = (backtest.numbers_served_worse(), Words::of(backtest));
    let at = |place: usize| &backtest.places[place].1;
    let mut all: Vec<usize> =
        (0..backtest.places.len()).filter(|&it| at(it).requests > 0).collect();
    all.sort_by_key(|&place| Reverse(at(place).requests));
    let (mut shown, which) = match backtest.goal {
        _ if !worse.is_empty() => (worse.clone(), "where most are lost"),
        Goal::Income => (all.clone(), "in the busiest places"),
        Goal::OnTime => {
            let mut missed = all.clone();
            missed.sort_by_key(|&place| Reverse(at(place).requests - at(place).plan.on_time()));
            (missed, "where most are missed")
        }
    };
    shown.truncate(SHOWN_PLACES);
    let table = |caption: &str, places: &[usize], ways: &[Way], has_waits: bool| {
        let rows = places.iter().map(|&place| Row {
            label: words::place(backtest, place),
            takings: at(place),
            waits: has_waits.then(|| &backtest.waits_by_place[place]),
            is_worse: worse.contains(&place),
        });
        groups::table(backtest, [caption, "Place"], ways, &rows.collect::<Vec<_>>())
    };
    let requests: u64 = worse.iter().map(|&place| at(place).requests).sum();
    html! {
        @if worse.is_empty() {
            p { "No place is served worse than with " (words.greedy) ", beyond what chance explains at so many places." }
        } @else {
            p.warning {
                b { (counted(worse.len(), "place")) (if worse.len() == 1 { " is" } else { " are" }) " served worse" }
                " than with " (words.greedy) ". " (percent(requests as f64 / backtest.total.requests as f64))
                " of requests start there. " (remedy(backtest))
            }
        }
        div.pair {
            div { (table(&format!("{} {which}", words.served), &shown, &[Way::Plan, Way::Greedy], backtest.goal == Goal::OnTime)) }
            @if let Some(map) = Map::of(backtest, FRAMED_SHARE) { (changes(backtest, &map, &all, &shown)) }
        }
        details {
            summary { "All " (counted(all.len(), "place")) " with requests" }
            (table(words.served, &all, &Way::ALL, true))
        }
    }
}

pub(super) fn remedy(backtest: &Backtest) -> Markup {
    let rules = &backtest.detail.rules;
    html! { @if rules.never_decline || rules.send_nearest {
        "This plan declines no request that it can reach, so the cause is where and when its vehicles are free."
    } @else {
        "The plan declines a job when it expects a better one. If everyone within reach must be served, fit again with "
        code { "--never-decline" } ", and compare."
    } }
}

fn changes(backtest: &Backtest, map: &Map<'_>, places: &[usize], named: &[usize]) -> Markup {
    let test = LossTest::over(&backtest.places);
    let dot = |&place: &usize| {
        let it = &backtest.places[place].1;
        let class = match (test.is_worse(it), test.is_better(it)) {
            (true, _) => "lost",
            (_, true) => "won",
            _ => "same",
        };
        let [plan, greedy] =
            [it.plan, it.greedy].map(|service| percent(it.share_on_time(&service)));
        let hint = format!("{}: {plan}, against {greedy}", words::place(backtest, place));
        Dot { place, requests: it.requests, class, hint }
    };
    let dots: Vec<Dot> = places.iter().map(dot).collect();
    let most = dots.iter().map(|dot| dot.requests).max().unwrap_or(1);
    let title = "Where service changes";
    html! { figure {
        figcaption { (title) }
        (map.draw(title, dots, most, &[], named))
        div.legend.keys { span.won { i {} "Better" } span.same { i {} "About the same" } span.lost { i {} "Worse" } @if !backtest.detail.stations.is_empty() { span { "Squares are stations" } } }
    } }
}
