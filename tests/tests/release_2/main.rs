//! Programs written against release 2, which every later release must compile and pass.
//!
//! They use each public item that release 2 added to those in `release_1`. They assert what any
//! right dispatcher does, and no learnt figure, size or format number, since those may be corrected.
//! **This folder is frozen**: a failure here is a broken promise, to be mended in the product.
//!
//! `.ci/release_2.sh` runs the two parts that need built programs: `program.c` and `command_line.rs`.

// Using an old item is the point.
#![allow(deprecated)]

/// Compiles only if each of the types after the semicolon meets the bounds before it.
macro_rules! meet {
    ($($bound:path),+; $($type:ty),+) => {
        const _: fn() = || {
            fn meets<T: Send + Sync $(+ $bound)+>() {}
            $(meets::<$type>();)+
        };
    };
}

mod command_line;
mod journal;
mod logs;
mod planner;
mod runtime;

use std::path::PathBuf;

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// `name` is a path within the golden folder.
fn golden(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "golden", name].iter().collect()
}
