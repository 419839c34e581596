//! The simulated flash as an `embedded-storage` driver, with words of 8 and pages of 128.

use matchplan_runtime::journal::Flash;
use matchplan_runtime::journal::embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashError, NorFlashErrorKind, ReadNorFlash,
};

use super::flash::Nor;

#[derive(Debug)]
pub(crate) struct Driver(pub(crate) Nor);

/// The driver's own error: what failed, and where.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Failed {
    Read(u32),
    Write(u32),
    Erase(u32),
}

impl NorFlashError for Failed {
    fn kind(&self) -> NorFlashErrorKind {
        NorFlashErrorKind::Other
    }
}

impl ErrorType for Driver {
    type Error = Failed;
}

impl ReadNorFlash for Driver {
    const READ_SIZE: usize = 1;

    fn read(&mut self, at: u32, bytes: &mut [u8]) -> Result<(), Failed> {
        self.0.read_words(at, bytes).or(Err(Failed::Read(at)))
    }

    fn capacity(&self) -> usize {
        self.0.bytes.len()
    }
}

impl NorFlash for Driver {
    const WRITE_SIZE: usize = 8;
    const ERASE_SIZE: usize = 128;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Failed> {
        assert_eq!(to - from, 128);
        self.0.erase_page(from).or(Err(Failed::Erase(from)))
    }

    fn write(&mut self, at: u32, bytes: &[u8]) -> Result<(), Failed> {
        self.0.write_words(at, bytes).or(Err(Failed::Write(at)))
    }
}
