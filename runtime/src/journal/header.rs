//! The record that makes a bank valid. Its seal is the bank's second word.
//!
//! ```text
//! 0       4         5         6            7   8            12
//! | MPJL  | version | content | word bytes | 0 | bank bytes | generation |
//! ```

use super::flash::{Flash, FlashFailed};
use super::record::{Buffer, Record, Seal};

pub(super) const HEADER_BYTES: usize = 16;
const MAGIC: [u8; 4] = *b"MPJL";
const VERSION: u8 = 1;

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
    },
    /// Not of this version, content and layout.
    Foreign,
}

impl Header {
    /// Whether this is the one of two that decides. Generations wrap around.
    pub(super) fn outranks(self, other: Self) -> bool {
        match (self, other) {
            (Self::Sound { generation }, Self::Sound { generation: other }) => {
                generation.wrapping_sub(other) as i32 > 0
            }
            _ => self > other,
        }
    }
}

/// What a header must say, beside the flash's word size.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) content: Content,
    pub(super) bank_bytes: u32,
}

impl Layout {
    pub(super) fn write_header(
        self,
        flash: &mut impl Flash,
        bank: u32,
        generation: u32,
    ) -> Result<(), FlashFailed> {
        let word = flash.word_bytes();
        Record::write(flash, bank + word, &self.header(word, generation), true)
    }

    pub(super) fn read_header(
        self,
        flash: &mut impl Flash,
        bank: u32,
    ) -> Result<Header, FlashFailed> {
        let (mut record, word) = (Record::empty(), flash.word_bytes());
        if record.read(flash, bank + word, bank + self.bank_bytes)?.is_some() {
            let generation = record.payload().last_chunk().map_or(0, |g| u32::from_le_bytes(*g));
            let is_ours = record.payload().iter().eq(&self.header(word, generation));
            return Ok(if is_ours { Header::Sound { generation } } else { Header::Foreign });
        }
        // With another word size the header lies elsewhere, and this must not pass for erased.
        let mut buffer = Buffer::erased();
        let start = buffer.first(size_of::<Buffer>() as u32 / word.max(1) * word);
        flash.read_words(bank, start)?;
        let mut windows = (0..).zip(start.array_windows());
        Ok(if windows.any(|(at, bytes)| *bytes == MAGIC && at != 2 * word + 1) {
            Header::Misplaced
        } else if Seal::read(flash, bank + word)?.is_set() {
            Header::Broken
        } else {
            Header::Absent
        })
    }

    fn header(self, word: u32, generation: u32) -> [u8; HEADER_BYTES] {
        let format = [VERSION, self.content as u8, word as u8, 0];
        bytemuck::must_cast([
            MAGIC,
            format,
            self.bank_bytes.to_le_bytes(),
            generation.to_le_bytes(),
        ])
    }
}
