//! Reading a plan's tables in place, as slices of records, at any address.

use bytemuck::{Pod, Zeroable};

/// A little-endian word of a policy's tables, which the planner aligns within the plan.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Word([u8; 4]);

impl Word {
    // A Cortex-M0 loads an aligned word in one instruction, and any other in ten.
    #[inline(always)]
    pub(crate) fn get(&self) -> u32 {
        match bytemuck::try_cast_ref(&self.0) {
            Ok(&aligned) => u32::from_le(aligned),
            Err(_) => self.get_unaligned(),
        }
    }

    // Kept apart, or the compiler would merge the two loads into the slow one.
    #[cold]
    #[inline(never)]
    fn get_unaligned(&self) -> u32 {
        u32::from_le_bytes(self.0)
    }
}

/// Whether `records` lie at a multiple of four, where their words are quickest to read.
pub(crate) fn is_aligned<T>(records: &[T]) -> bool {
    records.as_ptr().addr().is_multiple_of(4)
}

/// `number` as a position in a slice. One too large for `usize` is past the end of every slice.
#[inline]
pub(crate) fn index(number: u32) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

/// Splits `count` records off the front of `bytes`.
pub(crate) fn take<'a, T: Pod>(bytes: &mut &'a [u8], count: u32) -> Option<&'a [T]> {
    let length = index(count).checked_mul(size_of::<T>())?;
    bytemuck::try_cast_slice(bytes.split_off(..length)?).ok()
}

/// The record whose first word is number `offset` of `words`.
#[inline]
pub(crate) fn record_at<T: Pod>(words: &[Word], offset: u32) -> Option<&T> {
    let words = words.get(index(offset)..)?.get(..size_of::<T>() / size_of::<Word>())?;
    bytemuck::try_from_bytes(bytemuck::must_cast_slice(words)).ok()
}

/// The last of the sorted `records` that `is_reached`, or else the first, with its position.
#[inline]
pub(crate) fn last_where<T>(records: &[T], is_reached: impl Fn(&T) -> bool) -> Option<(usize, &T)> {
    let after_first = records.get(1..)?;
    let at = after_first.partition_point(is_reached);
    Some((at, records.get(at)?))
}
