//! Self-contained HTML pages with inline SVG charts, and no scripts. Maud escapes all text.

mod backtest;
mod chart;
mod comparison;
mod figure;

pub use figure::Figure;
use maud::{DOCTYPE, Markup, PreEscaped, html};

fn page(title: &str, content: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body { h1 { (title) } (content) }
        }
    };
    page.into_string()
}
