//! The runtime's dispatcher, alone or with its journal in a file.

use std::path::Path;

use matchplan_runtime::journal::{self, Journal};
use matchplan_runtime::rolling::{Dispatcher, Plan, Time, Unmatched};

use super::device::{Answer, Call, Device};
use super::directory::Directories;
use super::image::{Image, WORD};
use super::journal_file::{JournalFile, LEAST_IMAGE};
use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;
use crate::rolling::heap::Heap;

/// An image is this many times the largest ledger: two banks, each with room for many changes.
const HEADROOM: usize = 4;
/// A warning lists no more vehicles than this.
const LISTED: usize = 10;

pub(in crate::rolling) enum Ledger<'p> {
    InMemory(Dispatcher<'p, Heap>),
    Journalled(Journal<'p, Heap, Image>),
}

/// A file that keeps a [`Ledger`].
pub(super) struct LedgerFile {
    file: JournalFile,
    name: String,
}

/// Every vehicle free at its stand.
pub(super) fn fresh(plan: Plan<'_>) -> Result<Dispatcher<'_, Heap>> {
    Dispatcher::new(plan, Heap::default()).map_err(Error::input)
}

impl<'p> Ledger<'p> {
    /// Goes on with the ledger of `dispatcher`, in a new journal if it `is_journalled`.
    pub(super) fn of(dispatcher: Dispatcher<'p, Heap>, is_journalled: bool) -> Result<Self> {
        Ok(if is_journalled {
            Self::Journalled(begin(dispatcher)?)
        } else {
            Self::InMemory(dispatcher)
        })
    }

    pub(super) fn dispatcher(&self) -> &Dispatcher<'p, Heap> {
        match self {
            Self::InMemory(dispatcher) => dispatcher,
            Self::Journalled(journal) => journal.dispatcher(),
        }
    }

    /// A copy of this ledger under the plan of `directories`.
    pub(super) fn hand_over<'n>(
        &self,
        directories: &Directories<'n>,
        monitor: &dyn Monitor,
    ) -> Result<Dispatcher<'n, Heap>> {
        // A journal belongs to no plan, so it can outlive the bytes of this one.
        let image = begin(self.dispatcher().clone())?.flash_mut().clone();
        read(image, directories, monitor).map_err(Error::input)
    }
}

impl Device for Ledger<'_> {
    fn call(&mut self, now: Time, call: &Call) -> Result<Answer> {
        let journal = match self {
            Self::InMemory(dispatcher) => return dispatcher.call(now, call),
            Self::Journalled(journal) => journal,
        };
        journal.confirm_time(now).map_err(Error::input)?;
        let answer = match call {
            Call::Request(trip) => journal.request(now, &trip.request()).map(Answer::from),
            Call::Assign(vehicle, trip) => {
                journal.assign(now, *vehicle, &trip.request()).map(Answer::from)
            }
            Call::Tell(news) => journal.tell(now, news).map(Answer::from),
            Call::Idle(vehicle) => journal.idle(now, *vehicle).map(Answer::from),
            Call::Status(vehicle) => {
                journal.dispatcher().status(*vehicle).map(Answer::from).map_err(Into::into)
            }
        };
        answer.map_err(Error::input)
    }
}

