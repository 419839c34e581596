//! Flash in RAM, for the runtime's journal. It remembers which of its pages have changed.

use std::collections::BTreeSet;
use std::ops::Range;

use matchplan_runtime::journal::{Flash, FlashFailed};

pub(super) const WORD: u32 = 4;
pub(super) const PAGE: usize = 512;
pub(super) const ERASED: u8 = 0xff;

#[derive(Clone)]
pub(super) struct Image {
    pub(super) bytes: Vec<u8>,
    pub(super) changed: BTreeSet<usize>,
}

impl Image {
    pub(super) fn of(bytes: Vec<u8>) -> Self {
        Self { bytes, changed: BTreeSet::new() }
    }

    /// Erased flash, all of which counts as changed.
    pub(super) fn erased(size: usize) -> Self {
        Self { bytes: vec![ERASED; size], changed: (0..size / PAGE).collect() }
    }

    pub(super) fn range(&self) -> Range<u32> {
        0..self.bytes.len() as u32
    }

    pub(super) fn page(&self, number: usize) -> &[u8] {
        &self.bytes[number * PAGE..][..PAGE]
    }

    fn change(&mut self, offset: u32, length: usize) -> Result<&mut [u8], FlashFailed> {
        let (start, end) = (offset as usize, offset as usize + length);
        let bytes = self.bytes.get_mut(start..end).ok_or(FlashFailed)?;
        self.changed.extend(start / PAGE..end.div_ceil(PAGE));
        Ok(bytes)
    }
}

impl Flash for Image {
    fn word_bytes(&self) -> u32 {
        WORD
    }

    fn page_bytes(&self) -> u32 {
        PAGE as u32
    }

    fn read_words(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FlashFailed> {
        let start = offset as usize;
        bytes.copy_from_slice(self.bytes.get(start..start + bytes.len()).ok_or(FlashFailed)?);
        Ok(())
    }

    fn write_words(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
        self.change(offset, bytes.len()).map(|words| words.copy_from_slice(bytes))
    }

    fn erase_page(&mut self, offset: u32) -> Result<(), FlashFailed> {
        self.change(offset, PAGE).map(|page| page.fill(ERASED))
    }
}
