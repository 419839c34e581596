//! The two halves of a journal's range, on a driver that is not taken at its word.
//!
//! Every write and erase is read back, and a word that cannot be read is told from flash that has
//! stopped working.

use core::ops::Range;

use super::error::Error;
use super::flash::Flash;

pub(super) const MAX_WORD: u32 = 32;
pub(super) const ERASED: u8 = 0xff;
/// What an unreadable word is taken to hold: half of its bits written, like any other torn word.
const TORN: u8 = 0x0f;

/// Bytes for the driver. Some drivers need them aligned.
#[repr(align(4))]
pub(super) struct Buffer<const BYTES: usize>(pub(super) [u8; BYTES]);

/// Room for a word of any size.
pub(super) type Word = Buffer<{ MAX_WORD as usize }>;

impl<const BYTES: usize> Buffer<BYTES> {
    pub(super) fn filled(byte: u8) -> Self {
        Self([byte; BYTES])
    }

    pub(super) fn first(&mut self, bytes: u32) -> &mut [u8] {
        self.0.get_mut(..bytes as usize).unwrap_or_default()
    }
}

/// Where each bank begins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Starts {
    /// The bank that records are appended to.
    pub(super) active: u32,
    /// The bank that the next compaction writes.
    pub(super) spare: u32,
}

impl Starts {
    /// Divides `range`. The lower half is the spare, so a new journal begins there.
    pub(super) fn of(range: Range<u32>, flash: &impl Flash) -> Result<Self, Error> {
        let (word, page) = (flash.word_bytes(), flash.page_bytes());
        let pages = range.end.saturating_sub(range.start).checked_div(page).unwrap_or(0);
        let is_whole = range.start.is_multiple_of(page) && range.end.is_multiple_of(page);
        if !((1..=MAX_WORD).contains(&word) && page.is_multiple_of(word) && is_whole && pages >= 2)
        {
            return Err(Error::Layout);
        }
        match flash.capacity_bytes() {
            Some(capacity) if range.end > capacity => Err(Error::PastCapacity { capacity }),
            _ => Ok(Self { active: range.start + pages / 2 * page, spare: range.start }),
        }
    }

    pub(super) fn swapped(self) -> Self {
        Self { active: self.spare, spare: self.active }
    }

    pub(super) fn bank_bytes(self) -> u32 {
        self.active.abs_diff(self.spare)
    }

    /// Both banks.
    pub(super) fn range(self) -> Range<u32> {
        self.active.min(self.spare)..self.active.max(self.spare) + self.bank_bytes()
    }
}

#[derive(Debug)]
pub(super) struct Banks<F> {
    pub(super) flash: F,
    pub(super) starts: Starts,
    /// The page that the driver last failed to erase, unless it has erased it since.
    suspect_page: Option<u32>,
}

impl<F: Flash> Banks<F> {
    pub(super) fn new(flash: F, starts: Starts) -> Self {
        Self { flash, starts, suspect_page: None }
    }

    pub(super) fn word(&self) -> u32 {
        self.flash.word_bytes().max(1)
    }

    pub(super) fn page(&self) -> u32 {
        self.flash.page_bytes().max(1)
    }

    /// Flash with ECC gives an error for a torn word. So a read that fails twice, while other words
    /// can be read, gives bytes that look torn.
    pub(super) fn read(&mut self, at: u32, bytes: &mut [u8]) -> Result<(), Error> {
        if self.flash.read_words(at, bytes).is_err() {
            self.require_working()?;
            if self.flash.read_words(at, bytes).is_err() {
                bytes.fill(TORN);
            }
        }
        Ok(())
    }

    /// Reads the first two words of each bank. Power cuts never leave all four torn.
    fn require_working(&mut self) -> Result<(), Error> {
        let (Starts { active, spare }, word) = (self.starts, self.word());
        let mut buffer = Word::filled(ERASED);
        let probes = [active, spare, active + word, spare + word];
        let works = probes.iter().any(|&at| self.flash.read_words(at, buffer.first(word)).is_ok());
        if works { Ok(()) } else { Err(Error::Flash) }
    }

    /// Write-protected flash ignores a write, and many drivers do not notice.
    pub(super) fn write(&mut self, at: u32, bytes: &[u8]) -> Result<(), Error> {
        self.flash.write_words(at, bytes)?;
        let is_stored = self.holds(at..at + bytes.len() as u32, bytes)?;
        if is_stored { Ok(()) } else { Err(Error::Flash) }
    }

    pub(super) fn erase(&mut self, page: u32) -> Result<(), Error> {
        let has_failed_before = self.suspect_page == Some(page);
        if self.flash.erase_page(page).is_err() {
            // One failure may be the power going.
            self.suspect_page = Some(page);
            return Err(if has_failed_before {
                Error::BadPage { offset: page }
            } else {
                Error::Flash
            });
        } else if has_failed_before {
            self.suspect_page = None;
        }
        let is_erased = self.is_erased(page..page + self.page())?;
        if is_erased { Ok(()) } else { Err(Error::BadPage { offset: page }) }
    }

    pub(super) fn is_erased(&mut self, range: Range<u32>) -> Result<bool, Error> {
        self.holds(range, &[ERASED])
    }

    /// Whether `range` holds `pattern`, repeated as often as it takes.
    pub(super) fn holds(&mut self, range: Range<u32>, pattern: &[u8]) -> Result<bool, Error> {
        let (mut buffer, mut expected) = (Word::filled(ERASED), pattern.iter().cycle());
        let (mut at, step) = (range.start, MAX_WORD - MAX_WORD % self.word());
        while at < range.end {
            let found = buffer.first(step.min(range.end - at));
            self.read(at, found)?;
            if found.iter().any(|byte| Some(byte) != expected.next()) {
                return Ok(false);
            }
            at = at.saturating_add(step);
        }
        Ok(true)
    }
}
