//! Day plans.

mod dispatcher;
mod events;
mod handles;
#[cfg(feature = "journal")]
mod journal;
mod plan;
mod snapshot;
mod types;

pub use dispatcher::*;
pub use events::*;
pub use handles::*;
#[cfg(feature = "journal")]
pub use journal::*;
pub use plan::*;
pub use snapshot::*;
pub use types::*;
