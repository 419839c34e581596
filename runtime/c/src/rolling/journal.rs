//! Keeping the ledger in a journal.

use core::ffi::c_void;

use matchplan_runtime::journal::Journal;
use matchplan_runtime::rolling::Time;

use super::dispatcher::{Ledger, Rolling};
use super::memory::Words;
use super::plan::RollingPlan;
use super::takeover::{RollingListener, notify};
use crate::flash::{Driver, range};
use crate::handle::{Handle, non_null};
use crate::status::{answer, attempt};
use crate::{Flash, Status};

/// Gives a dispatcher that has just been started the ledger in `flash`, which may have been recorded
/// under any plan. From then on each call is recorded before it is answered. `flash` must stay in
/// place, untouched, while the dispatcher is in use.
///
/// After a failure, a dispatcher that has just been started books nothing. Start it again or, after
/// `JOURNAL_DAMAGED` or `JOURNAL_INCOMPATIBLE`, go on with `matchplan_rolling_recover`. One that is
/// in use is left as it was: with a journal it gets `BAD_ARGUMENT`, and without one it goes on in
/// RAM, unless `flash` fails only at its second reading.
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
        Ok(journal(dispatcher)?.open(|it| notify(listener, context, it))?)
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

/// Checks that `matchplan_rolling_switch_plan` would take `plan`, and that a boot with it would find
/// memory and flash enough. Call it before making `plan` the one to boot. It changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_check_plan(
    dispatcher: *mut Rolling,
    plan: *const RollingPlan,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe { Ok(journal(dispatcher)?.check_plan(RollingPlan::get(plan)?)?) })
}

/// Erases one page that a later call would have to wait for, and sets `erased` if there was one.
/// Call it while idle, until there was none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_erase_ahead(
    dispatcher: *mut Rolling,
    erased: *mut bool,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { answer(erased, false, || Ok(journal(dispatcher)?.erase_ahead()?)) }
}

/// Writes the whole ledger to `size` bytes from `start` of the same flash, and goes on there: after
/// `FLASH_BAD_PAGE`, or to make room for a larger plan. What that range held is lost.
///
/// Make it the range to boot with before the next call. Until that call, either range has every
/// answered booking. After a failure the journal stays where it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_move_journal(
    dispatcher: *mut Rolling,
    start: u32,
    size: u32,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| Ok(unsafe { journal(dispatcher) }?.move_to(range(start, size)?)?))
}

/// Gives what a callback last returned in failing, and forgets it. After `FLASH_FAILED`, a `code` of
/// 0 means that every callback succeeded but a write did not read back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_take_flash_error(
    dispatcher: *mut Rolling,
    code: *mut i32,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        non_null(code)?.write(core::mem::take(&mut journal(dispatcher)?.flash_mut().last_error));
        Ok(())
    })
}

/// Moves the dispatcher into a journal. Its copies leave the stack before the journal is read.
#[inline(never)]
unsafe fn attach(dispatcher: *mut Rolling, flash: *const Flash) -> Result<(), Status> {
    // SAFETY: the header's contract.
    let (ledger, chip) = unsafe { (Rolling::get_mut(dispatcher)?, Driver::new(flash)) };
    let started = ledger.unrecorded()?;
    let has_taken_calls = started.fleet().now() != Time(0);
    // A journal that is refused has not touched the memory, so the original is still sound.
    let checked = chip.and_then(|(driver, range)| {
        let mut journal = Journal::new(started.clone(), driver, range)?;
        if has_taken_calls {
            journal.check_records()?;
        }
        Ok(journal)
    });
    match checked {
        Ok(journal) => *ledger = Ledger::Flash(journal),
        Err(status) => {
            if !has_taken_calls {
                *ledger = Ledger::Unopened(started.clone());
            }
            return Err(status);
        }
    }
    Ok(())
}

unsafe fn journal<'h>(
    dispatcher: *mut Rolling,
) -> Result<&'h mut Journal<'static, Words, Driver>, Status> {
    // SAFETY: the header's contract.
    match unsafe { Rolling::get_mut(dispatcher) }? {
        Ledger::Flash(journal) => Ok(journal),
        Ledger::Ram(_) | Ledger::Unopened(_) => Err(Status::BadArgument),
    }
}
