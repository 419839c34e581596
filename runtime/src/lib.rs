#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod bookings;
mod decision;
mod dispatcher;
mod events;
mod fleet;
mod generator;
pub mod journal;
mod memory;
mod names;
mod plan;
mod policy;
pub mod rolling;
mod snapshot;
mod table;

pub use bookings::Status;
pub use decision::{Candidate, Decision, Error, Quote, Reason};
pub use dispatcher::Dispatcher;
pub use generator::SaveGenerator;
pub use matchplan_shared::{
    Amount, Clock, FORMAT_VERSION, LoadError, PolicyKind, RequestId, ResourceId, Scale, Section,
    Step, Unit,
};
pub use memory::Memory;
pub use names::{NameList, Names};
pub use plan::Plan;
pub use policy::{AnyPolicy, Policy, Prices, TwoPick};
pub use rand_core;
pub use rand_xorshift::XorShiftRng;
pub use snapshot::Resumed;
