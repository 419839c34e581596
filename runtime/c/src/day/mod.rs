//! Day plans.

mod dispatcher;
mod events;
#[cfg(feature = "journal")]
mod journal;
mod plan;
mod snapshot;
mod types;

pub use dispatcher::*;
pub use events::*;
#[cfg(feature = "journal")]
pub use journal::*;
pub use plan::*;
pub use snapshot::*;
pub use types::*;

#[cfg(all(feature = "two-pick", feature = "prices"))]
pub(crate) type Linked = matchplan_runtime::AnyPolicy<'static>;
#[cfg(not(feature = "prices"))]
pub(crate) type Linked = matchplan_runtime::TwoPick<'static>;
#[cfg(not(feature = "two-pick"))]
pub(crate) type Linked = matchplan_runtime::Prices<'static>;
