//! Starting a dispatcher, and deciding requests.

use matchplan_runtime::{RequestId, Step};

use super::handles::{Dispatcher, Home, Inner, Plan, Started};
use super::types::{Candidate, Decision};
use crate::MATCHPLAN_NONE;
use crate::handle::{Handle, array, non_null};
use crate::status::{Status, answer, attempt};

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
        let (view, mut memory) = (Plan::get(plan)?, array(state, state_size)?);
        // Checked before anything is written, as the memory may be a running dispatcher's.
        non_null(dispatcher)?;
        if state_size < view.min_state_bytes() {
            return Err(Status::StateTooSmall);
        }
        memory.cast::<u8>().write_bytes(0, state_size);
        let inner = Inner::with_memory(view, memory.as_mut(), seed)?;
        Dispatcher::set(
            dispatcher,
            Some(Started { plan, checksum: view.checksum(), home: Home::Own(inner) }),
        )
    })
}

/// Frees the whole fleet, offline units too, and turns time back. The generator runs on.
/// A re-plan goes back to the bookings that it was made from.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_new_day(dispatcher: *mut Dispatcher) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        Dispatcher::change(dispatcher, |d| {
            d.new_day();
            Ok(())
        })
    })
}

/// Does `matchplan_new_day` unless it is `day` already. Snapshots hold the day, so a call after
/// restoring drops yesterday's bookings and keeps today's.
///
/// The number must rise when the plan's day starts, which need not be at midnight: for example
/// (local seconds since 1970 - `clock_start`) / 86400. An earlier day, as from a clock that lost
/// power, is refused. So is a second day under a re-plan.
///
/// This frees units that are still out. Where there can be any, use `matchplan_carry_to_day`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_turn_to_day(dispatcher: *mut Dispatcher, day: u32) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe { Dispatcher::change(dispatcher, |d| d.turn_to_day(day)) })
}

/// Like `matchplan_turn_to_day`, but units that are still out stay out.
///
/// A job with a busy time ends when it would have: two hours from 23:50 is 01:50. Without a clock,
/// each day is taken to start as the last one ends. An offline unit stays offline. One that is
/// held, as after any job without a busy time, stays booked until `matchplan_release`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_carry_to_day(dispatcher: *mut Dispatcher, day: u32) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe { Dispatcher::change(dispatcher, |d| d.carry_to_day(day)) })
}

/// The day last turned to, and the step of its last request or `MATCHPLAN_NONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_get_time(
    dispatcher: *const Dispatcher,
    day: *mut u32,
    step: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let (inner, day, step) = (Dispatcher::inner(dispatcher)?, non_null(day)?, non_null(step)?);
        day.write(inner.day());
        step.write(inner.step().map_or(MATCHPLAN_NONE, |step| step.0));
        Ok(())
    })
}

/// Serves or declines a forecast request. A step may repeat or be skipped, but not go back.
/// After a failure, `decision` is a decline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_dispatch(
    dispatcher: *mut Dispatcher,
    step: u32,
    request: u32,
    decision: *mut Decision,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        answer(decision, Decision::FAILED, || {
            Ok(Dispatcher::change(dispatcher, |d| d.dispatch(Step(step), RequestId(request)))?
                .into())
        })
    }
}

/// Serves or declines a request with live values, forecast or not. Needs a plan with prices.
/// After a failure, `decision` is a decline.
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
        answer(decision, Decision::FAILED, || {
            let candidates = array(candidates, count)?.as_ref().iter().map(Into::into);
            Ok(Dispatcher::change(dispatcher, |d| d.offer(Step(step), candidates))?.into())
        })
    }
}
