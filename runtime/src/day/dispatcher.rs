//! Deciding requests, one at a time.

use matchplan_shared::{RequestId, Step};
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use crate::day::bookings::Bookings;
use crate::day::decision::{Candidate, Decision, Error};
use crate::day::memory::Memory;
use crate::day::plan::Plan;
use crate::day::policy::{AnyPolicy, Policy, Rule};

/// Executes a [`Plan`] through a day.
///
/// `S` is the memory for the state, `P` the plan's policy and `R` the random generator.
/// A plan, a seed and a sequence of calls give the same decisions on every target.
#[derive(Clone, Debug)]
pub struct Dispatcher<'a, S, P = AnyPolicy<'a>, R = XorShiftRng> {
    pub(crate) plan: &'a Plan<'a, P>,
    pub(crate) generator: R,
    pub(crate) day: u32,
    pub(crate) bookings: Bookings<S>,
}

impl<'a, const BYTES: usize, P: Policy<'a>> Dispatcher<'a, Memory<BYTES>, P> {
    /// Starts a day, with the state held inline and the default generator.
    ///
    /// `BYTES` must be at least [`Plan::min_state_bytes`]; the error says how much that is.
    pub fn new(plan: &'a Plan<'a, P>, seed: u64) -> Result<Self, Error> {
        Self::with_memory(plan, Memory::default(), seed)
    }
}

impl<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>> Dispatcher<'a, S, P> {
    /// Starts a day, with the state in `memory`, such as a `&mut [u8]` or a `Vec<u8>`.
    pub fn with_memory(plan: &'a Plan<'a, P>, memory: S, seed: u64) -> Result<Self, Error> {
        Self::with_generator(plan, memory, XorShiftRng::seed_from_u64(seed))
    }
}

impl<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>, R: Rng> Dispatcher<'a, S, P, R> {
    /// Starts a day, with the state in `memory` and any generator.
    pub fn with_generator(plan: &'a Plan<'a, P>, memory: S, generator: R) -> Result<Self, Error> {
        let needed = plan.min_state_bytes();
        if memory.as_ref().len() < needed {
            return Err(Error::StateTooSmall { needed });
        }
        let bookings = Bookings::new(plan.state_layout(), memory);
        let mut dispatcher = Self { plan, generator, day: 0, bookings };
        dispatcher.new_day();
        Ok(dispatcher)
    }

    /// The plan being executed.
    pub fn plan(&self) -> &'a Plan<'a, P> {
        self.plan
    }

    /// The generator. To seed it anew, use the [`crate::rand_core`] that this crate re-exports.
    pub fn generator_mut(&mut self) -> &mut R {
        &mut self.generator
    }

    /// The step of the day's last request, or `None` before the first.
    pub fn step(&self) -> Option<Step> {
        self.bookings.next_step.checked_sub(1).map(Step)
    }

    /// Frees the whole fleet, offline units too, and turns time back. The generator runs on.
    ///
    /// A re-plan covers the rest of one day, so it goes back to the commitments it was made from.
    pub fn new_day(&mut self) {
        let Plan { start_step, start_state, .. } = *self.plan;
        self.bookings.reset(start_step, start_state);
    }

    /// Calls [`Self::new_day`] unless it is `day` already. Snapshots hold the day, so a call after
    /// restoring drops yesterday's bookings and keeps today's.
    ///
    /// The number must rise when the plan's day starts, which need not be at midnight: for example
    /// (local seconds since 1970 − [`crate::Clock::start`]) / 86,400. An earlier day, as from a clock
    /// that lost power, is refused. So is a second day under a re-plan.
    ///
    /// This frees units that are still out. Where there can be any, use [`Self::carry_to_day`].
    pub fn turn_to_day(&mut self, day: u32) -> Result<(), Error> {
        if self.advance_to(day)? > 0 {
            self.new_day();
        }
        Ok(())
    }

    /// Like [`Self::turn_to_day`], but units that are still out stay out.
    ///
    /// A job with a busy time ends when it would have: two hours from 23:50 is 01:50. Without a
    /// clock, each day is taken to start as the last one ends. An offline unit stays offline. One
    /// that is [held](crate::Status::held), as after any job without a busy time, stays booked
    /// until [`Self::release`].
    pub fn carry_to_day(&mut self, day: u32) -> Result<(), Error> {
        let days = self.advance_to(day)?;
        // A re-plan gets here only to learn which day it is for.
        if days > 0 && !self.plan.is_replan() {
            let steps = days.saturating_mul(self.plan.steps_between_days());
            self.bookings.turn_back(steps);
        }
        Ok(())
    }

    /// Makes `day` the current one, and returns how many days have passed.
    fn advance_to(&mut self, day: u32) -> Result<u32, Error> {
        let days = day.checked_sub(self.day).ok_or(Error::BackInTime)?;
        if days > 0 && self.day != 0 && self.plan.is_replan() {
            return Err(Error::ReplanOver);
        }
        self.day = day;
        Ok(days)
    }

    /// The day last given to [`Self::carry_to_day`] or [`Self::turn_to_day`], or 0.
    pub fn day(&self) -> u32 {
        self.day
    }

    /// Serves or declines a forecast request, and books the unit that serves it.
    ///
    /// Steps in which nothing arrives need no call. A step may repeat, but not go back.
    pub fn dispatch(&mut self, step: Step, request: RequestId) -> Result<Decision, Error> {
        self.check_time(step)?;
        let Self { plan, generator, bookings, .. } = self;
        if request.0 >= plan.requests() {
            return Err(Error::UnknownRequest);
        }
        let decision = match plan.rule() {
            Rule::TwoPick(rule) => {
                rule.dispatch(&plan.fleet, bookings, generator, step.0, request.0)
            }
            Rule::Prices(rule) => rule.dispatch(&plan.fleet, bookings, step.0, request.0)?,
        };
        bookings.next_step = step.0 + 1;
        Ok(decision)
    }

    /// Serves or declines a request whose values are known only now. Needs a plan with prices.
    ///
    /// The request need not be forecast, and any number may come in a step. Of candidates with
    /// equal surplus, the first wins.
    pub fn offer(
        &mut self,
        step: Step,
        candidates: impl IntoIterator<Item = Candidate>,
    ) -> Result<Decision, Error> {
        let prices = self.plan.rule().prices().ok_or(Error::NeedsPrices)?;
        self.check_time(step)?;
        let Self { plan, bookings, .. } = self;
        let decision = prices.offer(&plan.fleet, bookings, step.0, candidates.into_iter())?;
        bookings.next_step = step.0 + 1;
        Ok(decision)
    }

    fn check_time(&self, Step(step): Step) -> Result<(), Error> {
        if step >= self.plan.steps() {
            Err(Error::UnknownStep)
        } else if step + 1 < self.bookings.next_step {
            Err(Error::BackInTime)
        } else {
            Ok(())
        }
    }
}
