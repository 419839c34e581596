//! The mutable state of a day: what each unit is doing, and how far time has come.

use core::num::NonZeroU32;
use core::ops::Range;

use matchplan_shared::Step;
use matchplan_shared::format::day::StateLayout;

/// What a unit is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Status {
    /// Whether it is booked with no known end: by [`crate::Dispatcher::hold`], or by a job without
    /// a busy time. Any other job shows in `back_at`.
    pub held: bool,
    /// Whether it is offline, which is independent of being booked.
    pub offline: bool,
    /// The step at which it is back from its last job. Step 0 if it has had none with an end.
    pub back_at: Step,
}

impl Status {
    /// Whether a request in `step` could take it, if it is [on shift](crate::Plan::is_on_shift).
    pub fn is_free_at(self, step: Step) -> bool {
        !self.held && !self.offline && self.back_at <= step
    }
}

/// The parts of the state that have one bit for each unit.
#[derive(Clone, Copy)]
enum Plane {
    /// Held, offline or both: all that a decision needs to know.
    Unavailable,
    Offline,
    HeldWhileOffline,
}

/// State in the caller's memory, in [`StateLayout`]'s bytes. Units go by their number in the fleet.
#[derive(Clone, Debug)]
pub(crate) struct Bookings<S> {
    /// One past the step of the last request, or 0 before the first.
    pub(crate) next_step: u32,
    /// How many units are held or offline. Prices rise with it.
    unavailable: u32,
    layout: StateLayout,
    memory: S,
}

impl<S: AsRef<[u8]> + AsMut<[u8]>> Bookings<S> {
    /// Takes `memory` as it is, so [`Self::reset`] must follow.
    pub(crate) fn new(layout: StateLayout, memory: S) -> Self {
        Self { next_step: 0, unavailable: 0, layout, memory }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.memory.as_ref()
    }

    pub(crate) fn unavailable(&self) -> u32 {
        self.unavailable
    }

    /// Replaces the whole state. Bytes that `state` lacks become zero.
    pub(crate) fn reset(&mut self, next_step: u32, state: &[u8]) {
        for (at, byte) in self.memory.as_mut().iter_mut().take(self.layout.full()).enumerate() {
            *byte = state.get(at).copied().unwrap_or(0);
        }
        self.next_step = next_step;
        self.unavailable = state.iter().take(self.layout.plane()).map(|b| b.count_ones()).sum();
    }

    /// Starts a day that begins `steps` after this one did, keeping every booking.
    pub(crate) fn turn_back(&mut self, steps: u32) {
        self.next_step = 0;
        for unit in 0..self.layout.units {
            let back_at = self.layout.return_step(self.bytes(), unit);
            self.set_return_step(unit, back_at.saturating_sub(steps));
        }
    }

    /// Whether `unit` is held or offline. Where units do not return, any other is free.
    #[inline]
    pub(crate) fn is_unavailable(&self, unit: u32) -> bool {
        StateLayout::is_unavailable(self.bytes(), unit)
    }

    /// The first of `units` that is free in `step`.
    #[inline]
    pub(crate) fn first_free(&self, mut units: Range<u32>, step: u32) -> Option<u32> {
        units.find(|&unit| {
            self.layout.return_step(self.bytes(), unit) <= step && !self.is_unavailable(unit)
        })
    }

    /// Books a free unit until the step `back_at`, or else for good.
    #[inline]
    pub(crate) fn book(&mut self, unit: u32, back_at: Option<NonZeroU32>) {
        match back_at {
            Some(step) => self.set_return_step(unit, step.get()),
            None => {
                self.unavailable += 1;
                self.set_bit(Plane::Unavailable, unit, true);
            }
        }
    }

    pub(crate) fn status(&self, unit: u32) -> Status {
        let offline = self.bit(Plane::Offline, unit);
        let held = if offline { Plane::HeldWhileOffline } else { Plane::Unavailable };
        let back_at = Step(self.layout.return_step(self.bytes(), unit));
        Status { held: self.bit(held, unit), offline, back_at }
    }

    pub(crate) fn set_status(&mut self, unit: u32, Status { held, offline, back_at }: Status) {
        self.unavailable -= u32::from(self.bit(Plane::Unavailable, unit));
        self.unavailable += u32::from(held || offline);
        self.set_bit(Plane::Unavailable, unit, held || offline);
        self.set_bit(Plane::Offline, unit, offline);
        self.set_bit(Plane::HeldWhileOffline, unit, held && offline);
        self.set_return_step(unit, back_at.0);
    }

    /// The byte that holds `unit`'s bit, and the bit's mask.
    #[inline]
    fn locate(&self, plane: Plane, unit: u32) -> (usize, u8) {
        let start = match plane {
            Plane::Unavailable => 0,
            Plane::Offline => self.layout.minimal(),
            Plane::HeldWhileOffline => self.layout.minimal() + self.layout.plane(),
        };
        (start + (unit / 8) as usize, 1 << (unit % 8))
    }

    /// A plane that the memory has no room for reads as clear.
    fn bit(&self, plane: Plane, unit: u32) -> bool {
        let (at, mask) = self.locate(plane, unit);
        self.bytes().get(at).is_some_and(|byte| byte & mask != 0)
    }

    #[inline]
    fn set_bit(&mut self, plane: Plane, unit: u32, set: bool) {
        let (at, mask) = self.locate(plane, unit);
        if let Some(byte) = self.memory.as_mut().get_mut(at) {
            *byte = if set { *byte | mask } else { *byte & !mask };
        }
    }

    /// Does nothing where units do not return.
    fn set_return_step(&mut self, unit: u32, step: u32) {
        if self.layout.returns
            && let Some(from) = self.memory.as_mut().get_mut(self.layout.return_step_at(unit)..)
            && let Some(bytes) = from.first_chunk_mut()
        {
            *bytes = step.to_le_bytes();
        }
    }
}
