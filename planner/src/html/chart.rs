//! The two kinds of chart that reports use: labelled bars, and a plot with axes.

use maud::{Markup, html};

/// Okabe and Ito's colours, which readers with colour blindness can tell apart.
pub(crate) const COLOURS: [&str; 8] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7b6fd0", "#333333"];
pub(crate) const GREY: &str = "#b0bac5";
const INK: &str = "#3e4c59";
const GRID: &str = "#e4e7eb";
const WIDTH: f64 = 760.0;

fn canvas(height: f64, description: &str, content: Markup) -> Markup {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={"0 0 " (WIDTH) " " (height)} role="img"
            aria-label=(description) font-family="system-ui, sans-serif" font-size="13" fill=(INK) {
            rect width=(WIDTH) height=(height) fill="#fff" {}
            (content)
        }
    }
}

fn px(position: f64) -> String {
    format!("{position:.1}")
}

/// `text`, cut to `most` characters.
pub(crate) fn clipped(text: &str, most: usize) -> String {
    if text.chars().count() > most { format!("{text:.0$}…", most - 1) } else { text.to_owned() }
}

pub(crate) fn legend<'a>(entries: impl IntoIterator<Item = (&'a str, &'a str)>) -> Markup {
    html! { div.legend { @for (name, colour) in entries { span { i style={"background:" (colour)} {} (name) } } } }
}

pub(crate) struct Bar {
    /// Empty for a bar that belongs with the one above.
    pub(crate) label: String,
    pub(crate) value: f64,
    pub(crate) margin: f64,
    pub(crate) caption: String,
    pub(crate) colour: &'static str,
}

/// Horizontal bars, each `thickness` high.
pub(crate) fn bars(description: &str, bars: &[Bar], thickness: f64) -> Markup {
    let (left, room) = (160.0, WIDTH - 160.0 - 150.0);
    let longest = bars.iter().map(|bar| bar.value + bar.margin).fold(f64::MIN_POSITIVE, f64::max);
    let x = |value: f64| left + room * (value.max(0.0) / longest);
    let mut bottom = 0.0;
    let rows = html! {
        @for bar in bars {
            @let top = bottom + if bar.label.is_empty() { 1.0 } else { 9.0 };
            @let middle = { bottom = top + thickness; top + thickness / 2.0 };
            text x=(left - 10.0) y=(px(middle + 4.5)) text-anchor="end" { (clipped(&bar.label, 22)) }
            rect x=(left) y=(px(top)) width=(px(x(bar.value) - left)) height=(thickness) rx="2" fill=(bar.colour) {}
            @if bar.margin > 0.0 {
                @let (low, high) = (px(x(bar.value - bar.margin)), px(x(bar.value + bar.margin)));
                path d=(format!("M{low} {}v10m0 -5H{high}m0 -5v10", px(middle - 5.0))) stroke="#1f2933" fill="none" {}
            }
            text x=(px(x(bar.value + bar.margin) + 7.0)) y=(px(middle + 4.0)) font-size=(thickness.min(13.0)) { (bar.caption) }
        }
    };
    canvas(bottom + 9.0, description, rows)
}

/// An axis from zero.
pub(crate) struct Axis {
    title: &'static str,
    end: f64,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis that reaches `most`, with round ticks.
    pub(crate) fn numbers(title: &'static str, most: f64) -> Self {
        let most = if most > 1e-300 { most } else { 1.0 };
        let power = (most / 5.0).log10().floor() as i32;
        let at = |digits: u32| format!("{digits}e{power}").parse().unwrap_or(0.0);
        let stride = [1, 2, 5].into_iter().find(|&stride| at(6 * stride) >= most).unwrap_or(10);
        let count = (most / at(stride)).ceil() as u32;
        let label = |n: f64| {
            if n == 0.0 || (-5..6).contains(&power) { n.to_string() } else { format!("{n:e}") }
        };
        let ticks = (0..=count).map(|tick| at(tick * stride)).map(|n| (n, label(n))).collect();
        Self { title, end: at(count * stride), ticks }
    }

    /// An axis of shares from 0 to 100%.
    pub(crate) fn percent(title: &'static str) -> Self {
        Self {
            title,
            end: 1.0,
            ticks: (0..=4).map(|q| (f64::from(q) / 4.0, format!("{}%", 25 * q))).collect(),
        }
    }

    /// An axis over `count` things in order, some of them labelled.
    pub(crate) fn sequence(
        title: &'static str,
        count: usize,
        label: impl Fn(usize) -> String,
    ) -> Self {
        let ticks = (0..count)
            .step_by(count.div_ceil(6).max(1))
            .map(|at| (at as f64, clipped(&label(at), 14)));
        Self { title, end: count.saturating_sub(1).max(1) as f64, ticks: ticks.collect() }
    }

    pub(crate) fn end(&self) -> f64 {
        self.end
    }
}

pub(crate) struct Plot {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
}

impl Plot {
    const HEIGHT: f64 = 320.0;

    fn at(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (
            72.0 + (WIDTH - 112.0) * (x / self.x.end),
            Self::HEIGHT - 48.0 - (Self::HEIGHT - 62.0) * (y / self.y.end),
        )
    }

    fn points(&self, points: impl IntoIterator<Item = (f64, f64)>) -> String {
        let placed = points.into_iter().map(|point| self.at(point));
        placed.map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn line(
        &self,
        points: impl IntoIterator<Item = (f64, f64)>,
        colour: &str,
    ) -> Markup {
        html! { polyline points=(self.points(points)) fill="none" stroke=(colour) stroke-width="2" stroke-linejoin="round" {} }
    }

    pub(crate) fn area(
        &self,
        outline: impl IntoIterator<Item = (f64, f64)>,
        colour: &str,
    ) -> Markup {
        html! { polygon points=(self.points(outline)) fill=(colour) fill-opacity="0.18" {} }
    }

    pub(crate) fn dot(&self, point: (f64, f64), colour: &str) -> Markup {
        let (x, y) = self.at(point);
        html! { circle cx=(px(x)) cy=(px(y)) r="3.2" fill=(colour) fill-opacity="0.6" {} }
    }

    /// The axes, with `marks` on top.
    pub(crate) fn draw(&self, description: &str, marks: Markup) -> Markup {
        let ((left, bottom), (right, top)) =
            (self.at((0.0, 0.0)), self.at((self.x.end, self.y.end)));
        let content = html! {
            @for (value, label) in &self.y.ticks {
                @let y = self.at((0.0, *value)).1;
                line x1=(left) x2=(right) y1=(px(y)) y2=(px(y)) stroke=(GRID) {}
                text x=(left - 8.0) y=(px(y + 4.0)) text-anchor="end" { (label) }
            }
            @for (value, label) in &self.x.ticks {
                @let x = px(self.at((*value, 0.0)).0);
                line x1=(x) x2=(x) y1=(bottom) y2=(bottom + 5.0) stroke=(GREY) {}
                text x=(x) y=(bottom + 20.0) text-anchor="middle" { (label) }
            }
            text x=((left + right) / 2.0) y=(bottom + 42.0) text-anchor="middle" { (self.x.title) }
            text transform={"translate(14 " ((top + bottom) / 2.0) ") rotate(-90)"} text-anchor="middle" { (self.y.title) }
            (marks)
        };
        canvas(Self::HEIGHT, description, content)
    }
}
