//! The calls that a replay makes, so that the project's checks can send them to real firmware.
//! This module is not part of the stable API.
#![allow(missing_docs)]

use matchplan_runtime::{Amount, Candidate, Decision, Dispatcher, Reason, RequestId, Step, Unit};

use crate::error::Result;

#[derive(Clone, Debug)]
pub enum Call {
    NewDay,
    Dispatch(Step, RequestId),
    Offer(Step, Vec<Candidate>),
    Release(Unit),
    Hold(Unit),
    SetReturn(Unit, Step),
    SetOffline(Unit),
    SetOnline(Unit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    pub unit: Option<Unit>,
    pub reason: Reason,
    /// Value and price.
    pub quote: Option<[Amount; 2]>,
}

pub trait Device {
    /// Makes a call. Requests have an answer, and events none.
    fn call(&mut self, call: &Call) -> Result<Option<Answer>>;
}

impl Device for Dispatcher<'_, Vec<u8>> {
    fn call(&mut self, call: &Call) -> Result<Option<Answer>> {
        let answer = |decision: Decision| {
            let quote = decision.quote().map(|quote| [quote.value, quote.price]);
            Ok(Some(Answer { unit: decision.unit(), reason: decision.reason(), quote }))
        };
        match *call {
            Call::Dispatch(step, request) => return answer(self.dispatch(step, request)?),
            Call::Offer(step, ref candidates) => {
                return answer(self.offer(step, candidates.iter().copied())?);
            }
            Call::NewDay => self.new_day(),
            Call::Release(unit) => self.release(unit)?,
            Call::Hold(unit) => self.hold(unit)?,
            Call::SetReturn(unit, step) => self.set_return(unit, step)?,
            Call::SetOffline(unit) => self.set_offline(unit)?,
            Call::SetOnline(unit) => self.set_online(unit)?,
        }
        Ok(None)
    }
}
