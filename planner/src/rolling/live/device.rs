//! The calls that a dispatcher takes, as values, so that the project's checks can send them to real
//! firmware. This module is not part of the stable API.
#![allow(missing_docs)]

use matchplan_runtime::rolling::{
    self as runtime, Dispatcher, Eta, JobId, Key, Money, Needs, News, Note, PlaceId, PriorityId,
    Reason, Request, Seconds, Storage, Time, VehicleId,
};

use crate::error::{Error, Result};

#[derive(Clone, Debug)]
pub enum Call {
    Request(Trip),
    Assign(VehicleId, Trip),
    Tell(News),
    Idle(VehicleId),
    Status(VehicleId),
}

/// A [`Request`] that owns its lists, and shows which of its parts are given.
#[derive(Clone, Debug)]
pub struct Trip {
    pub from: PlaceId,
    pub to: Option<PlaceId>,
    pub value: Option<Money>,
    pub duration: Option<Seconds>,
    /// No vehicle is named twice, so the list fits any device that holds the fleet.
    pub except: Vec<VehicleId>,
    pub key: Option<Key>,
    /// No vehicle is named twice.
    pub etas: Vec<Eta>,
    pub needs: Needs,
    pub priority: Option<PriorityId>,
    pub waited: Seconds,
}

impl Trip {
    /// A trip of which only the origin is known.
    pub fn at(from: PlaceId) -> Self {
        Self {
            from,
            to: None,
            value: None,
            duration: None,
            except: Vec::new(),
            key: None,
            etas: Vec::new(),
            needs: Needs::NONE,
            priority: None,
            waited: Seconds(0),
        }
    }

    pub fn request(&self) -> Request<'_> {
        let mut request = Request::at(self.from).except(&self.except);
        request = self.to.map_or(request, |to| request.ending_at(to));
        request = self.value.map_or(request, |value| request.paying(value));
        request = self.duration.map_or(request, |duration| request.lasting(duration));
        request.key = self.key;
        request.etas = &self.etas;
        request.needs = self.needs;
        request.priority = self.priority;
        request.waited = self.waited;
        request
    }
}

/// The runtime's answers, in types that a driver of firmware can build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// To [`Call::Request`] and [`Call::Assign`].
    Decision {
        booking: Option<Booking>,
        reason: Reason,
        surplus: Option<Money>,
        note: Option<Note>,
    },
    /// To [`Call::Tell`].
    Note(Note),
    /// To [`Call::Idle`].
    Move { to: Option<PlaceId>, reason: Reason },
    /// To [`Call::Status`].
    Status(Status),
}

/// [`runtime::Booking`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Booking {
    pub vehicle: VehicleId,
    pub job: JobId,
    pub wait: Seconds,
}

/// [`runtime::Status`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub place: PlaceId,
    pub free_at: Time,
    pub job: Option<JobId>,
    pub offline: bool,
    pub held: bool,
    pub last_place: PlaceId,
    pub last_seen: Time,
    pub jobs: [Option<OpenJob>; 2],
    pub moving_to: Option<PlaceId>,
}

/// [`runtime::OpenJob`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OpenJob {
    pub job: Option<JobId>,
    pub key: Option<Key>,
    pub from: PlaceId,
    pub to: PlaceId,
    pub pickup: Time,
    pub ends: Time,
    pub aboard: bool,
}

impl From<runtime::Decision> for Answer {
    fn from(decision: runtime::Decision) -> Self {
        let runtime::Decision { booking, reason, surplus, note, .. } = decision;
        let booking = booking.map(|it| Booking { vehicle: it.vehicle, job: it.job, wait: it.wait });
        Self::Decision { booking, reason, surplus, note }
    }
}

impl From<Note> for Answer {
    fn from(note: Note) -> Self {
        Self::Note(note)
    }
}

impl From<runtime::Move> for Answer {
    fn from(advice: runtime::Move) -> Self {
        Self::Move { to: advice.to, reason: advice.reason }
    }
}

impl From<runtime::Status> for Answer {
    fn from(status: runtime::Status) -> Self {
        let open_job = |runtime::OpenJob { job, key, from, to, pickup, ends, aboard, .. }| {
            OpenJob { job, key, from, to, pickup, ends, aboard }
        };
        Self::Status(Status {
            place: status.place,
            free_at: status.free_at,
            job: status.job,
            offline: status.offline,
            held: status.held,
            last_place: status.last_place,
            last_seen: status.last_seen,
            jobs: status.jobs.map(|job| job.map(open_job)),
            moving_to: status.moving_to,
        })
    }
}

pub trait Device {
    /// Confirms that the time is `now`, however far ahead that is, and then makes the call.
    fn call(&mut self, now: Time, call: &Call) -> Result<Answer>;

    /// Makes the calls so far durable, on a device that does not do so before it answers.
    fn commit(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Device for &mut dyn Device {
    fn call(&mut self, now: Time, call: &Call) -> Result<Answer> {
        (**self).call(now, call)
    }

    fn commit(&mut self) -> Result<()> {
        (**self).commit()
    }
}

impl<S: Storage> Device for Dispatcher<'_, S> {
    fn call(&mut self, now: Time, call: &Call) -> Result<Answer> {
        self.confirm_time(now).map_err(Error::input)?;
        let answer = match call {
            Call::Request(trip) => self.request(now, &trip.request()).map(Answer::from),
            Call::Assign(vehicle, trip) => {
                self.assign(now, *vehicle, &trip.request()).map(Answer::from)
            }
            Call::Tell(news) => self.tell(now, news).map(Answer::from),
            Call::Idle(vehicle) => self.idle(now, *vehicle).map(Answer::from),
            Call::Status(vehicle) => self.status(*vehicle).map(Answer::from),
        };
        answer.map_err(Error::input)
    }
}
