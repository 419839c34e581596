//! Arbitrary contents of flash, with the checksums repaired, and then calls and power cuts.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    matchplan_fuzz::rolling::journal(input);
});
