//! The value past which a trip is absurd: far above the median, and far above any that recurs.

use super::histogram::Histogram;

/// No value up to this many medians is absurd.
const ALWAYS_PLAUSIBLE: f64 = 20.0;
/// Nor is one up to this many times a value that recurs.
const ABOVE_RECURRING: f64 = 5.0;
/// Fewer trips say little of what is usual, so that only a fabulous value is then absurd.
const ENOUGH_TRIPS: u64 = 8;
/// Slips of the keyboard recur too. So past this many medians, a value must be reached on half of
/// the days, and by one trip in a thousand.
const VERY_RICH: f64 = 200.0;
/// And past this many, by one trip in five.
const FABULOUS: f64 = 500.0;

/// The greatest plausible value, if there are trips enough to tell. `richest` has each day's best.
pub(super) fn ceiling(values: &Histogram, mut richest: Vec<f64>) -> Option<f64> {
    let median = values.median()?;
    if values.count() < ENOUGH_TRIPS {
        return (values.count() >= 3).then_some(FABULOUS * median);
    }
    richest.sort_unstable_by(|a, b| b.total_cmp(a));
    let reached = |days: usize, trips: u64| {
        Some(richest.get(days.checked_sub(1)?)?.min(values.reached_by(trips)?))
    };
    // On three days and a tenth of all; in a shorter log, on every day and more than once.
    let days = richest.len().min(3).max(richest.len().div_ceil(10));
    let trips = if days == 1 { 3 } else { days as u64 };
    let recurring = reached(days, trips)?;
    let common = reached(days.max(richest.len().div_ceil(2)), trips.max(values.count() / 1000))?;
    let plausible =
        (ABOVE_RECURRING * recurring).min(VERY_RICH * median).max(ABOVE_RECURRING * common);
    let most = (FABULOUS * median)
        .max(ABOVE_RECURRING * values.reached_by(trips.max(values.count() / 5) + 1)?);
    Some(plausible.min(most).max(ALWAYS_PLAUSIBLE * median))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether `rich` is plausible on `rich_days` of 28, among 50 trips of 10 a day.
    fn is_plausible(rich: f64, rich_days: usize) -> bool {
        let mut values = Histogram::default();
        (0..28 * 50).for_each(|_| values.add(10.0));
        (0..rich_days).for_each(|_| values.add(rich));
        let richest = (0..28).map(|day| if day < rich_days { rich } else { 10.0 });
        rich <= ceiling(&values, richest.collect()).unwrap()
    }

    #[test]
    fn the_richer_a_trip_the_more_often_it_must_recur() {
        assert!(is_plausible(190.0, 1));
        assert!(!is_plausible(600.0, 2) && is_plausible(600.0, 4));
        assert!(!is_plausible(4000.0, 4) && is_plausible(4000.0, 20));
        assert!(!is_plausible(9999.0, 28));
    }
}
