//! Synthetic instances: seeded random families, and the hard cases from the paper.

mod dimacs;
mod expander;
mod families;
mod paper;
mod ssat;

pub use families::{Family, Sizes, random_instance};
pub use paper::{gap_instance, prophet_instance};
pub use ssat::Formula;
