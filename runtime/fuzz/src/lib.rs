//! The checks behind the fuzz targets. The property tests run the same ones.

pub mod checks;
