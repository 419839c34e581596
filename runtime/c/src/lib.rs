#![doc = include_str!("../README.md")]
#![cfg_attr(target_os = "none", no_std)]
// One contract covers every function, and the header states it.
#![allow(clippy::missing_safety_doc)]

#[cfg(any(feature = "two-pick", feature = "prices"))]
mod day;
#[cfg(feature = "journal")]
mod flash;
mod handle;
#[cfg(feature = "rolling")]
mod rolling;
mod status;

#[cfg(any(feature = "two-pick", feature = "prices"))]
pub use day::*;
#[cfg(feature = "journal")]
pub use flash::*;
#[cfg(feature = "rolling")]
pub use rolling::*;
pub use status::*;

#[cfg(not(any(feature = "two-pick", feature = "prices", feature = "rolling")))]
compile_error!("enable one or more of the features `rolling`, `two-pick` and `prices`");

/// In place of a number that is absent.
// cbindgen would drop the unsigned suffix, so `cbindgen.toml` defines it for C.
/// cbindgen:ignore
pub const MATCHPLAN_NONE: u32 = 0xffff_ffff;

/// A static library must name a handler, though no call reaches it.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
