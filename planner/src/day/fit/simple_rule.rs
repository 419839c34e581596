//! Choosing the [`SimpleRule`] that earns most on the fitted days, for a backtest to compare with.
//!
//! Many least values are replayed side by side: first over the whole range of the trips, and then
//! closely around the best.

use std::collections::BTreeSet;

use matchplan_runtime::Clock;

use super::baseline::{Baseline, best_first};
use super::spool::Spool;
use crate::day::instance::Resource;
use crate::day::terms::{Request, Terms};
use crate::error::Result;
use crate::threshold::SimpleRule;
use crate::trips::Day;
use crate::trips::days::LoggedDay;

/// How many least values of each kind are tried at once.
const TRIED: usize = 40;
/// The search starts this far below the poorest trip, since driving to a trip lowers its worth.
const BELOW_POOREST: f64 = 4.0;
/// And no further than this below the richest.
const WIDEST_RANGE: f64 = 1e6;
/// Days are replayed until their trips, times the vehicles and the rules, pass this.
const WORK: u64 = 5_000_000;

struct Trials<'a> {
    spool: &'a mut Spool,
    days: BTreeSet<Day>,
    terms: &'a Terms,
    resources: &'a [Resource],
    clock: Clock,
}

pub(super) fn choose(
    spool: &mut Spool,
    days: &[LoggedDay],
    terms: &Terms,
    resources: &[Resource],
    clock: Clock,
) -> Result<SimpleRule> {
    let days = sample(days, WORK / (resources.len() + 2 * TRIED) as u64);
    let mut trials = Trials { spool, days, terms, resources, clock };
    let by_value = trials.best(SimpleRule::LeastValue, |request| request.value)?;
    if !terms.has_returns() {
        return Ok(by_value.0);
    }
    let per_minute = |request: &Request| 60.0 * request.value / request.seconds.max(1.0);
    let by_minute = trials.best(SimpleRule::LeastValuePerBusyMinute, per_minute)?;
    Ok(if by_minute.1 > by_value.1 { by_minute.0 } else { by_value.0 })
}

/// All of the days or, of a long log, enough to hold `trips`.
fn sample(days: &[LoggedDay], trips: u64) -> BTreeSet<Day> {
    // Multiples of the golden ratio spread evenly over the weeks and over the days of the week.
    let scattered = |day: Day| (day.0 as u32).wrapping_mul(0x9e37_79b9);
    let mut days: Vec<&LoggedDay> = days.iter().collect();
    days.sort_by_key(|logged| (logged.is_partial(), scattered(logged.day)));
    let (mut sample, mut held) = (BTreeSet::new(), 0);
    for logged in days {
        if held < trips {
            sample.insert(logged.day);
            held += logged.trips;
        }
    }
    sample
}

impl Trials<'_> {
    /// The best rule of one `kind`, whose least value bounds `measure`, and what it earns.
    fn best(
        &mut self,
        kind: fn(f64) -> SimpleRule,
        measure: fn(&Request) -> f64,
    ) -> Result<(SimpleRule, f64)> {
        let (mut low, mut high) = (f64::MAX, f64::MIN_POSITIVE);
        self.spool.for_each(
            |day| self.days.contains(&day),
            |request| {
                (low, high) = (low.min(measure(request)), high.max(measure(request)));
            },
        )?;
        low = (low / BELOW_POOREST).max(high / WIDEST_RANGE);
        let mut best = (kind(0.0), 0.0);
        for _ in ["the whole range", "around the best"] {
            let spaced = (0..TRIED).map(|n| low * (high / low).powf(n as f64 / (TRIED - 1) as f64));
            let mut leasts: Vec<f64> = std::iter::once(0.0).chain(spaced.map(rounded)).collect();
            leasts.dedup();
            let incomes = self.incomes(leasts.iter().map(|&least| kind(least)))?;
            let most = incomes.iter().copied().fold(0.0, f64::max);
            let first = incomes.iter().position(|&income| income == most).unwrap_or(0);
            if first == 0 {
                return Ok(if most > best.1 { (kind(0.0), most) } else { best });
            }
            // The middle of a run of equals is the furthest from a fare that it would misjudge.
            let equals = incomes[first..].iter().take_while(|&&income| income == most).count();
            if most > best.1 {
                best = (kind(leasts[first + equals / 2]), most);
            }
            low = leasts[(first - 1).max(1)];
            high = leasts.get(first + equals).copied().unwrap_or(high);
        }
        Ok(best)
    }

    /// What each of `rules` earns on the days.
    fn incomes(&mut self, rules: impl Iterator<Item = SimpleRule>) -> Result<Vec<f64>> {
        let Self { spool, days, terms, resources, clock } = self;
        let start = |rule| (Baseline::new(rule, resources, terms.has_returns()), 0.0);
        let mut fleets: Vec<(Baseline<'_>, f64)> = rules.map(start).collect();
        let mut jobs = Vec::new();
        spool.for_each(
            |day| days.contains(&day),
            |request| {
                if fleets.iter_mut().any(|(fleet, _)| fleet.might_take(request))
                    && let Some(step) = clock.step_at(request.second)
                {
                    jobs.clear();
                    jobs.extend(terms.jobs_on_shift(request, resources, step));
                    best_first(&mut jobs);
                    fleets
                        .iter_mut()
                        .for_each(|(fleet, income)| *income += fleet.offer(request, &jobs));
                }
            },
        )?;
        Ok(fleets.into_iter().map(|(_, income)| income).collect())
    }
}

/// To three digits, as a dispatcher would set it.
fn rounded(least: f64) -> f64 {
    format!("{least:.2e}").parse().unwrap_or(least)
}
