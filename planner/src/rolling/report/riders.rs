//! Who is served, by hour and by place, and how long do they wait?

use maud::{Markup, html};

use super::map::{Dot, Map};
use super::words::{self, Words, counted, percent};
use super::{Way, legend};
use crate::html::Figure;
use crate::html::{Axis, Plot};
use crate::rolling::backtest::{Backtest, Service, Takings};

/// So many of the places that are served worse are shown without asking.
const SHOWN_PLACES: usize = 10;
/// An hour with fewer requests is left out of the charts, where it would show only chance.
const FEW_REQUESTS: u64 = 10;
/// The map is wide, since the places that lose are often at the edge.
const FRAMED_SHARE: f64 = 0.98;

type Place = (String, Takings);

pub(super) fn section(backtest: &Backtest) -> Markup {
    let (total, words) = (&backtest.total, Words::of(backtest));
    let may_wait = backtest.detail.rules.max_wait > 0;
    let served = |hour: &Takings, it: &Service| Some(hour.share_served(it));
    let minutes = |_: &Takings, it: &Service| Some(it.mean_wait()? / 60.0);
    html! {
        h2 { "3. Who is served, and how long do they wait?" }
        p.answer {
            "The plan serves " b { (percent(total.share_served(&total.plan))) " of requests" } ", against "
            (percent(total.share_served(&total.greedy))) " with " (words.greedy) "."
            @if !may_wait { " Nobody waits: a request starts at once or is lost." }
            @else if let (Some(plan), Some(greedy)) = (total.plan.mean_wait(), total.greedy.mean_wait()) {
                " They wait " b { (words::duration(plan)) } " on average, against " (words::duration(greedy)) "."
            }
        }
        (legend(backtest, &Way::ALL))
        div.pair {
            (by_hour(backtest, "Requests served, by hour", served, Axis::shares))
            @if may_wait { (by_hour(backtest, "Mean wait in minutes, by hour", minutes, Axis::numbers)) }
        }
        @if !backtest.is_one_site() { (by_place(backtest)) }
        @else if total.is_served_worse() { p.warning { "The plan turns more requests away than " (words.greedy) " does. " (remedy(backtest)) } }
    }
}

fn by_hour(
    backtest: &Backtest,
    title: &str,
    measure: fn(&Takings, &Service) -> Option<f64>,
    axis: fn(Vec<f64>) -> Axis,
) -> Markup {
    let least = FEW_REQUESTS.min(backtest.total.requests / 50).max(1);
    let points = |way: Way| {
        (0..).zip(&backtest.hours).map(move |(at, hour)| {
            let value = measure(hour, way.of(hour)).filter(|_| hour.requests >= least)?;
            Some((f64::from(at) + 0.5, value))
        })
    };
    let values = Way::ALL.into_iter().flat_map(points).flatten().map(|point| point.1);
    let plot = Plot { x: Axis::hours(), y: axis(values.collect()) };
    plot.figure(
        title,
        html! { @for way in Way::ALL.into_iter().rev() { (plot.line(way.class(), points(way))) } },
    )
}

fn by_place(backtest: &Backtest) -> Markup {
    let (worse, greedy) = (backtest.places_served_worse(), Words::of(backtest).greedy);
    let mut all: Vec<&Place> = backtest.places.iter().filter(|(_, it)| it.requests > 0).collect();
    all.sort_by_key(|(_, place)| std::cmp::Reverse(place.requests));
    let requests: u64 = worse.iter().map(|(_, place)| place.requests).sum();
    let shown = if worse.is_empty() { &all } else { &worse };
    html! {
        @if worse.is_empty() {
            p { "No place is served worse than with " (greedy) ", beyond what chance explains." }
        } @else {
            p.warning {
                b { (counted(worse.len(), "place")) (if worse.len() == 1 { " is" } else { " are" }) " served worse" }
                " than with " (greedy) ". " (percent(requests as f64 / backtest.total.requests as f64))
                " of requests start there. " (remedy(backtest))
            }
        }
        div.pair {
            div {
                @let caption = if worse.is_empty() { "Requests served in the busiest places" } else { "Requests served where most are lost" };
                (table(backtest, caption, &shown[..shown.len().min(SHOWN_PLACES)], false))
            }
            @if let Some(map) = Map::of(backtest, FRAMED_SHARE) { (changes(backtest, &map, &worse)) }
        }
        details {
            summary { "All " (counted(all.len(), "place")) " with requests" }
            (table(backtest, "Requests served, and their mean wait", &all, true))
        }
    }
}

fn remedy(backtest: &Backtest) -> Markup {
    html! { @if backtest.detail.rules.never_decline {
        "This plan was fitted with " code { "--never-decline" } ", so the cause is where and when its vehicles are free."
    } @else {
        "The plan declines a job when it expects a better one. If everyone within reach must be served, fit again with "
        code { "--never-decline" } ", and compare."
    } }
}

fn table(backtest: &Backtest, caption: &str, places: &[&Place], with_waits: bool) -> Markup {
    let (words, ways) = (Words::of(backtest), [Way::Plan, Way::Greedy]);
    html! { table {
        caption { (caption) }
        thead { tr { th { "Place" } th { "Requests" } @for way in ways { th { (words.name(way)) } } } }
        tbody { @for (id, place) in places { tr {
            th.id { bdi { (words::place(id)) } }
            td { (Figure::count(place.requests)) }
            @for way in ways {
                td.worse[way == Way::Plan && place.is_served_worse()] {
                    (percent(place.share_served(way.of(place))))
                    @if with_waits { " " small { (words::wait(way.of(place).mean_wait())) } }
                }
            }
        } } }
    } }
}

fn changes(backtest: &Backtest, map: &Map<'_>, worse: &[&Place]) -> Markup {
    let dot = |(place, (id, it)): (usize, &Place)| {
        let is_better = Takings { plan: it.greedy, greedy: it.plan, ..*it }.is_served_worse();
        let class = if it.is_served_worse() {
            "lost"
        } else if is_better {
            "won"
        } else {
            "same"
        };
        let [plan, greedy] = [it.plan, it.greedy].map(|service| percent(it.share_served(&service)));
        let hint = format!("{}: {plan} served, against {greedy}", words::place(id));
        (it.requests > 0).then_some(Dot { place, requests: it.requests, class, hint })
    };
    let dots: Vec<Dot> = backtest.places.iter().enumerate().filter_map(dot).collect();
    let position = |place: &&Place| backtest.places.iter().position(|(id, _)| *id == place.0);
    let named: Vec<usize> = worse.iter().take(SHOWN_PLACES).filter_map(position).collect();
    let most = dots.iter().map(|dot| dot.requests).max().unwrap_or(1);
    let title = "Where service changes";
    html! { figure {
        figcaption { (title) }
        (map.draw(title, dots, most, &[], &named))
        div.legend.keys { span.won { i {} "Better" } span.same { i {} "About the same" } span.lost { i {} "Worse" } }
    } }
}
