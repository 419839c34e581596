//! The record that makes a bank valid. Its seal is the bank's second word.
//!
//! ```text
//! 0       4         5         6            7   8            12
//! | MPJL  | version | content | word bytes | 0 | bank bytes | generation |
//! ```

use super::banks::{Banks, Buffer, ERASED, MAX_WORD};
use super::error::Error;
use super::flash::Flash;
use super::record::{Record, Seal};

pub(super) const HEADER_BYTES: usize = 16;
const MAGIC: [u8; 4] = *b"MPJL";
/// The magic lies within this many bytes of a bank's start, whatever the word size.
const MAGIC_REACH: u32 = 3 * MAX_WORD;

/// The format of a bank's records. Only the latest is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Version {
    One = 1,
    Two = 2,
}

/// What the records hold.
#[derive(Clone, Copy, Debug)]
pub(super) enum Content {
    Snapshots = 1,
    Ledger = 2,
}

/// What a bank begins with. Of two kinds, the later one here decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Header {
    /// Erased or torn.
    Absent,
    /// Damaged, or left by an erase that was cut short.
    Broken,
    /// Not where this word size puts it.
    Misplaced,
    Sound {
        generation: u32,
        version: Version,
    },
    /// Not of a known version, or not of this content and layout.
    Foreign,
}

impl Header {
    pub(super) fn is_sound(self) -> bool {
        matches!(self, Self::Sound { .. })
    }

    /// Whether this is the one of two that decides. Generations wrap around.
    pub(super) fn outranks(self, other: Self) -> bool {
        match (self, other) {
            (Self::Sound { generation, .. }, Self::Sound { generation: other, .. }) => {
                generation.wrapping_sub(other) as i32 > 0
            }
            _ => self > other,
        }
    }

    pub(super) fn write(
        banks: &mut Banks<impl Flash>,
        bank: u32,
        content: Content,
        generation: u32,
    ) -> Result<(), Error> {
        let (mut record, header) =
            (Record::empty(), bytes(banks, Version::Two, content, generation));
        record.fill(true, |payload| {
            payload.iter_mut().zip(header).for_each(|(to, from)| *to = from);
            HEADER_BYTES
        });
        record.write(banks, bank + banks.word())
    }

    pub(super) fn read(
        banks: &mut Banks<impl Flash>,
        bank: u32,
        content: Content,
    ) -> Result<Self, Error> {
        let (mut record, word) = (Record::empty(), banks.word());
        if record.read(banks, bank + word, bank + banks.starts.bank_bytes())?.is_some() {
            let payload = record.payload();
            let generation = payload.last_chunk().map_or(0, |bytes| u32::from_le_bytes(*bytes));
            let version =
                if payload.get(MAGIC.len()) == Some(&1) { Version::One } else { Version::Two };
            let is_ours = payload.iter().eq(&bytes(banks, version, content, generation));
            return Ok(if is_ours { Self::Sound { generation, version } } else { Self::Foreign });
        }
        // With another word size the header lies elsewhere, and this must not pass for erased.
        let mut buffer = Buffer::<{ MAGIC_REACH as usize }>::filled(ERASED);
        let start = buffer.first((MAGIC_REACH / word * word).min(banks.starts.bank_bytes()));
        banks.read(bank, start)?;
        let mut windows = (0..).zip(start.array_windows());
        Ok(if windows.any(|(at, bytes)| *bytes == MAGIC && at != 2 * word + 1) {
            Self::Misplaced
        } else if Seal::read(banks, bank + word)?.is_set() {
            Self::Broken
        } else {
            Self::Absent
        })
    }
}

fn bytes(
    banks: &Banks<impl Flash>,
    version: Version,
    content: Content,
    generation: u32,
) -> [u8; HEADER_BYTES] {
    let format = [version as u8, content as u8, banks.word() as u8, 0];
    let bank_bytes = banks.starts.bank_bytes().to_le_bytes();
    bytemuck::must_cast([MAGIC, format, bank_bytes, generation.to_le_bytes()])
}
