//! How much more do we earn, or how many do we reach in time, and how sure is that?

use maud::{Markup, html};

use super::words::{
    self, RULE, Words, amount, counted, fine_percent, signed_amount, signed_percent,
};
use super::{Way, groups, legend};
use crate::gain::Gain;
use crate::html::{Axis, Figure, Plot};
use crate::rolling::backtest::{Backtest, Goal, Takings};

pub(super) fn section(backtest: &Backtest) -> Markup {
    let (words, [over_greedy, over_rule]) = (Words::of(backtest), backtest.gains());
    html! {
        @match backtest.goal {
            Goal::Income => {
                h2 { "1. How much more do we earn?" }
                p.answer { (earnings(backtest)) }
            }
            Goal::OnTime => {
                h2 { "1. How many are reached in time?" }
                p.answer { (response(backtest)) }
            }
        }
        div.pair {
            (tile(backtest, Way::Greedy, words.greedy, &over_greedy))
            (tile(backtest, Way::SimpleRule, RULE, &over_rule))
        }
        (measures(backtest))
        @if backtest.goal == Goal::OnTime { (groups::by_priority_and_need(backtest)) }
        @if backtest.days.len() > 1 { (legend(backtest, &Way::ALL)) (daily(backtest)) }
    }
}

fn earnings(backtest: &Backtest) -> Markup {
    let (greedy, [over_greedy, over_rule]) = (Words::of(backtest).greedy, backtest.gains());
    html! {
        @if over_greedy.beats {
            "The plan earns " b { (amount(over_greedy.per_day)) " more a day" } " than " (greedy) ". "
        } @else {
            "The plan " b { (finding(&over_greedy)) } " " (greedy) ". "
        }
        @if over_rule.beats && over_greedy.beats { "It also beats " } @else { "It " b { (finding(&over_rule)) } " " }
        (RULE) ", which needs no plan." (policy(backtest))
    }
}

fn response(backtest: &Backtest) -> Markup {
    let (total, detail) = (&backtest.total, &backtest.detail);
    html! {
        "The plan reaches " b { (fine_percent(total.share_on_time(&total.plan))) " of requests" } " within "
        @if detail.priorities.is_empty() { (words::duration(detail.rules.target_wait.into())) } @else { "their target" }
        ". "
        @if let Some(waits) = backtest.waits.plan {
            "Of those that it serves, half wait at most " b { (words::duration(waits.median.into())) }
            ", and nine in ten at most " b { (words::duration(waits.p90.into())) } ". "
        }
        "It " b { (finding(&backtest.on_time_over_simple_rule)) } " " (RULE) ", which reaches "
        (fine_percent(total.share_on_time(&total.simple_rule))) "." (policy(backtest))
    }
}

fn policy(backtest: &Backtest) -> &'static str {
    match backtest.detail.prices {
        Some(_) => "",
        None => {
            " The plan itself holds a simple rule, since prices did not beat that beyond chance."
        }
    }
}

fn finding(gain: &Gain) -> &'static str {
    match (gain.beats, gain.per_day > 0.0) {
        (true, _) => "beats",
        (false, true) => "is not shown to beat",
        (false, false) => "does not beat",
    }
}

fn tile(backtest: &Backtest, rival: Way, name: &str, gain: &Gain) -> Markup {
    let goal = backtest.goal;
    let say = if goal == Goal::Income { signed_percent } else { words::signed_points };
    let (size, range) = match gain.share {
        Some(share) => (say(share), gain.share_interval_95.map(|it| it.map(say))),
        None => {
            (signed_amount(gain.per_day), gain.per_day_interval_95.map(|it| it.map(signed_amount)))
        }
    };
    let days = backtest.days.iter();
    let ahead = days.filter(|(_, day)| goal.score(&day.plan) > goal.score(rival.of(day))).count();
    html! { div.tile {
        div { "Against " (name) }
        strong.plan[gain.beats] { (size) }
        @match range {
            Some(_) if gain.per_day_interval_95 == Some([0.0; 2]) => div { "They did equally well on every day." },
            Some([low, high]) => div { "Likely between " (low) " and " (high) "." br; "Ahead on " (ahead) " of " (counted(backtest.days_counted, "day")) "." },
            None => div { "One day cannot show how sure this is." },
        }
    } }
}

fn measures(backtest: &Backtest) -> Markup {
    let (total, words, goal) = (&backtest.total, Words::of(backtest), backtest.goal);
    let score = |way: Way| backtest.score(way.of(total));
    let (most, headings) = match goal {
        Goal::Income => (
            Way::ALL.map(score).into_iter().fold(f64::MIN_POSITIVE, f64::max),
            ["Served", "Mean wait"],
        ),
        Goal::OnTime => (1.0, ["Median wait", "90th percentile"]),
    };
    let cells = |way: Way| {
        let (service, waits) = (way.of(total), way.waits(&backtest.waits));
        match goal {
            Goal::Income => {
                [words::percent(total.share_served(service)), words::wait(service.mean_wait())]
            }
            Goal::OnTime => [waits.map(|it| it.median), waits.map(|it| it.p90)]
                .map(|it| words::wait(it.map(f64::from))),
        }
    };
    let drives = !backtest.is_one_site();
    html! { table.measures {
        thead { tr {
            th {} th.wide { (words.score) } @for heading in headings { th { (heading) } }
            @if drives { th { "Empty km a day" } }
        } }
        tbody { @for way in Way::ALL { tr {
            th { (words.name(way)) }
            td.wide {
                div.meter { i.(way.class()) style=(format!("width:{:.1}%", 100.0 * score(way).max(0.0) / most)) {} }
                (backtest.say_score(score(way)))
            }
            @for cell in cells(way) { td { (cell) } }
            @if drives { td { (Figure::count(backtest.per_day(way.of(total).empty_km).round() as u64)) } }
        } } }
    } }
}

fn daily(backtest: &Backtest) -> Markup {
    let days = &backtest.days;
    let score = |way: Way, day: &Takings| match backtest.goal {
        Goal::Income => way.of(day).income,
        Goal::OnTime => day.share_on_time(way.of(day)),
    };
    let points =
        |way: Way| (0..).zip(days).map(move |(at, (_, day))| (f64::from(at), score(way, day)));
    let spans_years = days[days.len() - 1].0.0 - days[0].0.0 > 365;
    let date = |at: usize| words::date(days[at].0, if spans_years { "%b %Y" } else { "%-d %b" });
    let plot = Plot {
        x: Axis::sequence(days.len(), date),
        y: backtest.score_axis(Way::ALL.into_iter().flat_map(points).map(|it| it.1).collect()),
    };
    let lines = html! { @for way in Way::ALL.into_iter().rev() { (plot.line(way.class(), points(way).map(Some))) } };
    let what = if backtest.goal == Goal::Income { "Income" } else { "Reached in time" };
    let which = if backtest.days_counted > days.len() { " with requests" } else { "" };
    plot.figure(&format!("{what} on each day{which}"), lines)
}
