//! Numbers and labels for people to read.

use std::fmt;

/// Displays a value to about five significant digits and at least cents, with thousands commas.
#[derive(Clone, Copy, Debug)]
pub struct Figure(pub f64);

impl Figure {
    /// `other`, such as this figure's error, to the same decimal place.
    pub fn alike(self, other: f64) -> String {
        if self.0 != 0.0 && !(1e-4..1e13).contains(&self.0.abs()) {
            return if other == 0.0 { "0".to_owned() } else { format!("{other:.4e}") };
        }
        let magnitude = if self.0 == 0.0 { 4 } else { self.0.abs().log10().floor() as i32 };
        let digits = format!("{:.*}", (4 - magnitude).max(2) as usize, other.abs());
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        format!("{}{}.{fraction}", if other < 0.0 { "-" } else { "" }, grouped(whole))
    }

    /// A whole number with thousands commas.
    pub fn count(count: impl Into<u64>) -> String {
        grouped(&count.into().to_string())
    }

    /// This figure as a percentage of `whole`, or a dash if that is zero.
    pub fn share_of(self, whole: f64) -> String {
        if whole > 0.0 { format!("{:.1}%", 100.0 * self.0 / whole) } else { "-".to_owned() }
    }
}

/// A count and its noun, such as `1 day` or `1,978 trips`.
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", Figure::count(count), if count == 1 { "" } else { "s" })
}

pub(crate) fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

pub(crate) fn hour(hour: usize) -> String {
    format!("{hour:02}:00")
}

/// `text`, cut to `most` characters.
pub(crate) fn clipped(text: &str, most: usize) -> String {
    if text.chars().count() > most { format!("{text:.0$}…", most - 1) } else { text.to_owned() }
}

fn grouped(digits: &str) -> String {
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.alike(self.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_their_digits_at_any_size() {
        let shown = [0.0, 1.75, 12_231.191, 0.001_234_56, 2e-9].map(|n| Figure(n).to_string());
        assert_eq!(shown, ["0.00", "1.7500", "12,231.19", "0.0012346", "2.0000e-9"]);
        assert_eq!(Figure(287.4).alike(0.126), "0.13");
    }
}
