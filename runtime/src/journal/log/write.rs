//! Appending, compacting, and erasing ahead of both.

use core::ops::Range;

use super::{Log, State, lookahead, preamble_bytes};
use crate::journal::banks::Starts;
use crate::journal::error::Error;
use crate::journal::flash::Flash;
use crate::journal::header::{Header, Version};
use crate::journal::record::{MAX_PAYLOAD, Record, ResumeMark, Seal};

/// Records that count together or not at all.
pub(in crate::journal) struct Group<'g> {
    /// The numbers that `encode` is given.
    pub(in crate::journal) records: Range<u32>,
    /// Writes the payload of one record, and gives its length.
    pub(in crate::journal) encode: &'g dyn Fn(u32, &mut [u8]) -> usize,
}

impl Group<'_> {
    /// The bytes of flash that it takes.
    #[inline(never)]
    pub(in crate::journal) fn size(&self, word: u32) -> u32 {
        let mut record = Record::empty();
        let length = |number| record.fill(true, |payload| (self.encode)(number, payload));
        self.records.clone().map(length).map(|length| Record::size(word, length)).sum()
    }

    /// Whether it takes at most `room` bytes. Only near a bank's end must it be encoded to tell.
    fn fits(&self, word: u32, room: u32) -> bool {
        let most = self.records.len() as u32 * Record::size(word, MAX_PAYLOAD);
        most <= room || self.size(word) <= room
    }
}

impl<F: Flash> Log<F> {
    /// Appends `change` if it can, and otherwise compacts to the `whole` state.
    pub(in crate::journal) fn write(
        &mut self,
        change: &Group<'_>,
        whole: &Group<'_>,
    ) -> Result<(), Error> {
        match self.append_at() {
            Some(at) if change.fits(self.word(), self.records().end.saturating_sub(at)) => {
                // After a failure, nobody knows what the words ahead hold.
                if core::mem::replace(&mut self.state, State::MustCompact) == State::Reopened {
                    self.erase_to(at + lookahead(self.word()), false)?;
                    ResumeMark::write(&mut self.banks, self.end)?;
                }
                self.end = self.write_group(at, change, false)?;
                self.state = State::Ready;
                Ok(())
            }
            _ => self.compact(whole),
        }
    }

    /// Goes on in `range`, from the `whole` state. The old range is left as it is, and stays in use
    /// after an error.
    pub(in crate::journal) fn move_to(
        &mut self,
        range: Range<u32>,
        least_bytes: u32,
        whole: &Group<'_>,
    ) -> Result<(), Error> {
        let (old, new) = (self.banks.starts, Starts::of(range, &self.banks.flash)?);
        if new.range().start < old.range().end && old.range().start < new.range().end {
            return Err(Error::Overlap);
        }
        super::require_room(new, self.word(), least_bytes)?;
        (self.banks.starts, self.state, self.spare_erased) = (new, State::MustCompact, 0);
        // An earlier journal there might outrank the new one.
        let result = self.erase_header(new.active).and_then(|()| self.compact(whole));
        if result.is_err() {
            (self.banks.starts, self.state, self.spare_erased) = (old, State::MustCompact, 0);
        }
        result
    }

    /// Erases one page that a group of up to `bytes` would have to erase, be it appended or
    /// compacted. Says whether there was one.
    pub(in crate::journal) fn erase_ahead(&mut self, bytes: u32) -> Result<bool, Error> {
        self.require_open()?;
        let (word, page, starts) = (self.word(), self.banks.page(), self.banks.starts);
        let end = self.append_at().map(|at| at.saturating_add(bytes));
        let limit = self.records().end;
        if end.is_some_and(|end| self.erased < end.min(limit) + lookahead(word)) {
            self.banks.erase(self.erased)?;
            self.erased += page;
            return Ok(true);
        }
        let may_compact = self.generation > 0 && end.is_none_or(|end| end > limit);
        let wanted = bytes.saturating_add(preamble_bytes(word) + lookahead(word));
        if may_compact && self.spare_erased < wanted.min(starts.bank_bytes()) {
            self.banks.erase(starts.spare + self.spare_erased)?;
            self.spare_erased += page;
            return Ok(true);
        }
        Ok(false)
    }

