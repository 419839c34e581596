//! Names and numbers as a manager would say them.

use super::Way;
use crate::html::Figure;
pub(super) use crate::html::{counted, hour, percent};
use crate::rolling::backtest::{Backtest, Goal, Percentiles};
use crate::trips::Day;

pub(super) const RULE: &str = "the best simple rule";

/// Chargers and beds are no vehicles, and none of them is nearest.
pub(super) struct Words {
    pub(super) vehicle: &'static str,
    /// In the middle of a sentence.
    pub(super) greedy: &'static str,
    greedy_name: &'static str,
    /// What the fleet is judged by.
    pub(super) score: &'static str,
    /// What the share of requests in time is called.
    pub(super) served: &'static str,
}

impl Words {
    pub(super) fn of(backtest: &Backtest) -> Self {
        let (vehicle, greedy, greedy_name) = if backtest.is_one_site() {
            ("unit", "first-come-first-served", "First come, first served")
        } else {
            ("vehicle", "nearest-vehicle dispatch", "Nearest vehicle")
        };
        let total = &backtest.total;
        let (score, served) = match backtest.goal {
            Goal::OnTime => ("Reached in time", "Reached in time"),
            Goal::Income if Way::ALL.iter().any(|way| way.of(total).late > 0) => {
                ("Income a day", "Requests served in time")
            }
            Goal::Income => ("Income a day", "Requests served"),
        };
        Self { vehicle, greedy, greedy_name, score, served }
    }

    pub(super) fn name(&self, way: Way) -> &'static str {
        match way {
            Way::Plan => "The plan",
            Way::SimpleRule => "Best simple rule",
            Way::Greedy => self.greedy_name,
        }
    }
}

/// Whole from 100 up, and with its small change below.
pub(super) fn amount(value: f64) -> String {
    let digits = match value.abs() {
        0.0 => "0".to_owned(),
        size @ 100.0..1e15 => Figure::count(size.round() as u64),
        size @ 0.1..100.0 => format!("{size:.2}"),
        size @ 0.001..0.1 => format!("{size:.4}"),
        size => format!("{size:.2e}"),
    };
    if value < 0.0 { format!("−{digits}") } else { digits }
}

pub(super) fn signed_amount(value: f64) -> String {
    format!("{}{}", if value > 0.0 { "+" } else { "" }, amount(value))
}

pub(super) fn signed_percent(share: f64) -> String {
    format!("{:+.1}%", 100.0 * share).replace('-', "−")
}

pub(super) fn fine_percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// A difference of two shares.
pub(super) fn signed_points(share: f64) -> String {
    signed_percent(share).replace('%', "\u{a0}points")
}

/// The median and the 90th percentile.
pub(super) fn minutes(waits: Option<Percentiles>) -> String {
    let minutes = |seconds: u32| f64::from(seconds) / 60.0;
    waits.map_or("–".to_owned(), |it| {
        format!("{:.1} / {:.1}", minutes(it.median), minutes(it.p90))
    })
}

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        ..59.5 => format!("{seconds:.0}\u{a0}s"),
        _ => format!("{:.1}\u{a0}min", seconds / 60.0).replace(".0\u{a0}", "\u{a0}"),
    }
}

pub(super) fn wait(seconds: Option<f64>) -> String {
    seconds.map_or("–".to_owned(), duration)
}

/// `day` in a format of `strftime`, never broken over lines.
pub(super) fn date(day: Day, format: &str) -> String {
    let parsed = day.to_string().parse::<jiff::civil::Date>();
    parsed.map_or(day.to_string(), |date| date.strftime(format).to_string()).replace(' ', "\u{a0}")
}

/// Its name, or else its id. One that is only a number reads badly in a sentence.
pub(super) fn place(backtest: &Backtest, place: usize) -> String {
    let name = backtest.place_name(place);
    if name.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("zone\u{a0}{name}")
    } else {
        name.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!([12_345.6, -7.126, 0.0, 0.02].map(amount), ["12,346", "−7.13", "0", "0.0200"]);
        assert_eq!(
            [45.0, 600.0, 270.0].map(|it| duration(it).replace('\u{a0}', " ")),
            ["45 s", "10 min", "4.5 min"]
        );
    }
}
