//! The bytes of a fleet's state, the same in memory, in a snapshot and in a re-plan.
//!
//! ```text
//! | unavailable bits | return steps, if any | offline bits | booked-while-offline bits |
//! |<------------- minimal --------------->|
//! ```
//!
//! A decision reads the minimal part alone, so a device whose resources never go offline can
//! leave the rest out.

use super::MAX_UNITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StateLayout {
    pub units: u32,
    pub returns: bool,
}

impl StateLayout {
    /// Whether the state could fit this machine's memory, so that no size below overflows.
    /// Up to [`MAX_UNITS`], that is in doubt only where `usize` has 16 bits.
    pub const fn is_addressable(self) -> bool {
        let return_steps = if self.returns { 4 * self.units as u64 } else { 0 };
        let bytes = 3 * self.units.div_ceil(8) as u64 + return_steps;
        self.units <= MAX_UNITS && bytes <= isize::MAX as u64
    }

    /// The bytes of one bit for each unit, which is also where the return steps begin.
    #[inline]
    pub const fn plane(self) -> usize {
        self.units.div_ceil(8) as usize
    }

    /// The size without the offline planes, which is also where they begin.
    #[inline]
    pub const fn minimal(self) -> usize {
        self.plane() + if self.returns { 4 * self.units as usize } else { 0 }
    }

    #[inline]
    pub const fn full(self) -> usize {
        self.minimal() + 2 * self.plane()
    }

    /// Whether `state` has one of the two sizes, and bits that some sequence of calls leads to.
    pub fn holds(self, state: &[u8]) -> bool {
        let (plane, minimal) = (self.plane(), self.minimal());
        let byte = |at: usize| state.get(at).copied().unwrap_or(0);
        let mut stray = byte(plane.wrapping_sub(1)) >> (self.units.wrapping_sub(1) & 7) >> 1;
        for at in 0..plane {
            let offline = byte(minimal + at);
            stray |= offline & !byte(at) | byte(minimal + plane + at) & !offline;
        }
        stray == 0 && (state.len() == minimal || state.len() == self.full())
    }

    /// `state` without its offline planes, if no unit is offline.
    pub fn trimmed(self, state: &[u8]) -> &[u8] {
        match state.split_at_checked(self.minimal()) {
            Some((minimal, offline)) if offline.iter().all(|&byte| byte == 0) => minimal,
            _ => state,
        }
    }

    /// Whether `unit` is booked for good or offline.
    #[inline]
    pub fn is_unavailable(state: &[u8], unit: u32) -> bool {
        state.get((unit / 8) as usize).is_none_or(|byte| byte >> (unit % 8) & 1 != 0)
    }

    /// Where `unit`'s return step is, if units return.
    #[inline]
    pub const fn return_step_at(self, unit: u32) -> usize {
        self.plane() + 4 * unit as usize
    }

    /// The step at which `unit` is back from its last job: 0 where units do not return.
    #[inline]
    pub fn return_step(self, state: &[u8], unit: u32) -> u32 {
        if !self.returns {
            return 0;
        }
        let at = self.return_step_at(unit);
        state.get(at..at + 4).and_then(<[u8]>::first_chunk).map_or(0, |&at| u32::from_le_bytes(at))
    }

    /// The step from which `unit` is free, or `None` while it is unavailable.
    #[inline]
    pub fn free_from(self, state: &[u8], unit: u32) -> Option<u32> {
        (!Self::is_unavailable(state, unit)).then(|| self.return_step(state, unit))
    }
}
