//! Groups of records, appended to one of two banks of pages.
//!
//! ```text
//! bank:  | retired: a seal | header | the whole state | change | change | erased ... | stale ...
//! ```
//!
//! A group counts only once its last record is whole. A *compaction* writes the whole state to the
//! spare bank, then that bank's header, and then retires the bank that was active. Pages are erased
//! just ahead of the records, so that no call waits for a whole bank.

mod read;
mod write;

use core::ops::Range;

use super::banks::{Banks, Starts};
use super::error::Error;
use super::flash::Flash;
use super::header::{Content, HEADER_BYTES, Header, Version};
use super::record::Record;

pub(super) use self::write::Group;

/// What the next write must do first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// Nothing may be written.
    Closed,
    /// Nothing more may be appended to the active bank.
    MustCompact,
    /// The active bank was found in good order, and needs a resume mark.
    Reopened,
    Ready,
}

#[derive(Debug)]
pub(super) struct Log<F> {
    banks: Banks<F>,
    /// It rises by one with each compaction, and is 0 before the first.
    generation: u32,
    /// Where the last whole group ends.
    end: u32,
    /// Where the pages end that have been erased for the active bank.
    erased: u32,
    /// The bytes at the start of the spare bank that have been erased ahead of a compaction.
    spare_erased: u32,
    content: Content,
    /// The version of the active bank.
    version: Version,
    state: State,
}

impl<F: Flash> Log<F> {
    pub(super) fn new(flash: F, starts: Starts, content: Content) -> Self {
        Self {
            banks: Banks::new(flash, starts),
            generation: 0,
            end: 0,
            erased: 0,
            spare_erased: 0,
            content,
            version: Version::Two,
            state: State::Closed,
        }
    }

    pub(super) fn flash_mut(&mut self) -> &mut F {
        &mut self.banks.flash
    }

    pub(super) fn word(&self) -> u32 {
        self.banks.word()
    }

    pub(super) fn version(&self) -> Version {
        self.version
    }

    /// Checks that a bank holds a group of `bytes`.
    pub(super) fn require_room(&self, bytes: u32) -> Result<(), Error> {
        require_room(self.banks.starts, self.word(), bytes)
    }

    pub(super) fn require_open(&self) -> Result<(), Error> {
        if self.state == State::Closed { Err(Error::NotOpen) } else { Ok(()) }
    }

    pub(super) fn close(&mut self) {
        self.state = State::Closed;
    }

    /// Makes the next write a compaction. This opens a closed log.
    pub(super) fn compact_next(&mut self) {
        self.state = State::MustCompact;
    }

    pub(super) fn must_compact(&self) -> bool {
        !matches!(self.state, State::Reopened | State::Ready)
    }

    fn header(&mut self, bank: u32) -> Result<Header, Error> {
        Header::read(&mut self.banks, bank, self.content)
    }

    /// Where the records of the active bank may lie.
    fn records(&self) -> Range<u32> {
        let (Starts { active, .. }, word) = (self.banks.starts, self.word());
        active + preamble_bytes(word)..active + self.banks.starts.bank_bytes() - lookahead(word)
    }

    /// Where the pages end that are surely erased, if the last record ends at `end`.
    fn erased_after(&self, end: u32) -> u32 {
        (end + lookahead(self.word())).next_multiple_of(self.banks.page())
    }
}

/// Checks that one of the banks at `starts` holds a group of `bytes`.
pub(super) fn require_room(starts: Starts, word: u32, bytes: u32) -> Result<(), Error> {
    let bank = bytes.saturating_add(preamble_bytes(word) + lookahead(word));
    let needed = bank.saturating_mul(2);
    if bank <= starts.bank_bytes() { Ok(()) } else { Err(Error::TooSmall { needed }) }
}

/// The seal that retires a bank, and its header.
fn preamble_bytes(word: u32) -> u32 {
    word + Record::size(word, HEADER_BYTES)
}

/// The seal and the head after the last record are always erased, so stale ones are never read.
fn lookahead(word: u32) -> u32 {
    2 * word
}
