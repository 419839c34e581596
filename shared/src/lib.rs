#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod amount;
mod clock;
mod error;
#[doc(hidden)]
pub mod format;
mod id;

pub use amount::{Amount, Scale};
pub use clock::Clock;
pub use error::{LoadError, Section};
pub use id::{PolicyKind, RequestId, ResourceId, Step, Unit};

/// The newest format of plans and snapshots that this release reads, and the one that it writes.
pub const FORMAT_VERSION: u32 = 1;
