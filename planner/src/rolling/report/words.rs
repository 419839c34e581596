//! Names and numbers as a manager would say them.

use super::Way;
use crate::html::Figure;
pub(super) use crate::html::{counted, hour, percent};
use crate::rolling::backtest::Backtest;
use crate::trips::Day;

/// Chargers and beds are no vehicles, and none of them is nearest.
pub(super) struct Words {
    pub(super) vehicle: &'static str,
    /// In the middle of a sentence.
    pub(super) greedy: &'static str,
    greedy_name: &'static str,
}

impl Words {
    pub(super) fn of(backtest: &Backtest) -> Self {
        if backtest.is_one_site() {
            let (greedy, greedy_name) = ("first-come-first-served", "First come, first served");
            Self { vehicle: "unit", greedy, greedy_name }
        } else {
            Self {
                vehicle: "vehicle",
                greedy: "nearest-vehicle dispatch",
                greedy_name: "Nearest vehicle",
            }
        }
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

/// An id that is only a number reads badly in a sentence.
pub(super) fn place(id: &str) -> String {
    if id.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("zone\u{a0}{id}")
    } else {
        id.to_owned()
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
