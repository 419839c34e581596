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

    // Hidden from the compiler, which would otherwise merge the two loads into the slow one.
    #[cold]
    #[inline(never)]
    fn get_unaligned(&self) -> u32 {
        u32::from_le_bytes(core::hint::black_box(self).0)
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
    // With this bound in place of `checked_mul`, the compiler sees that the cast needs no division.
    if index(count) > isize::MAX as usize / size_of::<T>() {
        return None;
    }
    let (records, rest) = bytes.split_at_checked(index(count) * size_of::<T>())?;
    *bytes = rest;
    bytemuck::try_cast_slice(records).ok()
}

/// The record whose first word is number `offset` of `words`.
#[inline]
pub(crate) fn record_at<T: Pod>(words: &[Word], offset: u32) -> Option<&T> {
    let start = index(offset);
    let words = words.get(start..start.wrapping_add(size_of::<T>() / size_of::<Word>()))?;
    bytemuck::try_from_bytes(bytemuck::must_cast_slice(words)).ok()
}

/// The last of the sorted `records` that `is_reached`, or else the first, with its position.
#[inline]
pub(crate) fn last_where<T>(records: &[T], is_reached: impl Fn(&T) -> bool) -> Option<(usize, &T)> {
    // `partition_point` avoids branches, which costs more on a processor that predicts none.
    let (mut at, mut rest) = (0, records);
    while rest.len() > 1 {
        let (lower, upper) = rest.split_at(rest.len() / 2);
        (at, rest) =
            if is_reached(upper.first()?) { (at + lower.len(), upper) } else { (at, lower) };
    }
    Some((at, rest.first()?))
}
