//! Arbitrary calls, news, readings of the clock and power cuts, under a plan with every section.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    matchplan_fuzz::rolling::calls(input);
});
