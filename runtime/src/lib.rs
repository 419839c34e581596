#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

// Foundations.
mod names;
mod table;

// The two kinds of plan. Neither imports the other.
mod day;
pub mod rolling;

// Takes a dispatcher of either kind through power cuts.
pub mod journal;

pub use day::{
    AnyPolicy, Candidate, Decision, Dispatcher, Error, Memory, Names, Plan, Policy, Prices, Quote,
    Reason, Resumed, SaveGenerator, Status, TwoPick,
};
pub use matchplan_shared::{
    Amount, Clock, FORMAT_VERSION, LoadError, PolicyKind, RequestId, ResourceId, Scale, Section,
    Step, Unit,
};
pub use names::NameList;
pub use rand_core;
pub use rand_xorshift::XorShiftRng;
