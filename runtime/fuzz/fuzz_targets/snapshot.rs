//! Arbitrary snapshots, with the checksum repaired, and then calls on whatever restores.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    matchplan_fuzz::checks::snapshot(input);
});
