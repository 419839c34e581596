//! Exchanging words with a device on its standard input and output.

use std::io::{self, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

/// In place of a number that is absent.
pub(super) const ABSENT: u32 = u32::MAX;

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

    /// Waits for `N` words.
    pub(super) fn read<const N: usize>(&mut self) -> io::Result<[u32; N]> {
        let mut words = [[0; 4]; N];
        self.output.read_exact(words.as_flattened_mut()).map_err(stopped)?;
        Ok(words.map(u32::from_le_bytes))
    }

    pub(super) fn exchange(&mut self, message: &[u32]) -> io::Result<[u32; 6]> {
        let bytes: Vec<u8> = message.iter().flat_map(|word| word.to_le_bytes()).collect();
        self.input.as_mut().map_or(Ok(()), |input| input.write_all(&bytes)).map_err(stopped)?;
        let reply = self.read::<6>()?;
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

fn stopped(_: io::Error) -> io::Error {
    io::Error::other("the device stopped")
}

impl Drop for Link {
    fn drop(&mut self) {
        // Hanging up powers the device off.
        self.input = None;
        let _ = self.child.wait();
    }
}
