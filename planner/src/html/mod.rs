//! Self-contained HTML pages with inline SVG charts, and no scripts. Maud escapes all text.

mod axis;
mod figure;
mod plot;

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(crate) use self::axis::Axis;
pub use self::figure::Figure;
pub(crate) use self::figure::{clipped, counted, hour, percent};
pub(crate) use self::plot::{Plot, Point};

pub(crate) fn page(title: &str, style: &str, content: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(style)) }
            }
            body { h1 { (title) } (content) }
        }
    };
    page.into_string()
}
