//! The link's messages under a day plan.

use std::io;

use matchplan_runtime::{Amount, Reason, ResourceId, Unit};

use super::pipe::{ABSENT, Link};
use crate::device::{Answer, Call, Device};

const REASONS: [Reason; 7] = [
    Reason::FirstPick,
    Reason::SecondPick,
    Reason::BestSurplus,
    Reason::NotPlanned,
    Reason::Unavailable,
    Reason::HeldBack,
    Reason::BelowPrice,
];

impl Link {
    /// Seeds the device's generator.
    pub fn seed(&mut self, seed: u64) -> io::Result<()> {
        self.exchange(&[0, seed as u32, (seed >> 32) as u32, 0]).map(drop)
    }

    /// Makes the device lose its RAM, and waits until it has recovered.
    pub fn reboot(&mut self) -> io::Result<()> {
        self.exchange(&[9, 0, 0, 0]).map(drop)
    }
}

impl Device for Link {
    fn call(&mut self, call: &Call) -> crate::Result<Option<Answer>> {
        let about = |code, unit: &Unit, step| vec![code, unit.resource.0, unit.copy, step];
        let message = match call {
            Call::NewDay => vec![1, 0, 0, 0],
            Call::Dispatch(step, request) => vec![2, step.0, request.0, 0],
            Call::Offer(step, candidates) => {
                let words = candidates
                    .iter()
                    .flat_map(|c| [c.resource.0, c.value.ticks(), c.busy.map_or(0, u32::from)]);
                [3, step.0, candidates.len() as u32, 0].into_iter().chain(words).collect()
            }
            Call::Release(unit) => about(4, unit, 0),
            Call::Hold(unit) => about(5, unit, 0),
            Call::SetReturn(unit, step) => about(6, unit, step.0),
            Call::SetOffline(unit) => about(7, unit, 0),
            Call::SetOnline(unit) => about(8, unit, 0),
        };
        let [_, reason, resource, copy, value, price] = self.exchange(&message)?;
        Ok(REASONS.get(reason as usize).map(|&reason| Answer {
            unit: (resource != ABSENT).then_some(Unit { resource: ResourceId(resource), copy }),
            reason,
            quote: (value != ABSENT).then(|| [value, price].map(Amount::from_ticks)),
        }))
    }
}
