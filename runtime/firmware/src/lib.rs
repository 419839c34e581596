//! What the example firmware and the probes share: the board's flash, and the link to the host.
#![no_std]

pub mod flash;
pub mod link;
pub mod probe;
pub mod rolling;

use cortex_m_semihosting::debug;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    power_off(debug::EXIT_FAILURE)
}

/// Ends the emulation. A real device would reset here.
fn power_off(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}
