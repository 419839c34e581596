//! Groups of records, appended to two banks of pages in turn.
//!
//! ```text
//! bank:  | retired: a seal | header | the whole state | change | change | erased ... | stale ...
//! ```
//!
//! A group counts only once its last record is whole. To *turn*, the log writes the whole state to
//! the other bank, then that bank's header, and then retires this one. Pages are erased just ahead
//! of the records, so that no call waits for a whole bank.

use core::ops::Range;

use super::error::Error;
use super::flash::Flash;
use super::header::{Content, HEADER_BYTES, Header, Layout};
use super::record::{MAX_PAYLOAD, MAX_WORD, Record, Seal, count_written};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Closed,
    /// Nothing more may be appended to this bank.
    MustTurn,
    Ready,
}

#[derive(Debug)]
pub(super) struct Log<F> {
    pub(super) flash: F,
    /// Where the bank in use begins, and the other.
    banks: [u32; 2],
    /// It rises by one with each turn, and is 0 before the first.
    generation: u32,
    /// Where the last whole group ends.
    end: u32,
    /// Where the pages end that have been erased for this bank.
    erased: u32,
    content: Content,
    state: State,
}

impl<F: Flash> Log<F> {
    pub(super) fn new(flash: F, range: Range<u32>, content: Content) -> Result<Self, Error> {
        let (word, page) = (flash.word_bytes(), flash.page_bytes());
        let pages = range.end.saturating_sub(range.start).checked_div(page).unwrap_or(0);
        let is_whole = range.start.is_multiple_of(page) && range.end.is_multiple_of(page);
        if !((1..=MAX_WORD).contains(&word) && page.is_multiple_of(word) && is_whole && pages >= 2)
        {
            return Err(Error::Layout);
        }
        let (banks, state) = ([range.start, range.start + pages / 2 * page], State::Closed);
        Ok(Self { flash, banks, generation: 0, end: 0, erased: 0, content, state })
    }

    /// Checks that a bank holds a group of `records` with `payload` bytes each.
    pub(super) fn require_room(&self, records: u32, payload: usize) -> Result<(), Error> {
        let group = records.saturating_mul(Record::size(&self.flash, payload));
        let bank = group.saturating_add(self.preamble_bytes() + self.lookahead());
        let needed = bank.saturating_mul(2);
        if bank <= self.bank_bytes() { Ok(()) } else { Err(Error::TooSmall { needed }) }
    }

    /// Finds and checks the records. Even after an error, [`Self::replay`] gives those that are
    /// sound, up to the first that is not.
    pub(super) fn open(&mut self) -> Result<(), Error> {
        (self.state, self.end, self.generation) = (State::Closed, 0, 0);
        let [first, second] = self.banks;
        let headers = [self.read_header(first)?, self.read_header(second)?];
        let [newer, older] = if headers[1].outranks(headers[0]) {
            self.banks = [second, first];
            [headers[1], headers[0]]
        } else {
            headers
        };
        match newer {
            Header::Absent => {
                self.banks = [first.max(second), first.min(second)];
                self.state = State::MustTurn;
                return Ok(());
            }
            Header::Broken => return Err(Error::Damaged),
            Header::Misplaced | Header::Foreign => return Err(Error::Incompatible),
            Header::Sound { generation } => self.generation = generation,
        }
        let is_clean = self.scan()?;
        let retired = Seal::read(&mut self.flash, self.banks[0])?;
        if retired.is_set() {
            // It had a successor, whose header is lost.
            return Err(Error::Damaged);
        }
        if matches!(older, Header::Sound { .. }) {
            self.retire(self.banks[1])?;
        }
        self.state = if is_clean { State::Ready } else { State::MustTurn };
        Ok(())
    }

    /// Gives each record of the whole groups to `take`, oldest first.
    pub(super) fn replay(&mut self, take: &mut dyn FnMut(&Record)) -> Result<(), Error> {
        let (mut record, mut at) = (Record::empty(), self.banks[0] + self.preamble_bytes());
        while at < self.end {
            at = record.read(&mut self.flash, at, self.end)?.ok_or(Error::Damaged)?;
            take(&record);
        }
        Ok(())
    }

    pub(super) fn is_open(&self) -> bool {
        self.state != State::Closed
    }

    pub(super) fn close(&mut self) {
        self.state = State::Closed;
    }

    /// Makes the next group begin a bank.
    pub(super) fn turn_next(&mut self) {
        self.state = State::MustTurn;
    }

    pub(super) fn must_turn(&self) -> bool {
        self.state != State::Ready
    }

    /// Whether a group of `records` with up to `payload` bytes each can be appended.
    pub(super) fn can_append(&self, records: u32, payload: usize) -> bool {
        let bytes = records.saturating_mul(Record::size(&self.flash, payload));
        let room = (self.banks[0] + self.bank_bytes()).saturating_sub(self.end);
        !self.must_turn() && bytes.saturating_add(self.lookahead()) <= room
    }

