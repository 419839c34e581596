//! The host's end of the firmware's link. `runtime/firmware/src/link.rs` defines the messages.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use matchplan::device::{Answer, Call, Device};
use matchplan_runtime::{Amount, Reason, ResourceId, Unit};

/// The plan's region in the firmware's `memory.x`.
const PLAN_ADDRESS: usize = 0xa000;
const PLAN_REGION_BYTES: u64 = 216 * 1024;
/// What the journal leaves of it.
const ROLLING_PLAN_BYTES: u64 = PLAN_REGION_BYTES - 64 * 1024;

pub(crate) const ABSENT: u32 = u32::MAX;
const REASONS: [Reason; 7] = [
    Reason::FirstPick,
    Reason::SecondPick,
    Reason::BestSurplus,
    Reason::NotPlanned,
    Reason::Unavailable,
    Reason::HeldBack,
    Reason::BelowPrice,
];

/// The command that runs `elf` on an emulated micro:bit, with `plan` in its flash.
pub fn qemu(elf: &Path, plan: &Path) -> io::Result<Command> {
    let bytes = std::fs::read(plan)?;
    let is_rolling = matchplan::rolling::is_plan(&bytes);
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

/// A running device: any program that speaks the link on its standard input and output.
pub struct Link {
    /// The program.
    pub child: Child,
    input: Option<ChildStdin>,
    output: ChildStdout,
    /// The reply that the device sent on starting.
    pub greeting: [u32; 6],
}

impl Link {
    /// Starts the device and waits until it is ready.
    pub fn start(command: &mut Command) -> io::Result<Self> {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let program = command.get_program().display();
        let mut child =
            spawned.map_err(|error| io::Error::other(format!("cannot run {program}: {error}")))?;
        let (input, output) = (child.stdin.take(), child.stdout.take().expect("it is piped"));
        let mut link = Self { child, input, output, greeting: [0; 6] };
        link.greeting = link.exchange(&[])?;
        Ok(link)
    }

    /// Seeds the device's generator.
    pub fn seed(&mut self, seed: u64) -> io::Result<()> {
        self.exchange(&[0, seed as u32, (seed >> 32) as u32, 0]).map(drop)
    }

    /// Makes the device lose its RAM, and waits until it has recovered.
    pub fn reboot(&mut self) -> io::Result<()> {
        self.exchange(&[9, 0, 0, 0]).map(drop)
    }

    pub(crate) fn exchange(&mut self, message: &[u32]) -> io::Result<[u32; 6]> {
        let bytes: Vec<u8> = message.iter().flat_map(|word| word.to_le_bytes()).collect();
        let mut reply = [[0; 4]; 6];
        let sent = self.input.as_mut().map_or(Ok(()), |input| input.write_all(&bytes));
        let received = sent.and_then(|()| self.output.read_exact(reply.as_flattened_mut()));
        received.map_err(|_| io::Error::other("the device stopped"))?;
        let reply = reply.map(u32::from_le_bytes);
        Err(io::Error::other(match reply[0] {
            0 => return Ok(reply),
            1 => "the device refused the call; `matchplan run` says why",
            2 => "the device refused the plan",
            3 => "the fleet or the offer is too large for the device's memory",
            4 => "the device's snapshots are of another plan",
            5 => {
                let [_, vehicles, places, ..] = reply;
                return Err(io::Error::other(format!(
                    "the plan is too large: the device has memory for {vehicles} vehicles and {places} places"
                )));
            }
            _ => "the device's journal is damaged, or its flash failed",
        }))
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // Hanging up powers the device off.
        self.input = None;
        let _ = self.child.wait();
    }
}

impl Device for Link {
    fn call(&mut self, call: &Call) -> matchplan::Result<Option<Answer>> {
        let about = |code, unit: &Unit, step| vec![code, unit.resource.0, unit.copy, step];
        let message = match call {
            Call::NewDay => vec![1, 0, 0, 0],
            Call::Dispatch(step, request) => vec![2, step.0, request.0, 0],
            Call::Offer(step, candidates) => {
                let words = candidates
                    .iter()
                    .flat_map(|c| [c.resource.0, c.value.ticks(), c.busy.map_or(0, u32::from)]);
                [3, step.0, candidates.len() as u32, 0].into_iter().chain(words).collect()
            }
            Call::Release(unit) => about(4, unit, 0),
            Call::Hold(unit) => about(5, unit, 0),
            Call::SetReturn(unit, step) => about(6, unit, step.0),
            Call::SetOffline(unit) => about(7, unit, 0),
            Call::SetOnline(unit) => about(8, unit, 0),
        };
        let [_, reason, resource, copy, value, price] = self.exchange(&message)?;
        Ok(REASONS.get(reason as usize).map(|&reason| Answer {
            unit: (resource != ABSENT).then_some(Unit { resource: ResourceId(resource), copy }),
            reason,
            quote: (value != ABSENT).then(|| [value, price].map(Amount::from_ticks)),
        }))
    }
}
