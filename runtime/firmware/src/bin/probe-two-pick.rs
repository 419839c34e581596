//! The probe with the two-pick policy alone.
#![no_std]
#![no_main]

use matchplan_firmware::link::Link;
use matchplan_firmware::{flash, probe};
use matchplan_runtime::{Plan, TwoPick};

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::run(&mut Link::open(), &Plan::load_only::<TwoPick>(flash::plan()))
}
