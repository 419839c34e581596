//! What the ledger says of a vehicle.

use matchplan_runtime::rolling::{Key, OpenJob};

use super::dispatcher::Rolling;
use super::ids::{job_number, place_number, vehicle_id};
use crate::Status;
use crate::handle::{Handle, non_null};
use crate::status::attempt;

/// When and where a vehicle is next free.
#[repr(C)]
pub struct RollingVehicleState {
    /// Where it is, or will be when it is next free.
    pub place: u32,
    /// From when it is free.
    pub free_at: u32,
    /// Its latest job, or `MATCHPLAN_NONE` if it has had none or has moved since.
    pub job: u32,
    /// Whether it is offline.
    pub offline: bool,
    /// Whether only a report can free it. `free_at` is then an estimate.
    pub held: bool,
}

/// A job that is not over.
#[repr(C)]
#[derive(Default)]
pub struct RollingJob {
    /// The order's key, or 0.
    pub key: u64,
    /// Its number, or `MATCHPLAN_NONE` if the ledger knows of it only from a report.
    pub job: u32,
    /// The origin.
    pub from: u32,
    /// The destination, as given or as guessed.
    pub to: u32,
    /// When the vehicle is expected at the origin.
    pub pickup: u32,
    /// When the job is expected to end.
    pub ends: u32,
    /// Whether the rider is known to be aboard.
    pub aboard: bool,
}

impl From<OpenJob> for RollingJob {
    fn from(open: OpenJob) -> Self {
        Self {
            key: open.key.map_or(0, Key::get),
            job: job_number(open.job),
            from: open.from.0.into(),
            to: open.to.0.into(),
            pickup: open.pickup.0,
            ends: open.ends.0,
            aboard: open.aboard,
        }
    }
}

/// Where a vehicle was last known to be, and what it has yet to do.
#[repr(C)]
pub struct RollingSchedule {
    /// Where it was last known to be.
    pub last_place: u32,
    /// When that was.
    pub last_seen: u32,
    /// The end of the move that it is on, or `MATCHPLAN_NONE`.
    pub moving_to: u32,
    /// How many of `jobs` it has.
    pub job_count: u32,
    /// The jobs that it has yet to finish, in order.
    pub jobs: [RollingJob; 2],
}

/// When and where `vehicle` is next free, as of the last call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_get_vehicle(
    dispatcher: *const Rolling,
    vehicle: u32,
    state: *mut RollingVehicleState,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let status = Rolling::get(dispatcher)?.dispatcher()?.status(vehicle_id(vehicle)?)?;
        non_null(state)?.write(RollingVehicleState {
            place: status.place.0.into(),
            free_at: status.free_at.0,
            job: job_number(status.job),
            offline: status.offline,
            held: status.held,
        });
        Ok(())
    })
}

/// The rest of what the ledger holds for `vehicle`, as of the last call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_get_schedule(
    dispatcher: *const Rolling,
    vehicle: u32,
    schedule: *mut RollingSchedule,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        let status = Rolling::get(dispatcher)?.dispatcher()?.status(vehicle_id(vehicle)?)?;
        non_null(schedule)?.write(RollingSchedule {
            last_place: status.last_place.0.into(),
            last_seen: status.last_seen.0,
            moving_to: place_number(status.moving_to),
            job_count: status.jobs.iter().flatten().count() as u32,
            jobs: status.jobs.map(|job| job.map(RollingJob::from).unwrap_or_default()),
        });
        Ok(())
    })
}
