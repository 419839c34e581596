//! Keeping a day plan's snapshots in a journal.

use matchplan_runtime::journal::DayJournal;
use matchplan_runtime::{self as runtime, ResourceId};

use super::handles::{Dispatcher, Home, Inner, Journal, Opened};
use crate::flash::{Driver, Flash};
use crate::handle::{Handle, array};
use crate::status::{Status, attempt};

/// Restores a dispatcher that has just been started from the journal in `flash`. From then on each
/// call on it is recorded before it is answered, and `matchplan_restore` and `matchplan_resume` are
/// refused. `buffer` is scratch space of `snapshot_bytes`. It, `journal` and `flash` must stay in
/// place, untouched, while the dispatcher is in use.
///
/// After a failure the dispatcher refuses every call. Start it again or, after `JOURNAL_DAMAGED`,
/// `JOURNAL_INCOMPATIBLE` or `WRONG_PLAN`, go on with `matchplan_journal_recover`. One that has a
/// journal already gets `BAD_ARGUMENT`, and is left as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_journal_open(
    dispatcher: *mut Dispatcher,
    journal: *mut Journal,
    flash: *const Flash,
    buffer: *mut u8,
    size: usize,
) -> Status {
    // SAFETY: the header's contract. The buffer is zeroed before Rust takes it as bytes.
    attempt(|| unsafe {
        // Checked first, so that a dispatcher which has a journal keeps it.
        if matches!(Dispatcher::get(dispatcher)?.home, Home::Journal(_)) {
            return Err(Status::BadArgument);
        }
        let mut started = Dispatcher::take(dispatcher)?;
        started.check_plan()?;
        let Home::Own(inner) = started.home else { return Err(Status::BadArgument) };
        if size < inner.plan().snapshot_bytes() {
            return Err(Status::BufferTooSmall);
        }
        let ((driver, range), mut buffer) = (Driver::new(flash)?, array(buffer, size)?);
        buffer.cast::<u8>().write_bytes(0, size);
        let opened =
            Opened { journal: DayJournal::new(inner, driver, range)?, buffer: buffer.as_mut() };
        Journal::set(journal, Some(opened))?;
        started.home = Home::Journal(journal);
        Dispatcher::set(dispatcher, Some(started))?;
        let Opened { journal, buffer } = Journal::get_mut(journal)?;
        Ok(journal.open(buffer)?)
    })
}

/// Starts a new journal from the last snapshot that can be restored, if any.
///
/// Bookings may be missing. With `hold_all`, every unit is therefore booked until
/// `matchplan_release`. Pass false only if no unit is out, as between days under a new plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_journal_recover(
    dispatcher: *mut Dispatcher,
    hold_all: bool,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let Home::Journal(journal) = *Dispatcher::home_mut(dispatcher)? else {
            return Err(Status::BadArgument);
        };
        let Opened { journal, buffer } = Journal::get_mut(journal)?;
        Ok(journal.recover(buffer, |inner| if hold_all { hold_fleet(inner) } else { Ok(()) })?)
    })
}

fn hold_fleet(inner: &mut Inner) -> Result<(), runtime::Error> {
    let plan = inner.plan();
    (0..plan.resources()).map(ResourceId).try_for_each(|resource| {
        (0..plan.capacity(resource).unwrap_or(0))
            .try_for_each(|copy| inner.hold(resource.unit(copy)))
    })
}
