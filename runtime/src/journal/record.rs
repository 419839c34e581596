//! One record in flash.
//!
//! ```text
//! record:       | seal | head | payload ... | CRC-32 | ones, to a whole word |
//! resume mark:  | seal | a word that is left alone | RSUM | ones, to a whole word |
//! ```
//!
//! The seal comes first but is written last. So it says that the record was once whole, and it can
//! be found without trusting any byte of the record.
//!
//! A cut at the very start of a write can leave a word that reads as erased today and as written
//! tomorrow. The word with the head is written on its own, so only it can be torn unseen. After a
//! boot, a resume mark steps over that word.

use super::banks::{Banks, Buffer, ERASED, MAX_WORD, Word};
use super::crc::crc32;
use super::error::Error;
use super::flash::Flash;

/// One more would allow a head of all ones, which is erased flash.
pub(super) const MAX_PAYLOAD: usize = 126;
/// The head and the CRC.
const OVERHEAD: usize = 5;
/// In the head, above the payload's length: the next record belongs to the same group.
const MORE: u8 = 0x80;
const RESUME: [u8; 4] = *b"RSUM";

/// A word that is erased at first, and later set to zeros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Seal {
    Erased,
    /// Nearer to erased: barely begun, or a stray bit.
    Faint,
    /// Nearer to zeros, or unreadable.
    Flawed,
    Whole,
}

impl Seal {
    pub(super) fn read(banks: &mut Banks<impl Flash>, at: u32) -> Result<Self, Error> {
        let (mut buffer, bits) = (Word::filled(ERASED), 8 * banks.word());
        let word = buffer.first(bits / 8);
        banks.read(at, word)?;
        Ok(match word.iter().map(|byte| byte.count_zeros()).sum() {
            0 => Self::Erased,
            1..4 => Self::Faint,
            zeros if zeros < bits => Self::Flawed,
            _ => Self::Whole,
        })
    }

    pub(super) fn write(banks: &mut Banks<impl Flash>, at: u32) -> Result<(), Error> {
        banks.write(at, Word::filled(0).first(banks.word()))
    }

    pub(super) fn is_set(self) -> bool {
        matches!(self, Self::Flawed | Self::Whole)
    }
}

/// A record's bytes, after its seal.
pub(super) struct Record(Buffer<{ MAX_PAYLOAD + OVERHEAD + MAX_WORD as usize }>);

impl Record {
    /// The bytes of flash that a record takes, with its seal.
    pub(super) fn size(word: u32, payload: usize) -> u32 {
        word + ((payload + OVERHEAD) as u32).next_multiple_of(word.max(1))
    }

    pub(super) fn empty() -> Self {
        Self(Buffer::filled(ERASED))
    }

    pub(super) fn payload(&self) -> &[u8] {
        self.0.0.get(1..1 + usize::from(self.0.0[0] & !MORE)).unwrap_or_default()
    }

    pub(super) fn ends_group(&self) -> bool {
        self.0.0[0] & MORE == 0
    }

    /// Reads the record whose seal is at `at`. Gives where it ends, if it is sound and that is no
    /// later than `limit`.
    pub(super) fn read(
        &mut self,
        banks: &mut Banks<impl Flash>,
        at: u32,
        limit: u32,
    ) -> Result<Option<u32>, Error> {
        let (word, room) = (banks.word(), limit.saturating_sub(at));
        if room < 2 * word {
            return Ok(None);
        }
        banks.read(at + word, self.0.first(word))?;
        let head = self.0.0[0];
        let length = usize::from(head & !MORE);
        let size = Self::size(word, length);
        if length > MAX_PAYLOAD || size > room {
            return Ok(None);
        }
        banks.read(at + word, self.0.first(size - word))?;
        let is_sound = self.0.0.split_at_checked(1 + length).is_some_and(|(checked, rest)| {
            rest.first_chunk().map(|stated| u32::from_le_bytes(*stated)) == Some(crc32(checked))
        });
        // A torn head may read differently the second time.
        Ok((is_sound && self.0.0[0] == head).then_some(at + size))
    }

    /// Lets `fill` write the payload and give its length. Returns that length.
    pub(super) fn fill(
        &mut self,
        ends_group: bool,
        fill: impl FnOnce(&mut [u8]) -> usize,
    ) -> usize {
        let bytes = &mut self.0.0;
        let length = fill(&mut bytes[1..=MAX_PAYLOAD]).min(MAX_PAYLOAD);
        bytes[0] = length as u8 | if ends_group { 0 } else { MORE };
        length
    }

    /// Adds the CRC, and writes and seals the record.
    pub(super) fn write(&mut self, banks: &mut Banks<impl Flash>, at: u32) -> Result<(), Error> {
        let (word, length) = (banks.word(), self.payload().len());
        if let Some((checked, rest)) = self.0.0.split_at_mut_checked(1 + length) {
            rest.fill(ERASED);
            rest.iter_mut().zip(crc32(checked).to_le_bytes()).for_each(|(to, from)| *to = from);
        }
        banks.write(at + word, self.0.first(word))?;
        // The rest moves to the front of the buffer, where it is aligned.
        let rest = self.0.first(Self::size(word, length) - word);
        for to in 0..rest.len().saturating_sub(word as usize) {
            if let Ok([to, from]) = rest.get_disjoint_mut([to, to + word as usize]) {
                *to = *from;
            }
        }
        let rest = self.0.first(Self::size(word, length) - 2 * word);
        if !rest.is_empty() {
            banks.write(at + 2 * word, rest)?;
        }
        Seal::write(banks, at)
    }
}

/// What is appended first after a boot. It is always the same bytes, so it does no harm to write
/// it over one that was torn unseen.
pub(super) struct ResumeMark;

impl ResumeMark {
    pub(super) fn size(word: u32) -> u32 {
        2 * word + (RESUME.len() as u32).next_multiple_of(word.max(1))
    }

    pub(super) fn is_at(banks: &mut Banks<impl Flash>, at: u32) -> Result<bool, Error> {
        let word = banks.word();
        banks.holds(at + 2 * word..at + Self::size(word), &Self::bytes().0)
    }

    pub(super) fn write(banks: &mut Banks<impl Flash>, at: u32) -> Result<(), Error> {
        let word = banks.word();
        banks.write(at + 2 * word, Self::bytes().first(Self::size(word) - 2 * word))?;
        Seal::write(banks, at)
    }

    fn bytes() -> Word {
        let mut bytes = Word::filled(ERASED);
        bytes.0[..RESUME.len()].copy_from_slice(&RESUME);
        bytes
    }
}
