//! Starting the firmware on an emulated board.

use std::io;
use std::path::Path;
use std::process::Command;

/// The plan's region in the firmware's `memory.x`.
const PLAN_ADDRESS: usize = 0xa000;
const PLAN_REGION_BYTES: u64 = 216 * 1024;
/// What the journal leaves of it.
const ROLLING_PLAN_BYTES: u64 = PLAN_REGION_BYTES - 64 * 1024;

/// The command that runs `elf` on an emulated micro:bit, with `plan` in its flash.
pub fn qemu(elf: &Path, plan: &Path) -> io::Result<Command> {
    let bytes = std::fs::read(plan)?;
    let is_rolling = crate::rolling::is_plan(&bytes);
    let (size, room) =
        (bytes.len() as u64, if is_rolling { ROLLING_PLAN_BYTES } else { PLAN_REGION_BYTES });
    if size > room {
        let plan = plan.display();
        return Err(io::Error::other(format!(
            "{plan}: the plan is too large: it has {size} bytes, and the firmware's flash has room for {room}"
        )));
    }
    // QEMU's options take a comma as two.
    let plan = plan.display().to_string().replace(',', ",,");
    let mut command = Command::new("qemu-system-arm");
    command.args(["-M", "microbit", "-display", "none", "-serial", "none", "-monitor", "none"]);
    command.args(["-semihosting-config", "enable=on,target=native", "-kernel"]).arg(elf);
    command.args(["-device", &format!("loader,file={plan},addr={PLAN_ADDRESS},force-raw=on")]);
    Ok(command)
}
