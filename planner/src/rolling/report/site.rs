//! At one site nothing moves, so the last question is when a unit's time is worth most.

use maud::{Markup, html};

use super::words;
use crate::html::{Axis, Plot};
use crate::rolling::backtest::{Backtest, HOURS, HourlyPrices};

pub(super) fn section(backtest: &Backtest) -> Markup {
    html! {
        h2 { "4. When is a unit worth most?" }
        @if let Some(prices) = &backtest.detail.prices {
            @let dearest = (0..HOURS).max_by(|&a, &b| prices.time[0][a].total_cmp(&prices.time[0][b])).unwrap_or(0);
            p.answer {
                "All is at one site, so nothing moves. On weekdays a unit's time is worth most "
                b { "from " (words::hour(dearest)) " to " (words::hour(dearest + 1)) } "."
            }
            div.legend { span.plan { i {} "Weekdays" } @if prices.time[0] != prices.time[1] { span.weekend { i {} "Weekends" } } }
            (price_of_time(prices))
            p.note { "A job must pay about the sum of these prices over its hours: more when the site is nearly full, and less when it is empty." }
        } @else {
            p.answer { "All is at one site, so nothing moves. The plan holds a simple rule, which is the same at every hour." }
        }
    }
}

fn price_of_time(prices: &HourlyPrices) -> Markup {
    let plot = Plot { x: Axis::hours(), y: Axis::numbers(prices.time.concat()) };
    let line = |class, hours: &[f64]| {
        plot.line(class, (0..).zip(hours).map(|(at, &price)| Some((f64::from(at) + 0.5, price))))
    };
    let marks = html! { (line("weekend", &prices.time[1])) (line("plan", &prices.time[0])) };
    plot.figure("The price of one unit for an hour", marks)
}
