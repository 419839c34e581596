//! Tables of typed cells, in files of any kind or in memory. Nothing here knows what they mean.
//!
//! Each module imports only those of earlier groups.

mod cell;
mod input;
mod rows;
mod swelling;
mod walk;

mod gzip;
mod json;
mod memory;
#[cfg(feature = "parquet")]
mod parquet;
mod text;
#[cfg(feature = "excel")]
mod workbook;

mod container;

mod log;

pub(super) use self::cell::Cell;
pub(super) use self::container::visit_file;
pub(super) use self::log::Sources;
pub use self::log::TripLog;
pub use self::memory::TripRecord;
pub(super) use self::rows::{Found, Rows, Visitor};
