//! The byte layout of plans and snapshots, as specified in `docs/format.md`.
//!
//! Only the planner and the runtime use this module. The bytes are stable; these items are not.

pub mod day;
pub mod frame;
pub mod rolling;
pub mod sections;
