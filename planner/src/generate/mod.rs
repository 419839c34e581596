//! Synthetic input: seeded logs and random instances, and the hard cases from the paper.

mod dimacs;
mod expander;
mod families;
mod logs;
mod paper;
mod ssat;

pub use families::{Family, Sizes, random_instance};
pub use logs::{ChargerSite, City};
pub use paper::{gap_instance, prophet_instance};
pub use ssat::Formula;
