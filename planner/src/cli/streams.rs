//! The input and output of a replay.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use matchplan::{ErrorKind, Result};

use crate::cli::inputs::in_file;
use crate::cli::output;
use crate::cli::read_ahead::ReadAhead;

/// Gives `replay` the `input`, where `-` is standard input, and standard output.
/// It names the one at fault in an error.
pub(crate) fn answer(
    input: &Path,
    replay: impl FnOnce(Box<dyn Read>, &mut dyn Write) -> Result<()>,
) -> Result<()> {
    let piped = input.as_os_str() == "-";
    let name = if piped { Path::new("standard input") } else { input };
    let arrivals: Box<dyn Read> = if piped {
        Box::new(ReadAhead::new(io::stdin()))
    } else {
        Box::new(File::open(name).map_err(|e| in_file(name)(e.into()))?)
    };
    output::write_stdout(|out| {
        let out = if !piped && name.is_file() { &mut Unhurried(out) } else { out };
        replay(arrivals, out).map_err(|error| match error.kind() {
            ErrorKind::Io(io::ErrorKind::StorageFull) => error,
            _ => in_file(name)(error),
        })
    })
}

/// Ignores flushes. A file's rows are not waited for one by one, so they can be written in bulk.
struct Unhurried<'a>(&'a mut dyn Write);

impl Write for Unhurried<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
