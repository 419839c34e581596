//! The same days with more or fewer vehicles.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::Plan;
use matchplan_shared::format::rolling::MAX_VEHICLES;
use rayon::prelude::*;

use super::play::Rivals;
use super::resizing::{largest_size, resized};
use super::takings::{Goal, Service, Takings};
use super::tally::Tally;
use super::tape::Tape;
use crate::error::{Result, refuse};
use crate::limits::Limit;
use crate::monitor::{Monitor, Silent};
use crate::rolling::baseline::{Baselines, SimpleRule};
use crate::rolling::planning::{self, PlanOptions};
use crate::rolling::setting::Setting;
use crate::threshold::SimpleRule as Least;

const SIZES: Limit = Limit::new(50, "fleet sizes");
/// The sizes to try if none are given, as multiples of the fleet's own.
const USUAL_SIZES: [f64; 5] = [0.5, 0.75, 1.0, 1.5, 2.0];
/// Greedy is given up to this many times the fleet.
const GREEDYS_GROWTH: u16 = 16;
/// The best baseline plays each size under several rules, and is given less.
const BASELINES_GROWTH: u16 = 4;

/// Which sizes of the fleet a backtest plays.
///
/// A fleet of another size repeats or thins the stands, shifts and equipment of the real one,
/// evenly. It grows only as far as the stations have room.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FleetSizes {
    /// Only its own.
    #[default]
    Own,
    /// Also enough others, under the baselines alone, to find each one's [`GreedyMatch`].
    MatchGreedy,
    /// As that, and each of these with a plan made for it. An empty list stands for five sizes from
    /// half the fleet to twice it.
    Planned(Vec<u16>),
}

/// How many vehicles greedy, or the best baseline, needs to do as well as the plan did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GreedyMatch {
    /// With this many it did as well or better, and with one fewer it did not. `None` if no size
    /// that was tried is enough.
    pub vehicles: Option<u16>,
    /// Its totals at each size that was tried, smallest first.
    pub tried: Vec<(u16, Service)>,
}

/// What the other sizes show.
#[derive(Default)]
pub(super) struct OtherSizes {
    pub(super) greedy: Option<GreedyMatch>,
    pub(super) baseline: Option<GreedyMatch>,
    pub(super) planned: Vec<(u16, Takings)>,
}

impl FleetSizes {
    pub(super) fn check(&self, setting: &Setting) -> Result<()> {
        let Self::Planned(sizes) = self else { return Ok(()) };
        if let Some(size) = sizes.iter().find(|size| !(1..=MAX_VEHICLES).contains(size)) {
            refuse!("a fleet has from 1 to {MAX_VEHICLES} vehicles, not {size}");
        }
        let largest = sizes.iter().copied().max().unwrap_or(0);
        let room = largest_size(setting, largest);
        if room < largest {
            refuse!("the stations have room for a fleet of {room}, and not of {largest}");
        }
        SIZES.check(sizes.len())
    }

    /// `own` is what the fleet did at its own size.
    pub(super) fn play(
        &self,
        rivals: &Rivals<'_>,
        baselines: Baselines,
        tape: &Tape,
        own: &Takings,
        monitor: &dyn Monitor,
    ) -> Result<OtherSizes> {
        let (setting, goal) = (&rivals.forecast.setting, rivals.forecast.goal());
        let fleet = setting.vehicles.len() as u16;
        let most = |by: u16| largest_size(setting, scaled(fleet, by.into())).max(fleet);
        let mut sizes = match self {
            Self::Own => return Ok(OtherSizes::default()),
            Self::Planned(sizes) if !sizes.is_empty() => [&sizes[..], &[fleet]].concat(),
            _ => USUAL_SIZES.map(|by| scaled(fleet, by).min(most(GREEDYS_GROWTH))).to_vec(),
        };
        sizes.sort_unstable();
        sizes.dedup();
        let planned = match self {
            Self::Planned(_) => plan_each(rivals, tape, own, &sizes, monitor)?,
            _ => Vec::new(),
        };
        let known = || planned.iter().copied().chain([(fleet, *own)]);
        let play =
            |size, rule| rivals.play(&resized(setting, size), rule, tape).map(|it| it.total());

        monitor.progress("trying greedy with other fleets", 0.0, "");
        let by_greedy = |size| play(size, baselines.greedy);
        let tried = known().map(|(size, total)| (size, total.greedy)).collect();
        let search = Search { play: &by_greedy, goal: Goal::Income, tried };
        let greedy = search.fewest_to_match(&own.plan, &sizes, most(GREEDYS_GROWTH))?;

        monitor.progress("trying the best baseline with other fleets", 0.0, "");
        let better = |a, b| if goal.score(&b) > goal.score(&a) { b } else { a };
        let by_best = |size| {
            let known = greedy.tried.iter().find(|(tried, _)| *tried == size);
            let mut best = known.map_or_else(|| by_greedy(size), |&(_, total)| Ok(total))?;
            for rule in variants(baselines, f64::from(size) / f64::from(fleet)) {
                best = better(best, play(size, rule)?);
            }
            Ok(best)
        };
        let tried = known().map(|(size, it)| (size, better(it.simple_rule, it.greedy))).collect();
        let search = Search { play: &by_best, goal, tried };
        let baseline = search.fewest_to_match(&own.plan, &sizes, most(BASELINES_GROWTH))?;
        Ok(OtherSizes { greedy: Some(greedy), baseline: Some(baseline), planned })
    }
}

