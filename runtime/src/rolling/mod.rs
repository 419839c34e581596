//! Rolling plans: for fleets that move, around the clock.
//!
//! Firmware gives a [`Dispatcher`] each [`Request`] and gets a vehicle. It asks about an idle
//! vehicle, and gets a place to wait. The [`Plan`] is only read. What changes is the ledger, which
//! says where each vehicle will be and from when it is free, in absolute time.

// From the bottom up. None imports one below it.
mod money;
mod time;

mod calls;
mod plan;

mod ledger;
mod storage;

mod clock;
mod takeover;

mod roster;

mod fleet;

mod worth;

mod rule;

mod dispatcher;

pub use calls::{
    Booking, Decision, Error, JobId, Move, Reason, Report, Request, Status, Unmatched,
};
pub use dispatcher::Dispatcher;
pub use money::Money;
pub use plan::{Coordinates, Names, PlaceId, Plan, VehicleId};
pub use storage::{Memory, Storage};
pub use time::{Seconds, Time};

pub(crate) use self::{
    clock::Clock,
    dispatcher::Changed,
    ledger::{Entry, Marks},
    takeover::{settle, vacant},
};

/// The format of the rolling plans that this release reads.
pub const FORMAT_VERSION: u32 = matchplan_shared::format::rolling::VERSION;

/// The world and the rule without a [`Dispatcher`] around them, so that the planner learns prices
/// and plays baselines on the code that devices run. Nothing here is stable.
#[doc(hidden)]
pub mod internals {
    pub use super::fleet::{Fleet, Offer, Trip};
    pub use super::ledger::{Entry, Marks};
    pub use super::money::Ticks;
    pub use super::plan::{Between, Leg};
    pub use super::rule::{Choice, best_offer, best_wait, worth_of_waiting};
    pub use super::storage::{Parts, PartsMut};
    pub use super::worth::{Outlook, Share};
}
