//! Starting a dispatcher, and its settings.

use matchplan_runtime::rolling::{Dispatcher, Seconds};

use super::memory::Words;
use super::plan::RollingPlan;
use crate::Status;
use crate::handle::{Handle, array, non_null};
use crate::status::attempt;

/// Runs a rolling plan, with or without a journal. Its content is private, and it must not be copied.
#[repr(C)]
pub struct Rolling {
    opaque: [usize; 224],
}

/// Where the ledger is kept.
pub(crate) enum Ledger {
    Ram(Dispatcher<'static, Words>),
    #[cfg(feature = "journal")]
    Flash(matchplan_runtime::journal::Journal<'static, Words, crate::flash::Driver>),
    /// Its journal was refused at boot. It takes no call, since it lacks the bookings in flash.
    #[cfg(feature = "journal")]
    Unopened(Dispatcher<'static, Words>),
}

impl Handle for Rolling {
    type Value = Ledger;
}

impl Ledger {
    pub(super) fn dispatcher(&self) -> Result<&Dispatcher<'static, Words>, Status> {
        match self {
            Self::Ram(dispatcher) => Ok(dispatcher),
            #[cfg(feature = "journal")]
            Self::Flash(journal) => Ok(journal.dispatcher()),
            #[cfg(feature = "journal")]
            Self::Unopened(_) => Err(Status::BadArgument),
        }
    }

    /// The dispatcher, while no journal has taken it over.
    pub(super) fn unrecorded(&mut self) -> Result<&mut Dispatcher<'static, Words>, Status> {
        match self {
            Self::Ram(dispatcher) => Ok(dispatcher),
            #[cfg(feature = "journal")]
            Self::Unopened(dispatcher) => Ok(dispatcher),
            #[cfg(feature = "journal")]
            Self::Flash(_) => Err(Status::BadArgument),
        }
    }
}

/// Calls a method that a dispatcher and a journal both have, on whichever keeps the ledger.
macro_rules! forward {
    ($ledger:expr, $($call:tt)+) => {
        match $ledger {
            Ledger::Ram(dispatcher) => dispatcher.$($call)+.map_err(Status::from),
            #[cfg(feature = "journal")]
            Ledger::Flash(journal) => journal.$($call)+.map_err(Status::from),
            #[cfg(feature = "journal")]
            Ledger::Unopened(_) => Err(Status::BadArgument),
        }
    };
}
pub(super) use forward;

/// Starts with every vehicle free at its stand. `memory` has `words` elements, at least
/// `MATCHPLAN_ROLLING_WORDS`, and must stay in place, untouched, while `dispatcher` is in use.
/// `plan` need not, but its bytes must.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_start(
    dispatcher: *mut Rolling,
    plan: *const RollingPlan,
    memory: *mut u32,
    words: usize,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        // Checked before anything is written, as the memory may be a running dispatcher's.
        non_null(dispatcher)?;
        let started = Dispatcher::new(*RollingPlan::get(plan)?, Words::new(array(memory, words)?))?;
        Rolling::set(dispatcher, Some(Ledger::Ram(started)))
    })
}

/// Sets whether only a report frees a vehicle from a job. By default it is free when its booking
/// says. This is not stored: set it at each boot, before `matchplan_rolling_open`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_set_wait_for_reports(
    dispatcher: *mut Rolling,
    waits: bool,
) -> Status {
    attempt(|| {
        // SAFETY: the header's contract.
        unsafe { Rolling::get_mut(dispatcher) }?.unrecorded()?.set_wait_for_reports(waits);
        Ok(())
    })
}

/// Sets the most time that may pass between calls before it is a `CLOCK_JUMP`: by default a day.
/// This is not stored: set it at each boot, before `matchplan_rolling_open`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_set_longest_gap(
    dispatcher: *mut Rolling,
    seconds: u32,
) -> Status {
    attempt(|| {
        // SAFETY: the header's contract.
        unsafe { Rolling::get_mut(dispatcher) }?.unrecorded()?.set_longest_gap(Seconds(seconds));
        Ok(())
    })
}
