//! The link between the time of day and steps.

use core::num::NonZeroU32;

use crate::Step;

/// Steps of equal length that start at a time of day and last a day at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Clock {
    start: u32,
    step_seconds: NonZeroU32,
    steps: u32,
}

impl Clock {
    /// Seconds in a day.
    pub const DAY: u32 = 86_400;

    /// A clock whose first step begins `start` seconds after midnight.
    ///
    /// `None` if `start` is not a time of day, a step has no length, or the steps outlast a day.
    pub fn new(start: u32, step_seconds: u32, steps: u32) -> Option<Self> {
        let fits = start < Self::DAY && steps.checked_mul(step_seconds)? <= Self::DAY;
        fits.then_some(Self { start, step_seconds: NonZeroU32::new(step_seconds)?, steps })
    }

    /// When the first step begins, in seconds after midnight.
    pub const fn start(self) -> u32 {
        self.start
    }

    /// The length of a step.
    pub const fn step_seconds(self) -> u32 {
        self.step_seconds.get()
    }

    /// The step that holds `second` after midnight, or `None` outside the planned hours.
    /// The steps may run past midnight.
    pub fn step_at(self, second: u32) -> Option<Step> {
        let step = (second % Self::DAY + Self::DAY - self.start) % Self::DAY / self.step_seconds;
        (step < self.steps).then_some(Step(step))
    }

    /// The busy time of a job that takes `seconds`: the nearest number of steps, and at least 1.
    pub fn busy_steps(self, seconds: u32) -> NonZeroU32 {
        let steps = seconds.saturating_add(self.step_seconds() / 2) / self.step_seconds;
        NonZeroU32::new(steps).unwrap_or(NonZeroU32::MIN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_night_shift_runs_past_midnight() {
        let clock = Clock::new(22 * 3600, 3600, 8).unwrap();
        assert_eq!(clock.step_at(22 * 3600), Some(Step(0)));
        assert_eq!(clock.step_at(6 * 3600 - 1), Some(Step(7)));
        assert_eq!(clock.step_at(6 * 3600), None);
        assert_eq!([0, 5399, 5400].map(|s| clock.busy_steps(s).get()), [1, 1, 2]);
    }

    #[test]
    fn a_clock_covers_a_day_at_most() {
        assert!(Clock::new(0, 3600, 24).is_some());
        assert!(Clock::new(0, 3600, 25).is_none());
        assert!(Clock::new(0, 0, 1).is_none());
        assert!(Clock::new(Clock::DAY, 1, 1).is_none());
    }
}
