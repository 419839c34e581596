//! What firmware hears from the street, and passes on.

use super::answers::JobId;
use super::plan::{PlaceId, VehicleId};
use super::time::Seconds;

/// Something that has happened to a vehicle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum News {
    /// The rider is aboard now.
    Pickup(Pickup),
    /// A job ends, now or later.
    Free(Report),
    /// This job is off, and any other stands. With no job, the vehicle's move is off.
    Cancel(VehicleId, Option<JobId>),
    /// It is at this place now. That ends no job.
    Position(VehicleId, PlaceId),
    /// It takes no requests. Its bookings stand.
    Offline(VehicleId),
    /// It takes requests again.
    Online(VehicleId),
}

impl News {
    /// The vehicle that it is about.
    pub const fn vehicle(&self) -> VehicleId {
        match *self {
            Self::Pickup(Pickup { vehicle, .. })
            | Self::Free(Report { vehicle, .. })
            | Self::Cancel(vehicle, _)
            | Self::Position(vehicle, _)
            | Self::Offline(vehicle)
            | Self::Online(vehicle) => vehicle,
        }
    }
}

/// News that a rider is aboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Pickup {
    /// The vehicle.
    pub vehicle: VehicleId,
    /// The job. Without one, it is the first that the vehicle has yet to finish.
    pub job: Option<JobId>,
    /// The destination, if it is known now.
    pub to: Option<PlaceId>,
    /// How long the job will take from now, if that is known.
    pub duration: Option<Seconds>,
}

impl Pickup {
    /// News that the rider of `job` is aboard `vehicle`.
    pub const fn new(vehicle: VehicleId, job: Option<JobId>) -> Self {
        Self { vehicle, job, to: None, duration: None }
    }
}

/// News of when and where a vehicle's job really ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Report {
    /// The vehicle.
    pub vehicle: VehicleId,
    /// The job. Without one, the report is on whatever the vehicle was given last.
    pub job: Option<JobId>,
    /// Where it ends, if not as booked.
    pub place: Option<PlaceId>,
    /// How long from now it ends.
    pub remaining: Seconds,
}

impl Report {
    /// News that `job` of `vehicle` has ended now, where it was booked to.
    pub const fn new(vehicle: VehicleId, job: Option<JobId>) -> Self {
        Self { vehicle, job, place: None, remaining: Seconds(0) }
    }

    /// The same, but it ends at `place`.
    #[must_use]
    pub const fn at(self, place: PlaceId) -> Self {
        Self { place: Some(place), ..self }
    }

    /// The same, but it ends only after `remaining`.
    #[must_use]
    pub const fn after(self, remaining: Seconds) -> Self {
        Self { remaining, ..self }
    }
}
