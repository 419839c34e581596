//! What the host asks under a rolling plan, and what the device answers.
//!
//! On starting, the device sends a reply and reads `[is new, waits for reports]`. It replies again
//! once its journal is open. After that, with all ones for what is absent:
//!
//! ```text
//! a message   [code, now, vehicle, job or 0, place, seconds]
//!   then, for a request or an assignment, whose destination is that place:
//!             [origin, has value, value, exponent, key, key's high word, needs, priority, waited, excepted, etas]
//!             [vehicle] for each that is excepted, and [vehicle, seconds] for each eta
//! a reply     [status, reason, note, place, 0, 0]
//!   then, for a decision:
//!             [vehicle, job, wait, surplus, exponent]
//!   or for a status:
//!             [place, free at, job, offline, held, last place, last seen, moving to, open jobs]
//!             [job, key, key's high word, origin, destination, pickup, end, aboard] for each open job
//! ```
//!
//! Reasons, notes and the codes of news have the numbers of the C API.

use core::num::NonZeroU32;

use matchplan_runtime::journal::Error;
use matchplan_runtime::rolling::{
    self, Decision, Eta, JobId, Key, Money, Move, Needs, News, Note, Pickup, PlaceId, PriorityId,
    Reason, Report, Request, Seconds, Time, VehicleId,
};

use crate::link::{ABSENT, Link, Status};

/// What the host asks for.
pub enum Message<'l> {
    Request(Request<'l>),
    Assign(VehicleId, Request<'l>),
    Tell(News),
    Idle(VehicleId),
    Status(VehicleId),
    ConfirmTime,
    CorrectTime,
    /// Go on under the plan that is now in flash.
    SwitchPlan,
    /// Go on after damage, with every vehicle offline.
    Recover,
    /// Lose all RAM, as in a power cut.
    Reboot,
}

/// What a call gives back.
pub enum Answer {
    Decision(Decision),
    Note(Note),
    Move(Move),
    Status(rolling::Status),
    Done,
}

/// Room for a request's lists, each of which names a vehicle at most once.
pub struct Lists<const VEHICLES: usize> {
    except: [VehicleId; VEHICLES],
    etas: [Eta; VEHICLES],
}

impl<const VEHICLES: usize> Default for Lists<VEHICLES> {
    fn default() -> Self {
        Self { except: [VehicleId(0); VEHICLES], etas: [Eta::default(); VEHICLES] }
    }
}

/// Waits for a message.
pub fn receive<'l, const VEHICLES: usize>(
    link: &mut Link,
    lists: &'l mut Lists<VEHICLES>,
) -> (Time, Message<'l>) {
    let [code, now, vehicle, job, place, seconds] = link.read();
    let (vehicle, job) = (VehicleId(vehicle as u16), NonZeroU32::new(job).map(JobId));
    let given_place = (place != ABSENT).then_some(PlaceId(place as u16));
    let seconds = (seconds != ABSENT).then_some(Seconds(seconds));
    let message = match code {
        0 => Message::Request(receive_request(link, lists, given_place, seconds)),
        1 => {
            let mut pickup = Pickup::new(vehicle, job);
            (pickup.to, pickup.duration) = (given_place, seconds);
            Message::Tell(News::Pickup(pickup))
        }
        2 => {
            let mut report = Report::new(vehicle, job).after(seconds.unwrap_or_default());
            report.place = given_place;
            Message::Tell(News::Free(report))
        }
        3 => Message::Tell(News::Cancel(vehicle, job)),
        4 => Message::Tell(News::Position(vehicle, PlaceId(place as u16))),
        5 => Message::Tell(News::Offline(vehicle)),
        6 => Message::Tell(News::Online(vehicle)),
        7 => Message::Assign(vehicle, receive_request(link, lists, given_place, seconds)),
        8 => Message::Idle(vehicle),
        9 => Message::Status(vehicle),
        10 => Message::ConfirmTime,
        11 => Message::CorrectTime,
        12 => Message::SwitchPlan,
        13 => Message::Recover,
        _ => Message::Reboot,
    };
    (Time(now), message)
}

