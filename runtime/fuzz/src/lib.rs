//! The checks behind the fuzz targets. The property tests of day plans run the same ones.

pub mod checks;
pub mod rolling;

#[allow(dead_code, reason = "the runtime's tests use the rest")]
#[path = "../../tests/rolling/support/flash.rs"]
mod flash;
