//! The probe with the prices policy alone.
#![no_std]
#![no_main]

use matchplan_firmware::link::Link;
use matchplan_firmware::{flash, probe};
use matchplan_runtime::{Plan, Prices};

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::run(&mut Link::open(), &Plan::load_only::<Prices>(flash::plan()))
}
