//! Answering a table of events with a rolling plan, one row for each, as a device would.

mod answers;
mod cells;
mod events;

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::path::PathBuf;

use matchplan_runtime::rolling::Plan;

use self::answers::Answers;
use self::events::Events;
use super::live::DispatchOptions;
use super::live::desk::Desk;
use super::live::device::Device;
use super::live::directory::Directories;
use crate::error::{Error, ErrorKind, Result};
use crate::html::counted;
use crate::monitor::Monitor;
use crate::trips::DateOrder;

/// No more warnings about rows are given, since a caller that does not read them would block.
const MOST_WARNINGS: usize = 20;

/// How to replay. Start from `ReplayOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// Keep each vehicle on its job until a `free` event says that the job is over.
    pub wait_for_reports: bool,
    /// How to read dates such as 01/02/2024, if no earlier one shows.
    pub date_order: Option<DateOrder>,
    /// Answer a bad row with its cause, and go on. Each line is then a row.
    pub keep_going: bool,
    /// See [`DispatchOptions::journal`].
    pub journal: Option<PathBuf>,
    /// See [`DispatchOptions::recover`].
    pub recover: bool,
    /// See [`DispatchOptions::record`].
    pub record: Option<PathBuf>,
}

/// Reads events as CSV and writes a CSV row for each, as `matchplan run` does. Without a journal,
/// every vehicle starts free at its stand.
///
/// `out` is flushed before each read of `events`, so a caller on a pipe gets each answer at once.
pub fn replay(
    plan: Plan<'_>,
    options: &ReplayOptions,
    events: impl Read,
    out: &mut dyn Write,
    monitor: &dyn Monitor,
) -> Result<()> {
    let ReplayOptions { wait_for_reports, journal, recover, record, .. } = options.clone();
    let dispatch = DispatchOptions { wait_for_reports, journal, recover, record };
    answer_all(Desk::open(plan, &dispatch, monitor)?, options, events, out, monitor)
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
    answer_all(Desk::new(plan, device)?, &ReplayOptions::default(), events, out, monitor)
}

/// A desk, and the answers that wait until its files have what they changed.
struct Outbox<'a, D> {
    desk: Desk<'a, D>,
    answers: Answers<'a>,
    out: &'a mut dyn Write,
}

impl<D: Device> Outbox<'_, D> {
    fn send(&mut self) -> Result<()> {
        let rows = self.answers.take()?;
        self.desk.commit()?;
        self.out.write_all(&rows)?;
        Ok(self.out.flush()?)
    }
}

/// Sends all answers on their way before any read, since that may block. So the rows that one read
/// brings share one sync of the journal.
struct Prompt<'o, 'a, R, D> {
    events: R,
    outbox: &'o RefCell<Outbox<'a, D>>,
}

impl<R: Read, D: Device> Read for Prompt<'_, '_, R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.outbox.borrow_mut().send().map_err(io::Error::other)?;
        self.events.read(buffer)
    }
}

fn answer_all<D: Device>(
    desk: Desk<'_, D>,
    options: &ReplayOptions,
    events: impl Read,
    out: &mut dyn Write,
    monitor: &dyn Monitor,
) -> Result<()> {
    let directories = Directories::of(desk.directories.plan)?;
    let outbox = RefCell::new(Outbox { desk, answers: Answers::new(&directories.plan), out });
    let answered = Events::open(&directories, options, Prompt { events, outbox: &outbox }, monitor)
        .and_then(|events| answer_rows(events, &outbox, options.keep_going, monitor));
    let mut outbox = outbox.into_inner();
    let (sent, closed) = (outbox.send(), outbox.desk.close());
    answered.and(sent).and(closed)
}

fn answer_rows<D: Device>(
    mut events: Events<'_>,
    outbox: &RefCell<Outbox<'_, D>>,
    keeps_going: bool,
    monitor: &dyn Monitor,
) -> Result<()> {
    outbox.borrow_mut().answers.write_header()?;
    let (mut warnings, mut bad_rows) = (0, 0);
    loop {
        let row = match events.advance() {
            Ok(false) => break,
            // The end of a line that is past the limit cannot be found.
            Err(error) if error.kind() != ErrorKind::Input => return Err(error),
            row => row,
        };
        let Outbox { desk, answers, .. } = &mut *outbox.borrow_mut();
        let answer = row.and_then(|_| events.event(desk.latest)).and_then(|(now, event)| {
            desk.answer(now, &event).map_err(|error: Error| events.at_row(error))
        });
        match answer {
            Ok(answer) => {
                for warning in answer.warnings.iter().take(MOST_WARNINGS - warnings) {
                    warnings += 1;
                    let last = if warnings == MOST_WARNINGS { "; no more are shown" } else { "" };
                    monitor.warning(&format!("line {}: {warning}{last}", events.line()));
                }
                answers.write(&events.echo(), &answer)?;
            }
            Err(error) if keeps_going && !matches!(error.kind(), ErrorKind::Io(_)) => {
                bad_rows += 1;
                answers.write_error(&events.echo(), &error)?;
            }
            Err(error) => return Err(error),
        }
    }
    if bad_rows > 0 {
        monitor.warning(&format!("{} answered with an error", counted(bad_rows, "row")));
    }
    Ok(())
}