fn scaled(fleet: u16, by: f64) -> u16 {
    ((f64::from(fleet) * by).round() as u16).clamp(1, MAX_VEHICLES)
}

/// The simple rules to try, beside greedy, with `growth` times the fleet. Tuning each size afresh
/// would take too long, but a larger fleet should ask less of a job.
fn variants(Baselines { greedy, best }: Baselines, growth: f64) -> Vec<SimpleRule> {
    let shares: &[f64] = match growth {
        ..1.0 => &[1.0],
        1.0..1.5 => &[1.0, 0.7],
        _ => &[0.7, 0.0],
    };
    let asking = |share: &f64| match best.least {
        _ if *share == 0.0 => Least::GREEDY,
        Least::LeastValue(least) => Least::LeastValue(share * least),
        Least::LeastValuePerBusyMinute(least) => Least::LeastValuePerBusyMinute(share * least),
    };
    let mut rules: Vec<_> =
        shares.iter().map(|it| SimpleRule { least: asking(it), ..best }).collect();
    rules.dedup();
    rules.retain(|&rule| rule != greedy);
    rules
}

fn plan_each(
    rivals: &Rivals<'_>,
    tape: &Tape,
    own: &Takings,
    sizes: &[u16],
    monitor: &dyn Monitor,
) -> Result<Vec<(u16, Takings)>> {
    let setting = &rivals.forecast.setting;
    let mut forecast = rivals.forecast.clone();
    let play = |(done, &size): (usize, &u16)| {
        if usize::from(size) == setting.vehicles.len() {
            return Ok((size, *own));
        }
        let share = done as f64 / sizes.len() as f64;
        monitor.progress("planning other fleets", share, &format!("{size} vehicles"));
        forecast.setting = resized(setting, size);
        let planned = planning::plan(&forecast, &PlanOptions::default(), &Silent)?;
        let rivals = Rivals::new(&forecast);
        let tallies = rivals.play_beside(Plan::load(&planned.bytes)?, rivals.choose()?, tape)?;
        let [plan, greedy, simple_rule] = tallies.0.each_ref().map(Tally::total);
        Ok((size, Takings { requests: own.requests, plan, greedy, simple_rule }))
    };
    sizes.iter().enumerate().map(play).collect()
}

struct Search<'a> {
    /// Gives a baseline's totals with so many vehicles.
    play: &'a (dyn Fn(u16) -> Result<Service> + Sync),
    goal: Goal,
    tried: BTreeMap<u16, Service>,
}

impl Search<'_> {
    fn try_sizes(&mut self, sizes: &[u16]) -> Result<()> {
        let new = sizes.par_iter().filter(|size| !self.tried.contains_key(size));
        let played: Vec<_> =
            new.map(|&size| Ok((size, (self.play)(size)?))).collect::<Result<_>>()?;
        self.tried.extend(played);
        Ok(())
    }

    /// Tries `sizes`, doubles the fleet up to `most` until it does as well as `plan`, and then
    /// narrows down, two sizes at a time.
    fn fewest_to_match(mut self, plan: &Service, sizes: &[u16], most: u16) -> Result<GreedyMatch> {
        self.try_sizes(sizes)?;
        let goal = self.goal;
        let vehicles = loop {
            let enough = self.tried.iter().find(|(_, total)| goal.score(total) >= goal.score(plan));
            let enough = enough.map(|(&size, _)| size);
            let too_few = self.tried.range(..enough.unwrap_or(u16::MAX)).next_back();
            let too_few = too_few.map_or(0, |(&size, _)| size);
            match enough.map(|enough| enough - too_few) {
                Some(1) => break enough,
                Some(gap) => {
                    let third = (gap / 3).max(1);
                    let mut sizes = vec![too_few + third, too_few + gap - third];
                    sizes.dedup();
                    self.try_sizes(&sizes)?;
                }
                None if too_few >= most => break None,
                None => self.try_sizes(&[scaled(too_few, 2.0).min(most)])?,
            }
        };
        Ok(GreedyMatch { vehicles, tried: self.tried.into_iter().collect() })
    }
}
