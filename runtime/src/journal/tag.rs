//! The first byte of a record of version 2, which lets the format grow without a new version.
//!
//! An odd tag is *needed*: a reader that does not know it must refuse the journal. An even tag is
//! safe to skip.

use super::error::Error;

/// What a reader does about a record whose tag it does not know.
pub(super) fn skip_unknown(tag: u8) -> Result<(), Error> {
    if tag.is_multiple_of(2) { Ok(()) } else { Err(Error::UnknownRecord { tag }) }
}
