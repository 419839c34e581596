//! Answering a table of events with a rolling plan, one row for each, as a device would.

mod answers;
mod cells;
mod clock;
pub mod device;
mod directory;
mod events;
mod jobs;

use std::io::{Read, Write};

use matchplan_runtime::rolling::{Dispatcher, Plan};

use self::answers::Answers;
use self::clock::Clock;
use self::device::{Answer, Device};
use self::directory::Directories;
use self::events::Events;
use super::world::Heap;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::trips::DateOrder;

/// How to replay. Start from `ReplayOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// Keep each vehicle on its job until a `free` event says that the job is over.
    pub wait_for_reports: bool,
    /// How to read dates such as 01/02/2024, if no earlier one shows.
    pub date_order: Option<DateOrder>,
}

/// Reads events as CSV and writes a CSV row for each, as `matchplan run` does. Every vehicle starts
/// free at its stand.
///
/// `out` is flushed before each read of `events`, so a caller on a pipe gets each answer at once.
pub fn replay(
    plan: Plan<'_>,
    options: &ReplayOptions,
    events: impl Read,
    out: &mut dyn Write,
    monitor: &dyn Monitor,
) -> Result<()> {
    let mut dispatcher = Dispatcher::new(plan, Heap::default()).map_err(Error::input)?;
    dispatcher.set_wait_for_reports(options.wait_for_reports);
    let clock = Clock::new(&plan, options.date_order)?;
    answer_all(plan, clock, &mut dispatcher, events, out, monitor)
}

/// Like [`replay`], on any device that holds `plan`.
#[doc(hidden)]
pub fn replay_on(
    plan: Plan<'_>,
    device: &mut dyn Device,
    events: impl Read,
    out: &mut dyn Write,
    monitor: &dyn Monitor,
) -> Result<()> {
    answer_all(plan, Clock::new(&plan, None)?, device, events, out, monitor)
}

fn answer_all(
    plan: Plan<'_>,
    clock: Clock<'_>,
    device: &mut dyn Device,
    events: impl Read,
    out: &mut dyn Write,
    monitor: &dyn Monitor,
) -> Result<()> {
    let directories = Directories::of(&plan)?;
    let answers = Answers::new(out, &directories, plan.body().terms.tick_exponent);
    let mut events =
        Events::open(plan, &directories, clock, answers.flushed_before(events), monitor)?;
    answers.write_header()?;
    while let Some(row) = events.next_row()? {
        let mut answer = Answer::Done;
        for call in &row.calls {
            answer = device.call(row.time, call).map_err(|error| events.at_row(error))?;
        }
        if let Answer::Request { booking: Some(booking), .. } = answer {
            events.jobs.add(booking.vehicle, booking.job);
        }
        answers.write(events.time_as_written(), &row, answer)?;
    }
    answers.flush()
}
