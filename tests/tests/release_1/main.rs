//! Programs written against release 1.0, which every later release must compile and pass.
//!
//! Between them they use every public item, with its types and traits; items hidden from rustdoc
//! are internal. Like the golden files, **this folder is frozen**: a failure here is a broken
//! promise, to be mended in the product. A later release gets a folder of its own.
//!
//! `.ci/release_1.sh` runs the two parts that need built programs: `program.c`, which includes
//! release 1.0's header, and `command_line.rs`.

// Using an old item is the point.
#![allow(deprecated)]

/// Compiles only if each type has all of the traits.
macro_rules! implements {
    ([$($traits:tt)*]: $($type:ty),+) => {{
        fn check<T: $($traits)* + Send + Sync + Unpin>() {}
        $(check::<$type>();)+
    }};
}

mod command_line;
mod planner;
mod runtime;
mod shared;

use std::path::{Path, PathBuf};

fn golden(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("golden/v1").join(name)
}

/// Checks that variants keep the numbers that `as` gives them, counting from 0.
#[track_caller]
fn assert_counts_up<const N: usize>(numbers: [usize; N]) {
    assert_eq!(numbers, std::array::from_fn(|number| number));
}
