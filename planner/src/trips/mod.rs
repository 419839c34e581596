//! Reading a dispatcher's own files: the trip log, the zones and the fleet.

mod columns;
pub(crate) mod fleet;
pub(crate) mod log;
pub(crate) mod place;
mod summary;
pub(crate) mod terms;
mod time;

pub use columns::ColumnNames;
pub use summary::Skipped;
pub use time::{DateOrder, Day};
