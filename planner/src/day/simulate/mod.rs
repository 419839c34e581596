//! Random days through the real runtime, on the encoded bytes.
//!
//! At each step the day is credited with the expected value over *all* of the step's requests,
//! not only the one drawn. The mean is the same, and rare rich requests count without turning up.

mod continuous;
mod estimate;

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use continuous::Continuous;
pub(crate) use continuous::{is_flattered_by_steps, sure_share_of_demand};
pub use estimate::Estimate;
use matchplan_runtime::{
    Amount, Candidate, Decision, Dispatcher, Plan, RequestId, ResourceId, Step, Unit,
};
use rand::RngExt;
use rayon::prelude::*;

use crate::day::instance::Instance;
use crate::error::{Result, refuse};
use crate::limits;
use crate::monitor::Monitor;
use crate::random::{self, Purpose, Random};
use crate::ticks::Ticks;

/// The default number of days visits about this many edges.
const DEFAULT_WORK: usize = 15_000_000;
/// Days are dealt to threads in this many batches at most, each with its own generator.
const BATCHES: u64 = 256;

/// How many days to simulate. Start from `SimulateOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// The number of days. The default is from 100 to 100,000, fewer for larger instances.
    pub days: Option<u64>,
    /// The seed. The same seed gives the same days for every plan.
    pub seed: u64,
}

/// Estimates what `plan` earns on `instance`, from which it must have been made.
pub fn simulate(
    instance: &Instance,
    plan: &Plan<'_>,
    options: &SimulateOptions,
    monitor: &dyn Monitor,
) -> Result<Estimate> {
    check_match(instance, plan)?;
    Days::new(instance, options, Purpose::Simulation)?.play(plan, None, monitor)
}

/// Refuses a plan that was made from another instance.
pub(crate) fn check_match(instance: &Instance, plan: &Plan<'_>) -> Result<()> {
    if plan.instance_fingerprint() != instance.fingerprint() {
        refuse!("the plan was made from another instance; plan this one again");
    }
    Ok(())
}

/// A reproducible set of random days.
#[derive(Clone, Copy)]
pub(crate) struct Days<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) count: u64,
    seed: u64,
    purpose: Purpose,
    /// Keep to the instance's steps, even where [`continuous`] time would be truer.
    pub(crate) in_steps: bool,
}

impl<'a> Days<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        options: &SimulateOptions,
        purpose: Purpose,
    ) -> Result<Self> {
        let size = instance.edge_count() + 3 * instance.demands() + instance.steps();
        // A lower bound from n days gives up about 10 / n, so large instances get more work.
        let fewest = (32 * DEFAULT_WORK / size).clamp(100, 1000);
        let count = options.days.unwrap_or((DEFAULT_WORK / size).clamp(fewest, 100_000) as u64);
        limits::DAYS.check(count.try_into().unwrap_or(usize::MAX))?;
        if count < 2 {
            refuse!("at least 2 days are needed to estimate an error");
        }
        Ok(Self { instance, count, seed: options.seed, purpose, in_steps: false })
    }

    /// The demand that arrives in each step of `day`, if any.
    pub(crate) fn arrivals(&self, day: u64) -> impl Iterator<Item = Option<usize>> + use<'a> {
        let instance = self.instance;
        let mut random: Random = random::stream(self.seed, self.purpose, day);
        (0..instance.steps()).map(move |step| pick(instance, step, random.random()))
    }

    /// The mean of `income(state, day)`, where each batch of days has a state from `begin(batch)`.
    pub(crate) fn mean<S>(
        &self,
        begin: impl Fn(u64) -> Result<S> + Sync,
        income: impl Fn(&mut S, u64) -> Result<f64> + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Estimate> {
        let size = self.count.div_ceil(BATCHES);
        let done = AtomicU64::new(0);
        let run_batch = |batch: u64| {
            let (mut state, mut estimate) = (begin(batch)?, Estimate::default());
            for day in batch * size..self.count.min((batch + 1) * size) {
                estimate = estimate.merged(Estimate::of_day(income(&mut state, day)?));
            }
            let share = done.fetch_add(estimate.days(), Relaxed) as f64 / self.count as f64;
            monitor.progress("simulating", share, "");
            Ok(estimate)
        };
        let batches: Result<Vec<_>> =
            (0..self.count.div_ceil(size)).into_par_iter().map(run_batch).collect();
        Ok(batches?.into_iter().fold(Estimate::default(), Estimate::merged))
    }

    /// Plays `plan`. `choices` counts the days on which each edge would serve its request.
    pub(crate) fn play(
        &self,
        plan: &Plan<'_>,
        choices: Option<&[AtomicU32]>,
        monitor: &dyn Monitor,
    ) -> Result<Estimate> {
        let ticks = plan.scale().filter(|_| plan.is_prices_only()).map(Ticks::of);
        let live: Option<Vec<Amount>> = ticks
            .map(|ticks| self.instance.value.iter().map(|&value| ticks.amount(value)).collect());
        let begin = |batch: u64| {
            let seed = random::derive(self.seed, self.purpose, !batch);
            let dispatcher = Dispatcher::with_memory(plan, vec![0; plan.state_bytes()], seed)?;
            Ok(Player { instance: self.instance, dispatcher, live: live.as_deref(), choices })
        };
        let continuous = Continuous::of(self.instance).filter(|_| !self.in_steps);
        let income = |player: &mut Player<'_>, day| match &continuous {
            Some(days) => days.play(player, random::stream(self.seed, self.purpose, day)),
            None => player.play(self.arrivals(day)),
        };
        self.mean(begin, income, monitor)
    }
}