    /// Where the next group would begin, unless it must be a compaction.
    fn append_at(&self) -> Option<u32> {
        match self.state {
            State::Ready => Some(self.end),
            State::Reopened => self.room_for_resume_mark(self.end, self.records().end),
            State::Closed | State::MustCompact => None,
        }
    }

    fn compact(&mut self, whole: &Group<'_>) -> Result<(), Error> {
        let (Starts { active: old, spare: new }, word) = (self.banks.starts, self.word());
        self.state = State::MustCompact;
        let (mut at, bytes) = (new + preamble_bytes(word), whole.size(word));
        self.require_room(bytes)?;
        self.erased = new + core::mem::take(&mut self.spare_erased);
        // New flash is used without an erase. A mark then shows a later boot that it is no longer
        // new, though its other words may read as erased.
        let mark = at..at + ResumeMark::size(word);
        let is_blank = self.generation == 0 && self.banks.is_erased(mark)?;
        let latest_start = new + self.banks.starts.bank_bytes() - lookahead(word) - bytes;
        if is_blank && let Some(end) = self.room_for_resume_mark(at, latest_start) {
            self.erase_to(end + lookahead(word), is_blank)?;
            ResumeMark::write(&mut self.banks, at)?;
            at = end;
        }
        let end = self.write_group(at, whole, is_blank)?;
        let generation = self.generation.wrapping_add(1);
        Header::write(&mut self.banks, new, self.content, generation)?;
        self.banks.starts = self.banks.starts.swapped();
        (self.generation, self.version, self.end) = (generation, Version::Two, end);
        self.retire(old)?;
        self.state = State::Ready;
        Ok(())
    }

    /// Returns where the group ends.
    #[inline(never)]
    fn write_group(
        &mut self,
        mut at: u32,
        group: &Group<'_>,
        is_blank: bool,
    ) -> Result<u32, Error> {
        let (mut record, word) = (Record::empty(), self.word());
        for number in group.records.clone() {
            let is_last = number + 1 == group.records.end;
            let length = record.fill(is_last, |payload| (group.encode)(number, payload));
            let end = at + Record::size(word, length);
            self.erase_to(end + lookahead(word), is_blank)?;
            record.write(&mut self.banks, at)?;
            at = end;
        }
        Ok(at)
    }

    fn erase_to(&mut self, end: u32, is_blank: bool) -> Result<(), Error> {
        while self.erased < end {
            let page = self.erased..self.erased + self.banks.page();
            // A cut in erasing new flash would leave what looks like a damaged journal.
            if !(is_blank && self.banks.is_erased(page.clone())?) {
                self.banks.erase(page.start)?;
            }
            self.erased = page.end;
        }
        Ok(())
    }

    /// Makes sure that `bank` is never taken for the active one.
    pub(super) fn retire(&mut self, bank: u32) -> Result<(), Error> {
        match (self.header(bank)?, Seal::read(&mut self.banks, bank)?) {
            (Header::Absent, _) | (Header::Sound { .. }, Seal::Whole) => Ok(()),
            (Header::Sound { .. }, Seal::Erased) if self.state != State::Closed => {
                Seal::write(&mut self.banks, bank)
            }
            // A cut may have left the seal begun, and a word cannot be written twice.
            _ => self.erase_header(bank),
        }
    }

    fn erase_header(&mut self, bank: u32) -> Result<(), Error> {
        let mut page = bank;
        while page < bank + preamble_bytes(self.word()) {
            self.banks.erase(page)?;
            page += self.banks.page();
        }
        Ok(())
    }
}
