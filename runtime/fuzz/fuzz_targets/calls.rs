//! Arbitrary calls on valid plans, against a simple model.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    matchplan_fuzz::checks::calls(input);
});
