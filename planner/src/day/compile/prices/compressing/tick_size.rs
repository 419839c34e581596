//! Choosing the size of a plan's tick, and fitting values that are too large for it.

use matchplan_runtime::{Amount, Scale};

use crate::day::instance::Instance;
use crate::ticks::Ticks;

/// The most ticks that an amount holds.
const RANGE: f64 = Amount::MAX.ticks() as f64;
/// Room above the forecast's largest value, for live values.
const VALUE_HEADROOM: f64 = 16.0;
/// Room above the highest price, for the scarcity term and for squeezed values.
const PRICE_HEADROOM: f64 = 8.0;
/// Rounding every match by a tick may cost this share of the bound.
const ROUNDING_LOSS: f64 = 2e-5;
/// Values are true up to here, and squeezed above if a list would not fit.
const KNEE: f64 = RANGE / 2.0;

/// The finest tick that holds every value, unless rare huge values would leave the ordinary
/// ones too few digits. Then prices alone set the range, and the huge values are squeezed.
pub(super) fn choose(instance: &Instance, upper_bound: f64, highest_price: f64) -> Ticks {
    let mut best: Vec<f64> = (0..instance.demands()).map(|d| instance.best_value(d)).collect();
    best.retain(|&value| value > 0.0);
    best.sort_unstable_by(f64::total_cmp);
    let Some(&largest) = best.last() else { return Ticks::of(Scale::new(0)) };
    // The exponent of the finest tick in which `most` still fits.
    let holding = |most: f64| (most / RANGE).log10().ceil();
    let mut matches: f64 = instance.probability.iter().sum();
    if !instance.has_returns() {
        matches = matches.min(instance.units() as f64);
    }
    // Two digits for the poorest tenth of requests, and little loss from rounding.
    let mut wanted = best[best.len() / 10] / 100.0;
    if upper_bound > 0.0 {
        wanted = wanted.min(ROUNDING_LOSS * upper_bound / matches);
    }
    let exponent = holding(largest * VALUE_HEADROOM)
        .min(wanted.log10().floor())
        .max(holding(highest_price * PRICE_HEADROOM))
        .max(-300.0);
    Ticks::of(Scale::new(exponent as i32))
}

/// The amounts of one request's values.
///
/// If some are too large, the gaps between those shrink. A gap wider than any price decides
/// alike whatever its width, so the choice among them does not change.
pub(super) fn amounts(values: &[f64], ticks: Ticks, highest_price: f64) -> Vec<u32> {
    let mut amounts: Vec<u32> = values.iter().map(|&value| ticks.amount(value).ticks()).collect();
    if amounts.contains(&Amount::MAX.ticks()) {
        let mut huge: Vec<usize> =
            (0..values.len()).filter(|&i| ticks.count(values[i]) > KNEE).collect();
        huge.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let widest = (ticks.count(highest_price) + 2.0).min(KNEE / huge.len() as f64);
        let (mut previous, mut squeezed) = (KNEE, KNEE);
        for index in huge {
            let count = ticks.count(values[index]).min(f64::MAX);
            squeezed += (count - previous).min(widest);
            previous = count;
            amounts[index] = squeezed as u32;
        }
    }
    amounts
}
