//! What happens in the field between requests.

use matchplan_runtime::{self as runtime, ResourceId, Step};

use super::handles::{Dispatcher, Inner};
use super::types::UnitState;
use crate::handle::non_null;
use crate::status::{Status, attempt};

/// Makes a call that has no result.
unsafe fn tell(
    dispatcher: *mut Dispatcher,
    call: impl FnOnce(&mut Inner) -> Result<(), runtime::Error>,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe { Dispatcher::change(dispatcher, call) })
}

/// Frees a unit now, because its match was cancelled or it is back early. `copy` is 0 at capacity 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_release(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.release(ResourceId(resource).unit(copy))) }
}

/// Books a unit until it is released: it is late by an unknown time, or was sent by hand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_hold(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.hold(ResourceId(resource).unit(copy))) }
}

/// Reports that a unit is free from `step` on, earlier or later than planned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_set_return(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
    step: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.set_return(ResourceId(resource).unit(copy), Step(step))) }
}

/// Keeps requests away from a unit. Any booking stands. Needs `state_bytes` of memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_set_offline(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.set_offline(ResourceId(resource).unit(copy))) }
}

/// Ends `matchplan_set_offline`. A booked unit stays booked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_set_online(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.set_online(ResourceId(resource).unit(copy))) }
}

/// What a unit is doing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_get_unit(
    dispatcher: *const Dispatcher,
    resource: u32,
    copy: u32,
    state: *mut UnitState,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let runtime::Status { held, offline, back_at, .. } =
            Dispatcher::inner(dispatcher)?.status(ResourceId(resource).unit(copy))?;
        non_null(state)?.write(UnitState { back_at: back_at.0, held, offline });
        Ok(())
    })
}
