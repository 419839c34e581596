//! How to export a plan of either kind.

/// A language to export to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A header for C99 or C++.
    #[default]
    C,
    /// A Rust module. A day plan's has no dependencies, and a rolling plan's needs the runtime.
    Rust,
}

/// How to export. Start from `ExportOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The language.
    pub language: Language,
    /// What C names start with. The default is `PLAN`. Rust has its module for that.
    pub prefix: String,
    /// Embed the plan without its names. The constants still have them.
    pub strip: bool,
    /// Leave out the bytes, for a plan that has a flash region of its own.
    pub ids_only: bool,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self { language: Language::C, prefix: "PLAN".to_owned(), strip: false, ids_only: false }
    }
}
