//! The byte layout of plans and snapshots, as specified in `docs/format.md`.
//!
//! Only the planner and the runtime use this module. The bytes are stable; these items are not.

mod body;
pub mod frame;
pub mod records;
mod snapshot;
mod state;

pub use body::{Body, ClockFields, PolicyFields, PricesFields, Resume, TwoPickFields};
pub use snapshot::{GENERATOR_BYTES, SnapshotBody};
pub use state::StateLayout;

/// Steps must leave the top byte of a word free for a curve's tag.
pub const MAX_STEPS: u32 = 1 << 24;
/// The most units of capacity. It keeps every state size far from overflow on 32 bits.
pub const MAX_UNITS: u32 = 1 << 24;
