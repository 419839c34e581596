//! Keeping bookings in flash, through power cuts.
//!
//! A [`Journal`] owns a rolling plan's dispatcher, and a [`DayJournal`] a day plan's. Each call
//! decides and records, so an answer that firmware has seen is never lost. A torn last record is a
//! request lost. A record that was once whole and is now damaged is [`Error::Damaged`].
//!
//! The [`rolling`](crate::rolling) module has an example. `docs/journal.md` gives the format, the
//! guarantees and the wear.

// From the bottom up. None imports one below it.
mod crc;
mod error;
mod flash;

mod banks;

mod record;
mod tag;

mod header;

mod log;

mod day;
mod rolling;

pub use day::DayJournal;
pub use embedded_storage;
pub use error::Error;
pub use flash::{Flash, FlashFailed, WithLastError};
pub use rolling::{Journal, check_fit};
