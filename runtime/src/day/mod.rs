//! Day plans: for fleets that stay at their stands, one day at a time.

mod bookings;
mod decision;
mod dispatcher;
mod events;
mod fleet;
mod generator;
mod memory;
mod names;
mod plan;
mod policy;
mod snapshot;

pub use bookings::Status;
pub use decision::{Candidate, Decision, Error, Quote, Reason};
pub use dispatcher::Dispatcher;
pub use generator::SaveGenerator;
pub use memory::Memory;
pub use names::Names;
pub use plan::Plan;
pub use policy::{AnyPolicy, Policy, Prices, TwoPick};
pub use snapshot::Resumed;
