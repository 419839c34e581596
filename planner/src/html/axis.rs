//! The range and ticks of one axis of a plot.

use super::figure;

pub(crate) struct Axis {
    start: f64,
    end: f64,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis over zero and all `values`, with about four round steps of at least `least_step`.
    fn round(
        values: impl IntoIterator<Item = f64>,
        least_step: f64,
        label: fn(f64) -> String,
    ) -> Self {
        let (low, high) =
            values.into_iter().fold((0.0, 0.0), |(low, high), it| (it.min(low), it.max(high)));
        let rough = if high - low > 1e-300 { ((high - low) / 5.0).max(least_step) } else { 1.0 };
        let power = 10f64.powf(rough.log10().floor());
        let step =
            power * [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= rough).unwrap_or(10.0);
        let first = (low / step).floor() as i32;
        let last = ((high / step).ceil() as i32).max(first + 1);
        let ticks = (first..=last).map(|tick| f64::from(tick) * step).map(|at| (at, label(at)));
        Self { start: f64::from(first) * step, end: f64::from(last) * step, ticks: ticks.collect() }
    }

    pub(crate) fn numbers(values: impl IntoIterator<Item = f64>) -> Self {
        Self::round(values, 0.0, short)
    }

    pub(crate) fn counts(most: f64) -> Self {
        Self::round([most], 1.0, |count| count.to_string())
    }

    pub(crate) fn shares(values: impl IntoIterator<Item = f64>) -> Self {
        Self::round(values, 0.01, figure::percent)
    }

    pub(crate) fn hours() -> Self {
        let ticks = (0..=24).step_by(6).map(|hour| (hour as f64, figure::hour(hour)));
        Self { start: 0.0, end: 24.0, ticks: ticks.collect() }
    }

    /// An axis over `count` things in order, a few of them labelled.
    pub(crate) fn sequence(count: usize, label: impl Fn(usize) -> String) -> Self {
        let ticks = (0..count).step_by(count.div_ceil(4).max(1)).map(|at| (at as f64, label(at)));
        Self { start: -0.5, end: count as f64 - 0.5, ticks: ticks.collect() }
    }

    pub(crate) fn end(&self) -> f64 {
        self.end
    }

    /// How far along the axis `value` lies.
    pub(super) fn percent(&self, value: f64) -> f64 {
        100.0 * (value - self.start) / (self.end - self.start)
    }
}

/// A round number in a few characters.
fn short(number: f64) -> String {
    let exact = |number: f64| format!("{number:.3e}").parse().unwrap_or(number);
    match number.abs() {
        0.0 | 1e-3..1e3 => exact(number).to_string(),
        1e3..1e6 => format!("{}k", exact(number / 1e3)),
        1e6..1e10 => format!("{}M", exact(number / 1e6)),
        _ => format!("{:e}", exact(number)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        let labels = |values: &[f64]| {
            let ticks = Axis::numbers(values.iter().copied()).ticks.into_iter();
            ticks.map(|(_, label)| label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(&[0.33]), "0 0.1 0.2 0.3 0.4");
        assert_eq!(labels(&[-4000.0, 17_000.0]), "-5k 0 5k 10k 15k 20k");
        assert_eq!(labels(&[]), "0 1");
    }
}
