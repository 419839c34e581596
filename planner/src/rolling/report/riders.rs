//! Who is served, by hour and by place, and how long do they wait?

use maud::{Markup, html};

use super::groups::{self, Row};
use super::words::{self, Words, percent};
use super::{Way, legend, places};
use crate::html::{Axis, Figure, Plot};
use crate::rolling::backtest::{Backtest, Goal, LossTest};

/// An hour with fewer requests is left out of the charts, where it would show only chance.
const FEW_REQUESTS: u64 = 10;

pub(super) fn section(backtest: &Backtest) -> Markup {
    let (total, words, goal) = (&backtest.total, Words::of(backtest), backtest.goal);
    let may_wait = backtest.detail.rules.max_wait > 0;
    let in_time = |way: Way, hour: usize| {
        let hour = &backtest.hours[hour];
        Some(hour.share_on_time(way.of(hour)))
    };
    let mean = |way: Way, hour: usize| Some(way.of(&backtest.hours[hour]).mean_wait()? / 60.0);
    let p90 = |way: Way, hour: usize| {
        Some(f64::from(way.waits(&backtest.waits_by_hour[hour])?.p90) / 60.0)
    };
    html! {
        @match goal {
            Goal::Income => {
                h2 { "3. Who is served, and how long do they wait?" }
                p.answer { (served(backtest)) }
            }
            Goal::OnTime => {
                h2 { "3. When and where are requests missed?" }
                p.answer { (missed(backtest)) }
            }
        }
        @if may_wait { (misses(backtest)) }
        @if goal == Goal::Income { (groups::by_priority_and_need(backtest)) }
        (legend(backtest, &Way::ALL))
        div.pair {
            (by_hour(backtest, &format!("{}, by hour", words.served), in_time, Axis::shares))
            @if goal == Goal::OnTime { (by_hour(backtest, "90th percentile of the wait in minutes, by hour", p90, Axis::numbers)) }
            @else if may_wait { (by_hour(backtest, "Mean wait in minutes, by hour", mean, Axis::numbers)) }
        }
        details { summary { "The figures for each hour" } (hours(backtest)) }
        @if !backtest.is_one_site() { (places::part(backtest)) }
        @else if LossTest::over(&backtest.places).is_worse(total) {
            p.warning { "The plan serves fewer requests than " (words.greedy) " does. " (places::remedy(backtest)) }
        }
    }
}

fn served(backtest: &Backtest) -> Markup {
    let total = &backtest.total;
    html! {
        "The plan serves " b { (percent(total.share_served(&total.plan))) " of requests" } ", against "
        (percent(total.share_served(&total.greedy))) " with " (Words::of(backtest).greedy) "."
        @if backtest.detail.rules.max_wait == 0 { " Nobody waits: a request starts at once or is lost." }
        @else if let (Some(plan), Some(greedy)) = (total.plan.mean_wait(), total.greedy.mean_wait()) {
            " They wait " b { (words::duration(plan)) } " on average, against " (words::duration(greedy)) "."
        }
        @if total.plan.stood_up > 0 {
            @let share = total.plan.stood_up as f64 / (total.plan.served + total.plan.stood_up) as f64;
            " It stands up " b { (words::fine_percent(share)) } " of those that it books."
        }
    }
}

fn missed(backtest: &Backtest) -> Markup {
    let (total, longest) = (&backtest.total, backtest.detail.rules.max_wait);
    html! {
        "Of " (words::counted(total.requests, "request")) ", the plan reaches " b { (Figure::count(total.plan.late)) " late" }
        ", and " b { (Figure::count(total.requests - total.plan.served)) " not at all" } " within "
        (words::duration(longest.into())) "."
    }
}

fn misses(backtest: &Backtest) -> Markup {
    let (total, words) = (&backtest.total, Words::of(backtest));
    html! {
        table {
            thead { tr { th {} th { "Late" } th { "Stood up" } th { "Not booked" } th { "Moves a day" } } }
            tbody { @for way in Way::ALL {
                @let it = way.of(total);
                tr {
                    th { (words.name(way)) }
                    @for count in [it.late, it.stood_up, total.requests - it.served - it.stood_up] { td { (Figure::count(count)) } }
                    td { (Figure::count(backtest.per_day(it.moves as f64).round() as u64)) }
                }
            } }
        }
        p.note { "A late request is served after its target wait. One that is stood up was booked, and had gone before its " (words.vehicle) " was there." }
    }
}

fn by_hour(
    backtest: &Backtest,
    title: &str,
    measure: impl Fn(Way, usize) -> Option<f64>,
    axis: fn(Vec<f64>) -> Axis,
) -> Markup {
    let (least, measure) = (FEW_REQUESTS.min(backtest.total.requests / 50).max(1), &measure);
    let points = |way: Way| {
        backtest.hours.iter().enumerate().map(move |(at, hour)| {
            Some((at as f64 + 0.5, measure(way, at).filter(|_| hour.requests >= least)?))
        })
    };
    let values = Way::ALL.into_iter().flat_map(points).flatten().map(|point| point.1);
    let plot = Plot { x: Axis::hours(), y: axis(values.collect()) };
    plot.figure(
        title,
        html! { @for way in Way::ALL.into_iter().rev() { (plot.line(way.class(), points(way))) } },
    )
}

fn hours(backtest: &Backtest) -> Markup {
    let hours = backtest.hours.iter().zip(&backtest.waits_by_hour).enumerate();
    let rows =
        hours.filter(|(_, (takings, _))| takings.requests > 0).map(|(hour, (takings, waits))| {
            Row { label: words::hour(hour), takings, waits: Some(waits), is_worse: false }
        });
    let titles = [Words::of(backtest).served, "Hour"];
    groups::table(backtest, titles, &Way::ALL, &rows.collect::<Vec<_>>())
}
