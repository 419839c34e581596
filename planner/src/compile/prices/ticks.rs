//! Choosing a plan's tick, and converting values to it.

use matchplan_runtime::{Amount, Scale};

use crate::instance::Instance;

const RANGE: f64 = Amount::MAX.ticks() as f64;
/// Room above the forecast's largest value, for live values.
const VALUE_HEADROOM: f64 = 16.0;
/// Room above the highest price, for the scarcity term and for squeezed values.
const PRICE_HEADROOM: f64 = 8.0;
/// Rounding every match by a tick may cost this share of the bound.
const ROUNDING_LOSS: f64 = 2e-5;
/// Values are true up to here, and squeezed above if a list would not fit.
const KNEE: f64 = RANGE / 2.0;

#[derive(Clone, Copy)]
pub(crate) struct Ticks {
    pub(crate) scale: Scale,
    size: f64,
    highest_price: f64,
}

impl Ticks {
    /// The finest tick that holds every value, unless rare huge values would leave the ordinary
    /// ones too few digits. Then prices alone set the range, and the huge values are squeezed.
    pub(super) fn choose(instance: &Instance, upper_bound: f64, highest_price: f64) -> Self {
        let mut best: Vec<f64> = (0..instance.demands()).map(|d| instance.best_value(d)).collect();
        best.retain(|&value| value > 0.0);
        best.sort_unstable_by(f64::total_cmp);
        let Some(&largest) = best.last() else { return Self::of(Scale::new(0)) };
        let holding = |most: f64| (most / RANGE).log10().ceil();
        let mut matches: f64 = instance.probability.iter().sum();
        if !instance.has_returns() {
            matches = matches.min(instance.units() as f64);
        }
        let mut wanted = best[best.len() / 10] / 100.0;
        if upper_bound > 0.0 {
            wanted = wanted.min(ROUNDING_LOSS * upper_bound / matches);
        }
        let exponent = holding(largest * VALUE_HEADROOM)
            .min(wanted.log10().floor())
            .max(holding(highest_price * PRICE_HEADROOM))
            .max(-300.0);
        Self { highest_price, ..Self::of(Scale::new(exponent as i32)) }
    }

    pub(crate) fn of(scale: Scale) -> Self {
        // Parsing is exact to the last bit on every platform, which `powi` is not.
        let size = format!("1e{}", scale.exponent()).parse().unwrap_or(1.0);
        Self { scale, size, highest_price: 0.0 }
    }

    /// `value` in ticks, not rounded.
    pub(super) fn count(self, value: f64) -> f64 {
        value / self.size
    }

    pub(crate) fn value(self, amount: Amount) -> f64 {
        f64::from(amount.ticks()) * self.size
    }

    /// The nearest amount. A positive value stays positive, so that it beats a price of zero.
    pub(crate) fn amount(self, value: f64) -> Amount {
        Amount::from_ticks((self.count(value).round() as u32).max((value > 0.0).into()))
    }

    /// The amounts of one request's values.
    ///
    /// If some are too large, the gaps between those shrink. A gap wider than any price decides
    /// alike whatever its width, so the choice among them does not change.
    pub(super) fn list(self, values: &[f64]) -> Vec<u32> {
        let mut amounts: Vec<u32> =
            values.iter().map(|&value| self.amount(value).ticks()).collect();
        if amounts.contains(&Amount::MAX.ticks()) {
            let mut huge: Vec<usize> =
                (0..values.len()).filter(|&i| self.count(values[i]) > KNEE).collect();
            huge.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            let widest = (self.count(self.highest_price) + 2.0).min(KNEE / huge.len() as f64);
            let (mut previous, mut squeezed) = (KNEE, KNEE);
            for index in huge {
                let ticks = self.count(values[index]).min(f64::MAX);
                squeezed += (ticks - previous).min(widest);
                previous = ticks;
                amounts[index] = squeezed as u32;
            }
        }
        amounts
    }
}
