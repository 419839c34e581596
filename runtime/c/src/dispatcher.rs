//! Decisions, field events and snapshots.

use matchplan_runtime::{self as runtime, RequestId, ResourceId, Step, Unit};

use crate::handle::{Handle, array, non_null};
use crate::status::attempt;
use crate::{Candidate, Decision, Linked, Plan, Status, UnitState};

type Inner = runtime::Dispatcher<'static, &'static mut [u8], Linked>;

/// Executes a plan through a day. Its content is private, and it must not be copied.
#[repr(C)]
pub struct Dispatcher {
    opaque: [usize; 12],
}

impl Handle for Dispatcher {
    type Value = Inner;
}

fn unit(resource: u32, copy: u32) -> Unit {
    Unit { resource: ResourceId(resource), copy }
}

/// Makes a call that has no result.
unsafe fn tell(
    dispatcher: *mut Dispatcher,
    call: impl FnOnce(&mut Inner) -> Result<(), runtime::Error>,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| Ok(call(unsafe { Dispatcher::get_mut(dispatcher) }?)?))
}

/// Makes a call and writes its result. `out` is checked first, so that no booking goes unreported.
unsafe fn ask<T>(
    dispatcher: *mut Dispatcher,
    out: *mut T,
    call: impl FnOnce(&mut Inner) -> Result<T, Status>,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        non_null(out)?.write(call(Dispatcher::get_mut(dispatcher)?)?);
        Ok(())
    })
}

/// Starts a day. `plan` and `state` must stay in place, untouched, while `dispatcher` is in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_start(
    dispatcher: *mut Dispatcher,
    plan: *const Plan,
    state: *mut u8,
    state_size: usize,
    seed: u64,
) -> Status {
    // SAFETY: the header's contract. The memory is zeroed before Rust takes it as bytes.
    attempt(|| unsafe {
        Dispatcher::set(dispatcher, || {
            let (plan, mut memory) = (Plan::get(plan)?, array(state, state_size)?);
            memory.cast::<u8>().write_bytes(0, state_size);
            Ok(Inner::with_memory(plan, memory.as_mut(), seed)?)
        })
    })
}

/// Frees the whole fleet, offline units too, and turns time back. The generator runs on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_new_day(dispatcher: *mut Dispatcher) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe { Dispatcher::get_mut(dispatcher) }.map(Inner::new_day))
}

/// Serves or declines a forecast request. A step may repeat or be skipped, but not go back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_dispatch(
    dispatcher: *mut Dispatcher,
    step: u32,
    request: u32,
    decision: *mut Decision,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { ask(dispatcher, decision, |d| Ok(d.dispatch(Step(step), RequestId(request))?.into())) }
}

/// Serves or declines a request with live values, forecast or not. Needs a plan with prices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_offer(
    dispatcher: *mut Dispatcher,
    step: u32,
    candidates: *const Candidate,
    count: usize,
    decision: *mut Decision,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        ask(dispatcher, decision, |d| {
            Ok(d.offer(Step(step), array(candidates, count)?.as_ref().iter().map(Into::into))?
                .into())
        })
    }
}

/// Frees a unit now, because its match was cancelled or it is back early. `copy` is 0 at capacity 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_release(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.release(unit(resource, copy))) }
}

/// Books a unit until it is released: it is late by an unknown time, or was sent by hand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_hold(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.hold(unit(resource, copy))) }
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
    unsafe { tell(dispatcher, |d| d.set_return(unit(resource, copy), Step(step))) }
}

/// Keeps requests away from a unit. Any booking stands. Needs `state_bytes` of memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_set_offline(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.set_offline(unit(resource, copy))) }
}

/// Ends `matchplan_set_offline`. A booked unit stays booked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_set_online(
    dispatcher: *mut Dispatcher,
    resource: u32,
    copy: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, |d| d.set_online(unit(resource, copy))) }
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
        let runtime::Status { booked, offline, back_at, .. } =
            Dispatcher::get(dispatcher)?.status(unit(resource, copy))?;
        non_null(state)?.write(UnitState { back_at: back_at.0, booked, offline });
        Ok(())
    })
}

/// Writes the whole state as a snapshot of `snapshot_bytes`. To survive a power cut, store it in
/// slot `sequence % 2`, add one to it only once it is stored, and act on a decision only after that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_save(
    dispatcher: *const Dispatcher,
    sequence: u32,
    buffer: *mut u8,
    size: usize,
) -> Status {
    // SAFETY: the header's contract. The buffer is zeroed before Rust takes it as bytes.
    attempt(|| unsafe {
        let dispatcher = Dispatcher::get(dispatcher)?;
        let needed = dispatcher.plan().snapshot_bytes();
        if size < needed {
            return Err(Status::BufferTooSmall);
        }
        let mut buffer = array(buffer, needed)?;
        buffer.cast::<u8>().write_bytes(0, needed);
        dispatcher.save(sequence, buffer.as_mut())?;
        Ok(())
    })
}

/// Takes on the state of a snapshot, and gives its sequence number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_restore(
    dispatcher: *mut Dispatcher,
    snapshot: *const u8,
    size: usize,
    sequence: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { ask(dispatcher, sequence, |d| Ok(d.restore(array(snapshot, size)?.as_ref())?)) }
}

/// Restores the newer of two slots of `slot_size` bytes, passing over one that is torn, erased or
/// of another plan, and gives its sequence number. The next save takes one more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_restore_newest(
    dispatcher: *mut Dispatcher,
    slot_0: *const u8,
    slot_1: *const u8,
    slot_size: usize,
    sequence: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        ask(dispatcher, sequence, |d| {
            Ok(d.restore_newest([
                array(slot_0, slot_size)?.as_ref(),
                array(slot_1, slot_size)?.as_ref(),
            ])?)
        })
    }
}
