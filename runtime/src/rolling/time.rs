//! Moments and lengths of time.

use core::ops::Add;

/// A moment, in seconds since 1970-01-01 00:00 UTC. It lasts until 2106.
///
/// For a plan that has no time zone, count by the clock of the log that it was fitted on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Time(pub u32);

/// A length of time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Seconds(pub u32);

pub(super) const DAY: u32 = 86_400;
pub(super) const WEEK: u32 = 7 * DAY;

impl Time {
    /// How long after `earlier` this is, or nothing if it is not after it.
    #[inline]
    pub const fn since(self, earlier: Self) -> Seconds {
        Seconds(self.0.saturating_sub(earlier.0))
    }
}

/// The sum stops at the last moment, so that an absurd duration cannot end in the past.
impl Add<Seconds> for Time {
    type Output = Self;

    #[inline]
    fn add(self, length: Seconds) -> Self {
        Self(self.0.saturating_add(length.0))
    }
}
