//! A rolling plan behind the link: booting, and answering the host.
//!
//! On starting, the device sends a reply and reads `[is new, waits for reports]`. It replies again
//! once its journal is open. Each message after that is nine words, with all ones for what is absent:
//!
//! ```text
//! [code, now, vehicle or origin, place, seconds, job or value, value's exponent, surplus's exponent, excepted]
//! ```
//!
//! Job 0 is none. A request is followed by a word for each excepted vehicle. A reply is
//! `[status, reason, vehicle or place, job, wait, surplus]`.

use core::num::NonZeroU32;

use cortex_m::peripheral::SCB;
use matchplan_runtime::journal::{self, Error};
use matchplan_runtime::rolling::{
    Decision, Dispatcher, JobId, Memory, Money, Move, PlaceId, Plan, Reason, Report, Request,
    Seconds, Time, VehicleId,
};

use crate::flash::{self, Pages};
use crate::link::{ABSENT, Link, Status};

pub type Journal<'m, const VEHICLES: usize, const PLACES: usize> =
    journal::Journal<'static, &'m mut Memory<VEHICLES, PLACES>, Pages>;

/// What the host asks for.
pub enum Message<'e> {
    /// With the power of ten in which to give the surplus.
    Request(Request<'e>, i8),
    Idle(VehicleId),
    Report(Report),
    SetOffline(VehicleId),
    SetOnline(VehicleId),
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
    Decision(Decision, i8),
    Move(Move),
    Done,
}

/// Loads the plan and makes its journal, or stops the device. Call it once, and then [`open`].
pub fn boot<'m, const VEHICLES: usize, const PLACES: usize>(
    link: &mut Link,
    memory: &'m mut Memory<VEHICLES, PLACES>,
) -> Journal<'m, VEHICLES, PLACES> {
    let Ok(plan) = Plan::load(flash::rolling_plan()) else { link.fail(Status::BadPlan) };
    let Ok(mut dispatcher) = Dispatcher::new(plan, memory) else {
        link.send([Status::FleetTooLarge as u32, VEHICLES as u32, PLACES as u32, 0, 0, 0]);
        crate::power_off(cortex_m_semihosting::debug::EXIT_FAILURE)
    };
    link.report(Status::Done);
    let [is_new, waits_for_reports] = link.read().map(|word| word != 0);
    dispatcher.set_wait_for_reports(waits_for_reports);
    // SAFETY: a device boots once, and the journal keeps to its range.
    let mut pages = unsafe { Pages::new() };
    if is_new && pages.erase_all().is_err() {
        link.fail(Status::BadJournal);
    }
    let Ok(journal) = Journal::new(dispatcher, pages, Pages::range()) else {
        link.fail(Status::BadJournal)
    };
    journal
}

/// Reads the ledger back. A damaged journal refuses every call until [`Message::Recover`].
pub fn open<const VEHICLES: usize, const PLACES: usize>(
    link: &mut Link,
    journal: &mut Journal<'_, VEHICLES, PLACES>,
) {
    link.report(if journal.open(|_| {}).is_ok() { Status::Done } else { Status::BadJournal });
}

/// Waits for a message. A request's excepted vehicles go in `buffer`.
pub fn receive<'e>(link: &mut Link, buffer: &'e mut [VehicleId]) -> (Time, Message<'e>) {
    let [code, now, subject, place, seconds, number, exponent, surplus_exponent, excepted] =
        link.read();
    let (vehicle, to, seconds) =
        (VehicleId(subject as u16), PlaceId(place as u16), Seconds(seconds));
    let message = match code {
        0 => {
            let Some(except) = buffer.get_mut(..excepted as usize) else {
                link.fail(Status::TooLarge)
            };
            except.fill_with(|| VehicleId(link.read::<1>()[0] as u16));
            let value = Money::new(number as i32, exponent as i8);
            let request = Request::new(PlaceId(subject as u16), to, value, seconds);
            Message::Request(request.except(except), surplus_exponent as i8)
        }
        1 => Message::Idle(vehicle),
        2 => {
            let job = NonZeroU32::new(number).map(JobId);
            let report = Report::new(vehicle, job).after(seconds);
            Message::Report(if place == ABSENT { report } else { report.at(to) })
        }
        3 => Message::SetOffline(vehicle),
        4 => Message::SetOnline(vehicle),
        5 => Message::ConfirmTime,
        6 => Message::CorrectTime,
        7 => Message::SwitchPlan,
        8 => Message::Recover,
        _ => Message::Reboot,
    };
    (Time(now), message)
}

/// Makes the call. By the time it returns, any booking is in flash.
#[inline(never)]
pub fn call<const VEHICLES: usize, const PLACES: usize>(
    journal: &mut Journal<'_, VEHICLES, PLACES>,
    now: Time,
    message: &Message<'_>,
) -> Result<Answer, Error> {
    match *message {
        Message::Request(ref request, exponent) => {
            return Ok(Answer::Decision(journal.request(now, request)?, exponent));
        }
        Message::Idle(vehicle) => return journal.idle(now, vehicle).map(Answer::Move),
        Message::Report(ref report) => journal.report(now, report)?,
        Message::SetOffline(vehicle) => journal.set_offline(now, vehicle)?,
        Message::SetOnline(vehicle) => journal.set_online(now, vehicle)?,
        Message::ConfirmTime => journal.confirm_time(now)?,
        Message::CorrectTime => journal.correct_time(now)?,
        Message::SwitchPlan => switch_plan(journal)?,
        Message::Recover => journal.recover()?,
        Message::Reboot => SCB::sys_reset(),
    }
    Ok(Answer::Done)
}

/// Apart from [`call`], so that copies of the plan's view are on the stack only while it runs.
#[inline(never)]
fn switch_plan<const VEHICLES: usize, const PLACES: usize>(
    journal: &mut Journal<'_, VEHICLES, PLACES>,
) -> Result<(), Error> {
    journal.switch_plan(Plan::load(flash::rolling_plan())?, |_| {})
}

pub fn reply(link: &mut Link, outcome: Result<Answer, Error>) {
    let done = Status::Done as u32;
    match outcome {
        Ok(Answer::Decision(Decision { booking, reason, surplus, .. }, exponent)) => {
            let [vehicle, job, wait] =
                booking.map_or([ABSENT; 3], |it| [it.vehicle.0.into(), it.job.0.get(), it.wait.0]);
            let surplus = surplus.map_or(0, |surplus| surplus.digits(exponent));
            link.send([done, number_of(reason), vehicle, job, wait, surplus as u32]);
        }
        Ok(Answer::Move(Move { to, reason, .. })) => {
            let to = to.map_or(ABSENT, |place| place.0.into());
            link.send([done, number_of(reason), to, ABSENT, ABSENT, 0]);
        }
        Ok(Answer::Done) => link.report(Status::Done),
        Err(Error::Rolling(_)) => link.report(Status::Refused),
        Err(Error::Snapshot(_)) => link.report(Status::BadPlan),
        Err(_) => link.report(Status::BadJournal),
    }
}

/// The numbers of the C API.
fn number_of(reason: Reason) -> u32 {
    match reason {
        Reason::BestSurplus => 0,
        Reason::NeverDeclines => 1,
        Reason::BelowPrice => 2,
        Reason::Unavailable => 3,
        Reason::BetterElsewhere => 4,
        Reason::BestHere => 5,
        Reason::Busy => 6,
        Reason::OffDuty => 7,
        _ => ABSENT,
    }
}
