//! Money as callers count it, and as a plan does.

use core::ops::{Add, Sub};

use matchplan_shared::format::rolling::MAX_TICKS;

/// An amount in the unit of the log's values, as a decimal number. A loss is negative.
///
/// It belongs to no plan, so firmware stays right when a new plan counts in other steps.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Money {
    digits: i32,
    exponent: i8,
}

impl Money {
    /// `digits` × 10^`exponent`.
    pub const fn new(digits: i32, exponent: i8) -> Self {
        Self { digits, exponent }
    }

    /// A number of hundredths of the unit.
    pub const fn cents(cents: i32) -> Self {
        Self::new(cents, -2)
    }

    /// The amount as a count of 10^`exponent`, so cents are `digits(-2)`.
    /// It rounds towards zero, and stops at the ends of `i32`.
    pub fn digits(self, exponent: i8) -> i32 {
        // Ten shifts either way empty or saturate any `i32`.
        let shift = self.exponent.saturating_sub(exponent).clamp(-10, 10);
        let raised = (0..shift).fold(self.digits, |digits, _| digits.saturating_mul(10));
        (shift..0).fold(raised, |digits, _| digits / 10)
    }

    /// The arguments of [`Self::new`].
    #[doc(hidden)]
    pub const fn parts(self) -> (i32, i8) {
        (self.digits, self.exponent)
    }

    /// The one way to write the amount with no trailing zero.
    fn shortest(self) -> (i32, i16) {
        let (mut digits, mut exponent) = (self.digits, self.exponent.into());
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        (digits, if digits == 0 { 0 } else { exponent })
    }
}

impl PartialEq for Money {
    fn eq(&self, other: &Self) -> bool {
        self.shortest() == other.shortest()
    }
}

impl Eq for Money {}

/// Money in a plan's own steps. Values and prices are bounded so that a surplus cannot overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticks(pub i32);

impl Ticks {
    pub(super) fn of(money: Money, exponent: i8) -> Self {
        Self(money.digits(exponent).clamp(-(MAX_TICKS as i32), MAX_TICKS as i32))
    }
}

impl Add for Ticks {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Ticks {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loss_stays_a_loss_at_any_size() {
        assert_eq!(Money::cents(-199).digits(0), -1);
        assert_eq!(Money::cents(-199).digits(-3), -1990);
        assert_eq!(Money::new(-3, i8::MAX).digits(i8::MIN), i32::MIN);
        assert_eq!(Ticks::of(Money::new(-3, 40), -2), Ticks(-(1 << 28)));
    }

    #[test]
    fn equal_amounts_are_equal_however_they_are_written() {
        assert_eq!(Money::cents(1200), Money::new(12, 0));
        assert_eq!(Money::cents(0), Money::new(0, 9));
        assert_ne!(Money::cents(12), Money::new(12, 0));
    }
}
