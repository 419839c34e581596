//! Idle vehicles, and the clock.

use matchplan_runtime::rolling::Time;

use super::answers::{RollingMove, RollingReason};
use super::dispatcher::{Ledger, Rolling, forward};
use super::ids::{place_number, vehicle_id};
use crate::handle::Handle;
use crate::status::{answer, attempt};
use crate::{MATCHPLAN_NONE, Status};

/// Says where `vehicle` should wait, and books the move if that is elsewhere. Ask when it becomes
/// free, and every few minutes while it stays so. After a failure, `advice` is to stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_idle(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: u32,
    advice: *mut RollingMove,
) -> Status {
    let failed = RollingMove { to: MATCHPLAN_NONE, reason: RollingReason::Failed };
    // SAFETY: the header's contract.
    unsafe {
        answer(advice, failed, || {
            let (ledger, vehicle) = (Rolling::get_mut(dispatcher)?, vehicle_id(vehicle)?);
            let advice = forward!(ledger, idle(Time(now), vehicle))?;
            Ok(RollingMove { to: place_number(advice.to), reason: advice.reason.into() })
        })
    }
}

/// Vouches for a time that was refused as a `CLOCK_JUMP`: that long has really passed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_confirm_time(
    dispatcher: *mut Rolling,
    now: u32,
) -> Status {
    // SAFETY: the header's contract.
    let ledger = unsafe { Rolling::get_mut(dispatcher) };
    attempt(|| forward!(ledger?, confirm_time(Time(now))))
}

/// Says that the clock was wrong and has just been set to `now`. No time has passed since the last
/// call, so every booking keeps the time that it had left.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_correct_time(
    dispatcher: *mut Rolling,
    now: u32,
) -> Status {
    // SAFETY: the header's contract.
    let ledger = unsafe { Rolling::get_mut(dispatcher) };
    attempt(|| forward!(ledger?, correct_time(Time(now))))
}
