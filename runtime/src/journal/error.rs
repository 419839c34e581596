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
    /// The flash failed. The call may have taken effect, but its answer is withheld, so a vehicle
    /// may be booked and not sent. The next call records everything afresh.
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
}
