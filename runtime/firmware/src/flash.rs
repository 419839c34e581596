//! The flash regions of `memory.x`: the plan, two slots for snapshots, and the journal.

use core::ops::Range;
use core::ptr::{read_volatile, write_volatile};

use matchplan_runtime::journal::{Flash, FlashFailed};

unsafe extern "C" {
    static _plan_start: u8;
    static _plan_end: u8;
    static _rolling_plan_start: u8;
    static _journal_start: u8;
    static _journal_end: u8;
    static _slots_start: u8;
    static _slots_end: u8;
}

const PAGE: usize = 1024;

// The nRF51's flash controller.
const READY: *const u32 = 0x4001_e400 as _;
const CONFIG: *mut u32 = 0x4001_e504 as _;
const ERASE_PAGE: *mut u32 = 0x4001_e508 as _;
const READ_ONLY: u32 = 0;
const WRITE: u32 = 1;
const ERASE: u32 = 2;

/// The bytes between two linker symbols.
///
/// # Safety
/// They must bound mapped memory that is not written while the slice lives.
unsafe fn region<'a>(start: *const u8, end: *const u8) -> &'a [u8] {
    // By address, since the region is larger than the one byte that each symbol declares.
    let first = core::ptr::with_exposed_provenance(start.addr());
    // SAFETY: the caller's promise.
    unsafe { core::slice::from_raw_parts(first, end.addr() - start.addr()) }
}

/// The region of a day plan. A plan knows its own length, and ignores what follows.
pub fn plan() -> &'static [u8] {
    // SAFETY: the region is flash that this firmware never writes.
    unsafe { region(&raw const _plan_start, &raw const _plan_end) }
}

/// The region of a rolling plan.
pub fn rolling_plan() -> &'static [u8] {
    // SAFETY: the region is flash that this firmware never writes.
    unsafe { region(&raw const _rolling_plan_start, &raw const _journal_start) }
}

/// The journal's pages, by their addresses. A board whose HAL has a `NorFlash` needs none of this.
pub struct Pages(());

impl Pages {
    /// # Safety
    /// There must be only one, [`plan`] must not be in use, and all offsets must lie in
    /// [`Self::range`].
    pub unsafe fn new() -> Self {
        Self(())
    }

    pub fn range() -> Range<u32> {
        (&raw const _journal_start).addr() as u32..(&raw const _journal_end).addr() as u32
    }

    /// Erases them all, as a factory does.
    pub fn erase_all(&mut self) -> Result<(), FlashFailed> {
        Self::range().step_by(PAGE).try_for_each(|page| self.erase_page(page))
    }
}

impl Flash for Pages {
    fn word_bytes(&self) -> u32 {
        4
    }

    fn page_bytes(&self) -> u32 {
        PAGE as u32
    }

    fn read_words(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FlashFailed> {
        for (index, word) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
            // SAFETY: it is an aligned address in the journal's pages.
            *word = unsafe { read_volatile(word_at(offset, index)) }.to_le_bytes();
        }
        Ok(())
    }

    fn write_words(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
        // SAFETY: these are the controller's registers, and aligned addresses in the journal's pages.
        unsafe {
            command(CONFIG, WRITE);
            for (index, &word) in bytes.as_chunks().0.iter().enumerate() {
                command(word_at(offset, index), u32::from_le_bytes(word));
            }
            command(CONFIG, READ_ONLY);
        }
        Ok(())
    }

    fn erase_page(&mut self, offset: u32) -> Result<(), FlashFailed> {
        // SAFETY: these are the controller's registers, and the page is the journal's.
        unsafe {
            command(CONFIG, ERASE);
            command(ERASE_PAGE, offset);
            command(CONFIG, READ_ONLY);
        }
        Ok(())
    }
}

fn word_at(start: u32, index: usize) -> *mut u32 {
    core::ptr::with_exposed_provenance_mut(start as usize + 4 * index)
}

/// The two snapshot slots. Each has pages of its own, so erasing one cannot harm the other.
pub struct Slots(());

impl Slots {
    /// # Safety
    /// There must be only one, since it stands for the right to write the slots.
    pub unsafe fn new() -> Self {
        Self(())
    }

    /// What the slots hold now.
    pub fn read(&self) -> [&[u8]; 2] {
        // SAFETY: the region is flash, and writing it needs `&mut self`.
        let both = unsafe { region(&raw const _slots_start, &raw const _slots_end) };
        both.split_at(both.len() / 2).into()
    }

    /// Stores snapshot number `sequence` over the older of the two.
    pub fn write(&mut self, sequence: u32, snapshot: &[u8]) {
        let slot = self.read()[sequence as usize % 2];
        assert!(snapshot.len() <= slot.len());
        let start = slot.as_ptr().addr();
        // SAFETY: these are the controller's registers, and aligned addresses inside the slot.
        unsafe {
            command(CONFIG, ERASE);
            for page in (0..snapshot.len()).step_by(PAGE) {
                command(ERASE_PAGE, (start + page) as u32);
            }
            command(CONFIG, WRITE);
            for (index, bytes) in snapshot.chunks(4).enumerate() {
                let word =
                    bytes.iter().rev().fold(u32::MAX, |word, &byte| word << 8 | u32::from(byte));
                command(core::ptr::with_exposed_provenance_mut(start + 4 * index), word);
            }
            command(CONFIG, READ_ONLY);
        }
    }
}

/// Writes a word and waits for the controller.
unsafe fn command(address: *mut u32, word: u32) {
    // SAFETY: the caller passes a register or an address in flash that it may write.
    unsafe {
        write_volatile(address, word);
        while read_volatile(READY) & 1 == 0 {}
    }
}
