//! Self-contained HTML pages with inline SVG charts, and no scripts. Maud escapes all text.

pub(crate) mod chart;
mod figure;

pub(crate) use chart::clipped;
pub use figure::Figure;
use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(crate) fn page(title: &str, content: Markup) -> String {
    styled_page(title, include_str!("style.css"), content)
}

pub(crate) fn styled_page(title: &str, style: &str, content: Markup) -> String {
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
