//! Line charts that fill any width. Positions are percentages, so that text keeps its size.

use maud::{Markup, html};

use super::words;

pub(super) struct Axis {
    start: f64,
    end: f64,
    ticks: Vec<(f64, String)>,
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
        let rough = if high > low { ((high - low) / 5.0).max(least_step) } else { 1.0 };
        let power = 10f64.powf(rough.log10().floor());
        let step =
            power * [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= rough).unwrap_or(10.0);
        let first = (low / step).floor() as i32;
        let last = ((high / step).ceil() as i32).max(first + 1);
        let ticks = (first..=last).map(|tick| f64::from(tick) * step).map(|at| (at, label(at)));
        Self { start: f64::from(first) * step, end: f64::from(last) * step, ticks: ticks.collect() }
    }

    pub(super) fn numbers(values: impl IntoIterator<Item = f64>) -> Self {
        Self::round(values, 0.0, short)
    }

    pub(super) fn counts(most: f64) -> Self {
        Self::round([most], 1.0, |count| count.to_string())
    }

    pub(super) fn shares(values: impl IntoIterator<Item = f64>) -> Self {
        Self::round(values, 0.01, words::percent)
    }

    pub(super) fn hours() -> Self {
        let ticks = (0..=24).step_by(6).map(|hour| (hour as f64, words::hour(hour)));
        Self { start: 0.0, end: 24.0, ticks: ticks.collect() }
    }

    /// An axis over `count` things in order, a few of them labelled.
    pub(super) fn sequence(count: usize, label: impl Fn(usize) -> String) -> Self {
        let ticks = (0..count).step_by(count.div_ceil(4).max(1)).map(|at| (at as f64, label(at)));
        Self { start: -0.5, end: count as f64 - 0.5, ticks: ticks.collect() }
    }

    fn percent(&self, value: f64) -> f64 {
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

pub(super) type Point = (f64, f64);

pub(super) struct Plot {
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Plot {
    fn at(&self, (x, y): Point) -> Point {
        (self.x.percent(x), 100.0 - self.y.percent(y))
    }

    fn position(&self, point: Point) -> [String; 2] {
        let (x, y) = self.at(point);
        [x, y].map(|percent| format!("{percent:.2}%"))
    }

    /// A line through `points`, broken wherever one is missing.
    pub(super) fn line(
        &self,
        class: &str,
        points: impl IntoIterator<Item = Option<Point>>,
    ) -> Markup {
        let (mut path, mut is_drawing) = (String::new(), false);
        for point in points {
            if let Some((x, y)) = point.map(|point| self.at(point)) {
                // The step of no length makes a lone point show.
                path += &if is_drawing {
                    format!("L{x:.2} {y:.2}")
                } else {
                    format!("M{x:.2} {y:.2}h0")
                };
            }
            is_drawing = point.is_some();
        }
        html! { svg viewBox="0 0 100 100" preserveAspectRatio="none" { path.line.(class) d=(path) {} } }
    }

    pub(super) fn dot(&self, class: &str, point: Point, hint: &str) -> Markup {
        let [x, y] = self.position(point);
        html! { circle.dot.(class) cx=(x) cy=(y) r="4" { title { (hint) } } }
    }

    /// `text` with its start, middle or end at `point`, and `down` pixels below it.
    pub(super) fn label(
        &self,
        class: &str,
        point: Point,
        anchor: &str,
        down: i32,
        text: &str,
    ) -> Markup {
        let [x, y] = self.position(point);
        html! { text.label.(class) x=(x) y=(y) dy=(down) text-anchor=(anchor) { (text) } }
    }

    /// The axes, with `marks` on top. The ticks' labels lie outside the enclosing element.
    pub(super) fn with_axes(&self, marks: Markup) -> Markup {
        html! {
            @for (value, label) in &self.y.ticks {
                @let [_, y] = self.position((0.0, *value));
                line.grid.zero[*value == 0.0] x1="0" x2="100%" y1=(y) y2=(y) {}
                text.tick x="-8" y=(y) dy="4" text-anchor="end" { (label) }
            }
            @for (value, label) in &self.x.ticks {
                text.tick x=(self.position((*value, 0.0))[0]) y="100%" dy="18" text-anchor="middle" { (label) }
            }
            (marks)
        }
    }

    pub(super) fn figure(&self, title: &str, marks: Markup) -> Markup {
        html! { figure {
            figcaption { (title) }
            div.plot { svg role="img" aria-label=(title) { (self.with_axes(marks)) } }
        } }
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
