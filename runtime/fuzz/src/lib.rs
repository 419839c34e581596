//! The checks behind the fuzz targets. The property tests of day plans run the same ones.

pub mod checks;
pub mod rolling;
mod script;

#[allow(dead_code, reason = "the runtime's tests use the rest")]
#[path = "../../tests/rolling/support/flash.rs"]
mod flash;

#[allow(dead_code, reason = "the runtime's tests use the rest")]
#[path = "../../tests/rolling/support/town.rs"]
mod town;

#[path = "../../tests/rolling/support/every_section.rs"]
mod every_section;