/// The demand of `step` in whose share of the probability `draw` falls.
fn pick(instance: &Instance, step: usize, mut draw: f64) -> Option<usize> {
    instance.demands_of(step).find(|&demand| {
        draw -= instance.probability[demand];
        draw < 0.0
    })
}

struct Player<'a> {
    instance: &'a Instance,
    dispatcher: Dispatcher<'a, Vec<u8>>,
    /// Each edge's amount, for a plan that holds prices alone.
    live: Option<&'a [Amount]>,
    choices: Option<&'a [AtomicU32]>,
}

impl Player<'_> {
    fn play(&mut self, arrivals: impl Iterator<Item = Option<usize>>) -> Result<f64> {
        self.dispatcher.new_day();
        let mut income = 0.0;
        for (step, arrival) in arrivals.enumerate().skip(self.first_step()) {
            self.credit(step, arrival, &mut income)?;
        }
        Ok(income)
    }

    /// A re-plan starts after the step of its snapshot.
    fn first_step(&self) -> usize {
        self.dispatcher.step().map_or(0, |step| step.0 as usize + 1)
    }

    /// Adds what the requests of `step` earn on average to `income`. Only `arrival` stays booked.
    fn credit(&mut self, step: usize, arrival: Option<usize>, income: &mut f64) -> Result<()> {
        let others = self.instance.demands_of(step).filter(|&demand| Some(demand) != arrival);
        // The one that arrives goes last, so that all meet the same fleet.
        for demand in others.chain(arrival) {
            let Some((unit, edge)) = self.book(step, demand)? else { continue };
            *income += self.instance.probability[demand] * self.instance.value[edge];
            if let Some(choices) = self.choices {
                choices[edge].fetch_add(1, Relaxed);
            }
            if Some(demand) != arrival {
                self.dispatcher.release(unit)?;
            }
        }
        Ok(())
    }

    /// The unit and the edge that serve `demand`, unless the plan declines it.
    #[inline]
    fn book(&mut self, step: usize, demand: usize) -> Result<Option<(Unit, usize)>> {
        let Some(unit) = self.decide(step, demand)?.unit() else { return Ok(None) };
        let edges = self.instance.edges_of(demand);
        match self.instance.edge_resource[edges.clone()].binary_search(&unit.resource.0) {
            Ok(within) => Ok(Some((unit, edges.start + within))),
            Err(_) => refuse!("the plan uses an edge that the instance lacks"),
        }
    }

    fn decide(&mut self, step: usize, demand: usize) -> Result<Decision, matchplan_runtime::Error> {
        let (instance, step) = (self.instance, Step(step as u32));
        let Some(amounts) = self.live else {
            return self.dispatcher.dispatch(step, RequestId(instance.demand_request[demand]));
        };
        let candidates = instance.edges_of(demand).map(|edge| {
            let candidate = Candidate::new(ResourceId(instance.edge_resource[edge]), amounts[edge]);
            instance.busy(edge).map_or(candidate, |busy| candidate.busy_for(busy))
        });
        self.dispatcher.offer(step, candidates)
    }
}