impl LedgerFile {
    /// Opens or creates the file, and reads its ledger under the plan of `directories`.
    /// A damaged file is refused, unless the caller `recovers`.
    pub(super) fn open<'p>(
        path: &Path,
        recovers: bool,
        directories: &Directories<'p>,
        monitor: &dyn Monitor,
    ) -> Result<(Self, Dispatcher<'p, Heap>)> {
        let (name, plan) = (path.display().to_string(), directories.plan);
        let open = || {
            let (mut file, image, is_whole) = JournalFile::open(path, image_size(&fresh(plan)?))?;
            let found = is_whole.then(|| read(image.clone(), directories, monitor));
            let dispatcher = match found {
                Some(Ok(dispatcher)) => dispatcher,
                _ if recovers => {
                    let (copy, dispatcher) = (file.keep_copy()?, recover(plan, image)?);
                    file.store(begin(dispatcher.clone())?.flash_mut())?;
                    monitor.warning(&format!(
                        "{name} was damaged, and is kept as {copy}. Bookings may be missing, so \
                         every vehicle is offline: tell what each is doing with `free`, and then \
                         set it `online`"
                    ));
                    dispatcher
                }
                Some(Err(error @ journal::Error::UnknownRecord { .. })) => refuse!("{error}"),
                _ => refuse!(
                    "the journal is damaged, so bookings may be missing; --recover goes on from \
                     what can still be read, with every vehicle offline"
                ),
            };
            Ok((Self { file, name: name.clone() }, dispatcher))
        };
        open().map_err(|error: Error| error.in_file(&name))
    }

    /// Returns once `ledger` would outlast a power cut.
    pub(super) fn store(&mut self, ledger: &mut Ledger<'_>) -> Result<()> {
        let Ledger::Journalled(journal) = ledger else { return Ok(()) };
        self.file.store(journal.flash_mut()).map_err(|error| {
            let effect = "no answer is given until it can be written, and every earlier one stands";
            Error::from(error).and(effect).in_file(&self.name)
        })
    }
}

fn image_size(dispatcher: &Dispatcher<'_, Heap>) -> usize {
    let most_bytes = Journal::<_, Image>::most_bytes(dispatcher, WORD) as usize;
    (HEADROOM * most_bytes).next_power_of_two().max(LEAST_IMAGE)
}

/// A new journal that holds the ledger of `dispatcher`.
fn begin(dispatcher: Dispatcher<'_, Heap>) -> Result<Journal<'_, Heap, Image>> {
    let image = Image::erased(image_size(&dispatcher));
    let range = image.range();
    Journal::holding(dispatcher, image, range).map_err(Error::input)
}

/// The journal in `image`, which may be too small for `plan` to write to.
fn reader(plan: Plan<'_>, image: Image) -> Result<Journal<'_, Heap, Image>, journal::Error> {
    let range = image.range();
    Journal::for_reading(Dispatcher::new(plan, Heap::default())?, image, range)
}

fn read<'p>(
    image: Image,
    directories: &Directories<'p>,
    monitor: &dyn Monitor,
) -> Result<Dispatcher<'p, Heap>, journal::Error> {
    let (mut journal, mut differences) = (reader(directories.plan, image)?, Vec::new());
    journal.open(|difference| differences.push(difference))?;
    warn_of(&differences, directories, monitor);
    Ok(journal.dispatcher().clone())
}

fn recover(plan: Plan<'_>, image: Image) -> Result<Dispatcher<'_, Heap>> {
    let mut journal = reader(plan, image).map_err(Error::input)?;
    journal.salvage().map_err(Error::input)?;
    Ok(journal.dispatcher().clone())
}

fn warn_of(differences: &[Unmatched], directories: &Directories<'_>, monitor: &dyn Monitor) {
    let (mut removed, mut added, mut displaced) = (0, Vec::new(), Vec::new());
    for difference in differences {
        match *difference {
            Unmatched::Added(vehicle) => added.push(directories.vehicle_id(vehicle)),
            Unmatched::Displaced(vehicle) => displaced.push(directories.vehicle_id(vehicle)),
            _ => removed += 1,
        }
    }
    if removed > 0 {
        monitor.warning(&format!(
            "the plan lacks {removed} of the ledger's vehicles, whose bookings are dropped"
        ));
    }
    for (ids, what) in [
        (added, "these vehicles are new to the ledger, and start free at their stands"),
        (displaced, "the plan lacks a place of these vehicles, and takes their stands for it"),
    ] {
        if !ids.is_empty() {
            let more = if ids.len() > LISTED { " and more" } else { "" };
            monitor.warning(&format!("{what}: {}{more}", ids[..ids.len().min(LISTED)].join(", ")));
        }
    }
}
