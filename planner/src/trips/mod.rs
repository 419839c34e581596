//! Reading a dispatcher's own files: the trip log, the zones and the fleet.

mod columns;
pub(crate) mod days;
pub(crate) mod fleet;
mod log;
mod options;
pub(crate) mod place;
mod source;
mod summary;
pub(crate) mod terms;
pub(crate) mod time;
mod trip;
pub(crate) mod zones;

pub use columns::ColumnNames;
pub(crate) use log::read;
pub use options::LogOptions;
pub(crate) use options::Reading;
pub use source::TripLog;
pub use summary::{LogSummary, Skipped};
pub use time::{DateOrder, Day};
pub(crate) use trip::Trip;
