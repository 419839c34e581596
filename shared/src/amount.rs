//! Values and prices as integers: a count of ticks, where a tick is a power of ten.

/// A value or a price in ticks of a plan's [`Scale`].
///
/// It stays below 2³¹, so that the difference of two amounts fits an `i32`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Amount(u32);

impl Amount {
    /// The largest amount. Larger ones saturate to it.
    pub const MAX: Self = Self(i32::MAX as u32);

    /// An amount of `ticks`, or [`Amount::MAX`] if that is less.
    #[inline]
    pub const fn from_ticks(ticks: u32) -> Self {
        if ticks > Self::MAX.0 { Self::MAX } else { Self(ticks) }
    }

    /// The number of ticks.
    #[inline]
    pub const fn ticks(self) -> u32 {
        self.0
    }
}

/// The size of a plan's tick: 10^exponent of the instance's unit of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Scale {
    exponent: i32,
}

impl Scale {
    /// The scale whose tick is 10^`exponent`.
    pub const fn new(exponent: i32) -> Self {
        Self { exponent }
    }

    /// The power of ten that one tick is worth.
    pub const fn exponent(self) -> i32 {
        self.exponent
    }

    /// Converts `digits` × 10^`exponent`, so cents are `amount(cents, -2)`.
    ///
    /// Going through this keeps firmware right when a new plan has another scale.
    /// It rounds down, and saturates at [`Amount::MAX`].
    pub fn amount(self, digits: u32, exponent: i32) -> Amount {
        // Ten shifts either way empty or saturate any `u32`.
        let shift = exponent.saturating_sub(self.exponent).clamp(-10, 10);
        let raised = (0..shift).fold(digits, |ticks, _| ticks.saturating_mul(10));
        Amount::from_ticks((shift..0).fold(raised, |ticks, _| ticks / 10))
    }

    /// The other way: `amount` in units of 10^`exponent`, so cents are `digits(amount, -2)`.
    /// It rounds down, and saturates at 2³¹ − 1.
    pub fn digits(self, amount: Amount, exponent: i32) -> u32 {
        Self::new(exponent).amount(amount.ticks(), self.exponent).ticks()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_round_down_and_saturate() {
        assert_eq!(Scale::new(0).amount(199, -2).ticks(), 1);
        assert_eq!(Scale::new(-2).amount(199, -2).ticks(), 199);
        assert_eq!(Scale::new(-5).digits(Amount::from_ticks(199_999), -2), 199);
        assert_eq!(Scale::new(-9).amount(3, 0), Amount::MAX);
        assert_eq!(Scale::new(i32::MIN).amount(1, i32::MAX), Amount::MAX);
        assert_eq!(Scale::new(i32::MAX).amount(u32::MAX, i32::MIN).ticks(), 0);
    }
}
