//! The host's end of the link to the example firmware, through a child process's pipes.
//! `runtime/firmware/src/link.rs` defines the messages. This module is not part of the stable API.

mod day;
mod pipe;
mod qemu;
mod rolling;

pub use pipe::Link;
pub use qemu::qemu;
pub use rolling::RollingLink;
