//! The limit on how much a packed file may unpack to.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Read};

use super::input::Reader;
use crate::error::{Error, Result};

/// A file may unpack to this many times its size, or to so many bytes if that is more. Real logs
/// pack about tenfold.
const SWELLING: u64 = 100;
const ANY_SWELLING_BYTES: u64 = 256 << 20;

pub(super) fn damaged(kind: &str, cause: impl Display) -> Error {
    Error::input(format_args!("the {kind} is damaged, cut short or of a kind not read: {cause}"))
}

/// How much one file of the log, with all that is nested in it, has unpacked to.
pub(super) struct Swelling {
    file: Reader,
    unpacked: Cell<u64>,
}

impl Swelling {
    pub(super) fn new(file: Reader) -> Self {
        Self { file, unpacked: Cell::new(0) }
    }

    /// Refuses a file whose first bytes alone `unpack` past the limit. Gzip does not say its size,
    /// and unpacking its start is far quicker than reading it as a table.
    pub(super) fn check_start<R: Read>(
        file: Reader,
        unpack: impl FnOnce(io::Take<Reader>) -> R,
    ) -> Result<()> {
        let start = unpack(file.take(ANY_SWELLING_BYTES / SWELLING));
        let mut start = start.take(ANY_SWELLING_BYTES + 1);
        let _ = io::copy(&mut start, &mut io::sink());
        if start.limit() == 0 { Err(Self::refusal()) } else { Ok(()) }
    }

    /// Refuses if `more` bytes would pass the limit.
    pub(super) fn check(&self, more: u64) -> Result<()> {
        let total = self.unpacked.get().saturating_add(more);
        if total > ANY_SWELLING_BYTES && total / SWELLING > self.file.length()? {
            return Err(Self::refusal());
        }
        Ok(())
    }

    fn refusal() -> Error {
        Error::limit(format_args!(
            "the file unpacks past the limit of {SWELLING} times its size and \
             {ANY_SWELLING_BYTES} bytes; if it is a real table, unpack it first"
        ))
    }

    /// `bytes`, counted as they are unpacked from a `kind` of file.
    pub(super) fn of<'a>(&'a self, kind: &'static str, bytes: impl Read + 'a) -> impl Read + 'a {
        Unpacking { swelling: self, kind, bytes }
    }
}

struct Unpacking<'a, R> {
    swelling: &'a Swelling,
    kind: &'static str,
    bytes: R,
}

impl<R: Read> Read for Unpacking<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer).map_err(|error| match error.downcast::<Error>() {
            Ok(ours) => io::Error::other(ours),
            Err(error) => io::Error::other(damaged(self.kind, error)),
        })?;
        self.swelling.unpacked.set(self.swelling.unpacked.get() + count as u64);
        self.swelling.check(0).map_err(io::Error::other)?;
        Ok(count)
    }
}
