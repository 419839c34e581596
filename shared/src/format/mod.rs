//! The byte layout of plans and snapshots, as specified in `docs/format.md`.
//!
//! Only the planner and the runtime use this module. The bytes are stable; these items are not.

mod body;
pub mod frame;
pub mod records;
pub mod rolling;
mod snapshot;
mod state;

pub use body::{Body, PRICES, PRICES_WITH_RETURNS, TWO_PICK};
pub use snapshot::{GENERATOR_BYTES, SnapshotBody};
pub use state::StateLayout;

/// The most steps. It keeps arithmetic on steps far from overflow.
pub const MAX_STEPS: u32 = 1 << 24;
/// The most units of capacity. It keeps every state size far from overflow on 32 bits.
pub const MAX_UNITS: u32 = 1 << 24;
