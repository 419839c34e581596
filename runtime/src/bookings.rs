//! The mutable state of a day: which units are taken, and how far time has come.

use matchplan_shared::format::StateLayout;

/// State in the caller's memory, in [`StateLayout`]'s bytes.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Bookings<S> {
    /// One past the step of the last request, or 0 before the first.
    pub(crate) next_step: u32,
    /// How many units have their unavailable bit set. Prices rise with it.
    pub(crate) unavailable: u32,
    pub(crate) memory: S,
}

impl<S: AsRef<[u8]> + AsMut<[u8]>> Bookings<S> {
    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        self.memory.as_ref()
    }

    /// Replaces the whole state. Bytes that `state` lacks become zero.
    pub(crate) fn reset(&mut self, layout: StateLayout, next_step: u32, state: &[u8]) {
        self.next_step = next_step;
        self.unavailable = 0;
        for (at, byte) in self.memory.as_mut().iter_mut().take(layout.full()).enumerate() {
            *byte = state.get(at).copied().unwrap_or(0);
            if at < layout.plane() {
                self.unavailable += byte.count_ones();
            }
        }
    }

    /// Marks a unit that is known to be free as unavailable.
    #[inline(always)]
    pub(crate) fn take(&mut self, unit: u32) {
        if let Some(byte) = self.memory.as_mut().get_mut(unit as usize >> 3) {
            *byte |= 1 << (unit & 7);
            self.unavailable += 1;
        }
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
        self.unavailable = self.unavailable + u32::from(set) - u32::from(self.bit(0, unit));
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
