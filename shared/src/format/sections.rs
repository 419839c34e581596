//! Tagged sections, by which a format grows without a new version.
//!
//! ```text
//! | tag: 2 × number + needed | length | bytes ... | tag | length | bytes ... |
//! ```
//!
//! Each is a postcard `(u32, &[u8])`. Numbers rise, and an empty section is left out. A reader
//! skips a section that it does not know, unless that is marked as needed.

/// The section that comes first in a plan, and whose one byte says what kind of plan it is.
pub const KIND: Tag = Tag::needed(0);
/// The kind of a rolling plan.
pub const ROLLING: u8 = 1;

/// What a section is, and whether a reader that does not know it may go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(pub u32);

impl Tag {
    pub const fn needed(number: u32) -> Self {
        Self(2 * number + 1)
    }

    pub const fn skippable(number: u32) -> Self {
        Self(2 * number)
    }

    pub const fn number(self) -> u32 {
        self.0 / 2
    }

    pub const fn is_needed(self) -> bool {
        self.0 % 2 == 1
    }
}

/// Splits a section off the front of `bytes`.
pub fn take<'a>(bytes: &mut &'a [u8]) -> Option<(Tag, &'a [u8])> {
    Some((Tag(take_number(bytes)?), take_bytes(bytes)?))
}

/// Splits a postcard byte string off the front of `bytes`.
pub fn take_bytes<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = take_number(bytes)?.try_into().ok()?;
    bytes.split_off(..length)
}

fn take_number(bytes: &mut &[u8]) -> Option<u32> {
    let number;
    (number, *bytes) = postcard::take_from_bytes(bytes).ok()?;
    Some(number)
}
