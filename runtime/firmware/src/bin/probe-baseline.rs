//! The probe without the runtime.
#![no_std]
#![no_main]

use core::hint::black_box;

use matchplan_firmware::link::Link;
use matchplan_firmware::probe::{self, Subject};
use matchplan_runtime::{Candidate, Decision, Error, RequestId, Step};

struct Nothing;

impl Subject for Nothing {
    fn new_day(&mut self) {}

    fn measured_dispatch(&mut self, step: Step, request: RequestId) -> Result<Decision, Error> {
        black_box((step, request));
        black_box(Err(Error::UnknownStep))
    }

    fn measured_offer(&mut self, step: Step, candidates: &[Candidate]) -> Result<Decision, Error> {
        black_box((step, candidates));
        black_box(Err(Error::UnknownStep))
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::serve(&mut Link::open(), &mut Nothing, 0)
}
