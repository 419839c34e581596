//! The flash that a journal is kept in.

use embedded_storage::nor_flash::NorFlash;

use super::error::Error;

/// A read, write or erase failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct FlashFailed;

impl From<FlashFailed> for Error {
    fn from(_: FlashFailed) -> Self {
        Self::Flash
    }
}

/// NOR flash, which erases to all ones. Every [`NorFlash`] is one, so implement this only where the
/// sizes are not known until run time.
///
/// Each read and write is of whole words, at a whole word. No word is written twice between erases.
/// A word that a power cut tore may read differently each time, or fail to read.
pub trait Flash {
    /// The bytes in a word: from 1 to 32.
    fn word_bytes(&self) -> u32;

    /// The bytes in a page, which is the least that can be erased: a whole number of words.
    fn page_bytes(&self) -> u32;

    /// The bytes in the whole flash, if known. A range that ends past them is refused.
    fn capacity_bytes(&self) -> Option<u32> {
        None
    }

    /// Fills `bytes` from `offset`.
    fn read_words(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FlashFailed>;

    /// Writes `bytes` at `offset`, and returns once they are stored. They may span pages.
    fn write_words(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FlashFailed>;

    /// Erases the page that begins at `offset`.
    fn erase_page(&mut self, offset: u32) -> Result<(), FlashFailed>;
}

impl<F: NorFlash> Flash for F {
    fn word_bytes(&self) -> u32 {
        F::WRITE_SIZE.max(F::READ_SIZE) as u32
    }

    fn page_bytes(&self) -> u32 {
        F::ERASE_SIZE as u32
    }

    fn capacity_bytes(&self) -> Option<u32> {
        self.capacity().try_into().ok()
    }

    fn read_words(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FlashFailed> {
        self.read(offset, bytes).map_err(|_| FlashFailed)
    }

    fn write_words(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
        self.write(offset, bytes).map_err(|_| FlashFailed)
    }

    fn erase_page(&mut self, offset: u32) -> Result<(), FlashFailed> {
        self.erase(offset, offset.saturating_add(self.page_bytes())).map_err(|_| FlashFailed)
    }
}

/// A [`NorFlash`] driver whose last error is kept, since [`Error::Flash`] cannot carry it.
///
/// Give this to the journal in the driver's place, and reach it with `flash_mut`.
#[derive(Debug)]
#[non_exhaustive]
pub struct WithLastError<F: NorFlash> {
    /// The driver.
    pub driver: F,
    /// Its latest error. `take` it, so that it is not blamed for a later failure.
    pub last_error: Option<F::Error>,
}

impl<F: NorFlash> WithLastError<F> {
    /// Wraps `driver`.
    pub const fn new(driver: F) -> Self {
        Self { driver, last_error: None }
    }

    fn keep(&mut self, error: F::Error) -> FlashFailed {
        self.last_error = Some(error);
        FlashFailed
    }
}

impl<F: NorFlash> Flash for WithLastError<F> {
    fn word_bytes(&self) -> u32 {
        self.driver.word_bytes()
    }

    fn page_bytes(&self) -> u32 {
        self.driver.page_bytes()
    }

    fn capacity_bytes(&self) -> Option<u32> {
        self.driver.capacity_bytes()
    }

    fn read_words(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FlashFailed> {
        self.driver.read(offset, bytes).map_err(|error| self.keep(error))
    }

    fn write_words(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
        self.driver.write(offset, bytes).map_err(|error| self.keep(error))
    }

    fn erase_page(&mut self, offset: u32) -> Result<(), FlashFailed> {
        let end = offset.saturating_add(self.page_bytes());
        self.driver.erase(offset, end).map_err(|error| self.keep(error))
    }
}
