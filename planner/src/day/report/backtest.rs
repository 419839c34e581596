//! The page for a backtest.

use maud::{Markup, html};

use super::chart::{self, Bar, COLOURS, GREY, STYLE};
use crate::day::backtest::{Backtest, Takings};
use crate::html::{Axis, Figure, Plot, page};

type Series = (&'static str, &'static str, fn(&Takings) -> Option<f64>);

const SERIES: [Series; 4] = [
    ("plan", COLOURS[0], |takings| Some(takings.plan)),
    ("simple rule", COLOURS[2], |takings| takings.simple_rule),
    ("greedy", COLOURS[1], |takings| Some(takings.greedy)),
    ("hindsight", GREY, |takings| takings.hindsight),
];

impl Backtest {
    /// The backtest as one self-contained HTML page.
    pub fn to_html(&self, title: &str) -> String {
        let total = &self.total;
        let series: Vec<Series> =
            SERIES.into_iter().filter(|(.., of)| of(total).is_some()).collect();
        let totals = series.iter().filter_map(|&(name, colour, of)| {
            let value = of(total)?;
            Some(Bar {
                label: name.to_owned(),
                value,
                margin: 0.0,
                caption: Figure(value).to_string(),
                colour,
            })
        });
        let row = |label: &str, takings: &Takings| {
            html! { tr {
                td { (label) } td { (Figure::count(takings.requests)) } td { (Figure::count(takings.served)) }
                @for value in series.iter().filter_map(|(.., of)| of(takings)) { td { (Figure(total.plan).alike(value)) } }
            } }
        };
        let content = html! {
            p { (self.days.len()) " days of the log and " (Figure::count(total.requests)) " requests, replayed through the device's runtime." }
            p.finding {
                @if let Some(gain) = self.gain { b { (gain.verdict("the simple rule")) "." } " " }
                "The plan earned " b { (Figure(total.plan)) } ", " (Figure(total.plan).share_of(total.greedy)) " of what greedy did"
                @if let Some(best) = total.hindsight { " and " (Figure(total.plan).share_of(best)) " of the best in hindsight" } "."
                @if self.overlapping_days > 0 { " " (self.overlapping_days) " of the days overlap the fitted ones, which flatters it." }
            }
            @if let Some(rule) = self.simple_rule {
                p { "The simple rule needs no plan. It is " (rule) ", which earned most on the fitted days." }
            }
            @if let Some(spread) = self.spread {
                p {
                    "The log's times are rounded, and these figures take them as logged. With the trips of each instant spread evenly until the next, the totals are"
                    @for (at, (name, _, of)) in series.iter().enumerate() {
                        (if at == 0 { ": " } else { ", " }) (name) " " (Figure(of(&spread).unwrap_or(0.0)))
                    } "."
                }
            }
            h2 { "Total income" }
            (chart::bars("Total income", &totals.collect::<Vec<_>>(), 22.0))
            h2 { "Day by day" }
            (chart::legend(series.iter().map(|&(name, colour, _)| (name, colour))))
            (self.daily_chart(&series))
            table {
                thead { tr { th { "day" } th { "requests" } th { "served" } @for (name, ..) in &series { th { (name) } } } }
                tbody { @for (day, takings) in &self.days { (row(&day.to_string(), takings)) } }
                tfoot { (row("total", total)) }
            }
        };
        page(title, STYLE, content)
    }

    fn daily_chart(&self, series: &[Series]) -> Markup {
        let points = |&(.., of): &Series| {
            self.days
                .iter()
                .enumerate()
                .filter_map(move |(at, (_, takings))| Some((at as f64, of(takings)?)))
        };
        let most = series.iter().flat_map(points).map(|point| point.1).fold(0.0, f64::max);
        let x = Axis::sequence(self.days.len(), |at| self.days[at].0.to_string());
        let plot = Plot { x, y: Axis::numbers([most]) };
        let marks = html! {
            @for one in series {
                (chart::line(&plot, points(one), one.1))
                @if self.days.len() <= 60 { (chart::dots(&plot, points(one), one.1)) }
            }
        };
        chart::framed(&plot, "Income on each day", ["day", "income"], marks)
    }
}
