//! The mutable state of a day: which units are taken, and how far time has come.

use matchplan_shared::format::StateLayout;

use crate::decision::{Decision, Reason};

/// State in the caller's memory, in [`StateLayout`]'s bytes.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Bookings<S> {
    /// One past the step of the last request, or 0 before the first.
    pub(crate) next_step: u32,
    /// How many units have their unavailable bit set. Only prices use it, and rise with it.
    pub(crate) unavailable: u32,
    pub(crate) memory: S,
}

impl<S: AsRef<[u8]> + AsMut<[u8]>> Bookings<S> {
    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        self.memory.as_ref()
    }

    /// Whether a request in `step` does not go back in time.
    #[inline(always)]
    pub(crate) fn allows(&self, step: u32) -> bool {
        step.wrapping_add(1) >= self.next_step
    }

    /// Declines a request that the quick path did not find, if it is `in_range`. One that is found
    /// is known to be, which saves it the check.
    #[inline(always)]
    pub(crate) fn decline_unplanned(&mut self, step: u32, in_range: bool) -> Option<Decision> {
        in_range.then(|| {
            self.next_step = step + 1;
            Decision::declined(Reason::NotPlanned)
        })
    }

    /// Replaces the whole state. Bytes that `state` lacks become zero.
    pub(crate) fn reset(&mut self, layout: StateLayout, next_step: u32, state: &[u8]) {
        self.next_step = next_step;
        self.unavailable = 0;
        for (at, byte) in self.memory.as_mut().iter_mut().take(layout.full()).enumerate() {
            *byte = state.get(at).copied().unwrap_or(0);
            // A loop, since a population count is long on a Cortex-M0 and most bytes are zero.
            let mut bits = if at < layout.plane() { *byte } else { 0 };
            while bits != 0 {
                self.unavailable += u32::from(bits & 1);
                bits >>= 1;
            }
        }
    }

    /// Starts a day that begins `steps` after this one did, keeping every booking.
    pub(crate) fn turn_back(&mut self, layout: StateLayout, steps: u32) {
        self.next_step = 0;
        for unit in 0..layout.units {
            let back_at = layout.return_step(self.bytes(), unit);
            self.set_return_step(layout, unit, back_at.saturating_sub(steps));
        }
    }

    /// Marks a unit that is known to be free as unavailable.
    #[inline(always)]
    pub(crate) fn book(&mut self, unit: u32) {
        self.unavailable += 1;
        if let Some(byte) = self.memory.as_mut().get_mut(unit as usize >> 3) {
            *byte |= 1 << (unit & 7);
        }
    }

    /// Marks `unit` as unavailable if it is not, and returns whether it was free.
    /// It is for two-pick, and does not keep the count.
    #[inline(always)]
    pub(crate) fn take(&mut self, unit: u32) -> bool {
        let bit = 1 << (unit & 7);
        match self.memory.as_mut().get_mut(unit as usize >> 3) {
            Some(byte) if *byte & bit == 0 => *byte |= bit,
            _ => return false,
        }
        true
    }

    /// `unit`'s bit in the plane that starts at byte `plane`. A missing plane reads as clear.
    pub(crate) fn bit(&self, plane: usize, unit: u32) -> bool {
        self.bytes().get(plane + (unit as usize >> 3)).is_some_and(|b| b >> (unit & 7) & 1 != 0)
    }

    pub(crate) fn set_bit(&mut self, plane: usize, unit: u32, set: bool) {
        if let Some(byte) = self.memory.as_mut().get_mut(plane + (unit as usize >> 3)) {
            *byte = *byte & !(1 << (unit & 7)) | u8::from(set) << (unit & 7);
        }
    }

    pub(crate) fn set_unavailable(&mut self, unit: u32, set: bool) {
        self.unavailable =
            self.unavailable.wrapping_add(set.into()).wrapping_sub(self.bit(0, unit).into());
        self.set_bit(0, unit, set);
    }

    /// Sets the step from which `unit` is free. Does nothing where units do not return.
    pub(crate) fn set_return_step(&mut self, layout: StateLayout, unit: u32, step: u32) {
        let from = self.memory.as_mut().get_mut(layout.return_step_at(unit)..layout.minimal());
        if let Some(bytes) = from.and_then(<[u8]>::first_chunk_mut) {
            *bytes = step.to_le_bytes();
        }
    }
}
