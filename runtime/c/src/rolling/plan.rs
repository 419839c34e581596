//! Loading a rolling plan, and finding its vehicles and places.

use core::ffi::{CStr, c_char};

use matchplan_runtime::rolling::{Coordinates, Plan};

use super::memory::Words;
use super::types::{RollingInfo, vehicle_id};
use crate::handle::{Handle, array, non_null};
use crate::status::{answer, attempt};
use crate::{MATCHPLAN_NONE, Status};

/// A validated view of a rolling plan's bytes. Its content is private.
#[repr(C)]
pub struct RollingPlan {
    opaque: [usize; 48],
}

impl Handle for RollingPlan {
    type Value = Plan<'static>;
}

/// Writes to `out` the id that `search` finds, or `MATCHPLAN_NONE`.
unsafe fn find(
    plan: *const RollingPlan,
    out: *mut u32,
    search: impl FnOnce(&Plan<'static>) -> Result<u16, Status>,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { answer(out, MATCHPLAN_NONE, || search(RollingPlan::get(plan)?).map(u32::from)) }
}

/// A C string, or `None` if it is not UTF-8 and so names nothing.
unsafe fn text<'a>(id: *const c_char) -> Result<Option<&'a str>, Status> {
    // SAFETY: the header's contract.
    Ok(unsafe { CStr::from_ptr(non_null(id.cast_mut())?.as_ptr()) }.to_str().ok())
}

/// Checks the `size` bytes of a rolling plan, which padding may follow. They are read in place, so
/// they must stay unchanged while `plan` or a dispatcher uses them. After a failure `plan` is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_load(
    plan: *mut RollingPlan,
    bytes: *const u8,
    size: usize,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        RollingPlan::set(plan, None)?;
        RollingPlan::set(plan, Some(Plan::load(array(bytes, size)?.as_ref())?))
    })
}

/// Describes a rolling plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_info(
    plan: *const RollingPlan,
    info: *mut RollingInfo,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let plan = RollingPlan::get(plan)?;
        non_null(info)?.write(RollingInfo {
            checksum: plan.checksum(),
            vehicles: plan.vehicles().into(),
            places: plan.places().into(),
            max_wait: plan.max_wait().0,
            memory_words: Words::needed(plan.vehicles(), plan.places()),
            returns: plan.returns(),
            never_declines: plan.never_declines(),
            has_prices: plan.has_prices(),
        });
        Ok(())
    })
}

/// The vehicle with this `id` in the fleet's file, in UTF-8. It works in a stripped plan too.
/// After a failure, `vehicle` is `MATCHPLAN_NONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_vehicle(
    plan: *const RollingPlan,
    id: *const c_char,
    vehicle: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        find(plan, vehicle, |plan| {
            Ok(text(id)?.and_then(|id| plan.vehicle(id)).ok_or(Status::UnknownVehicle)?.0)
        })
    }
}

/// The place with this `id`. After a failure, `place` is `MATCHPLAN_NONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_place(
    plan: *const RollingPlan,
    id: *const c_char,
    place: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        find(plan, place, |plan| {
            Ok(text(id)?.and_then(|id| plan.place(id)).ok_or(Status::UnknownPlace)?.0)
        })
    }
}

/// The place nearest to a point, in millionths of a degree north and east. It fails if the point is
/// far from all of them, or they have no coordinates; `place` is then `MATCHPLAN_NONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_place_at(
    plan: *const RollingPlan,
    latitude: i32,
    longitude: i32,
    place: *mut u32,
) -> Status {
    let point = Coordinates { latitude, longitude };
    // SAFETY: the header's contract.
    unsafe { find(plan, place, |plan| Ok(plan.place_at(point).ok_or(Status::UnknownPlace)?.0)) }
}

/// Where `vehicle` begins each shift. After a failure, `place` is `MATCHPLAN_NONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_stand(
    plan: *const RollingPlan,
    vehicle: u32,
    place: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        find(plan, place, |plan| {
            Ok(plan.stand(vehicle_id(vehicle)?).ok_or(Status::UnknownVehicle)?.0)
        })
    }
}
