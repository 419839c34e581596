//! Moving a ledger between journals of any size, for a host that keeps its journal in a file and
//! sizes that to suit the plan. Nothing here is stable.

use core::ops::Range;

use super::{Datum, Journal, save};
use crate::journal::banks::Starts;
use crate::journal::error::Error;
use crate::journal::flash::Flash;
use crate::journal::header::Content;
use crate::journal::log::Log;
use crate::journal::record::{MAX_PAYLOAD, Record};
use crate::rolling::{Changed, Dispatcher, Jump, Storage};

#[doc(hidden)]
impl<'a, S: Storage, F: Flash> Journal<'a, S, F> {
    /// The most bytes that the whole ledger of `dispatcher` can take up, in words of `word` bytes.
    pub fn most_bytes(dispatcher: &Dispatcher<'a, S>, word: u32) -> u32 {
        save::whole_records(dispatcher) * Record::size(word, MAX_PAYLOAD)
    }

    /// [`Self::new`], in a range that may be too small to write the plan's ledger to.
    pub fn for_reading(
        dispatcher: Dispatcher<'a, S>,
        flash: F,
        range: Range<u32>,
    ) -> Result<Self, Error> {
        let starts = Starts::of(range, &flash)?;
        let log = Log::new(flash, starts, Content::Ledger);
        Ok(Self { dispatcher, log, recorded: Datum::START, recorded_jump: Jump::default() })
    }

    /// An open journal in erased flash, which holds the ledger that `dispatcher` has.
    pub fn holding(
        dispatcher: Dispatcher<'a, S>,
        flash: F,
        range: Range<u32>,
    ) -> Result<Self, Error> {
        let mut journal = Self::new(dispatcher, flash, range)?;
        journal.log.open()?;
        journal.dispatcher.changed = Changed::All;
        journal.save().map(|()| journal)
    }
}