    /// Stores a group of `records`, whose payloads `fill` writes and measures. If the log `turns`,
    /// they must hold the whole state. The caller has checked that there is room.
    pub(super) fn write(
        &mut self,
        turns: bool,
        records: u32,
        fill: &mut dyn FnMut(u32, &mut [u8; MAX_PAYLOAD]) -> usize,
    ) -> Result<(), Error> {
        // After a failure, nobody knows what the words ahead hold.
        self.state = State::MustTurn;
        let [old, new] = self.banks;
        let mut at = self.end;
        if turns {
            (at, self.erased) = (new + self.preamble_bytes(), new);
        }
        let mut buffer = [0; MAX_PAYLOAD];
        for number in 0..records {
            let length = fill(number, &mut buffer);
            let end = at + Record::size(&self.flash, length);
            self.erase_to(end + self.lookahead())?;
            let payload = buffer.get(..length).unwrap_or_default();
            Record::write(&mut self.flash, at, payload, number + 1 == records)?;
            at = end;
        }
        if turns {
            let generation = self.generation.wrapping_add(1);
            self.layout().write_header(&mut self.flash, new, generation)?;
            (self.banks, self.generation) = ([new, old], generation);
            self.retire(old)?;
        }
        (self.end, self.state) = (at, State::Ready);
        Ok(())
    }

    /// Finds the end of the last whole group, and says whether more can be appended there.
    fn scan(&mut self) -> Result<bool, Error> {
        let (mut record, limit) = (Record::empty(), self.banks[0] + self.bank_bytes());
        let mut at = self.banks[0] + self.preamble_bytes();
        // Nothing is appended behind a seal that could let later damage pass for a tear.
        let header = self.banks[0] + self.flash.word_bytes();
        let mut is_clean = Seal::read(&mut self.flash, header)? == Seal::Whole;
        let seal = loop {
            let seal = Seal::read(&mut self.flash, at)?;
            let limit = limit.saturating_sub(self.lookahead());
            let Some(end) = record.read(&mut self.flash, at, limit)? else { break seal };
            (at, is_clean) = (end, is_clean && seal == Seal::Whole);
            if record.ends_group() {
                self.end = end;
            }
        };
        self.erased = (at + self.lookahead()).next_multiple_of(self.flash.page_bytes().max(1));
        // The header was written after the first group, so there is one.
        if seal.is_set() || self.end == 0 {
            return Err(Error::Damaged);
        }
        if count_written(&mut self.flash, at, self.erased)? == 0 {
            return Ok(is_clean && at == self.end);
        }
        // Nothing is written behind a torn record, so a sound one there shows that one is lost.
        while at < self.erased {
            if record.read(&mut self.flash, at, self.erased)?.is_some() {
                return Err(Error::Damaged);
            }
            at += self.flash.word_bytes();
        }
        Ok(false)
    }

    /// Makes sure that `bank` is never taken for the one in use.
    fn retire(&mut self, bank: u32) -> Result<(), Error> {
        let is_ours = match self.read_header(bank)? {
            Header::Absent => return Ok(()),
            header => matches!(header, Header::Sound { .. }),
        };
        match Seal::read(&mut self.flash, bank)? {
            Seal::Whole if is_ours => {}
            Seal::Erased if is_ours && self.is_open() => Seal::write(&mut self.flash, bank)?,
            // A cut may have left the seal begun, and a word cannot be written twice.
            _ => {
                let header_end = bank + self.preamble_bytes();
                let mut page = bank;
                while page < header_end {
                    self.flash.erase_page(page)?;
                    page += self.flash.page_bytes();
                }
            }
        }
        Ok(())
    }

    fn erase_to(&mut self, end: u32) -> Result<(), Error> {
        while self.erased < end {
            let (page, next) = (self.erased, self.erased + self.flash.page_bytes());
            // A cut in erasing new flash would leave what looks like a damaged journal.
            if self.generation > 0 || count_written(&mut self.flash, page, next)? > 0 {
                self.flash.erase_page(page)?;
            }
            self.erased = next;
        }
        Ok(())
    }

    fn layout(&self) -> Layout {
        Layout { content: self.content, bank_bytes: self.bank_bytes() }
    }

    fn read_header(&mut self, bank: u32) -> Result<Header, Error> {
        Ok(self.layout().read_header(&mut self.flash, bank)?)
    }

    fn bank_bytes(&self) -> u32 {
        self.banks[0].abs_diff(self.banks[1])
    }

    /// The seal that retires a bank, and its header.
    fn preamble_bytes(&self) -> u32 {
        self.flash.word_bytes() + Record::size(&self.flash, HEADER_BYTES)
    }

    /// The seal and the head after the last record are always erased, so stale ones are never read.
    fn lookahead(&self) -> u32 {
        2 * self.flash.word_bytes()
    }
}
