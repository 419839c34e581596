#![doc = include_str!("../README.md")]
#![cfg_attr(target_os = "none", no_std)]
// One contract covers every function, and the header states it.
#![allow(clippy::missing_safety_doc)]

mod dispatcher;
mod events;
mod handle;
mod plan;
mod snapshot;
mod status;
mod types;

pub use dispatcher::*;
pub use events::*;
pub use plan::*;
pub use snapshot::*;
pub use status::*;
pub use types::*;

#[cfg(all(feature = "two-pick", feature = "prices"))]
type Linked = matchplan_runtime::AnyPolicy<'static>;
#[cfg(all(feature = "two-pick", not(feature = "prices")))]
type Linked = matchplan_runtime::TwoPick<'static>;
#[cfg(all(feature = "prices", not(feature = "two-pick")))]
type Linked = matchplan_runtime::Prices<'static>;
#[cfg(not(any(feature = "two-pick", feature = "prices")))]
compile_error!("enable the feature `two-pick`, `prices` or both");

/// A static library must name a handler, though no call reaches it.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
