//! A day plan's dispatcher, with its snapshots kept in flash. Each is one group of records.

use core::ops::Range;

use super::error::Error;
use super::flash::Flash;
use super::header::Content;
use super::log::Log;
use super::record::MAX_PAYLOAD;
use crate::{Dispatcher, Policy, SaveGenerator};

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
        let log = Log::new(flash, range, Content::Snapshots)?;
        log.require_room(records(dispatcher.plan.snapshot_bytes()), MAX_PAYLOAD)?;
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
        if found.contains(&Err(Error::Flash)) {
            return Err(Error::Flash);
        }
        repair(&mut self.dispatcher)?;
        self.log.turn_next();
        self.save(buffer)
    }

    /// The dispatcher, for its plan and the status of units.
    pub fn dispatcher(&self) -> &Dispatcher<'a, S, P, R> {
        &self.dispatcher
    }

    /// The flash, for what else is kept in it. Leave the journal's range alone.
    pub fn flash_mut(&mut self) -> &mut F {
        &mut self.log.flash
    }

    /// Makes `calls` on the dispatcher, records a snapshot, and only then gives their answer.
    pub fn record<T>(
        &mut self,
        buffer: &mut [u8],
        calls: impl FnOnce(&mut Dispatcher<'a, S, P, R>) -> Result<T, crate::Error>,
    ) -> Result<T, Error> {
        let needed = self.dispatcher.plan.snapshot_bytes();
        if !self.log.is_open() {
            return Err(Error::NotOpen);
        } else if buffer.len() < needed {
            return Err(crate::Error::BufferTooSmall { needed }.into());
        }
        let answer = calls(&mut self.dispatcher)?;
        self.save(buffer)?;
        Ok(answer)
    }

    fn save(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        let snapshot = self.dispatcher.save(0, buffer)?;
        let (count, mut parts) = (records(snapshot.len()), snapshot.chunks(MAX_PAYLOAD));
        // The calls may have put in a dispatcher of a larger plan.
        self.log.require_room(count, MAX_PAYLOAD)?;
        self.log.write(!self.log.can_append(count, MAX_PAYLOAD), count, &mut |_, payload| {
            let part = parts.next().unwrap_or_default();
            payload.iter_mut().zip(part).for_each(|(to, from)| *to = *from);
            part.len()
        })
    }

    fn restore(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        let (mut filled, mut length) = (0, None);
        self.log.replay(&mut |record| {
            let room = buffer.get_mut(filled..).unwrap_or_default();
            room.iter_mut().zip(record.payload()).for_each(|(to, from)| *to = *from);
            filled = filled.saturating_add(record.payload().len());
            if record.ends_group() {
                length = Some(core::mem::take(&mut filled));
            }
        })?;
        if let Some(needed) = length {
            let snapshot = buffer.get(..needed).ok_or(crate::Error::BufferTooSmall { needed })?;
            self.dispatcher.restore(snapshot)?;
        }
        Ok(())
    }
}

fn records(snapshot_bytes: usize) -> u32 {
    snapshot_bytes.div_ceil(MAX_PAYLOAD) as u32
}
