//! A plain model of a fleet, against which any sequence of calls is checked.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use matchplan_runtime::{
    Amount, Candidate, Decision, Dispatcher, Error, PolicyKind, RequestId, ResourceId, Step, Unit,
};

type Device<'a> = Dispatcher<'a, Vec<u8>>;

/// Held, offline, and the step at which it is back.
type State = (bool, bool, u32);

struct Model {
    units: BTreeMap<Unit, State>,
    step: Option<Step>,
}

impl Model {
    fn read(device: &Device<'_>) -> Self {
        let plan = device.plan();
        let copies = |resource| {
            (0..plan.capacity(resource).unwrap()).map(move |copy| Unit { resource, copy })
        };
        let state =
            |unit| device.status(unit).map(|s| (unit, (s.held, s.offline, s.back_at.0))).unwrap();
        Self {
            units: (0..plan.resources()).map(ResourceId).flat_map(copies).map(state).collect(),
            step: device.step(),
        }
    }
}

/// Reads calls from bytes. Numbers are mostly in range, and now and then far outside.
struct Script<'a>(std::slice::Iter<'a, u8>);

impl Script<'_> {
    fn byte(&mut self) -> u32 {
        self.0.next().map_or(0, |&byte| byte.into())
    }

    fn below(&mut self, count: u32) -> u32 {
        match self.byte() {
            255 => u32::MAX,
            254 => count,
            byte => byte % count.max(1),
        }
    }
}

pub(super) fn saved(device: &Device<'_>) -> Vec<u8> {
    device.save(0, &mut vec![0; device.plan().snapshot_bytes()]).unwrap().to_vec()
}

