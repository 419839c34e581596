//! The least firmware that exercises one policy, for `measure.sh`.
//!
//! Each probe runs this loop. The baseline's subject does nothing, so the difference in size is
//! the runtime's. The instructions of a decision are those inside `measured_dispatch` or
//! `measured_offer`, and all that they call.

use core::hint::black_box;

use matchplan_runtime::{
    Candidate, Decision, Dispatcher, Error, LoadError, Plan, Policy, RequestId, Step,
};

use crate::link::{self, Link, Message, Status};

/// Room for 1,100 units that return.
pub type State = [u8; 4608];

/// What a probe measures.
pub trait Subject {
    fn new_day(&mut self);
    fn measured_dispatch(&mut self, step: Step, request: RequestId) -> Result<Decision, Error>;
    fn measured_offer(&mut self, step: Step, candidates: &[Candidate]) -> Result<Decision, Error>;
}

impl<'a, P: Policy<'a>> Subject for Dispatcher<'a, &mut State, P> {
    fn new_day(&mut self) {
        Dispatcher::new_day(self);
    }

    #[inline(never)]
    fn measured_dispatch(&mut self, step: Step, request: RequestId) -> Result<Decision, Error> {
        self.dispatch(step, request)
    }

    #[inline(never)]
    fn measured_offer(&mut self, step: Step, candidates: &[Candidate]) -> Result<Decision, Error> {
        self.offer(step, candidates.iter().copied())
    }
}

/// Starts a day under `plan`, and serves the host.
pub fn run<'a, P: Policy<'a>>(link: &mut Link, plan: &'a Result<Plan<'a, P>, LoadError>) -> ! {
    let Ok(plan) = plan else { link.fail(Status::BadPlan) };
    // The state stays where it is made, as it would in a static. `Dispatcher::new` moves it once.
    let mut state: State = [0; _];
    match &mut Dispatcher::with_memory(plan, &mut state, black_box(0)) {
        Ok(dispatcher) => serve(link, dispatcher, size_of_val(plan)),
        Err(_) => link.fail(Status::TooLarge),
    }
}

/// Answers requests until the host hangs up. The first reply carries the sizes in RAM.
#[inline(never)]
pub fn serve<S: Subject>(link: &mut Link, subject: &mut S, plan_bytes: usize) -> ! {
    link.send(&[Status::Done as u32, size_of::<S>() as u32, plan_bytes as u32, 0, 0, 0]);
    let mut candidates = link::no_candidates();
    loop {
        // Hidden from the optimiser, which could otherwise fit the calls to this one caller.
        let subject = black_box(&mut *subject);
        let outcome = match link.receive() {
            Message::Dispatch(step, request) => subject.measured_dispatch(step, request).map(Some),
            Message::Offer(step, count) => {
                subject.measured_offer(step, link.candidates(count, &mut candidates)).map(Some)
            }
            _ => {
                subject.new_day();
                Ok(None)
            }
        };
        link.answer(&outcome);
    }
}
