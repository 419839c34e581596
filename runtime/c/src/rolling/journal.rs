//! Keeping the ledger in a journal.

use core::ffi::c_void;

use matchplan_runtime::journal::Journal;

use super::dispatcher::{Ledger, Rolling};
use super::memory::Words;
use super::types::{RollingListener, tell};
use crate::flash::Driver;
use crate::handle::Handle;
use crate::status::attempt;
use crate::{Flash, Status};

/// Gives a dispatcher that has just been started the ledger in `flash`, which may have been recorded
/// under any plan. From then on each call is recorded before it is answered. `flash` must stay in
/// place, untouched, while the dispatcher is in use.
///
/// After a failure the dispatcher books nothing. Start it again or, after `JOURNAL_DAMAGED` or
/// `JOURNAL_INCOMPATIBLE`, go on with `matchplan_rolling_recover`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_open(
    dispatcher: *mut Rolling,
    flash: *const Flash,
    listener: RollingListener,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        attach(dispatcher, flash)?;
        Ok(journal(dispatcher)?.open(|it| tell(listener, context, it))?)
    })
}

/// Starts a new journal from what can still be read, with every vehicle offline.
///
/// Bookings may be missing. So find out what each vehicle is doing, report that without naming a
/// job, and set it online.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_recover(dispatcher: *mut Rolling) -> Status {
    // SAFETY: the header's contract.
    attempt(|| Ok(unsafe { journal(dispatcher) }?.recover()?))
}

/// Moves the dispatcher into a journal. Its copies leave the stack before the journal is read.
#[inline(never)]
unsafe fn attach(dispatcher: *mut Rolling, flash: *const Flash) -> Result<(), Status> {
    // SAFETY: the header's contract.
    unsafe {
        let Ledger::Ram(started) = Rolling::take(dispatcher)? else {
            return Err(Status::BadArgument);
        };
        let (driver, range) = Driver::new(flash)?;
        Rolling::set(dispatcher, Some(Ledger::Flash(Journal::new(started, driver, range)?)))
    }
}

unsafe fn journal<'h>(
    dispatcher: *mut Rolling,
) -> Result<&'h mut Journal<'static, Words, Driver>, Status> {
    // SAFETY: the header's contract.
    match unsafe { Rolling::get_mut(dispatcher) }? {
        Ledger::Flash(journal) => Ok(journal),
        Ledger::Ram(_) => Err(Status::BadArgument),
    }
}
