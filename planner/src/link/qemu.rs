//! Starting the firmware on an emulated board.

use std::io;
use std::ops::Range;
use std::path::Path;
use std::process::Command;

/// Where the firmware's `memory.x` has a plan of each kind.
const DAY_PLAN: Range<usize> = 0xa000..0x4_0000;
const ROLLING_PLAN: Range<usize> = 0x1_0000..0x3_0000;

/// The command that runs `elf` on an emulated micro:bit, with `plan` in its flash.
pub fn qemu(elf: &Path, plan: &Path) -> io::Result<Command> {
    let bytes = std::fs::read(plan)?;
    let region = if crate::rolling::is_plan(&bytes) { ROLLING_PLAN } else { DAY_PLAN };
    let (size, room, address) = (bytes.len(), region.len(), region.start);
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
    command.args(["-device", &format!("loader,file={plan},addr={address},force-raw=on")]);
    Ok(command)
}
