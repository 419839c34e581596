//! From a forecast to a rolling plan: learn prices on most days, and judge them on the rest.

use rayon::prelude::*;

use super::baseline::{Baselines, SimpleRule};
use super::encode::{self, Draft, Encoder, Policy};
use super::forecast::{Forecast, LoggedDay};
use super::judging::Split;
use super::layout::Layout;
use super::learn::Training;
use super::tuning::Tuning;
use super::world::{self, DayResult};
use crate::error::Result;
use crate::gain::Gain;
use crate::monitor::Monitor;

/// With fewer days than this, the prices are rough.
const FEW_DAYS: usize = 7;
/// So they are with fewer trips than this.
const FEW_TRIPS: usize = 200;

/// How to make a rolling plan. Start from `PlanOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The seed for the days that prices are learnt on.
    pub seed: u64,
    /// Leave out the names.
    pub strip: bool,
    /// The learner's constants.
    #[doc(hidden)]
    pub tuning: Tuning,
}

/// A rolling plan, and what logged days that were kept from learning show of it.
/// None of this is a guarantee.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Planned {
    /// The plan, for [`matchplan_runtime::rolling::Plan::load`].
    pub bytes: Vec<u8>,
    /// Whether it decides by prices. Unless they beat `simple_rule` beyond chance, it holds that.
    pub has_prices: bool,
    /// What it is expected to earn in a day: the simple rule's mean over all logged days, and what
    /// prices added to that on the days that were kept from learning.
    pub expected_value: f64,
    /// The 95% confidence interval of that. `None` if only one day was kept.
    pub interval_95: Option<[f64; 2]>,
    /// How many days were kept.
    pub held_out_days: usize,
    /// The best rule that a dispatcher could follow by hand.
    pub simple_rule: SimpleRule,
    /// What prices earned over that rule on those days.
    pub gain_over_simple_rule: Gain,
}

/// Makes a rolling plan. The result is the same on any number of threads.
pub fn plan(forecast: &Forecast, options: &PlanOptions, monitor: &dyn Monitor) -> Result<Planned> {
    let split = Split::of(&forecast.days);
    split.check()?;
    let (learning, layout) = (split.learning(), Layout::tuned(forecast, &options.tuning));
    warn_if_short(split.days.len(), &learning, monitor);
    let encoder = Encoder::new(&forecast.setting, &layout)?;

    monitor.progress("choosing the simple rule", 0.0, "");
    let simple_rule = Baselines::choose(forecast, &encoder, &learning)?.best;
    let simple = simple_rule.policy(&encoder);
    let simple_draft = encoder.draft(&simple);
    let ground = (forecast, &encoder, simple_draft.plan()?);
    let mut training = Training::new(ground, &learning, &options.tuning, options.seed);
    let priced_draft = encoder.draft(&Policy::Prices(training.converge(&learning, monitor)?));

    monitor.progress("judging", 0.0, "");
    let played = split.to_play();
    let plays = played.plays(training.days_played());
    let play = |draft: &Draft| {
        draft.plan().map(|plan| {
            let with_luck = |seed| world::play_days(forecast, &layout, plan, &played.days, seed);
            DayResult::means(&(0..plays).into_par_iter().map(with_luck).collect::<Vec<_>>())
        })
    };
    let (by_prices, by_rule) = rayon::join(|| play(&priced_draft), || play(&simple_draft));
    let verdict = played.judge(&by_prices?, &by_rule?);

    let policy = if verdict.has_prices {
        Policy::Prices(training.refine(&split.days, monitor)?)
    } else {
        simple
    };
    let bytes = encoder.finish(&policy, forecast.dates()[1])?;
    Ok(Planned {
        bytes: if options.strip { encode::strip(&bytes)? } else { bytes },
        has_prices: verdict.has_prices,
        expected_value: verdict.income,
        interval_95: verdict.interval_95,
        held_out_days: split.held_out_days(),
        simple_rule,
        gain_over_simple_rule: verdict.gain,
    })
}

fn warn_if_short(days: usize, learning: &[&LoggedDay], monitor: &dyn Monitor) {
    let trips: usize = learning.iter().map(|day| day.trips.len()).sum();
    if days < FEW_DAYS || trips < FEW_TRIPS {
        let (what, better) = if days < FEW_DAYS {
            ("short", "a few weeks are")
        } else {
            ("sparse", "more trips are")
        };
        monitor.warning(&format!(
            "the log is {what}, with {trips} trips to learn from in {} of its days, so the plan and \
             its expected income are rough; {better} better",
            learning.len()
        ));
    }
}
