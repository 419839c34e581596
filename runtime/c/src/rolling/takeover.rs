//! Handing the ledger to another plan.

use core::ffi::c_void;

use matchplan_runtime::rolling::Unmatched;

use super::dispatcher::{Ledger, Rolling, forward};
use super::plan::RollingPlan;
use crate::Status;
use crate::handle::Handle;
use crate::status::attempt;

/// A difference between the ledger and a plan that takes it over. Later releases may add some.
#[repr(i32)]
pub enum RollingChange {
    /// The plan lacks a vehicle, whose bookings are dropped.
    Removed = 0,
    /// The ledger lacks this vehicle, which starts free at its stand.
    Added = 1,
    /// The plan lacks this vehicle's place. It keeps its bookings, and ends them at its stand.
    Displaced = 2,
}

/// Hears of each difference, and may be null. `vehicle` is one of the new plan or, if it was
/// removed, the CRC-32 of its id. It must not call into this library.
pub type RollingListener =
    Option<unsafe extern "C" fn(context: *mut c_void, change: RollingChange, vehicle: u32)>;

pub(super) unsafe fn notify(listener: RollingListener, context: *mut c_void, unmatched: Unmatched) {
    let (change, vehicle) = match unmatched {
        Unmatched::Removed { key } => (RollingChange::Removed, key),
        Unmatched::Added(vehicle) => (RollingChange::Added, vehicle.0.into()),
        Unmatched::Displaced(vehicle) => (RollingChange::Displaced, vehicle.0.into()),
        _ => return,
    };
    if let Some(listener) = listener {
        // SAFETY: the header's contract.
        unsafe { listener(context, change, vehicle) };
    }
}

/// Goes on under `plan`, which takes over the ledger by the ids of vehicles and places. Their
/// numbers are then those of the new plan. The memory must hold the larger of the two fleets with
/// the new places, and the old plan's bytes must stay until this has succeeded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_switch_plan(
    dispatcher: *mut Rolling,
    plan: *const RollingPlan,
    listener: RollingListener,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let (plan, listener) = (*RollingPlan::get(plan)?, |it| notify(listener, context, it));
        forward!(Rolling::get_mut(dispatcher)?, switch_plan(plan, listener))
    })
}
