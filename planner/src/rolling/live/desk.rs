//! A dispatcher under a borrowed plan: it answers events, and keeps its files up to date.

use std::path::PathBuf;

use matchplan_runtime::rolling::{self as runtime, Plan, Seconds, Time};

use super::answer::Answer;
use super::calls::Caller;
use super::clock::Clock;
use super::device::Device;
use super::directory::Directories;
use super::event::Event;
use super::ledger::{self, Ledger, LedgerFile};
use super::record::Recorder;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::rolling::heap::Heap;

/// An event that is further than this behind the one before it deserves a warning.
const DISORDER: Seconds = Seconds(900);

/// How to run a [`Dispatcher`](super::Dispatcher). Start from `DispatchOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DispatchOptions {
    /// Keep each vehicle on its job until an [`Event::Free`] says that the job is over.
    pub wait_for_reports: bool,
    /// A file that keeps the ledger through restarts and power cuts. It may be of another plan.
    pub journal: Option<PathBuf>,
    /// If the journal is damaged, go on from what can still be read, with every vehicle offline.
    pub recover: bool,
    /// A trip log, to which every request is added with what became of it.
    pub record: Option<PathBuf>,
}

/// What answers events: a device, the ids of its plan, and the record of its trips.
pub(in crate::rolling) struct Desk<'p, D> {
    pub(in crate::rolling) directories: Directories<'p>,
    device: D,
    /// The time of the last event.
    pub(in crate::rolling) latest: Option<Time>,
    recorder: Option<Recorder>,
    has_ignored_a_priority: bool,
}

impl<'p, D: Device> Desk<'p, D> {
    pub(in crate::rolling) fn new(plan: Plan<'p>, device: D) -> Result<Self> {
        Ok(Self::of(Directories::of(plan)?, device))
    }

    fn of(directories: Directories<'p>, device: D) -> Self {
        Self { directories, device, latest: None, recorder: None, has_ignored_a_priority: false }
    }

    /// Answers `event`. The answer must not be acted on before [`Self::commit`] has succeeded.
    pub(in crate::rolling) fn answer(&mut self, now: Time, event: &Event) -> Result<Answer> {
        let Self { directories, device, latest, recorder, .. } = self;
        // An event that follows in order shows that the time before it was no stray one.
        if let (Some(recorder), Some(latest)) = (&mut *recorder, latest.filter(|&it| it <= now)) {
            recorder.settle_in_time(&mut Caller { device, directories, now: latest })?;
        }
        let mut caller = Caller { device, directories, now };
        let mut answer = match recorder {
            Some(recorder) => recorder.follow(event, &mut caller)?,
            None => caller.answer(event)?,
        };
        if let Some(latest) = latest.replace(now).filter(|latest| latest.since(now) > DISORDER) {
            let clock = Clock::of(&directories.plan);
            answer.warnings.push(format!(
                "the time {} is far before that of the event before it, {}; one of them may be \
                 wrong, and bookings keep the time that they had left",
                clock.show(now),
                clock.show(latest)
            ));
        }
        if let Event::Request(trip) | Event::Assign(_, trip) = event
            && trip.priority.is_some()
            && directories.plan.body().priorities.is_empty()
            && !std::mem::replace(&mut self.has_ignored_a_priority, true)
        {
            answer.warnings.push("the plan has no priorities, so they are ignored".to_owned());
        }
        Ok(answer)
    }

    /// Writes what the answers so far have changed.
    pub(in crate::rolling) fn commit(&mut self) -> Result<()> {
        // After a cut between the two, the caller's repeat of a request adds it to the record.
        self.device.commit()?;
        self.recorder.as_mut().map_or(Ok(()), Recorder::commit)
    }

    /// Commits, and completes the record with the trips whose outcome may yet change.
    pub(in crate::rolling) fn close(&mut self) -> Result<()> {
        let Self { directories, device, latest, recorder, .. } = self;
        let Some(mut recorder) = recorder.take() else { return device.commit() };
        if let Some(now) = *latest {
            recorder.settle(&mut Caller { device, directories, now })?;
        }
        device.commit()?;
        recorder.close(Clock::of(&directories.plan))
    }
}

/// A ledger on this computer, and the file that keeps it.
pub(in crate::rolling) struct Host<'p> {
    ledger: Ledger<'p>,
    file: Option<LedgerFile>,
    /// Until there has been a call, a journal of another plan stays as it was.
    has_had_a_call: bool,
    waits_for_reports: bool,
}

impl Device for Host<'_> {
    fn call(&mut self, now: Time, call: &super::device::Call) -> Result<super::device::Answer> {
        self.has_had_a_call = true;
        self.ledger.call(now, call)
    }

    fn commit(&mut self) -> Result<()> {
        match &mut self.file {
            Some(file) if self.has_had_a_call => file.store(&mut self.ledger),
            _ => Ok(()),
        }
    }
}

impl<'p> Host<'p> {
    /// The caller gives it its file, if it `is_journalled`.
    fn new(
        mut dispatcher: runtime::Dispatcher<'p, Heap>,
        waits_for_reports: bool,
        is_journalled: bool,
    ) -> Result<Self> {
        dispatcher.set_wait_for_reports(waits_for_reports);
        let ledger = Ledger::of(dispatcher, is_journalled)?;
        Ok(Self { ledger, file: None, has_had_a_call: false, waits_for_reports })
    }
}

impl<'p> Desk<'p, Host<'p>> {
    pub(in crate::rolling) fn open(
        plan: Plan<'p>,
        options: &DispatchOptions,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let directories = Directories::of(plan)?;
        let (file, dispatcher) = match &options.journal {
            Some(path) => LedgerFile::open(path, options.recover, &directories, monitor)
                .map(|(file, dispatcher)| (Some(file), dispatcher))?,
            None => (None, ledger::fresh(plan)?),
        };
        let latest = Some(dispatcher.fleet().now()).filter(|&time| time > Time(0));
        let open_record = |path| Recorder::open(path, file.is_some(), latest.is_some());
        let recorder = options.record.as_deref().map(open_record).transpose()?;
        let host = Host::new(dispatcher, options.wait_for_reports, file.is_some())?;
        Ok(Self { latest, recorder, ..Self::of(directories, Host { file, ..host }) })
    }

    /// A desk under `plan` that takes over the ledger and the files. After an error, this one
    /// still has them.
    pub(super) fn hand_over<'n>(
        &mut self,
        plan: Plan<'n>,
        monitor: &dyn Monitor,
    ) -> Result<Desk<'n, Host<'n>>> {
        let (directories, old) = (Directories::of(plan)?, &mut self.device);
        let dispatcher = old.ledger.hand_over(&directories, monitor)?;
        let host = Host::new(dispatcher, old.waits_for_reports, old.file.is_some())?;
        let desk = Desk::of(directories, Host { file: old.file.take(), ..host });
        Ok(Desk { latest: self.latest, recorder: self.recorder.take(), ..desk })
    }
}
