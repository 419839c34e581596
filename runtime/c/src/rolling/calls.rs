//! Requests, idle vehicles, reports and the clock.

use core::num::NonZeroU32;

use matchplan_runtime::rolling::{JobId, Money, Report, Request, Seconds, Time, VehicleId};

use super::dispatcher::{Ledger, Rolling, forward};
use super::types::{
    RollingDecision, RollingMove, RollingReason, RollingTrip, place_id, vehicle_id,
};
use crate::handle::{Handle, array};
use crate::status::{answer, attempt};
use crate::{MATCHPLAN_NONE, Status};

/// Books a vehicle for `trip`, or declines it. Here and below, `now` is in seconds since 1970, UTC.
/// After a failure, `decision` is a decline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_request(
    dispatcher: *mut Rolling,
    now: u32,
    trip: *const RollingTrip,
    decision: *mut RollingDecision,
) -> Status {
    // SAFETY: the header's contract. A `VehicleId` is laid out as its `u16`.
    unsafe {
        answer(decision, RollingDecision::FAILED, || {
            let (ledger, trip) =
                (Rolling::get_mut(dispatcher)?, trip.as_ref().ok_or(Status::BadArgument)?);
            let (from, to) = (place_id(trip.from)?, place_id(trip.to)?);
            let request = Request::new(
                from,
                to,
                Money::new(trip.value, trip.exponent),
                Seconds(trip.seconds),
            )
            .except(array(trip.except.cast::<VehicleId>(), trip.except_count)?.as_ref());
            let tick_exponent = ledger.dispatcher().plan().body().terms.tick_exponent;
            Ok(RollingDecision::new(forward!(ledger, request(Time(now), &request))?, tick_exponent))
        })
    }
}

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
            let to = advice.to.map_or(MATCHPLAN_NONE, |place| place.0.into());
            Ok(RollingMove { to, reason: advice.reason.into() })
        })
    }
}

/// Reports that `job` of `vehicle` ends at `place`, `seconds` from now. A report on a job that it
/// has since left behind frees nothing. No job has the number 0.
///
/// With `MATCHPLAN_NONE`, the job is whatever it was given last, and the place is as booked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_report(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: u32,
    job: u32,
    place: u32,
    seconds: u32,
) -> Status {
    attempt(|| {
        let number = NonZeroU32::new(job).ok_or(Status::BadArgument)?;
        let job = (job != MATCHPLAN_NONE).then_some(JobId(number));
        let report = Report::new(vehicle_id(vehicle)?, job).after(Seconds(seconds));
        let report = if place == MATCHPLAN_NONE { report } else { report.at(place_id(place)?) };
        // SAFETY: the header's contract.
        forward!(unsafe { Rolling::get_mut(dispatcher) }?, report(Time(now), &report))
    })
}

/// Keeps requests away from `vehicle`. Its bookings stand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_set_offline(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: u32,
) -> Status {
    // SAFETY: the header's contract.
    let ledger = unsafe { Rolling::get_mut(dispatcher) };
    attempt(|| forward!(ledger?, set_offline(Time(now), vehicle_id(vehicle)?)))
}

/// Ends `matchplan_rolling_set_offline`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_set_online(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: u32,
) -> Status {
    // SAFETY: the header's contract.
    let ledger = unsafe { Rolling::get_mut(dispatcher) };
    attempt(|| forward!(ledger?, set_online(Time(now), vehicle_id(vehicle)?)))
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
