//! Flash that C drives, for a journal.

use core::ffi::c_void;
use core::ops::Range;

use matchplan_runtime::journal::{self, FlashFailed};

use crate::Status;

/// The NOR flash of a journal, which erases to all ones. Each callback returns 0 once it is done,
/// and anything else if it failed. None may call into this library.
///
/// Reads and writes are of whole words, at a whole word, and their buffers are aligned to 4.
/// No word is written twice between erases. One that a power cut tore may read differently each
/// time, or fail to read.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Flash {
    /// Passed to each callback.
    pub context: *mut c_void,
    /// Fills `size` bytes from `offset`.
    pub read: Option<
        unsafe extern "C" fn(context: *mut c_void, offset: u32, bytes: *mut u8, size: usize) -> i32,
    >,
    /// Writes `size` bytes at `offset`. They may span pages.
    pub write: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            offset: u32,
            bytes: *const u8,
            size: usize,
        ) -> i32,
    >,
    /// Erases the page that begins at `offset`.
    pub erase: Option<unsafe extern "C" fn(context: *mut c_void, offset: u32) -> i32>,
    /// The least that can be written: from 1 to 32 bytes.
    pub word_bytes: u32,
    /// The least that can be erased.
    pub page_bytes: u32,
    /// The offset of the journal's first page.
    pub start: u32,
    /// The journal's bytes: an even number of pages, erased before their first use.
    /// This and `start` must stay the same from boot to boot, unless the journal is moved.
    pub size: u32,
}

/// A caller's [`Flash`], which stays where it is so that it can be a constant.
pub(crate) struct Driver {
    flash: &'static Flash,
    /// What a callback last returned in failing, or 0.
    pub(crate) last_error: i32,
}

impl Driver {
    /// The driver, and the journal's range in it.
    pub(crate) unsafe fn new(flash: *const Flash) -> Result<(Self, Range<u32>), Status> {
        // SAFETY: the header's contract.
        let flash = unsafe { flash.as_ref() }.ok_or(Status::BadArgument)?;
        if flash.read.is_none() || flash.write.is_none() || flash.erase.is_none() {
            return Err(Status::BadArgument);
        }
        Ok((Self { flash, last_error: 0 }, range(flash.start, flash.size)?))
    }

    fn outcome(&mut self, code: Option<i32>) -> Result<(), FlashFailed> {
        match code.ok_or(FlashFailed)? {
            0 => Ok(()),
            error => {
                self.last_error = error;
                Err(FlashFailed)
            }
        }
    }
}

pub(crate) fn range(start: u32, size: u32) -> Result<Range<u32>, Status> {
    Ok(start..start.checked_add(size).ok_or(Status::FlashLayout)?)
}

impl journal::Flash for Driver {
    fn word_bytes(&self) -> u32 {
        self.flash.word_bytes
    }

    fn page_bytes(&self) -> u32 {
        self.flash.page_bytes
    }

    fn read_words(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FlashFailed> {
        let Flash { context, read, .. } = *self.flash;
        // SAFETY: the callback writes only within `bytes`.
        self.outcome(
            read.map(|read| unsafe { read(context, offset, bytes.as_mut_ptr(), bytes.len()) }),
        )
    }

    fn write_words(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
        let Flash { context, write, .. } = *self.flash;
        // SAFETY: the callback reads only within `bytes`.
        self.outcome(
            write.map(|write| unsafe { write(context, offset, bytes.as_ptr(), bytes.len()) }),
        )
    }

    fn erase_page(&mut self, offset: u32) -> Result<(), FlashFailed> {
        // SAFETY: the header's contract.
        self.outcome(self.flash.erase.map(|erase| unsafe { erase(self.flash.context, offset) }))
    }
}

impl From<journal::Error> for Status {
    fn from(error: journal::Error) -> Self {
        use journal::Error;
        match error {
            Error::Rolling(error) => error.into(),
            Error::Day(error) => error.into(),
            Error::Snapshot(error) => error.into(),
            Error::Flash => Self::FlashFailed,
            Error::Damaged => Self::JournalDamaged,
            Error::Incompatible | Error::UnknownRecord { .. } => Self::JournalIncompatible,
            Error::NotOpen => Self::JournalNotOpen,
            Error::Layout | Error::Overlap | Error::PastCapacity { .. } => Self::FlashLayout,
            Error::TooSmall { .. } => Self::FlashTooSmall,
            Error::ErasesToZero => Self::FlashErasesToZero,
            Error::BadPage { .. } => Self::FlashBadPage,
            _ => Self::BadArgument,
        }
    }
}
