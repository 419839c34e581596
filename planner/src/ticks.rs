//! Between the planner's floating-point values and a plan's integer amounts.

use matchplan_runtime::{Amount, Scale};

/// Converts values to and from the ticks of one plan, each of which is a power of ten.
#[derive(Clone, Copy)]
pub(crate) struct Ticks {
    pub(crate) scale: Scale,
    /// The value of one tick.
    size: f64,
}

impl Ticks {
    pub(crate) fn of(scale: Scale) -> Self {
        // Parsing is exact to the last bit on every platform, which `powi` is not.
        let size = format!("1e{}", scale.exponent()).parse().unwrap_or(1.0);
        Self { scale, size }
    }

    /// `value` in ticks, not rounded.
    pub(crate) fn count(self, value: f64) -> f64 {
        value / self.size
    }

    pub(crate) fn value(self, amount: Amount) -> f64 {
        f64::from(amount.ticks()) * self.size
    }

    /// The nearest amount. A positive value stays positive, so that it beats a price of zero.
    pub(crate) fn amount(self, value: f64) -> Amount {
        Amount::from_ticks((self.count(value).round() as u32).max((value > 0.0).into()))
    }
}
