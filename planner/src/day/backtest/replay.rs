//! Offering logged requests to the plan, through the runtime, and to its baselines.

use matchplan_runtime::{Candidate, Clock, Dispatcher, Plan, ResourceId, Step, Unit};
use rayon::prelude::*;
use serde::Deserialize;

use super::Takings;
use crate::day::fit::baseline::{Away, Baseline, best_first};
use crate::day::instance::Instance;
use crate::day::simulate::check_match;
use crate::day::terms::{Job, Request, Terms};
use crate::day::yardsticks::hindsight::Hindsight;
use crate::error::{Error, Result, refuse};
use crate::threshold::SimpleRule;
use crate::ticks::Ticks;
use crate::trips::Day;

pub(super) struct Replayer<'a> {
    instance: &'a Instance,
    plan: &'a Plan<'a>,
    pub(super) terms: Terms,
    clock: Clock,
    ticks: Ticks,
}

/// One copy of the fleet for each way of dispatching it.
struct Fleets<'a> {
    dispatcher: Dispatcher<'a, Vec<u8>>,
    /// The dispatcher's units that are out.
    away: Away<Unit>,
    greedy: Baseline<'a>,
    simple_rule: Option<Baseline<'a>>,
}

impl<'a> Replayer<'a> {
    pub(super) fn new(instance: &'a Instance, plan: &'a Plan<'a>) -> Result<Self> {
        let (Some(settings), Some(clock)) = (&instance.fit, instance.clock) else {
            refuse!("the instance was not made by `fit`, so it does not say what a trip is worth");
        };
        let terms = Terms::deserialize(settings)
            .map_err(|e| Error::input(e).at("the instance's \"fit\""))?;
        terms.check()?;
        if terms.stands.len() != instance.resources.len()
            || terms.has_returns() != instance.has_returns()
        {
            refuse!(
                "the instance's \"fit\" no longer matches its resources or busy times; fit it again"
            );
        }
        check_match(instance, plan)?;
        let Some(scale) = plan.scale().filter(|_| !plan.is_replan()) else {
            return Err(Error::unsupported(
                "real trips bring their own values, so a backtest needs a whole-day plan with --policy prices",
            ));
        };
        Ok(Self { instance, plan, terms, clock, ticks: Ticks::of(scale) })
    }

    /// The takings of each day. `requests` are in order of day, and then of time.
    pub(super) fn days(&self, requests: &[Request]) -> Result<Vec<(Day, Takings)>> {
        let same_day = |a: &Request, b: &Request| a.day == b.day;
        if self.terms.has_returns() {
            // A job keeps its vehicle past midnight, so each day starts as the last one ended.
            let mut fleets = self.fleets()?;
            requests.chunk_by(same_day).map(|day| self.day(&mut fleets, day)).collect()
        } else {
            requests.par_chunk_by(same_day).map(|day| self.day(&mut self.fleets()?, day)).collect()
        }
    }

    fn fleets(&self) -> Result<Fleets<'a>> {
        let baseline =
            |rule| Baseline::new(rule, &self.instance.resources, self.terms.has_returns());
        Ok(Fleets {
            dispatcher: Dispatcher::with_memory(self.plan, vec![0; self.plan.state_bytes()], 0)?,
            away: Away::new(),
            greedy: baseline(SimpleRule::GREEDY),
            simple_rule: self.terms.simple_rule.map(baseline),
        })
    }

    fn day(&self, fleets: &mut Fleets<'_>, requests: &[Request]) -> Result<(Day, Takings)> {
        let resources = &self.instance.resources;
        let mut takings = Takings {
            requests: requests.len() as u64,
            simple_rule: self.terms.simple_rule.map(|_| 0.0),
            ..Takings::default()
        };
        let mut hindsight = (!self.terms.has_returns())
            .then(|| Hindsight::new(resources.iter().map(|resource| resource.capacity).collect()));
        // Units that are out are held with no end, so the number of days that passed is of no
        // account.
        fleets.dispatcher.carry_to_day(fleets.dispatcher.day() + 1)?;
        for request in requests {
            let Some(step) = self.clock.step_at(request.second) else { continue };
            let mut jobs: Vec<Job> = self.terms.jobs_on_shift(request, resources, step).collect();
            if let Some(value) = self.offer_to_plan(fleets, request, step, &jobs)? {
                takings.plan += value;
                takings.served += 1;
            }
            if let Some(hindsight) = &mut hindsight {
                hindsight.add(jobs.iter().map(|job| (job.resource, job.value)).collect());
            }
            best_first(&mut jobs);
            takings.greedy += fleets.greedy.offer(request, &jobs);
            if let (Some(fleet), Some(income)) = (&mut fleets.simple_rule, &mut takings.simple_rule)
            {
                *income += fleet.offer(request, &jobs);
            }
        }
        let hindsight = hindsight.map(|hindsight| hindsight.value());
        Ok((requests[0].day, Takings { hindsight, ..takings }))
    }

    /// What the plan earns from `request`, if it serves it.
    fn offer_to_plan(
        &self,
        Fleets { dispatcher, away, .. }: &mut Fleets<'_>,
        request: &Request,
        step: Step,
        jobs: &[Job],
    ) -> Result<Option<f64>> {
        while let Some(unit) = away.back_by(request.instant) {
            dispatcher.release(unit)?;
        }
        // When the clocks go back, the plan waits at its step until they have caught up.
        let step = dispatcher.step().map_or(step, |latest| latest.max(step));
        if let Some(unit) =
            dispatcher.offer(step, jobs.iter().map(|job| self.candidate(job)))?.unit()
            && let Some(job) = jobs.iter().find(|job| job.resource == unit.resource.0 as usize)
        {
            // Held until its true return, to the second, just as the baselines' vehicles are.
            dispatcher.hold(unit)?;
            away.leave(request, job, unit);
            return Ok(Some(job.value));
        }
        Ok(None)
    }

    fn candidate(&self, job: &Job) -> Candidate {
        let candidate =
            Candidate::new(ResourceId(job.resource as u32), self.ticks.amount(job.value));
        job.busy
            .map_or(candidate, |seconds| candidate.busy_for(self.clock.busy_steps(seconds as u32)))
    }
}
