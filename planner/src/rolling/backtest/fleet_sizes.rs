//! The same days with more or fewer vehicles.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::Plan;
use matchplan_shared::format::rolling::MAX_VEHICLES;
use rayon::prelude::*;

use super::play::{Rivals, Tally};
use super::takings::{Service, Takings};
use super::tape::Tape;
use crate::error::{Result, refuse};
use crate::limits::Limit;
use crate::monitor::{Monitor, Silent};
use crate::rolling::baseline::SimpleRule;
use crate::rolling::planning::{self, PlanOptions};
use crate::rolling::setting::{Setting, Vehicle};

const SIZES: Limit = Limit::new(50, "fleet sizes");
/// The sizes to try if none are given, as multiples of the fleet's own.
const USUAL_SIZES: [f64; 5] = [0.5, 0.75, 1.0, 1.5, 2.0];
/// Greedy is given up to this many times the fleet.
const MOST_GROWTH: u16 = 16;

type TakingsBySize = Vec<(u16, Takings)>;

/// Which sizes of the fleet a backtest plays.
///
/// A fleet of another size repeats or thins the stands and shifts of the real one, evenly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FleetSizes {
    /// Only its own.
    #[default]
    Own,
    /// Also enough others, under greedy alone, to find the [`GreedyMatch`].
    MatchGreedy,
    /// As that, and each of these with a plan made for it. An empty list stands for five sizes from
    /// half the fleet to twice it.
    Planned(Vec<u16>),
}

/// How many vehicles greedy needs to earn what the plan did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GreedyMatch {
    /// With this many it earned as much or more, and with one fewer it did not. `None` if no size
    /// that was tried is enough.
    pub vehicles: Option<u16>,
    /// Greedy's totals at each size that was tried, smallest first.
    pub tried: Vec<(u16, Service)>,
}

impl FleetSizes {
    pub(super) fn check(&self) -> Result<()> {
        let Self::Planned(sizes) = self else { return Ok(()) };
        if let Some(size) = sizes.iter().find(|size| !(1..=MAX_VEHICLES).contains(size)) {
            refuse!("a fleet has from 1 to {MAX_VEHICLES} vehicles, not {size}");
        }
        SIZES.check(sizes.len())
    }

    /// `own` is what the fleet did at its own size.
    pub(super) fn play(
        &self,
        rivals: &Rivals<'_>,
        greedy: SimpleRule,
        tape: &Tape,
        own: &Takings,
        monitor: &dyn Monitor,
    ) -> Result<(Option<GreedyMatch>, TakingsBySize)> {
        let fleet = rivals.forecast.setting.vehicles.len() as u16;
        let mut sizes = match self {
            Self::Own => return Ok((None, Vec::new())),
            Self::Planned(sizes) if !sizes.is_empty() => [&sizes[..], &[fleet]].concat(),
            _ => USUAL_SIZES.map(|by| scaled(fleet, by)).to_vec(),
        };
        sizes.sort_unstable();
        sizes.dedup();
        let planned = match self {
            Self::Planned(_) => plan_each(rivals, tape, own, &sizes, monitor)?,
            _ => Vec::new(),
        };

        monitor.progress("trying greedy with other fleets", 0.0, "");
        let known = planned.iter().map(|(size, total)| (*size, total.greedy));
        let tried = known.chain([(fleet, own.greedy)]).collect();
        let mut search = Search { rivals, greedy, tape, tried };
        search.try_sizes(&sizes)?;
        let vehicles = search.fewest_to_earn(own.plan.income, fleet)?;
        Ok((Some(GreedyMatch { vehicles, tried: search.tried.into_iter().collect() }), planned))
    }
}

fn scaled(fleet: u16, by: f64) -> u16 {
    ((f64::from(fleet) * by).round() as u16).clamp(1, MAX_VEHICLES)
}

fn plan_each(
    rivals: &Rivals<'_>,
    tape: &Tape,
    own: &Takings,
    sizes: &[u16],
    monitor: &dyn Monitor,
) -> Result<TakingsBySize> {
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
        let plan = Plan::load(&planned.bytes)?;
        let tallies =
            rivals.play_beside(&forecast.setting, plan, Rivals::new(&forecast).choose()?, tape)?;
        let [plan, greedy, simple_rule] = tallies.each_ref().map(Tally::total);
        Ok((size, Takings { requests: own.requests, plan, greedy, simple_rule }))
    };
    sizes.iter().enumerate().map(play).collect()
}

struct Search<'a> {
    rivals: &'a Rivals<'a>,
    greedy: SimpleRule,
    tape: &'a Tape,
    tried: BTreeMap<u16, Service>,
}

impl Search<'_> {
    fn try_sizes(&mut self, sizes: &[u16]) -> Result<()> {
        let play = |&size: &u16| {
            let setting = resized(&self.rivals.forecast.setting, size);
            let tally = self.rivals.play(&setting, self.greedy, self.tape)?;
            Ok((size, tally.total()))
        };
        let new = sizes.par_iter().filter(|size| !self.tried.contains_key(size));
        let played: Vec<_> = new.map(play).collect::<Result<_>>()?;
        self.tried.extend(played);
        Ok(())
    }

    /// Doubles the fleet until it earns `income`, and then narrows down, two sizes at a time.
    fn fewest_to_earn(&mut self, income: f64, fleet: u16) -> Result<Option<u16>> {
        let most = fleet.saturating_mul(MOST_GROWTH).min(MAX_VEHICLES);
        loop {
            let enough = self.tried.iter().find(|(_, total)| total.income >= income);
            let enough = enough.map(|(&size, _)| size);
            let too_few = self.tried.range(..enough.unwrap_or(u16::MAX)).next_back();
            let too_few = too_few.map_or(0, |(&size, _)| size);
            match enough.map(|enough| enough - too_few) {
                Some(1) => return Ok(enough),
                Some(gap) => {
                    let third = (gap / 3).max(1);
                    let mut sizes = vec![too_few + third, too_few + gap - third];
                    sizes.dedup();
                    self.try_sizes(&sizes)?;
                }
                None if too_few >= most => return Ok(None),
                None => self.try_sizes(&[scaled(too_few, 2.0).min(most)])?,
            }
        }
    }
}

/// `setting` with `size` vehicles. Each size holds all the vehicles of the size below.
fn resized(setting: &Setting, size: u16) -> Setting {
    let fleet = &setting.vehicles;
    let mut alike: Vec<usize> = (0..fleet.len()).collect();
    alike.sort_by_key(|&vehicle| (&fleet[vehicle].shifts, fleet[vehicle].stand));
    // Stepping by the golden ratio spreads any number of picks evenly over shifts and stands.
    let mut order: Vec<(u32, usize)> =
        (0u32..).zip(alike).map(|(rank, it)| (rank.wrapping_mul(0x9E37_79B9), it)).collect();
    order.sort_unstable();
    let picks = order.iter().cycle().take(size.into()).enumerate();
    let mut picks: Vec<(usize, usize)> =
        picks.map(|(turn, &(_, vehicle))| (turn / fleet.len(), vehicle)).collect();
    // The fleet's own order settles ties between vehicles.
    picks.sort_unstable();
    let numbered = |(number, (_, vehicle)): (usize, (usize, usize))| Vehicle {
        id: number.to_string(),
        ..fleet[vehicle].clone()
    };
    Setting { vehicles: picks.into_iter().enumerate().map(numbered).collect(), ..setting.clone() }
}
