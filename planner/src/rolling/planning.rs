//! From a forecast to a rolling plan: learn prices on most days, and judge them on the rest.

use matchplan_runtime::rolling::Plan;

use super::encode::{self, Encoder, Policy};
use super::forecast::{Forecast, LoggedDay};
use super::layout::Layout;
use super::simple_rule::SimpleRule;
use super::{learn, world};
use crate::error::{Result, refuse};
use crate::gain::Gain;
use crate::monitor::Monitor;

/// One day in this many is kept from learning. It shares no factor with seven, so every day of the
/// week has its turn.
const HELD_OUT_EVERY: usize = 5;
/// Below these, there are days to learn from but the prices are rough.
const FEW_DAYS: usize = 7;
const FEW_TRIPS: usize = 200;

/// How to make a rolling plan. Start from `PlanOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The seed for the days that prices are learnt on.
    pub seed: u64,
    /// Leave out the names.
    pub strip: bool,
}

/// A rolling plan, and what it earned on logged days that did not shape its prices.
/// None of this is a guarantee.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Planned {
    /// The plan, for [`matchplan_runtime::rolling::Plan::load`].
    pub bytes: Vec<u8>,
    /// Whether it decides by prices. If they earned less than `simple_rule`, it holds that instead.
    pub has_prices: bool,
    /// Its mean income on those days.
    pub expected_value: f64,
    /// The 95% confidence interval of that mean. `None` if there was only one such day.
    pub interval_95: Option<[f64; 2]>,
    /// How many such days there were.
    pub held_out_days: usize,
    /// The best rule that a dispatcher could follow by hand.
    pub simple_rule: SimpleRule,
    /// What prices earned over that rule on those days.
    pub gain_over_simple_rule: Gain,
}

/// Makes a rolling plan. The result is the same on any number of threads.
pub fn plan(forecast: &Forecast, options: &PlanOptions, monitor: &dyn Monitor) -> Result<Planned> {
    let (learning, held_out) = split(&forecast.days, monitor)?;
    let layout = Layout::of(&forecast.setting, &learning);
    let encoder = Encoder::new(&forecast.setting, &layout)?;
    let prices = learn::prices(&encoder, &learning, forecast.resolution, options.seed, monitor)?;

    monitor.progress("judging", 0.0, "");
    let simple_rule = SimpleRule::best(forecast, &encoder)?;
    monitor.progress("judging", 0.5, "");
    let (prices, simple) = (Policy::Prices(prices), simple_rule.policy(&encoder));
    // All days are played, so that each held-out one starts with the jobs of the day before.
    let incomes = |policy: &Policy| -> Result<Vec<f64>> {
        let all =
            world::daily_incomes(forecast, Plan::load(&encoder.draft(policy))?, &forecast.days);
        Ok(held_out.iter().map(|&day| all[day]).collect())
    };
    let (by_prices, by_rule) = rayon::join(|| incomes(&prices), || incomes(&simple));
    let (by_prices, by_rule) = (by_prices?, by_rule?);
    let gain =
        Gain::over_days(by_prices.iter().zip(&by_rule).map(|(&prices, &rule)| [prices, rule]));

    let has_prices = gain.per_day > 0.0;
    let (policy, incomes) = if has_prices { (prices, by_prices) } else { (simple, by_rule) };
    let over_nothing = Gain::over_days(incomes.iter().map(|&income| [income, 0.0]));
    let bytes = encoder.finish(&policy, learning[learning.len() - 1].day)?;
    Ok(Planned {
        bytes: if options.strip { encode::strip(&bytes)? } else { bytes },
        has_prices,
        expected_value: over_nothing.per_day,
        interval_95: over_nothing.per_day_interval_95,
        held_out_days: held_out.len(),
        simple_rule,
        gain_over_simple_rule: gain,
    })
}

/// The days to learn from, and the positions of those to judge on. Partial days and festivals are
/// neither, unless there are too few others.
fn split<'d>(
    days: &'d [LoggedDay],
    monitor: &dyn Monitor,
) -> Result<(Vec<&'d LoggedDay>, Vec<usize>)> {
    let mut usable: Vec<usize> = (0..days.len()).filter(|&day| days[day].is_usual()).collect();
    if usable.len() < 2 {
        usable = (0..days.len()).collect();
    }
    // Two days are the fewest that give an interval.
    let every = HELD_OUT_EVERY.min(usable.len().saturating_sub(1)).max(2);
    let is_held_out = |&(rank, _): &(usize, usize)| (usable.len() - 1 - rank).is_multiple_of(every);
    let ranked = || usable.iter().copied().enumerate();
    let is_kept = |day: &(usize, usize)| !is_held_out(day) || (day.0 == 0 && usable.len() < 4);
    let learning: Vec<&LoggedDay> = ranked().filter(is_kept).map(|(_, day)| &days[day]).collect();
    let held_out: Vec<usize> = ranked().filter(|day| !is_kept(day)).map(|(_, day)| day).collect();

    let trips: usize = learning.iter().map(|day| day.trips.len()).sum();
    if trips == 0 || held_out.is_empty() {
        refuse!(
            "the log is too short: a rolling plan needs trips on at least two days, one to learn \
             prices on and one to judge them on, and a few weeks are better"
        );
    }
    if usable.len() < FEW_DAYS || trips < FEW_TRIPS {
        monitor.warning(&format!(
            "the log is short, with {trips} trips to learn from in {} of its days, so the plan and \
             its expected income are rough; a few weeks are better",
            learning.len()
        ));
    }
    Ok((learning, held_out))
}
