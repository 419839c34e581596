//! Rolling plans.

mod calls;
mod dispatcher;
#[cfg(feature = "journal")]
mod journal;
mod memory;
mod plan;
mod types;

pub use calls::*;
pub use dispatcher::*;
#[cfg(feature = "journal")]
pub use journal::*;
pub use plan::*;
pub use types::*;
