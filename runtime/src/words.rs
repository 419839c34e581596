//! Reading a plan's tables in place.
//!
//! A Cortex-M0 has no unaligned loads: it reads a word in one instruction at a multiple of four,
//! and in ten elsewhere. So each rule is generic over [`Word`], and a plan picks a form once.

use bytemuck::Pod;

/// A little-endian 32-bit word.
pub(crate) trait Word: Pod {
    fn get(&self) -> u32;

    #[inline(always)]
    fn index(&self) -> usize {
        self.get() as usize
    }
}

/// A word at any address.
pub(crate) type Unaligned = [u8; 4];

impl Word for u32 {
    #[inline(always)]
    fn get(&self) -> u32 {
        u32::from_le(*self)
    }
}

impl Word for Unaligned {
    // On a microcontroller the call is smaller than the ten instructions.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    fn get(&self) -> u32 {
        u32::from_le_bytes(*self)
    }
}

/// The tables of a plan that have not been handed out yet.
pub struct Tables<'a>(pub(crate) &'a [u8]);

impl<'a> Tables<'a> {
    /// Splits off `count` records of `WORDS` words each.
    #[inline(always)]
    pub(crate) fn records<const WORDS: usize>(
        &mut self,
        count: u32,
    ) -> Option<&'a [[Unaligned; WORDS]]> {
        let records = self.0.as_chunks().0.as_chunks().0.get(..count as usize)?;
        self.0 = self.0.get(size_of_val(records)..)?;
        Some(records)
    }

    #[inline(always)]
    pub(crate) fn words(&mut self, count: u32) -> Option<&'a [Unaligned]> {
        Some(self.records::<1>(count)?.as_flattened())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The same table as whole words, if it lies at a multiple of four.
#[inline(always)]
pub(crate) fn aligned<From: Pod, To: Pod>(table: &[From]) -> Option<&[To]> {
    bytemuck::try_cast_slice(table).ok()
}

/// The range that `starts` gives to `row`: from its own start to that of the next.
#[inline(always)]
pub(crate) fn span<W: Word>(starts: &[W], row: usize) -> Option<core::ops::Range<usize>> {
    let [start, end] = starts.get(row..)?.first_chunk()?;
    Some(start.index()..end.index())
}

/// The number of rows when 2^`shift` steps share one. There is always at least one.
pub(crate) fn row_count(steps: u32, shift: u8) -> Option<u32> {
    Some(steps.saturating_sub(1).checked_shr(shift.into())? + 1)
}
