//! The runtime against stored files, damaged ones, and power cuts.

mod damage;
mod examples;
#[allow(unreachable_pub)]
#[path = "../../../runtime/fuzz/src/checks/mod.rs"]
mod fuzz_checks;
mod golden;
mod literal;
mod midnight;
mod properties;
mod quotes;
mod snapshots;

/// A file of format version 1.
fn v1(name: &str) -> Vec<u8> {
    matchplan::read_file(v1_path(name)).unwrap()
}

fn v1_path(name: &str) -> String {
    format!("{}/golden/v1/{name}", env!("CARGO_MANIFEST_DIR"))
}
