//! Arbitrary rolling plans, with the checksum repaired, and then calls on whatever loads.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    matchplan_fuzz::rolling::plan(input);
});
