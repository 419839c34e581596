//! The firmware for rolling plans, sized for 40 vehicles and 263 places, for `measure.sh`.
//!
//! After each answer it sends `[timer ticks, stack bytes, RAM bytes]` for the call. QEMU's
//! `-icount` ties the timer to instructions, so whole days can be counted without a trace.
#![no_std]
#![no_main]

use core::ptr::{read_volatile, with_exposed_provenance_mut, write_volatile};

use cortex_m::register::msp;
use matchplan_firmware::link::Link;
use matchplan_firmware::rolling;
use matchplan_runtime::rolling::Memory;

const VEHICLES: usize = 40;
const PLACES: usize = 263;

// The nRF51's first timer.
const START: *mut u32 = 0x4000_8000 as _;
const CAPTURE: *mut u32 = 0x4000_8040 as _;
const WIDTH: *mut u32 = 0x4000_8508 as _;
const PRESCALER: *mut u32 = 0x4000_8510 as _;
const CAPTURED: *const u32 = 0x4000_8540 as _;
const WIDTH_32: u32 = 3;

/// Unused stack is filled with this before a call, to see how far the call reaches.
const PAINT: u32 = 0x5a7e_c0de;
const PAINTED_WORDS: usize = 1024;

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut MEMORY: Memory<VEHICLES, PLACES> = Memory::new();

    let (mut link, memory_bytes) = (Link::open(), size_of_val(MEMORY));
    let mut journal = rolling::boot(&mut link, MEMORY);
    rolling::open(&mut link, &mut journal);
    let ram = (memory_bytes + size_of_val(&journal)) as u32;
    // SAFETY: these are the timer's registers.
    unsafe {
        write_volatile(WIDTH, WIDTH_32);
        write_volatile(PRESCALER, 0);
        write_volatile(START, 1);
    }
    let mut lists = rolling::Lists::<VEHICLES>::default();
    loop {
        let (now, message) = rolling::receive(&mut link, &mut lists);
        let (outcome, [ticks, stack]) = measured(|| rolling::call(&mut journal, now, &message));
        rolling::reply(&mut link, &outcome);
        link.send(&[ticks, stack, ram]);
        let _ = journal.erase_ahead();
    }
}

/// Runs `call`, and also gives its timer ticks and its bytes of stack. Nothing here may use the stack.
#[inline(always)]
fn measured<T>(call: impl FnOnce() -> T) -> (T, [u32; 2]) {
    let top: *mut u32 = with_exposed_provenance_mut(msp::read() as usize);
    // SAFETY: these are the timer's registers, and RAM that lies below the stack and above all statics.
    unsafe {
        for depth in 1..PAINTED_WORDS {
            write_volatile(top.sub(depth), PAINT);
        }
        write_volatile(CAPTURE, 1);
        let before = read_volatile(CAPTURED);
        let result = call();
        write_volatile(CAPTURE, 1);
        let ticks = read_volatile(CAPTURED).wrapping_sub(before);
        let mut depth = PAINTED_WORDS - 1;
        while depth > 0 && read_volatile(top.sub(depth)) == PAINT {
            depth -= 1;
        }
        (result, [ticks, 4 * depth as u32])
    }
}
