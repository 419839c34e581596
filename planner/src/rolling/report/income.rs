//! How much more do we earn, and how sure is that?

use maud::{Markup, html};

use super::words::{self, Words, amount, counted, signed_amount, signed_percent};
use super::{Way, legend};
use crate::gain::Gain;
use crate::html::Figure;
use crate::html::{Axis, Plot};
use crate::rolling::backtest::Backtest;

pub(super) fn section(backtest: &Backtest) -> Markup {
    let words = Words::of(backtest);
    html! {
        h2 { "1. How much more do we earn?" }
        p.answer { (answer(backtest)) }
        div.pair {
            (tile(backtest, Way::Greedy, words.greedy, &backtest.gain_over_greedy))
            (tile(backtest, Way::SimpleRule, "the best simple rule", &backtest.gain_over_simple_rule))
        }
        (measures(backtest))
        @if backtest.days.len() > 1 { (legend(backtest, &Way::ALL)) (daily(backtest)) }
    }
}

fn answer(backtest: &Backtest) -> Markup {
    let greedy = Words::of(backtest).greedy;
    let (over_greedy, over_rule) = (&backtest.gain_over_greedy, &backtest.gain_over_simple_rule);
    let rule = "the best simple rule, which needs no plan";
    html! {
        @if over_greedy.beats {
            "The plan earns " b { (amount(over_greedy.per_day)) " more a day" } " than " (greedy) ". "
        } @else {
            "The plan " b { (finding(over_greedy)) } " " (greedy) ". "
        }
        @if over_rule.beats && over_greedy.beats { "It also beats " (rule) "." }
        @else { "It " b { (finding(over_rule)) } " " (rule) "." }
        @if backtest.detail.prices.is_none() { " The plan itself holds a simple rule, since prices earned no more when it was made." }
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
    let (size, range) = match gain.share {
        Some(share) => {
            (signed_percent(share), gain.share_interval_95.map(|it| it.map(signed_percent)))
        }
        None => {
            (signed_amount(gain.per_day), gain.per_day_interval_95.map(|it| it.map(signed_amount)))
        }
    };
    let days = backtest.days.iter();
    let ahead = days.filter(|(_, day)| day.plan.income > rival.of(day).income).count();
    html! { div.tile {
        div { "Against " (name) }
        strong.plan[gain.beats] { (size) }
        @match range {
            Some([low, high]) => div { "Likely between " (low) " and " (high) "." br; "Ahead on " (ahead) " of " (counted(backtest.days.len(), "day")) "." },
            None => div { "One day cannot show how sure this is." },
        }
    } }
}

fn measures(backtest: &Backtest) -> Markup {
    let (total, words) = (&backtest.total, Words::of(backtest));
    let most =
        Way::ALL.map(|way| way.of(total).income).into_iter().fold(f64::MIN_POSITIVE, f64::max);
    let drives = !backtest.is_one_site();
    html! { table.measures {
        thead { tr { th {} th.wide { "Income a day" } th { "Served" } th { "Mean wait" } @if drives { th { "Empty km a day" } } } }
        tbody { @for way in Way::ALL {
            @let service = way.of(total);
            tr {
                th { (words.name(way)) }
                td.wide {
                    div.meter { i.(way.class()) style=(format!("width:{:.1}%", 100.0 * service.income.max(0.0) / most)) {} }
                    (amount(backtest.per_day(service.income)))
                }
                td { (words::percent(total.share_served(service))) }
                td { (words::wait(service.mean_wait())) }
                @if drives { td { (Figure::count(backtest.per_day(service.empty_km).round() as u64)) } }
            }
        } }
    } }
}

fn daily(backtest: &Backtest) -> Markup {
    let days = &backtest.days;
    let points =
        |way: Way| (0..).zip(days).map(move |(at, (_, day))| (f64::from(at), way.of(day).income));
    let spans_years = days[days.len() - 1].0.0 - days[0].0.0 > 365;
    let date = |at: usize| words::date(days[at].0, if spans_years { "%b %Y" } else { "%-d %b" });
    let plot = Plot {
        x: Axis::sequence(days.len(), date),
        y: Axis::numbers(Way::ALL.into_iter().flat_map(points).map(|point| point.1)),
    };
    let lines = html! { @for way in Way::ALL.into_iter().rev() { (plot.line(way.class(), points(way).map(Some))) } };
    plot.figure("Income on each day", lines)
}
