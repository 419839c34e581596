//! Line charts that fill any width. Positions are percentages, so that text keeps its size.
//! A mark takes its colour from the CSS variable `--colour`, which its class or a parent sets.

use maud::{Markup, html};

use super::axis::Axis;

pub(crate) type Point = (f64, f64);

pub(crate) struct Plot {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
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
    pub(crate) fn line(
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
        stretched(html! { path.line.(class) d=(path) {} })
    }

    /// The shape within `outline`, lightly filled.
    pub(crate) fn area(&self, outline: impl IntoIterator<Item = Point>) -> Markup {
        let corners = outline.into_iter().map(|point| self.at(point));
        let corners: Vec<String> = corners.map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
        stretched(html! { polygon.area points=(corners.join(" ")) {} })
    }

    pub(crate) fn dot(&self, class: &str, point: Point, hint: &str) -> Markup {
        let [x, y] = self.position(point);
        html! { circle.dot.(class) cx=(x) cy=(y) r="4" { @if !hint.is_empty() { title { (hint) } } } }
    }

    /// `text` with its start, middle or end at `point`, and `down` pixels below it.
    pub(crate) fn label(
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
    pub(crate) fn with_axes(&self, marks: Markup) -> Markup {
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

    pub(crate) fn figure(&self, title: &str, marks: Markup) -> Markup {
        html! { figure {
            figcaption { (title) }
            div.plot { svg role="img" aria-label=(title) { (self.with_axes(marks)) } }
        } }
    }
}

/// Paths cannot take percentages, so they are drawn in a square of 100 that fills the plot.
fn stretched(shape: Markup) -> Markup {
    html! { svg viewBox="0 0 100 100" preserveAspectRatio="none" { (shape) } }
}
