//! The opaque structs that C holds, and what is inside each.

use matchplan_runtime as runtime;
#[cfg(feature = "journal")]
use matchplan_runtime::journal::DayJournal;

#[cfg(feature = "journal")]
use crate::flash::Driver;
use crate::handle::Handle;
use crate::status::Status;

#[cfg(all(feature = "two-pick", feature = "prices"))]
pub(crate) type Linked = runtime::AnyPolicy<'static>;
#[cfg(not(feature = "prices"))]
pub(crate) type Linked = runtime::TwoPick<'static>;
#[cfg(not(feature = "two-pick"))]
pub(crate) type Linked = runtime::Prices<'static>;

/// A validated view of a plan's bytes. Its content is private.
#[repr(C)]
pub struct Plan {
    opaque: [usize; 48],
}

impl Handle for Plan {
    type Value = runtime::Plan<'static, Linked>;
}

pub(crate) type Inner = runtime::Dispatcher<'static, &'static mut [u8], Linked>;

/// Executes a plan through a day. Its content is private, and it must not be copied.
#[repr(C)]
pub struct Dispatcher {
    opaque: [usize; 20],
}

pub(crate) struct Started {
    /// The plan's storage and its checksum then. C may load another plan into it at any time.
    pub(super) plan: *const Plan,
    pub(super) checksum: u32,
    pub(super) home: Home,
}

/// Where the runtime's dispatcher is.
pub(super) enum Home {
    Own(Inner),
    #[cfg(feature = "journal")]
    Journal(*mut Journal),
}

impl Started {
    pub(super) fn check_plan(&self) -> Result<(), Status> {
        // SAFETY: by the header's contract, the plan's storage outlives the dispatcher.
        let plan = unsafe { Plan::get(self.plan) }?;
        if plan.checksum() == self.checksum { Ok(()) } else { Err(Status::BadArgument) }
    }
}

impl Handle for Dispatcher {
    type Value = Started;
}

impl Dispatcher {
    /// The runtime's dispatcher, if its plan is still the one that it was started on.
    pub(crate) unsafe fn inner<'a>(this: *const Self) -> Result<&'a Inner, Status> {
        // SAFETY: the header's contract.
        let started = unsafe { Self::get(this) }?;
        started.check_plan()?;
        match &started.home {
            Home::Own(inner) => Ok(inner),
            // SAFETY: by the header's contract, the journal outlives the dispatcher.
            #[cfg(feature = "journal")]
            Home::Journal(journal) => Ok(unsafe { Journal::get(*journal) }?.journal.dispatcher()),
        }
    }

    pub(super) unsafe fn home_mut<'a>(this: *mut Self) -> Result<&'a mut Home, Status> {
        // SAFETY: the header's contract.
        let started = unsafe { Self::get_mut(this) }?;
        started.check_plan().map(|()| &mut started.home)
    }

    /// The runtime's dispatcher, unless a journal must hear of its changes.
    pub(super) unsafe fn unrecorded<'a>(this: *mut Self) -> Result<&'a mut Inner, Status> {
        // SAFETY: the header's contract.
        match unsafe { Self::home_mut(this) }? {
            Home::Own(inner) => Ok(inner),
            #[cfg(feature = "journal")]
            Home::Journal(_) => Err(Status::BadArgument),
        }
    }

    /// Makes a call that changes the state, and records it if there is a journal.
    pub(super) unsafe fn change<T>(
        this: *mut Self,
        call: impl FnOnce(&mut Inner) -> Result<T, runtime::Error>,
    ) -> Result<T, Status> {
        // SAFETY: the header's contract.
        match unsafe { Self::home_mut(this) }? {
            Home::Own(inner) => Ok(call(inner)?),
            #[cfg(feature = "journal")]
            Home::Journal(journal) => {
                // SAFETY: as in `inner`.
                let Opened { journal, buffer } = unsafe { Journal::get_mut(*journal) }?;
                Ok(journal.record(buffer, call)?)
            }
        }
    }
}

/// The journal of a day plan's dispatcher. Its content is private, and it must not be copied.
#[cfg(feature = "journal")]
#[repr(C)]
pub struct Journal {
    opaque: [usize; 40],
}

#[cfg(feature = "journal")]
pub(crate) struct Opened {
    pub(super) journal: DayJournal<Inner, Driver>,
    pub(super) buffer: &'static mut [u8],
}

#[cfg(feature = "journal")]
impl Handle for Journal {
    type Value = Opened;
}
