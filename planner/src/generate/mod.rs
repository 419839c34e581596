//! Synthetic input: seeded logs and random instances, and the hard cases from the paper.

mod logs;

pub use logs::{ChargerSite, City};

pub use crate::day::generate::{
    Family, Formula, Sizes, gap_instance, prophet_instance, random_instance,
};
