//! A dispatch device for rolling plans: it runs the plan in its flash, and keeps its journal there.
#![no_std]
#![no_main]

use matchplan_firmware::link::Link;
use matchplan_firmware::rolling;
use matchplan_runtime::rolling::{Memory, VehicleId};

const VEHICLES: usize = 256;
const PLACES: usize = 2048;

#[cortex_m_rt::entry]
fn main() -> ! {
    // `entry` turns this into a reference, so the memory never passes through the stack.
    static mut MEMORY: Memory<VEHICLES, PLACES> = Memory::new();

    let mut link = Link::open();
    let mut journal = rolling::boot(&mut link, MEMORY);
    rolling::open(&mut link, &mut journal);
    let mut excepted = [VehicleId(0); VEHICLES];
    loop {
        let (now, message) = rolling::receive(&mut link, &mut excepted);
        rolling::reply(&mut link, rolling::call(&mut journal, now, &message));
    }
}
