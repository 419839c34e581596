//! Why a journal gave no answer.

use matchplan_shared::LoadError;

/// Why a journal gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// A rolling plan's dispatcher refused the call, and nothing has changed.
    #[error(transparent)]
    Rolling(#[from] crate::rolling::Error),
    /// A day plan's dispatcher refused the call.
    #[error(transparent)]
    Day(#[from] crate::Error),
    /// A day plan's dispatcher cannot take on the snapshot that is stored.
    #[error("the stored snapshot is refused: {0}")]
    Snapshot(#[from] LoadError),
    /// The driver failed, or a write did not read back. The call may have taken effect, but its
    /// answer is withheld, so a vehicle may be booked and not sent. The next call records
    /// everything afresh.
    #[error("the flash failed")]
    Flash,
    /// A record that was once whole is damaged, so bookings may be missing. Call `recover`.
    #[error("the journal is damaged, so bookings may be missing")]
    Damaged,
    /// The journal is of a later release, of the other kind of plan, or of another size or write
    /// size. `recover` writes over it.
    #[error("the journal is of a later release, another kind of plan or another layout of flash")]
    Incompatible,
    /// Neither `open` nor `recover` has succeeded.
    #[error("the journal is not open")]
    NotOpen,
    /// The range is not two or more whole pages, or the write size is not from 1 to 32 bytes.
    #[error("the journal needs two or more whole pages, and a write size from 1 to 32 bytes")]
    Layout,
    /// Half of the range cannot hold the whole state.
    #[error("the journal needs at least {needed} bytes of flash")]
    TooSmall {
        /// The least length of the range, before rounding up to an even number of pages.
        needed: u32,
    },
    /// The range ends past the end of the flash.
    #[error("the journal's range passes the end of the flash, at {capacity} bytes")]
    PastCapacity {
        /// The bytes that the flash has.
        capacity: u32,
    },
    /// The range to move to shares a page with the one in use.
    #[error("the new range overlaps the journal's")]
    Overlap,
    /// An erased page reads as zeros. A driver that inverts every byte makes such flash usable.
    #[error("the flash erases to zeros, and the journal needs ones")]
    ErasesToZero,
    /// A page is not blank after an erase, or the driver has twice running failed to erase it. The
    /// call fares as after [`Self::Flash`]. Go on in another range, with `move_to`.
    #[error("the page at {offset} will not erase")]
    BadPage {
        /// Where the page begins.
        offset: u32,
    },
    /// A later release wrote a record that this one cannot read, and marked it as needed.
    /// `recover` goes on without it.
    #[error("the journal needs records of tag {tag}, which this release cannot read")]
    UnknownRecord {
        /// The record's tag.
        tag: u8,
    },
}

impl Error {
    /// Passes on an error that `recover` cannot get past, and drops any other.
    pub(super) fn unless_recoverable(result: Result<(), Self>) -> Result<(), Self> {
        match result {
            Err(Self::Flash | Self::ErasesToZero) => result,
            _ => Ok(()),
        }
    }
}
