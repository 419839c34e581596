//! The bodies of day plans and their snapshots.

mod body;
pub mod records;
mod snapshot;
mod state;

pub use body::{Body, PRICES, PRICES_WITH_RETURNS, TWO_PICK};
pub use snapshot::{GENERATOR_BYTES, SnapshotBody};
pub use state::StateLayout;

/// The most steps. It keeps arithmetic on steps far from overflow.
pub const MAX_STEPS: u32 = 1 << 24;
/// The most units of capacity. It keeps every state size far from overflow on 32 bits.
pub const MAX_UNITS: u32 = 1 << 24;
