//! Loading a rolling plan, and finding what it names.

use core::ffi::{CStr, c_char};

use matchplan_runtime::rolling::{Coordinates, Plan};

use super::ids::{place_id, vehicle_id};
use super::memory::Words;
use crate::handle::{Handle, array, non_null};
use crate::status::{answer, attempt};
use crate::{MATCHPLAN_NONE, Status};

/// A validated view of a rolling plan's bytes. Its content is private.
#[repr(C)]
pub struct RollingPlan {
    opaque: [usize; 96],
}

impl Handle for RollingPlan {
    type Value = Plan<'static>;
}

/// What a rolling plan is, and the memory that it needs.
#[repr(C)]
pub struct RollingInfo {
    /// Its CRC-32, as `matchplan inspect` shows it.
    pub checksum: u32,
    /// The number of vehicles.
    pub vehicles: u32,
    /// The number of places.
    pub places: u32,
    /// The longest that a request waits for its vehicle, in seconds.
    pub max_wait: u32,
    /// The words of memory that a dispatcher needs for it.
    pub memory_words: usize,
    /// Whether a vehicle drives back to its stand after a job.
    pub returns: bool,
    /// Whether every request that some vehicle can serve is served.
    pub never_declines: bool,
    /// Whether it decides by prices, and not by the simple rule.
    pub has_prices: bool,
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

/// The middle of `place`, in millionths of a degree north and east. It fails with `UNKNOWN_PLACE`
/// too if the plan lacks its coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_centre(
    plan: *const RollingPlan,
    place: u32,
    latitude: *mut i32,
    longitude: *mut i32,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let (latitude, longitude) = (non_null(latitude)?, non_null(longitude)?);
        let centre =
            RollingPlan::get(plan)?.centre(place_id(place)?).ok_or(Status::UnknownPlace)?;
        latitude.write(centre.latitude);
        longitude.write(centre.longitude);
        Ok(())
    })
}

/// The priority with this `id`. After a failure, `priority` is `MATCHPLAN_NONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_priority(
    plan: *const RollingPlan,
    id: *const c_char,
    priority: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        find(plan, priority, |plan| {
            Ok(text(id)?.and_then(|id| plan.priority(id)).ok_or(Status::UnknownPriority)?.0.into())
        })
    }
}

/// The bit for the need with this `word`. After a failure, `need` is `MATCHPLAN_NONE`, which an
/// order refuses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_plan_need(
    plan: *const RollingPlan,
    word: *const c_char,
    need: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        find(plan, need, |plan| {
            Ok(text(word)?.and_then(|word| plan.need(word)).ok_or(Status::UnknownNeed)?.0)
        })
    }
}
