//! NOR flash in RAM, which enforces the rules of the real thing and can lose power.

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
}

impl Nor {
    pub(crate) fn new(word: u32, page: u32, pages: u32) -> Self {
        let (bytes, erases) = (vec![0xff; (page * pages) as usize], vec![0; pages as usize]);
        Self { bytes, word, page, erases, work: 0, cut: None }
    }

    fn change(&mut self, at: u32, target: &[u8]) -> Result<(), FlashFailed> {
        let bytes = &mut self.bytes[at as usize..][..target.len()];
        let before = self.work;
        self.work += target.len() as u64;
        let Some((cut, tear)) = self.cut.filter(|&(cut, _)| cut < self.work) else {
            bytes.copy_from_slice(target);
            return Ok(());
        };
        let done = cut.checked_sub(before).ok_or(FlashFailed)? as usize;
        bytes[..done].copy_from_slice(&target[..done]);
        match tear {
            Tear::Clean => {}
            Tear::Partial(bits) => bytes[done] = (target[done] & bits) | (bytes[done] & !bits),
            Tear::Noise(mut state) => bytes.fill_with(|| {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                (state >> 24) as u8
            }),
        }
        Err(FlashFailed)
    }

    fn check_words(&self, at: u32, bytes: &[u8]) {
        assert_eq!((at % self.word, bytes.len() as u32 % self.word), (0, 0), "not whole words");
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
        bytes.copy_from_slice(&self.bytes[at as usize..][..bytes.len()]);
        Ok(())
    }

    fn write_words(&mut self, at: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
        self.check_words(at, bytes);
        let is_erased = self.bytes[at as usize..][..bytes.len()].iter().all(|&byte| byte == 0xff);
        assert!(is_erased, "a word at {at} is written twice");
        self.change(at, bytes)
    }

    fn erase_page(&mut self, at: u32) -> Result<(), FlashFailed> {
        assert_eq!(at % self.page, 0, "not a page");
        self.erases[(at / self.page) as usize] += 1;
        self.change(at, &vec![0xff; self.page as usize])
    }
}
