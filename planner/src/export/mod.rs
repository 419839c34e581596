//! Writing C and Rust source that holds a plan of either kind.

mod options;
pub(crate) mod source;

pub use options::{ExportOptions, Language};
