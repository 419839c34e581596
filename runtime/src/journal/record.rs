//! One record in flash.
//!
//! ```text
//! | seal: a word of zeros | head | payload ... | CRC-32 | ones, to a whole word |
//! ```
//!
//! The seal comes first but is written last. So it says that the record was once whole, and it can
//! be found without trusting any byte of the record.

use super::flash::{Flash, FlashFailed};

pub(super) const MAX_WORD: u32 = 32;
pub(super) const MAX_PAYLOAD: usize = 59;
/// The head and the CRC.
const OVERHEAD: usize = 5;
/// In the head, above the payload's length: the next record belongs to the same group.
const MORE: u8 = 0x80;

/// Room for the longest record, in words of any size. Some drivers need it aligned.
#[repr(align(4))]
pub(super) struct Buffer([u8; MAX_PAYLOAD + OVERHEAD + MAX_WORD as usize]);

impl Buffer {
    pub(super) fn erased() -> Self {
        Self([0xff; _])
    }

    pub(super) fn first(&mut self, bytes: u32) -> &mut [u8] {
        self.0.get_mut(..bytes as usize).unwrap_or_default()
    }
}

/// A word that is erased at first, and later set to zeros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Seal {
    Erased,
    /// Nearer to erased: barely begun, or a stray bit.
    Faint,
    /// Nearer to zeros.
    Flawed,
    Whole,
}

impl Seal {
    pub(super) fn read(flash: &mut impl Flash, at: u32) -> Result<Self, FlashFailed> {
        let (mut buffer, bits) = (Buffer::erased(), 8 * flash.word_bytes());
        let word = buffer.first(bits / 8);
        flash.read_words(at, word)?;
        Ok(match word.iter().map(|byte| byte.count_zeros()).sum() {
            0 => Self::Erased,
            1..4 => Self::Faint,
            zeros if zeros < bits => Self::Flawed,
            _ => Self::Whole,
        })
    }

    pub(super) fn write(flash: &mut impl Flash, at: u32) -> Result<(), FlashFailed> {
        flash.write_words(at, Buffer([0; _]).first(flash.word_bytes()))
    }

    pub(super) fn is_set(self) -> bool {
        matches!(self, Self::Flawed | Self::Whole)
    }
}

/// A record's bytes, after its seal.
pub(super) struct Record(Buffer);

impl Record {
    /// The bytes of flash that a record takes, with its seal.
    pub(super) fn size(flash: &impl Flash, payload: usize) -> u32 {
        let word = flash.word_bytes().max(1);
        word + ((payload + OVERHEAD) as u32).next_multiple_of(word)
    }

    pub(super) fn empty() -> Self {
        Self(Buffer::erased())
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
        flash: &mut impl Flash,
        at: u32,
        limit: u32,
    ) -> Result<Option<u32>, FlashFailed> {
        let (word, room) = (flash.word_bytes(), limit.saturating_sub(at));
        if room < 2 * word {
            return Ok(None);
        }
        flash.read_words(at + word, self.0.first(word))?;
        let length = usize::from(self.0.0[0] & !MORE);
        let size = Self::size(flash, length);
        if length > MAX_PAYLOAD || size > room {
            return Ok(None);
        }
        flash.read_words(at + word, self.0.first(size - word))?;
        let is_sound = self.0.0.split_at_checked(1 + length).is_some_and(|(checked, rest)| {
            rest.first_chunk().map(|stated| u32::from_le_bytes(*stated)) == Some(crc32(checked))
        });
        Ok(is_sound.then_some(at + size))
    }

    /// Writes and seals a record of at most [`MAX_PAYLOAD`] bytes.
    pub(super) fn write(
        flash: &mut impl Flash,
        at: u32,
        payload: &[u8],
        ends_group: bool,
    ) -> Result<(), FlashFailed> {
        let (mut buffer, word) = (Buffer::erased(), flash.word_bytes());
        if let Some(([head, body @ ..], rest)) = buffer.0.split_at_mut_checked(1 + payload.len())
            && let Some(stated) = rest.first_chunk_mut()
        {
            *head = payload.len() as u8 | if ends_group { 0 } else { MORE };
            body.iter_mut().zip(payload).for_each(|(to, from)| *to = *from);
            *stated = (!payload.iter().fold(crc_step(!0, head), crc_step)).to_le_bytes();
        }
        flash.write_words(at + word, buffer.first(Self::size(flash, payload.len()) - word))?;
        Seal::write(flash, at)
    }
}

/// How many of the bytes from `from` to `to` are not erased.
pub(super) fn count_written(
    flash: &mut impl Flash,
    from: u32,
    to: u32,
) -> Result<u32, FlashFailed> {
    let (mut buffer, word) = (Buffer::erased(), flash.word_bytes());
    let (mut at, mut count) = (from, 0);
    while at < to {
        flash.read_words(at, buffer.first(word))?;
        count += buffer.first(word).iter().filter(|&&byte| byte != 0xff).count() as u32;
        at += word;
    }
    Ok(count)
}

fn crc32(bytes: &[u8]) -> u32 {
    !bytes.iter().fold(!0, crc_step)
}

/// The CRC-32 of zlib, half a byte at a time. The `crc` crate offers a table of 1 KB, which is a
/// twentieth of the code budget, or none, which takes a fifth of a request's instructions.
fn crc_step(crc: u32, byte: &u8) -> u32 {
    const TABLE: [u32; 16] = {
        let (mut table, mut step) = ([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 0);
        while step < 4 * 16 {
            let entry = &mut table[step / 4];
            *entry = (*entry >> 1) ^ ((*entry & 1) * 0xedb8_8320);
            step += 1;
        }
        table
    };
    let half = |crc: u32| (crc >> 4) ^ TABLE[(crc & 15) as usize];
    half(half(crc ^ u32::from(*byte)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_checksum_is_the_crc_32_of_zlib() {
        assert_eq!(super::crc32(b"123456789"), 0xcbf4_3926);
    }
}
