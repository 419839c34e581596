//! What a dispatcher is told, in the ids that people use.

use matchplan_runtime::rolling::{Coordinates, JobId, Seconds};

use crate::error::{Result, refuse};
use crate::rolling::forecast::whole_seconds;

/// Something that is asked of a [`Dispatcher`](super::Dispatcher), or told to it. Each `String`
/// here is the id of a vehicle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Books a vehicle, or says why not.
    Request(Trip),
    /// The vehicle has this job, whatever the prices say: a street hail, or a dispatcher's choice.
    Assign(String, Trip),
    /// The rider is aboard now.
    Pickup(String, Progress),
    /// The job ends, now or after [`Progress::seconds`].
    Free(String, Progress),
    /// The job is off, and any other stands. With no job, the vehicle's move is off.
    Cancel(String, Option<JobId>),
    /// The vehicle is there now. That ends no job.
    Position(String, Location),
    /// Asks where the vehicle should wait, and books the move if that is elsewhere.
    Idle(String),
    /// Asks for all that the ledger holds of the vehicle.
    Status(String),
    /// Keeps requests from the vehicle. Its bookings stand.
    Offline(String),
    /// The vehicle takes requests again.
    Online(String),
}

/// What is known of a trip. The plan estimates the rest. Start from `Trip::default()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// The origin. A single site needs none, and an assigned trip starts where its vehicle is.
    pub from: Option<Location>,
    /// The destination.
    pub to: Option<Location>,
    /// What it pays.
    pub value: Option<f64>,
    /// How long it takes from the pickup. Without this, only a report ends the job.
    pub seconds: Option<Seconds>,
    /// While a booking with this key is in the ledger, the trip gets that booking's answer.
    pub key: Option<String>,
    /// Vehicles that must not serve it.
    pub except: Vec<String>,
    /// How soon the caller's own router says that these vehicles can be at the origin.
    pub etas: Vec<(String, Seconds)>,
    /// What the vehicle must have, such as `wheelchair`.
    pub needs: Vec<String>,
    /// One of the plan's priorities.
    pub priority: Option<String>,
    /// How long the caller has held it for want of a vehicle.
    pub waited: Seconds,
}

/// What a pickup or the end of a job tells of that job. Start from `Progress::default()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The job. Without one, a pickup is of the vehicle's next job, and an end is of all its jobs.
    pub job: Option<JobId>,
    /// Where it ends, if not as booked.
    pub to: Option<Location>,
    /// How long from now it ends.
    pub seconds: Option<Seconds>,
    /// What it pays. Only the record of trips uses this.
    pub value: Option<f64>,
}

/// Where something is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Location {
    /// The id of one of the plan's places.
    Place(String),
    /// A point, which belongs to the nearest place.
    Point(Coordinates),
}

impl Location {
    /// The point at these degrees.
    pub fn at(latitude: f64, longitude: f64) -> Result<Self> {
        let (latitude, longitude) = (millionths(latitude, 90.0)?, millionths(longitude, 180.0)?);
        Ok(Self::Point(Coordinates { latitude, longitude }))
    }
}

impl From<&str> for Location {
    fn from(id: &str) -> Self {
        Self::Place(id.to_owned())
    }
}

pub(in crate::rolling) fn millionths(degrees: f64, most: f64) -> Result<i32> {
    if !(-most..=most).contains(&degrees) {
        refuse!("{degrees} is outside ±{most} degrees");
    }
    Ok((degrees * 1e6).round() as i32)
}

/// The latitude and the longitude of `point`, in degrees.
pub fn degrees(point: Coordinates) -> [f64; 2] {
    [point.latitude, point.longitude].map(|millionths| f64::from(millionths) / 1e6)
}

/// `seconds`, rounded up.
pub fn seconds(seconds: f64) -> Result<Seconds> {
    if !(0.0..=u32::MAX.into()).contains(&seconds) {
        refuse!("the seconds must be from 0 to {}, not {seconds:?}", u32::MAX);
    }
    Ok(Seconds(whole_seconds(seconds)))
}
