//! The host's end of the link under a rolling plan. `runtime/firmware/src/rolling/messages.rs`
//! defines it.

use std::io;
use std::num::NonZeroU32;

use matchplan_runtime::rolling::{
    JobId, Key, Money, News, Note, PlaceId, Reason, Seconds, Time, VehicleId,
};

use super::pipe::{ABSENT, Link};
use crate::rolling::device::{Answer, Booking, Call, Device, OpenJob, Status, Trip};

/// The first word of a message.
#[derive(Clone, Copy)]
enum Code {
    Request = 0,
    Pickup = 1,
    Free = 2,
    Cancel = 3,
    Position = 4,
    Offline = 5,
    Online = 6,
    Assign = 7,
    Idle = 8,
    Status = 9,
    ConfirmTime = 10,
    Reboot = 14,
}

/// By their numbers in the C API, in which 8 is a failure.
const REASONS: [Option<Reason>; 11] = [
    Some(Reason::BestSurplus),
    Some(Reason::NeverDeclines),
    Some(Reason::BelowPrice),
    Some(Reason::Unavailable),
    Some(Reason::BetterElsewhere),
    Some(Reason::BestHere),
    Some(Reason::Busy),
    Some(Reason::OffDuty),
    None,
    Some(Reason::Assigned),
    Some(Reason::Nearest),
];

/// By their numbers in the C API, in which 0 is no note.
const NOTES: [Option<Note>; 11] = [
    None,
    Some(Note::Taken),
    Some(Note::Repeat),
    Some(Note::UnknownJob),
    Some(Note::JobOver),
    Some(Note::NoMove),
    Some(Note::Busy),
    Some(Note::TooFar),
    Some(Note::OffDuty),
    Some(Note::Excepted),
    Some(Note::Unfit),
];

/// A running device with a rolling plan.
pub struct RollingLink {
    link: Link,
    waits_for_reports: bool,
}

impl RollingLink {
    /// Has a device that has just started erase its journal, and open it.
    pub fn new(mut link: Link, waits_for_reports: bool) -> io::Result<Self> {
        link.exchange(&[true.into(), waits_for_reports.into()])?;
        Ok(Self { link, waits_for_reports })
    }

    /// Makes the device lose its RAM, and waits until it has read its journal.
    pub fn reboot(&mut self) -> io::Result<()> {
        self.link.exchange(&Message::new(Code::Reboot).words(Time(0)))?;
        self.link.exchange(&[false.into(), self.waits_for_reports.into()]).map(drop)
    }

    /// Reads the words that a probe sends after each answer.
    pub fn measurements(&mut self) -> io::Result<[u32; 3]> {
        self.link.read()
    }

    /// Makes a call without first confirming the time.
    pub fn ask(&mut self, now: Time, call: &Call) -> io::Result<Answer> {
        let mut words = Message::of(call).words(now).to_vec();
        if let Call::Request(trip) | Call::Assign(_, trip) = call {
            words.extend(rest_of(trip));
        }
        let [_, reason, note, place, ..] = self.link.exchange(&words)?;
        Ok(match call {
            Call::Request(_) | Call::Assign(..) => self.decision(named(&REASONS, reason)?, note)?,
            Call::Tell(_) => Answer::Note(named(&NOTES, note)?),
            Call::Idle(_) => Answer::Move { to: place_of(place), reason: named(&REASONS, reason)? },
            Call::Status(_) => Answer::Status(self.status()?),
        })
    }

    fn decision(&mut self, reason: Reason, note: u32) -> io::Result<Answer> {
        let [vehicle, job, wait, digits, exponent] = self.link.read()?;
        let booking = job_of(job).map(|job| Booking {
            vehicle: VehicleId(vehicle as u16),
            job,
            wait: Seconds(wait),
        });
        let has_surplus = !matches!(reason, Reason::Unavailable | Reason::Assigned);
        let surplus = has_surplus.then_some(Money::new(digits as i32, exponent as i8));
        let note = (note != 0).then(|| named(&NOTES, note)).transpose()?;
        Ok(Answer::Decision { booking, reason, surplus, note })
    }