fn receive_request<'l, const VEHICLES: usize>(
    link: &mut Link,
    lists: &'l mut Lists<VEHICLES>,
    to: Option<PlaceId>,
    duration: Option<Seconds>,
) -> Request<'l> {
    let [from, has_value, value, exponent, key_low, key_high, rest @ ..] = link.read::<11>();
    let [needs, priority, waited, except_count, eta_count] = rest;
    let (Some(except), Some(etas)) =
        (lists.except.get_mut(..except_count as usize), lists.etas.get_mut(..eta_count as usize))
    else {
        link.fail(Status::TooLarge)
    };
    let mut next = || link.read::<1>()[0] as u16;
    except.fill_with(|| VehicleId(next()));
    etas.fill_with(|| Eta { vehicle: VehicleId(next()), seconds: next() });

    let mut request = Request::at(PlaceId(from as u16)).except(except);
    if let Some(to) = to {
        request = request.ending_at(to);
    }
    if has_value != 0 {
        request = request.paying(Money::new(value as i32, exponent as i8));
    }
    if let Some(duration) = duration {
        request = request.lasting(duration);
    }
    request.key = Key::new(u64::from(key_high) << 32 | u64::from(key_low));
    request.priority = (priority != ABSENT).then_some(PriorityId(priority as u8));
    (request.etas, request.needs, request.waited) = (etas, Needs(needs as u16), Seconds(waited));
    request
}

/// Sends the outcome of a call.
pub fn reply(link: &mut Link, outcome: &Result<Answer, Error>) {
    let done = Status::Done as u32;
    match *outcome {
        Ok(Answer::Decision(Decision { booking, reason, surplus, note, .. })) => {
            link.send(&[done, reason_number(reason), note.map_or(0, note_number), ABSENT, 0, 0]);
            let [vehicle, job, wait] =
                booking.map_or([ABSENT; 3], |it| [it.vehicle.0.into(), it.job.0.get(), it.wait.0]);
            let (digits, exponent) = surplus.map_or((0, 0), Money::parts);
            link.send(&[vehicle, job, wait, digits as u32, exponent as u32]);
        }
        Ok(Answer::Note(note)) => link.send(&[done, ABSENT, note_number(note), ABSENT, 0, 0]),
        Ok(Answer::Move(Move { to, reason, .. })) => {
            link.send(&[done, reason_number(reason), 0, place_number(to), 0, 0]);
        }
        Ok(Answer::Status(ref status)) => send_status(link, status),
        Ok(Answer::Done) => link.report(Status::Done),
        Err(Error::Rolling(_)) => link.report(Status::Refused),
        Err(Error::Snapshot(_)) => link.report(Status::BadPlan),
        Err(_) => link.report(Status::BadJournal),
    }
}

fn send_status(link: &mut Link, status: &rolling::Status) {
    let jobs = status.jobs.iter().flatten();
    link.report(Status::Done);
    link.send(&[status.place.0.into(), status.free_at.0, job_number(status.job)]);
    link.send(&[status.offline.into(), status.held.into()]);
    link.send(&[status.last_place.0.into(), status.last_seen.0, place_number(status.moving_to)]);
    link.send(&[jobs.clone().count() as u32]);
    for open in jobs {
        let key = open.key.map_or(0, Key::get);
        link.send(&[job_number(open.job), key as u32, (key >> 32) as u32]);
        link.send(&[open.from.0.into(), open.to.0.into()]);
        link.send(&[open.pickup.0, open.ends.0, open.aboard.into()]);
    }
}

fn place_number(place: Option<PlaceId>) -> u32 {
    place.map_or(ABSENT, |place| place.0.into())
}

fn job_number(job: Option<JobId>) -> u32 {
    job.map_or(ABSENT, |job| job.0.get())
}

fn reason_number(reason: Reason) -> u32 {
    match reason {
        Reason::BestSurplus => 0,
        Reason::NeverDeclines => 1,
        Reason::BelowPrice => 2,
        Reason::Unavailable => 3,
        Reason::BetterElsewhere => 4,
        Reason::BestHere => 5,
        Reason::Busy => 6,
        Reason::OffDuty => 7,
        Reason::Assigned => 9,
        Reason::Nearest => 10,
        _ => ABSENT,
    }
}

fn note_number(note: Note) -> u32 {
    match note {
        Note::Taken => 1,
        Note::Repeat => 2,
        Note::UnknownJob => 3,
        Note::JobOver => 4,
        Note::NoMove => 5,
        Note::Busy => 6,
        Note::TooFar => 7,
        Note::OffDuty => 8,
        Note::Excepted => 9,
        Note::Unfit => 10,
        _ => ABSENT,
    }
}
