//! A dispatch device for rolling plans: it runs the plan in its flash, and keeps its journal there.
#![no_std]
#![no_main]

use matchplan_firmware::link::Link;
use matchplan_firmware::rolling;
use matchplan_runtime::rolling::Memory;

const VEHICLES: usize = 64;
const PLACES: usize = 512;

#[cortex_m_rt::entry]
fn main() -> ! {
    // `entry` turns this into a reference, so the memory never passes through the stack.
    static mut MEMORY: Memory<VEHICLES, PLACES> = Memory::new();

    let mut link = Link::open();
    let mut journal = rolling::boot(&mut link, MEMORY);
    rolling::open(&mut link, &mut journal);
    let mut lists = rolling::Lists::<VEHICLES>::default();
    loop {
        let (now, message) = rolling::receive(&mut link, &mut lists);
        rolling::reply(&mut link, &rolling::call(&mut journal, now, &message));
        // One page at a time, while the host is busy. A failure shows in the call that needs the page.
        let _ = journal.erase_ahead();
    }
}