    fn status(&mut self) -> io::Result<Status> {
        let [place, free_at, job, offline, held, last_place, last_seen, moving_to, open_jobs] =
            self.link.read()?;
        let mut jobs = [None; 2];
        for slot in jobs.iter_mut().take(open_jobs as usize) {
            let [job, key_low, key_high, from, to, pickup, ends, aboard] = self.link.read()?;
            *slot = Some(OpenJob {
                job: job_of(job),
                key: Key::new(u64::from(key_high) << 32 | u64::from(key_low)),
                from: PlaceId(from as u16),
                to: PlaceId(to as u16),
                pickup: Time(pickup),
                ends: Time(ends),
                aboard: aboard != 0,
            });
        }
        Ok(Status {
            place: PlaceId(place as u16),
            free_at: Time(free_at),
            job: job_of(job),
            offline: offline != 0,
            held: held != 0,
            last_place: PlaceId(last_place as u16),
            last_seen: Time(last_seen),
            jobs,
            moving_to: place_of(moving_to),
        })
    }
}

impl Device for RollingLink {
    fn call(&mut self, now: Time, call: &Call) -> crate::Result<Answer> {
        self.link.exchange(&Message::new(Code::ConfirmTime).words(now))?;
        Ok(self.ask(now, call)?)
    }
}

/// What every message begins with.
struct Message {
    code: Code,
    vehicle: VehicleId,
    job: Option<JobId>,
    place: Option<PlaceId>,
    seconds: Option<Seconds>,
}

impl Message {
    fn new(code: Code) -> Self {
        Self { code, vehicle: VehicleId(0), job: None, place: None, seconds: None }
    }

    fn of(call: &Call) -> Self {
        let about = |code, vehicle| Self { vehicle, ..Self::new(code) };
        let order = |start, trip: &Trip| Self { place: trip.to, seconds: trip.duration, ..start };
        match *call {
            Call::Request(ref trip) => order(Self::new(Code::Request), trip),
            Call::Assign(vehicle, ref trip) => order(about(Code::Assign, vehicle), trip),
            Call::Idle(vehicle) => about(Code::Idle, vehicle),
            Call::Status(vehicle) => about(Code::Status, vehicle),
            Call::Tell(news) => {
                let (code, job, place, seconds) = match news {
                    News::Pickup(it) => (Code::Pickup, it.job, it.to, it.duration),
                    News::Free(it) => (Code::Free, it.job, it.place, Some(it.remaining)),
                    News::Cancel(_, job) => (Code::Cancel, job, None, None),
                    News::Position(_, place) => (Code::Position, None, Some(place), None),
                    News::Offline(_) => (Code::Offline, None, None, None),
                    News::Online(_) => (Code::Online, None, None, None),
                    _ => unreachable!("the planner is pinned to its runtime"),
                };
                Self { code, vehicle: news.vehicle(), job, place, seconds }
            }
        }
    }

    fn words(&self, now: Time) -> [u32; 6] {
        let job = self.job.map_or(0, |job| job.0.get());
        let place = self.place.map_or(ABSENT, |place| place.0.into());
        // A second less than the longest time ends past the last moment too.
        let seconds = self.seconds.map_or(ABSENT, |seconds| seconds.0.min(ABSENT - 1));
        [self.code as u32, now.0, self.vehicle.0.into(), job, place, seconds]
    }
}

/// The words that follow the message of a request or an assignment.
fn rest_of(trip: &Trip) -> impl Iterator<Item = u32> {
    let (digits, exponent) = trip.value.map_or((0, 0), Money::parts);
    let key = trip.key.map_or(0, Key::get);
    let fields = [
        trip.from.0.into(),
        trip.value.is_some().into(),
        digits.cast_unsigned(),
        i32::from(exponent).cast_unsigned(),
        key as u32,
        (key >> 32) as u32,
        trip.needs.0.into(),
        trip.priority.map_or(ABSENT, |priority| priority.0.into()),
        trip.waited.0,
        trip.except.len() as u32,
        trip.etas.len() as u32,
    ];
    let except = trip.except.iter().map(|vehicle| vehicle.0);
    let etas = trip.etas.iter().flat_map(|eta| [eta.vehicle.0, eta.seconds]);
    fields.into_iter().chain(except.chain(etas).map(u32::from))
}

fn named<T: Copy>(table: &[Option<T>], number: u32) -> io::Result<T> {
    let known = table.get(number as usize).copied().flatten();
    known.ok_or_else(|| io::Error::other("the device gave an unknown reason or note"))
}

fn place_of(word: u32) -> Option<PlaceId> {
    word.try_into().ok().map(PlaceId)
}

fn job_of(word: u32) -> Option<JobId> {
    NonZeroU32::new(word).filter(|_| word != ABSENT).map(JobId)
}
