//! C's numbers for vehicles, places and jobs.

use core::num::NonZeroU32;

use matchplan_runtime::rolling::{JobId, PlaceId, VehicleId};

use crate::{MATCHPLAN_NONE, Status};

pub(super) fn vehicle_id(number: u32) -> Result<VehicleId, Status> {
    number.try_into().map(VehicleId).map_err(|_| Status::UnknownVehicle)
}

pub(super) fn place_id(number: u32) -> Result<PlaceId, Status> {
    number.try_into().map(PlaceId).map_err(|_| Status::UnknownPlace)
}

/// Zero is refused, so that a field left unset cannot stand for whatever job the vehicle has.
pub(super) fn job_id(number: u32) -> Result<Option<JobId>, Status> {
    let job = NonZeroU32::new(number).ok_or(Status::BadArgument)?;
    Ok((number != MATCHPLAN_NONE).then_some(JobId(job)))
}

pub(super) fn job_number(job: Option<JobId>) -> u32 {
    job.map_or(MATCHPLAN_NONE, |job| job.0.get())
}

pub(super) fn place_number(place: Option<PlaceId>) -> u32 {
    place.map_or(MATCHPLAN_NONE, |place| place.0.into())
}
