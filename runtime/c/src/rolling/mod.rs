//! Rolling plans.

mod answers;
mod calls;
mod dispatcher;
mod ids;
#[cfg(feature = "journal")]
mod journal;
mod memory;
mod news;
mod orders;
mod plan;
mod takeover;
mod vehicle;

pub use answers::*;
pub use calls::*;
pub use dispatcher::*;
#[cfg(feature = "journal")]
pub use journal::*;
pub use news::*;
pub use orders::*;
pub use plan::*;
pub use takeover::*;
pub use vehicle::*;
