//! A day plan's dispatcher, with its snapshots kept in flash. Each is one group of records.

use core::ops::Range;

use matchplan_shared::format::frame::SNAPSHOT_MAGIC;

use super::banks::Starts;
use super::error::Error;
use super::flash::Flash;
use super::header::Content;
use super::log::{Group, Log};
use super::record::Record;
use super::tag;
use crate::{Dispatcher, Policy, SaveGenerator};

/// The tag of a group that is a snapshot: the snapshot's own first byte.
const SNAPSHOT: u8 = SNAPSHOT_MAGIC[0];
/// The bytes of a snapshot in each record. With a head and a CRC they make 64.
const PART_BYTES: usize = 59;

/// A day plan's [`Dispatcher`] whose state is recorded before a call is answered.
///
/// Each `buffer` is scratch space of at least [`Plan::snapshot_bytes`](crate::Plan::snapshot_bytes).
#[derive(Debug)]
pub struct DayJournal<D, F> {
    dispatcher: D,
    log: Log<F>,
}

impl<'a, S, P, R, F> DayJournal<Dispatcher<'a, S, P, R>, F>
where
    S: AsRef<[u8]> + AsMut<[u8]>,
    P: Policy<'a>,
    R: SaveGenerator,
    F: Flash,
{
    /// As [`Journal::new`](super::Journal::new).
    pub fn new(
        dispatcher: Dispatcher<'a, S, P, R>,
        flash: F,
        range: Range<u32>,
    ) -> Result<Self, Error> {
        let starts = Starts::of(range, &flash)?;
        let log = Log::new(flash, starts, Content::Snapshots);
        log.require_room(flash_bytes(dispatcher.plan.snapshot_bytes(), log.word()))?;
        Ok(Self { dispatcher, log })
    }

    /// Restores the last snapshot, if there is one.
    ///
    /// After [`Error::Damaged`], or [`Error::Snapshot`] under a new plan, go on with
    /// [`Self::recover`].
    pub fn open(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        self.log.open()?;
        self.restore(buffer).inspect_err(|_| self.log.close())
    }

    /// Starts a new journal from the last snapshot that can be restored, if any, after `repair`.
    ///
    /// Bookings may be missing, so `repair` should book or set offline each unit that may be out.
    pub fn recover(
        &mut self,
        buffer: &mut [u8],
        repair: impl FnOnce(&mut Dispatcher<'a, S, P, R>) -> Result<(), crate::Error>,
    ) -> Result<(), Error> {
        let found = [self.log.open(), self.restore(buffer)];
        self.log.close();
        found.into_iter().try_for_each(Error::unless_recoverable)?;
        repair(&mut self.dispatcher)?;
        self.log.compact_next();
        self.save(buffer)
    }

    /// The dispatcher, for its plan and the status of units.
    pub fn dispatcher(&self) -> &Dispatcher<'a, S, P, R> {
        &self.dispatcher
    }

    /// The flash, for what else is kept in it. Leave the journal's range alone.
    pub fn flash_mut(&mut self) -> &mut F {
        self.log.flash_mut()
    }

    /// Makes `calls` on the dispatcher, records a snapshot, and only then gives their answer.
    pub fn record<T>(
        &mut self,
        buffer: &mut [u8],
        calls: impl FnOnce(&mut Dispatcher<'a, S, P, R>) -> Result<T, crate::Error>,
    ) -> Result<T, Error> {
        let needed = self.dispatcher.plan.snapshot_bytes();
        self.log.require_open()?;
        if buffer.len() < needed {
            return Err(crate::Error::BufferTooSmall { needed }.into());
        }
        let answer = calls(&mut self.dispatcher)?;
        self.save(buffer)?;
        Ok(answer)
    }

    /// As [`Journal::erase_ahead`](super::Journal::erase_ahead).
    pub fn erase_ahead(&mut self) -> Result<bool, Error> {
        self.log.erase_ahead(flash_bytes(self.dispatcher.plan.snapshot_bytes(), self.log.word()))
    }

    /// As [`Journal::move_to`](super::Journal::move_to).
    pub fn move_to(&mut self, buffer: &mut [u8], range: Range<u32>) -> Result<(), Error> {
        self.log.require_open()?;
        let snapshot = self.dispatcher.save(0, buffer)?;
        let least_bytes = flash_bytes(snapshot.len(), self.log.word());
        as_group(snapshot, |group| self.log.move_to(range, least_bytes, group))
    }

    fn save(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        as_group(self.dispatcher.save(0, buffer)?, |group| self.log.write(group, group))
    }

    fn restore(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        let (mut filled, mut length, mut is_snapshot, mut tags) = (0, None, false, Ok(()));
        self.log.replay(&mut |part| {
            if part.starts_group {
                let tag = part.payload.first().copied().unwrap_or_default();
                (filled, is_snapshot) = (0, tag == SNAPSHOT);
                if !is_snapshot {
                    tags = tags.and(tag::skip_unknown(tag));
                }
            }
            if is_snapshot {
                let room = buffer.get_mut(filled..).unwrap_or_default();
                room.iter_mut().zip(part.payload).for_each(|(to, from)| *to = *from);
                filled = filled.saturating_add(part.payload.len());
                length = part.ends_group.then_some(filled);
            }
        })?;
        if let Some(needed) = length {
            let snapshot = buffer.get(..needed).ok_or(crate::Error::BufferTooSmall { needed })?;
            self.dispatcher.restore(snapshot)?;
        }
        tags
    }
}

/// Gives `write` the records of `snapshot`.
fn as_group<T>(snapshot: &[u8], write: impl FnOnce(&Group<'_>) -> T) -> T {
    let encode = |number: u32, payload: &mut [u8]| {
        let part = snapshot.chunks(PART_BYTES).nth(number as usize).unwrap_or_default();
        payload.iter_mut().zip(part).for_each(|(to, from)| *to = *from);
        part.len()
    };
    write(&Group { records: 0..snapshot.len().div_ceil(PART_BYTES) as u32, encode: &encode })
}

/// The most flash that a snapshot takes.
fn flash_bytes(snapshot_bytes: usize, word: u32) -> u32 {
    (snapshot_bytes.div_ceil(PART_BYTES) as u32).saturating_mul(Record::size(word, PART_BYTES))
}
