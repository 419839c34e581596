//! Loading a plan, and asking about it.

use matchplan_runtime::{self as runtime, Clock, PolicyKind, ResourceId, Step};

use super::handles::{Linked, Plan};
use super::types::{Info, Policy};
use crate::handle::{Handle, array, non_null};
use crate::status::{Status, attempt};

/// Writes to `out` what `question` finds out about the plan.
unsafe fn ask<T>(
    plan: *const Plan,
    out: *mut T,
    question: impl FnOnce(&runtime::Plan<'static, Linked>) -> Result<T, Status>,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        non_null(out)?.write(question(Plan::get(plan)?)?);
        Ok(())
    })
}

/// Checks the `size` bytes of a plan, which padding may follow. They are read in place, so they
/// must stay unchanged while `plan` is in use. Decisions are quickest if they are aligned to 4.
///
/// After a failure `plan` is empty. A dispatcher refuses every call while its plan is empty or
/// holds another one than it was started on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_plan_load(
    plan: *mut Plan,
    bytes: *const u8,
    size: usize,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        // Emptied first, since the bytes of the plan that it held may be gone.
        Plan::set(plan, None)?;
        Plan::set(plan, Some(runtime::Plan::load_only(array(bytes, size)?.as_ref())?))
    })
}

/// Describes a plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_plan_info(plan: *const Plan, info: *mut Info) -> Status {
    let describe = |plan: &runtime::Plan<'static, Linked>| {
        Ok(Info {
            format_version: plan.format_version(),
            policy: if plan.policy() == PolicyKind::TwoPick {
                Policy::TwoPick
            } else {
                Policy::Prices
            },
            checksum: plan.checksum(),
            ids_fingerprint: plan.ids_fingerprint(),
            resources: plan.resources(),
            units: plan.units(),
            steps: plan.steps(),
            requests: plan.requests(),
            tick_exponent: plan.scale().map_or(0, |scale| scale.exponent()),
            clock_start: plan.clock().map_or(0, Clock::start),
            step_seconds: plan.clock().map_or(0, Clock::step_seconds),
            plan_bytes: plan.size(),
            min_state_bytes: plan.min_state_bytes(),
            state_bytes: plan.state_bytes(),
            snapshot_bytes: plan.snapshot_bytes(),
            returns: plan.has_returns(),
            prices_only: plan.is_prices_only(),
            replan: plan.is_replan(),
        })
    };
    // SAFETY: the header's contract.
    unsafe { ask(plan, info, describe) }
}

/// The number of copies of a resource.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_plan_capacity(
    plan: *const Plan,
    resource: u32,
    capacity: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        ask(plan, capacity, |plan| {
            plan.capacity(ResourceId(resource)).ok_or(Status::UnknownResource)
        })
    }
}

/// Whether a resource works in a step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_plan_on_shift(
    plan: *const Plan,
    resource: u32,
    step: u32,
    on_shift: *mut bool,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { ask(plan, on_shift, |plan| Ok(plan.is_on_shift(ResourceId(resource), Step(step)))) }
}

/// Converts `digits` times ten to the `exponent` into the plan's ticks; for cents, pass -2.
/// It rounds down, and saturates at `INT32_MAX`. A loss becomes 0, which is never taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_plan_ticks(
    plan: *const Plan,
    digits: i32,
    exponent: i32,
    ticks: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        ask(plan, ticks, |plan| {
            Ok(plan
                .scale()
                .ok_or(Status::NeedsPrices)?
                .amount(digits.max(0) as u32, exponent)
                .ticks())
        })
    }
}

/// The step that holds `second` after midnight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_plan_step_at(
    plan: *const Plan,
    second: u32,
    step: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        ask(plan, step, |plan| {
            Ok(plan
                .clock()
                .ok_or(Status::NeedsClock)?
                .step_at(second)
                .ok_or(Status::UnknownStep)?
                .0)
        })
    }
}

/// The busy time, in steps, of a job that takes `seconds`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_plan_busy_steps(
    plan: *const Plan,
    seconds: u32,
    steps: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        ask(plan, steps, |plan| {
            Ok(plan.clock().ok_or(Status::NeedsClock)?.busy_steps(seconds).get())
        })
    }
}
