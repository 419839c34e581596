//! Answering an event by the calls that firmware would make for it.

use std::collections::{BTreeMap, BTreeSet};

use matchplan_runtime::rolling::{
    Eta, JobId, Key, Money, News, Note, Pickup, PlaceId, Reason, Report, Seconds, Time, VehicleId,
};

use super::answer::{Answer, OpenJob, Status};
use super::device::{self, Call, Device};
use super::directory::Directories;
use super::event::{Event, Progress, Trip};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::limits;
use crate::rolling::money;

/// The answer about coordinates that lie in no place, for which no call is made.
const OUT_OF_AREA: &str = "out-of-area";

/// Makes calls on a device at one moment.
pub(super) struct Caller<'c> {
    pub(super) device: &'c mut dyn Device,
    pub(super) directories: &'c Directories<'c>,
    pub(super) now: Time,
}

impl Caller<'_> {
    pub(super) fn answer(&mut self, event: &Event) -> Result<Answer> {
        let directories = self.directories;
        match event {
            Event::Request(trip) => self.request(trip),
            Event::Assign(id, trip) => self.assign(self.only(id, "")?, trip),
            Event::Pickup(id, progress) => {
                let (job, to) = (progress.job, self.end_of(progress)?);
                self.tell_holder(id, job, |vehicle| {
                    let mut pickup = Pickup::new(vehicle, job);
                    (pickup.to, pickup.duration) = (to, progress.seconds);
                    News::Pickup(pickup)
                })
            }
            Event::Free(id, progress) => {
                let (job, to) = (progress.job, self.end_of(progress)?);
                self.tell_holder(id, job, |vehicle| {
                    let mut report = Report::new(vehicle, job);
                    (report.place, report.remaining) = (to, progress.seconds.unwrap_or_default());
                    News::Free(report)
                })
            }
            Event::Cancel(id, job) => self.tell_holder(id, *job, |it| News::Cancel(it, *job)),
            Event::Position(id, location) => {
                let vehicle = self.only(id, "")?;
                let note = match directories.place(location)? {
                    Some(place) => self.tell(News::Position(vehicle, place))?.name(),
                    None => OUT_OF_AREA,
                };
                Ok(Answer { note: Some(note), ..self.about(vehicle) })
            }
            Event::Idle(id) => {
                let vehicle = self.only(id, "")?;
                let device::Answer::Move { to, reason } = self.call(Call::Idle(vehicle))? else {
                    return Err(mismatch());
                };
                let to = to.map(|place| directories.describe(place));
                Ok(Answer { to, reason: Some(reason.name()), ..self.about(vehicle) })
            }
            Event::Status(id) => self.describe(self.only(id, "")?),
            Event::Offline(id) => self.tell_all(id, News::Offline),
            Event::Online(id) => self.tell_all(id, News::Online),
        }
    }

    pub(super) fn status(&mut self, vehicle: VehicleId) -> Result<device::Status> {
        match self.call(Call::Status(vehicle))? {
            device::Answer::Status(status) => Ok(status),
            _ => Err(mismatch()),
        }
    }

    fn call(&mut self, call: Call) -> Result<device::Answer> {
        self.device.call(self.now, &call)
    }

    fn tell(&mut self, news: News) -> Result<Note> {
        match self.call(Call::Tell(news))? {
            device::Answer::Note(note) => Ok(note),
            _ => Err(mismatch()),
        }
    }

    fn about(&self, vehicle: VehicleId) -> Answer {
        Answer { vehicle: Some(self.directories.vehicle_id(vehicle)), ..Answer::default() }
    }

    /// The vehicle `id`, which must not be a resource with several copies.
    fn only(&self, id: &str, other_remedy: &str) -> Result<VehicleId> {
        match self.directories.vehicles(id)?[..] {
            [only] => Ok(only),
            ref copies => {
                let count = copies.len();
                refuse!("{id:?} is {count} vehicles; name one, as in {id}#1{other_remedy}")
            }
        }
    }

    /// Tells the copy of `id` that holds `job`. The others take no news of a job that is not theirs.
    fn tell_holder(
        &mut self,
        id: &str,
        job: Option<JobId>,
        news: impl Fn(VehicleId) -> News,
    ) -> Result<Answer> {
        let copies = match job {
            Some(_) => self.directories.vehicles(id)?,
            None => vec![self.only(id, ", or give the job")?],
        };
        for &copy in &copies {
            let note = self.tell(news(copy))?;
            if note != Note::UnknownJob || copies.len() == 1 {
                return Ok(Answer { job, note: Some(note.name()), ..self.about(copy) });
            }
        }
        let note = Some(Note::UnknownJob.name());
        Ok(Answer { vehicle: Some(id.to_owned()), job, note, ..Answer::default() })
    }

    fn tell_all(&mut self, id: &str, news: fn(VehicleId) -> News) -> Result<Answer> {
        let (copies, mut note) = (self.directories.vehicles(id)?, Note::Repeat);
        for &copy in &copies {
            if self.tell(news(copy))? == Note::Taken {
                note = Note::Taken;
            }
        }
        let id = match copies[..] {
            [only] => self.directories.vehicle_id(only),
            _ => id.to_owned(),
        };
        Ok(Answer { vehicle: Some(id), note: Some(note.name()), ..Answer::default() })
    }

    fn end_of(&self, progress: &Progress) -> Result<Option<PlaceId>> {
        progress.value.map(amount).transpose()?;
        self.directories.nearest(progress.to.as_ref())
    }

    fn request(&mut self, trip: &Trip) -> Result<Answer> {
        let from = match &trip.from {
            Some(location) => self.directories.place(location)?,
            None if self.directories.plan.places() == 1 => Some(PlaceId(0)),
            None => refuse!("a request needs its origin"),
        };
        let (numbered, needs) = (self.number(trip)?, self.directories.needs(&trip.needs)?);
        let declined =
            |reason, note| Answer { reason: Some(reason), note: Some(note), ..Answer::default() };
        match (from, needs) {
            (None, _) => Ok(declined(OUT_OF_AREA, OUT_OF_AREA)),
            (_, None) => Ok(declined(Reason::Unavailable.name(), Note::Unfit.name())),
            (Some(from), Some(needs)) => {
                let to = self.directories.destination(from, trip.to.as_ref())?;
                self.decide(Call::Request(device::Trip { from, to, needs, ..numbered }))
            }
        }
    }

    fn assign(&mut self, vehicle: VehicleId, trip: &Trip) -> Result<Answer> {
        let mut numbered = self.number(trip)?;
        if let Some(from) = self.directories.nearest(trip.from.as_ref())? {
            numbered.from = from;
        } else {
            // A vehicle with a rider aboard takes its next one where that job ends.
            let status = self.status(vehicle)?;
            let under_way = status.jobs[0].filter(|job| job.aboard || job.pickup <= self.now);
            numbered.from = under_way.map_or(status.last_place, |job| job.to);
            if numbered.etas.iter().all(|eta| eta.vehicle != vehicle) {
                numbered.etas.push(Eta { vehicle, seconds: 0 });
            }
        }
        numbered.to = self.directories.destination(numbered.from, trip.to.as_ref())?;
        self.decide(Call::Assign(vehicle, numbered))
    }

    /// `trip` in the plan's numbers, but for its ends and its needs.
    fn number(&self, trip: &Trip) -> Result<device::Trip> {
        let (directories, mut except, mut etas) =
            (self.directories, BTreeSet::new(), BTreeMap::new());
        for id in &trip.except {
            except.extend(directories.vehicles(id)?);
        }
        for (id, Seconds(seconds)) in &trip.etas {
            // No plan waits longer than this.
            let seconds = u16::try_from(*seconds).unwrap_or(u16::MAX);
            for vehicle in directories.vehicles(id)? {
                if etas.insert(vehicle, seconds).is_some_and(|other| other != seconds) {
                    refuse!("the vehicle {id:?} has two different ETAs");
                }
            }
        }
        let priority = trip.priority.as_deref().map(|id| directories.priority(id));
        Ok(device::Trip {
            value: trip.value.map(amount).transpose()?,
            duration: trip.seconds,
            except: except.into_iter().collect(),
            key: trip.key.as_deref().map(id::clean).transpose()?.map(|key| Key::of_text(&key)),
            etas: etas.into_iter().map(|(vehicle, seconds)| Eta { vehicle, seconds }).collect(),
            priority: priority.transpose()?.flatten(),
            waited: trip.waited,
            ..device::Trip::at(PlaceId(0))
        })
    }

    fn decide(&mut self, call: Call) -> Result<Answer> {
        let device::Answer::Decision { booking, reason, surplus, note } = self.call(call)? else {
            return Err(mismatch());
        };
        Ok(Answer {
            vehicle: booking.map(|booking| self.directories.vehicle_id(booking.vehicle)),
            job: booking.map(|booking| booking.job),
            reason: Some(reason.name()),
            wait: booking.map(|booking| booking.wait),
            surplus,
            note: note.map(Note::name).or(booking.is_none().then(|| reason.name())),
            ..Answer::default()
        })
    }

    fn describe(&mut self, vehicle: VehicleId) -> Result<Answer> {
        let (status, directories) = (self.status(vehicle)?, self.directories);
        let state = match status.jobs[0] {
            Some(job) if job.aboard => "aboard",
            Some(_) => "booked",
            None if status.moving_to.is_some() => "moving",
            None if status.free_at > self.now.max(status.last_seen) => "returning",
            None => "idle",
        };
        let describe = |job: device::OpenJob| OpenJob {
            job: job.job,
            key: job.key,
            from: directories.place_id(job.from),
            to: directories.place_id(job.to),
            pickup: job.pickup,
            ends: job.ends,
        };
        let free_at = (state != "idle").then_some(status.free_at);
        Ok(Answer {
            job: status.jobs[0].and_then(|job| job.job),
            to: Some(directories.describe(status.place)),
            wait: Some(free_at.unwrap_or_default().since(self.now)),
            status: Some(Box::new(Status {
                state,
                offline: status.offline,
                held: status.held,
                at: directories.place_id(status.last_place),
                seen: Some(status.last_seen).filter(|&seen| seen > Time(0)),
                free_at,
                jobs: status.jobs.into_iter().flatten().map(describe).collect(),
            })),
            ..self.about(vehicle)
        })
    }
}

fn amount(value: f64) -> Result<Money> {
    match money::of(value) {
        Some(money) if value.abs() <= limits::VALUE => Ok(money),
        _ => refuse!("the value must be a number within ±{:e}, not {value:?}", limits::VALUE),
    }
}

fn mismatch() -> Error {
    std::io::Error::other("the device's answer does not suit the call").into()
}
