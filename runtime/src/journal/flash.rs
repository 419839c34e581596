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
pub trait Flash {
    /// The bytes in a word: from 1 to 32.
    fn word_bytes(&self) -> u32;

    /// The bytes in a page, which is the least that can be erased: a whole number of words.
    fn page_bytes(&self) -> u32;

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
