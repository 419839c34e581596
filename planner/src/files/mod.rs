//! Reading files as people really save them, and writing files safely.

mod atomic;
pub(crate) mod csv_out;
mod currency;
pub(crate) mod id;
mod marks;
pub(crate) mod number;
pub(crate) mod outline;
pub(crate) mod table;
pub(crate) mod temporary;
pub(crate) mod text;
pub(crate) mod time_zone;

pub(crate) use atomic::{ordinary_file, temporary_beside};
pub use atomic::{read_file, write_atomically};