/// Makes the same calls on both twins, and returns how many requests were served.
pub(super) fn run(mut twins: [Device<'_>; 2], script: &[u8]) -> usize {
    let (mut script, mut served) = (Script(script.iter()), 0);
    let mut model = Model::read(&twins[0]);
    while script.0.len() > 0 {
        let before = saved(&twins[0]);
        let accepted = match script.byte() % 16 {
            kind @ 0..10 => {
                request(&mut twins, &mut model, &mut script, kind < 7).map(|n| served += n)
            }
            10..14 => event(&mut twins, &mut model, &mut script),
            14 => {
                // A power cut: one twin forgets all, and restores what the other saved.
                twins[1].new_day();
                assert_eq!(twins[1].restore(&before), Ok(0));
                Some(())
            }
            _ if script.byte() % 2 == 0 => carry(&mut twins, &mut model),
            _ => {
                for twin in &mut twins {
                    let tomorrow = twin.day().checked_add(1);
                    if tomorrow.is_none_or(|day| twin.turn_to_day(day).is_err()) {
                        twin.new_day();
                    }
                }
                model = Model::read(&twins[0]);
                let free = model.units.values().all(|&state| state == (false, false, 0));
                assert!(free || twins[0].plan().is_replan());
                Some(())
            }
        };
        let (after, seen) = (saved(&twins[0]), Model::read(&twins[0]));
        assert!(accepted.is_some() || after == before, "a refused call changed the state");
        assert_eq!(after, saved(&twins[1]));
        assert_eq!((&seen.units, seen.step), (&model.units, model.step));
    }
    served
}

/// Goes on to the next day with the units that are out.
fn carry(twins: &mut [Device<'_>; 2], model: &mut Model) -> Option<()> {
    let (plan, today) = (twins[0].plan(), twins[0].day());
    let tomorrow = today.checked_add(1)?;
    let expected = if plan.is_replan() && today > 0 { Err(Error::ReplanOver) } else { Ok(()) };
    assert_eq!(twins.each_mut().map(|twin| twin.carry_to_day(tomorrow)), [expected; 2]);
    if !plan.is_replan() {
        model.step = None;
        for (.., back) in model.units.values_mut() {
            *back = match plan.clock().map(|clock| u64::from(clock.step_seconds())) {
                Some(step) => {
                    (u64::from(*back) * step).saturating_sub(86_400).div_ceil(step) as u32
                }
                None => back.saturating_sub(plan.steps()),
            };
        }
    }
    expected.ok()
}

/// Returns how many were served, or `None` if the call was refused.
fn request(
    twins: &mut [Device<'_>; 2],
    model: &mut Model,
    script: &mut Script<'_>,
    by_id: bool,
) -> Option<usize> {
    let plan = twins[0].plan();
    let step = Step(match script.byte() {
        near @ 0..200 => model.step.map_or(0, |step| step.0) + near % 2,
        _ => script.below(plan.steps()),
    });
    let id = RequestId(script.below(plan.requests()));
    let mut candidate = |_| {
        let value = Amount::from_ticks(script.byte() << (script.byte() % 25));
        let mut candidate = Candidate::new(ResourceId(script.below(plan.resources())), value);
        candidate.busy = NonZeroU32::new(script.below(6));
        candidate
    };
    let candidates: Vec<Candidate> =
        (0..if by_id { 0 } else { id.0 % 4 }).map(&mut candidate).collect();

    let faults = [
        (!by_id && plan.policy() != PolicyKind::Prices, Error::NeedsPrices),
        (step.0 >= plan.steps(), Error::UnknownStep),
        (Some(step) < model.step, Error::BackInTime),
        (by_id && id.0 >= plan.requests(), Error::UnknownRequest),
        (by_id && plan.is_prices_only(), Error::NeedsValues),
        (candidates.iter().any(|c| c.resource.0 >= plan.resources()), Error::UnknownResource),
    ];
    let call = |twin: &mut Device<'_>| {
        if by_id { twin.dispatch(step, id) } else { twin.offer(step, candidates.clone()) }
    };
    let [outcome, other] = twins.each_mut().map(call);
    assert_eq!(outcome, other);
    assert_eq!(outcome.err(), faults.into_iter().find(|fault| fault.0).map(|fault| fault.1));
    let decision: Decision = outcome.ok()?;
    if let Some(quote) = decision.quote() {
        assert_eq!(quote.surplus() > 0, decision.unit().is_some(), "{decision:?}");
    }
    model.step = Some(step);
    let Some(unit) = decision.unit() else { return Some(0) };

    let state = model.units.get_mut(&unit).expect("the unit exists");
    assert!(!state.0 && !state.1 && state.2 <= step.0, "{unit:?} was not free");
    let status = twins[0].status(unit).unwrap();
    assert!(!status.is_free_at(step) && (status.held || plan.has_returns()));
    let fits = |c: &Candidate| {
        let back =
            c.busy.filter(|_| plan.has_returns()).map(|busy| step.0.saturating_add(busy.get()));
        c.resource == unit.resource
            && decision.quote().is_some_and(|quote| quote.value == c.value)
            && back == (!status.held).then_some(status.back_at.0)
    };
    assert!(by_id || candidates.iter().any(fits), "the booking matches no candidate");
    *state = if status.held { (true, false, state.2) } else { (false, false, status.back_at.0) };
    Some(1)
}

fn event(twins: &mut [Device<'_>; 2], model: &mut Model, script: &mut Script<'_>) -> Option<()> {
    let plan = twins[0].plan();
    let (kind, resource) = (script.byte() % 5, ResourceId(script.below(plan.resources())));
    let unit = Unit { resource, copy: script.below(plan.capacity(resource).unwrap_or(1)) };
    let step = script.below(plan.steps());
    let [outcome, other] = twins.each_mut().map(|twin| match kind {
        0 => twin.release(unit),
        1 => twin.hold(unit),
        2 => twin.set_offline(unit),
        3 => twin.set_online(unit),
        _ => twin.set_return(unit, Step(step)),
    });
    let expected = match model.units.get_mut(&unit) {
        _ if kind == 4 && !plan.has_returns() => Err(Error::NeedsReturns),
        None => Err(Error::UnknownResource),
        Some(state) => {
            let (held, offline, back) = *state;
            *state = match kind {
                0 | 1 => (kind == 1, offline, 0),
                2 | 3 => (held, kind == 2, back),
                _ => (false, offline, step),
            };
            Ok(())
        }
    };
    assert_eq!([outcome, other], [expected; 2]);
    outcome.ok()
}
