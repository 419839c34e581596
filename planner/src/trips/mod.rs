//! Reading a dispatcher's own files: the trip log, the zones and the fleet.

mod clean;
mod columns;
pub(crate) mod days;
pub(crate) mod festivals;
pub(crate) mod fleet;
mod options;
pub(crate) mod place;
mod rows;
mod sorter;
mod source;
mod stream;
mod summary;
pub(crate) mod time;
mod trip;
pub(crate) mod zones;

pub use columns::ColumnNames;
pub use options::LogOptions;
pub(crate) use options::Reading;
pub use source::{TripLog, TripRecord};
pub(crate) use stream::read;
pub use summary::{LogSummary, Skipped};
pub use time::{DateOrder, Day};
pub(crate) use trip::Trip;
