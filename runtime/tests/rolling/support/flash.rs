//! NOR flash in RAM, which enforces the rules of the real thing, has its habits, and can lose power.

use std::collections::{BTreeMap, BTreeSet};

use matchplan_runtime::journal::{Flash, FlashFailed};

/// What a cut leaves of the write or erase that it interrupts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tear {
    /// The bytes before the cut are done, and the others untouched.
    Clean,
    /// The same, but the byte at the cut has only some of its bits done.
    Partial(u8),
    /// All of its bytes are noise from this seed.
    Noise(u32),
    /// As `Clean`, but the cells of the byte at the cut are half done: see [`Weak`].
    Unstable,
    /// All is done, except that one cell of the byte at the cut is half done.
    OneWeakCell,
    /// As `Clean`, but the word at the cut gives a read error, as with ECC. After an erase, the
    /// whole page does.
    Unreadable,
}

/// How cells read that are half programmed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Weak {
    #[default]
    AsErased,
    AsWritten,
    /// Either way, from one read to the next. This is the state of a generator.
    Flickering(u32),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Nor {
    pub(crate) bytes: Vec<u8>,
    pub(crate) word: u32,
    pub(crate) page: u32,
    /// For each page.
    pub(crate) erases: Vec<u32>,
    /// The bytes written or erased so far.
    pub(crate) work: u64,
    /// The power fails once `work` gets there, and stays off until this is cleared.
    pub(crate) cut: Option<(u64, Tear)>,
    pub(crate) weak: Weak,
    /// The half-programmed cells of each byte that has some. In `bytes` they are ones.
    pub(crate) weak_cells: BTreeMap<u32, u8>,
    /// The words that give a read error.
    pub(crate) unreadable: BTreeSet<u32>,
    pub(crate) faults: Faults,
}

/// What is wrong with a chip, power cuts apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct Faults {
    /// Writes do nothing, and give no error.
    pub(crate) ignores_writes: bool,
    pub(crate) erases_to_zero: bool,
    /// Erasing this page does nothing, and gives this result.
    pub(crate) bad_page: Option<(u32, Result<(), FlashFailed>)>,
    /// These reads fail, by their number.
    pub(crate) failing_reads: std::ops::Range<u64>,
    pub(crate) reads: u64,
}

fn step(state: &mut u32) -> u8 {
    *state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
    (*state >> 24) as u8
}

impl Nor {
    pub(crate) fn new(word: u32, page: u32, pages: u32) -> Self {
        let (bytes, erases) = (vec![0xff; (page * pages) as usize], vec![0; pages as usize]);
        Self { bytes, word, page, erases, ..Self::default() }
    }

    /// The same chip, once the power is back.
    pub(crate) fn powered(&self, weak: Weak) -> Self {
        Self { cut: None, weak, ..self.clone() }
    }

    fn change(&mut self, at: u32, target: &[u8], is_erase: bool) -> Result<(), FlashFailed> {
        let (before, end) = (self.work, at + target.len() as u32);
        self.work += target.len() as u64;
        let Some((cut, tear)) = self.cut.filter(|&(cut, _)| cut < self.work) else {
            self.finish(at, target, is_erase);
            self.unreadable.retain(|word| !(is_erase && (at..end).contains(word)));
            return Ok(());
        };
        let done = cut.checked_sub(before).ok_or(FlashFailed)? as usize;
        let torn = at + done as u32;
        let (old, new) = (self.bytes[torn as usize], target[done]);
        let finished = if matches!(tear, Tear::OneWeakCell) { target } else { &target[..done] };
        self.finish(at, finished, is_erase);
        match tear {
            Tear::Clean => {}
            Tear::Partial(bits) => self.bytes[torn as usize] = (new & bits) | (old & !bits),
            Tear::Noise(mut state) => {
                self.bytes[at as usize..end as usize].fill_with(|| step(&mut state));
            }
            Tear::Unstable => self.weaken(torn, old ^ new),
            Tear::OneWeakCell => self.weaken(torn, (old ^ new) & (old ^ new).wrapping_neg()),
            Tear::Unreadable if is_erase => {
                self.unreadable.extend((at..end).step_by(self.word as usize));
            }
            Tear::Unreadable => self.unreadable.extend([torn - torn % self.word]),
        }
        Err(FlashFailed)
    }

    /// An erase firms up every cell, and a write those that it programs.
    fn finish(&mut self, at: u32, target: &[u8], is_erase: bool) {
        self.bytes[at as usize..][..target.len()].copy_from_slice(target);
        for (byte, cells) in self.weak_cells.range_mut(at..at + target.len() as u32) {
            *cells &= if is_erase { 0 } else { target[(byte - at) as usize] };
        }
        self.weak_cells.retain(|_, cells| *cells != 0);
    }

    fn weaken(&mut self, at: u32, cells: u8) {
        self.bytes[at as usize] |= cells;
        *self.weak_cells.entry(at).or_default() |= cells;
    }

    fn check_words(&self, at: u32, bytes: &[u8]) {
        assert_eq!((at % self.word, bytes.len() as u32 % self.word), (0, 0), "not whole words");
        assert_eq!(bytes.as_ptr().addr() % 4, 0, "the buffer is not aligned");
    }
}

impl Flash for Nor {
    fn word_bytes(&self) -> u32 {
        self.word
    }

    fn page_bytes(&self) -> u32 {
        self.page
    }

    fn read_words(&mut self, at: u32, bytes: &mut [u8]) -> Result<(), FlashFailed> {
        self.check_words(at, bytes);
        let range = at..at + bytes.len() as u32;
        self.faults.reads += 1;
        if self.faults.failing_reads.contains(&self.faults.reads)
            || self.unreadable.range(range.clone()).next().is_some()
        {
            return Err(FlashFailed);
        }
        bytes.copy_from_slice(self.bytes.get(at as usize..range.end as usize).ok_or(FlashFailed)?);
        for (byte, cells) in self.weak_cells.range(range) {
            let as_written = match &mut self.weak {
                Weak::AsErased => 0,
                Weak::AsWritten => 0xff,
                Weak::Flickering(state) => [0, 0xff, step(state)][usize::from(step(state) % 3)],
            };
            bytes[(byte - at) as usize] &= !(cells & as_written);
        }
        Ok(())
    }

    fn write_words(&mut self, at: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
        self.check_words(at, bytes);
        let is_erased = self.bytes[at as usize..][..bytes.len()].iter().all(|&byte| byte == 0xff)
            && self.unreadable.range(at..at + bytes.len() as u32).next().is_none();
        assert!(is_erased, "a word at {at} is written twice");
        if self.faults.ignores_writes { Ok(()) } else { self.change(at, bytes, false) }
    }

    fn erase_page(&mut self, at: u32) -> Result<(), FlashFailed> {
        assert_eq!(at % self.page, 0, "not a page");
        if let Some((_, result)) = self.faults.bad_page.filter(|&(page, _)| page == at) {
            return result;
        }
        self.erases[(at / self.page) as usize] += 1;
        let erased = if self.faults.erases_to_zero { 0 } else { 0xff };
        self.change(at, &vec![erased; self.page as usize], true)
    }
}
