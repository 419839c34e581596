//! Reading a dispatcher's own files: the trip log, and the tables that go with it.

mod clean;
mod columns;
pub(crate) mod days;
pub(crate) mod festivals;
pub(crate) mod fleet;
pub(crate) mod nearest;
mod options;
pub(crate) mod place;
mod points;
pub(crate) mod priorities;
mod rows;
mod sorter;
mod source;
mod stand;
pub(crate) mod stations;
mod stream;
mod summary;
pub(crate) mod table;
pub(crate) mod tables;
pub(crate) mod time;
mod trip;
pub(crate) mod units;
pub(crate) mod words;
pub(crate) mod zones;

pub use columns::ColumnNames;
pub use options::LogOptions;
pub(crate) use options::Reading;
pub use source::{TripLog, TripRecord};
pub(crate) use stream::read;
pub use summary::{LogSummary, Skipped, TypicalTrip};
pub use tables::TableOptions;
pub use time::{DateOrder, Day};
pub(crate) use trip::{Outcome, Trip};
