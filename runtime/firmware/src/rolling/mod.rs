//! A rolling plan behind the link: booting, and making the calls that the host asks for.

mod messages;

use cortex_m::peripheral::SCB;
use matchplan_runtime::journal::{self, Error};
use matchplan_runtime::rolling::{Dispatcher, Memory, Plan, Time};

pub use self::messages::{Answer, Lists, Message, receive, reply};
use crate::flash::{self, Pages};
use crate::link::{Link, Status};

pub type Journal<'m, const VEHICLES: usize, const PLACES: usize> =
    journal::Journal<'static, &'m mut Memory<VEHICLES, PLACES>, Pages>;

/// Loads the plan and makes its journal, or stops the device. Call it once, and then [`open`].
#[inline(never)]
pub fn boot<'m, const VEHICLES: usize, const PLACES: usize>(
    link: &mut Link,
    memory: &'m mut Memory<VEHICLES, PLACES>,
) -> Journal<'m, VEHICLES, PLACES> {
    let Ok(plan) = Plan::load(flash::rolling_plan()) else { link.fail(Status::BadPlan) };
    let Ok(mut dispatcher) = Dispatcher::new(plan, memory) else {
        link.send(&[Status::FleetTooLarge as u32, VEHICLES as u32, PLACES as u32, 0, 0, 0]);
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

/// Makes the call. By the time it returns, any booking is in flash.
#[inline(never)]
pub fn call<const VEHICLES: usize, const PLACES: usize>(
    journal: &mut Journal<'_, VEHICLES, PLACES>,
    now: Time,
    message: &Message<'_>,
) -> Result<Answer, Error> {
    Ok(match *message {
        Message::Request(ref request) => Answer::Decision(journal.request(now, request)?),
        Message::Assign(vehicle, ref request) => {
            Answer::Decision(journal.assign(now, vehicle, request)?)
        }
        Message::Tell(ref news) => Answer::Note(journal.tell(now, news)?),
        Message::Idle(vehicle) => Answer::Move(journal.idle(now, vehicle)?),
        Message::Status(vehicle) => Answer::Status(journal.dispatcher().status(vehicle)?),
        Message::ConfirmTime => journal.confirm_time(now).map(|()| Answer::Done)?,
        Message::CorrectTime => journal.correct_time(now).map(|()| Answer::Done)?,
        Message::SwitchPlan => switch_plan(journal).map(|()| Answer::Done)?,
        Message::Recover => journal.recover().map(|()| Answer::Done)?,
        Message::Reboot => SCB::sys_reset(),
    })
}

/// Apart from [`call`], so that copies of the plan's view are on the stack only while it runs.
#[inline(never)]
fn switch_plan<const VEHICLES: usize, const PLACES: usize>(
    journal: &mut Journal<'_, VEHICLES, PLACES>,
) -> Result<(), Error> {
    journal.switch_plan(Plan::load(flash::rolling_plan())?, |_| {})
}
