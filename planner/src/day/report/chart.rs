//! The pictures on the pages of day plans: labelled bars, and a frame for plots.

use maud::{Markup, html};

use crate::html::{Plot, Point, clipped};

/// Okabe and Ito's colours, which readers with colour blindness can tell apart.
pub(super) const COLOURS: [&str; 8] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7b6fd0", "#333333"];
pub(super) const GREY: &str = "#b0bac5";
const INK: &str = "#3e4c59";
const WIDTH: f64 = 760.0;
pub(super) const STYLE: &str =
    concat!(include_str!("../../html/plot.css"), include_str!("page.css"));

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

pub(super) fn legend<'a>(entries: impl IntoIterator<Item = (&'a str, &'a str)>) -> Markup {
    html! { div.legend { @for (name, colour) in entries { span { i style={"background:" (colour)} {} (name) } } } }
}

pub(super) struct Bar {
    /// Empty for a bar that belongs with the one above.
    pub(super) label: String,
    pub(super) value: f64,
    pub(super) margin: f64,
    pub(super) caption: String,
    pub(super) colour: &'static str,
}

/// Horizontal bars, each `thickness` high.
pub(super) fn bars(description: &str, bars: &[Bar], thickness: f64) -> Markup {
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

/// `marks` of a plot in one colour.
pub(super) fn coloured(colour: &str, marks: Markup) -> Markup {
    html! { g style={"--colour:" (colour)} { (marks) } }
}

pub(super) fn line(plot: &Plot, points: impl IntoIterator<Item = Point>, colour: &str) -> Markup {
    coloured(colour, plot.line("", points.into_iter().map(Some)))
}

pub(super) fn dots(plot: &Plot, points: impl IntoIterator<Item = Point>, colour: &str) -> Markup {
    coloured(colour, html! { @for point in points { (plot.dot("", point, "")) } })
}

/// A plot with its `marks`, and a title along each axis.
pub(super) fn framed(
    plot: &Plot,
    description: &str,
    [x_title, y_title]: [&str; 2],
    marks: Markup,
) -> Markup {
    let (left, top, width, height) = (72.0, 14.0, WIDTH - 112.0, 258.0);
    let content = html! {
        svg x=(left) y=(top) width=(width) height=(height) { (plot.with_axes(marks)) }
        text x=(left + width / 2.0) y=(top + height + 42.0) text-anchor="middle" { (x_title) }
        text transform={"translate(14 " (top + height / 2.0) ") rotate(-90)"} text-anchor="middle" { (y_title) }
    };
    canvas(top + height + 48.0, description, content)
}
