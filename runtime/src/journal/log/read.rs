//! Finding the active bank and its records after a boot.
//!
//! Whatever was being written when the power failed may read as sound at one boot and not at the
//! next. Nothing is ever built on such a record: only a seal shows that a write was finished.

use super::{Log, State, preamble_bytes};
use crate::journal::banks::{ERASED, Starts, Word};
use crate::journal::error::Error;
use crate::journal::flash::Flash;
use crate::journal::header::{Header, Version};
use crate::journal::record::{Record, ResumeMark, Seal};

/// What a reader is given of one record.
pub(in crate::journal) struct Part<'r> {
    pub(in crate::journal) payload: &'r [u8],
    pub(in crate::journal) starts_group: bool,
    pub(in crate::journal) ends_group: bool,
}

impl<F: Flash> Log<F> {
    /// Finds and checks the records. Even after an error, [`Self::replay`] gives those that are
    /// sound, up to the first that is not.
    pub(in crate::journal) fn open(&mut self) -> Result<(), Error> {
        (self.state, self.end, self.generation, self.spare_erased) = (State::Closed, 0, 0, 0);
        let mut headers =
            [self.header(self.banks.starts.active)?, self.header(self.banks.starts.spare)?];
        if headers[1].outranks(headers[0]) {
            self.swap_banks(&mut headers);
        }
        let was_compacting = headers[1].is_sound() && self.is_compaction_unfinished(headers[0])?;
        if was_compacting {
            self.swap_banks(&mut headers);
        }
        match headers[0] {
            Header::Absent => return self.open_empty(),
            Header::Broken => return self.check_erases_to_ones().and(Err(Error::Damaged)),
            Header::Misplaced | Header::Foreign => return Err(Error::Incompatible),
            Header::Sound { generation, version } => {
                (self.generation, self.version) = (generation, version);
            }
        }
        let Starts { active, spare } = self.banks.starts;
        let is_clean = self.scan()?;
        if Seal::read(&mut self.banks, active)?.is_set() {
            // It had a successor, whose header is lost.
            return Err(Error::Damaged);
        }
        // If the spare cannot be retired, the compaction that follows will say why.
        let is_settled = !was_compacting && (!headers[1].is_sound() || self.retire(spare).is_ok());
        let can_append = is_clean && is_settled && self.version == Version::Two;
        self.state = if can_append { State::Reopened } else { State::MustCompact };
        Ok(())
    }

    /// Gives each record of the whole groups to `take`, oldest first.
    ///
    /// If the last record is unsealed and no longer reads as sound, its group is taken back by
    /// giving all the others again. The first of those holds the whole state.
    pub(in crate::journal) fn replay(
        &mut self,
        take: &mut dyn FnMut(Part<'_>),
    ) -> Result<(), Error> {
        let (mut record, first) = (Record::empty(), self.records().start);
        let (mut at, mut group) = (first, first);
        while at < self.end {
            if let Some(end) = record.read(&mut self.banks, at, self.end)? {
                let ends_group = record.ends_group();
                take(Part { payload: record.payload(), starts_group: at == group, ends_group });
                (at, group) = (end, if ends_group { end } else { group });
            } else if let Some(end) = self.resume_mark(at)? {
                (at, group) = (end, end);
            } else if group > first && !Seal::read(&mut self.banks, at)?.is_set() {
                (self.end, at, group) = (group, first, first);
            } else {
                return Err(Error::Damaged);
            }
        }
        Ok(())
    }

    fn swap_banks(&mut self, headers: &mut [Header; 2]) {
        self.banks.starts = self.banks.starts.swapped();
        headers.swap(0, 1);
    }

    /// Whether the active bank's `header` was never sealed, and the spare never retired. Then no
    /// call was answered from the active bank, and the spare still holds every one.
    fn is_compaction_unfinished(&mut self, header: Header) -> Result<bool, Error> {
        let (Starts { active, spare }, word) = (self.banks.starts, self.word());
        Ok(header.is_sound()
            && !Seal::read(&mut self.banks, active + word)?.is_set()
            && !Seal::read(&mut self.banks, spare)?.is_set())
    }

    /// Opens a range in which no compaction was ever finished.
    fn open_empty(&mut self) -> Result<(), Error> {
        let (starts, word) = (self.banks.starts, self.word());
        if starts.active < starts.spare {
            self.banks.starts = starts.swapped();
        }
        // A driver that does not state its capacity is found out now, not when the bank fills.
        let last_word = starts.range().end - word;
        self.banks.flash.read_words(last_word, Word::filled(ERASED).first(word))?;
        self.state = State::MustCompact;
        Ok(())
    }

    /// Two headers of zeros are either damage or flash that erases to zeros. Erasing one tells
    /// which, and leaves the other to show the damage.
    fn check_erases_to_ones(&mut self) -> Result<(), Error> {
        let (Starts { active, spare }, bytes) = (self.banks.starts, preamble_bytes(self.word()));
        let is_zeros = |log: &mut Self, bank: u32| log.banks.holds(bank..bank + bytes, &[0]);
        if is_zeros(self, active)? && is_zeros(self, spare)? {
            self.banks.flash.erase_page(spare)?;
            if is_zeros(self, spare)? {
                return Err(Error::ErasesToZero);
            }
        }
        Ok(())
    }

    /// Finds the end of the last whole group, and says whether more can be appended there.
    fn scan(&mut self) -> Result<bool, Error> {
        let (mut record, records) = (Record::empty(), self.records());
        let mut at = records.start;
        // Nothing is appended behind a seal that could let later damage pass for a tear.
        let header = self.banks.starts.active + self.word();
        let mut is_clean = Seal::read(&mut self.banks, header)? == Seal::Whole;
        let seal = loop {
            let seal = Seal::read(&mut self.banks, at)?;
            if let Some(end) = record.read(&mut self.banks, at, records.end)? {
                (at, self.end) = (end, if record.ends_group() { end } else { self.end });
            } else if let Some(end) = self.resume_mark(at)? {
                (at, self.end) = (end, if at == self.end { end } else { self.end });
            } else {
                break seal;
            }
            is_clean &= seal == Seal::Whole;
        };
        self.erased = self.erased_after(at);
        // The header was written after the first group, so there is one.
        if seal.is_set() || self.end == 0 {
            return Err(Error::Damaged);
        }
        if self.banks.is_erased(at..self.erased)? {
            return Ok(is_clean && at == self.end);
        }
        // Nothing is written behind a torn record, so a sound one there shows that one is lost.
        while at < self.erased {
            at += self.word();
            if record.read(&mut self.banks, at, self.erased)?.is_some() {
                return Err(Error::Damaged);
            }
        }
        Ok(false)
    }

    /// Where the resume mark at `at` ends, if there is one.
    fn resume_mark(&mut self, at: u32) -> Result<Option<u32>, Error> {
        let Some(end) = self.room_for_resume_mark(at, self.records().end) else { return Ok(None) };
        Ok(ResumeMark::is_at(&mut self.banks, at)?.then_some(end))
    }

    /// Where a resume mark at `at` would end, if that is by `limit`. It must lie in pages that were
    /// erased for the record before it, since a stale one might be found in any other.
    pub(super) fn room_for_resume_mark(&self, at: u32, limit: u32) -> Option<u32> {
        let end = at.checked_add(ResumeMark::size(self.word()))?;
        (end <= self.erased_after(at).min(limit)).then_some(end)
    }
}
