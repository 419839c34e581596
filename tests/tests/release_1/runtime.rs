//! Every public item of `matchplan-runtime`, on a golden plan: two vans and a bike, which return.

use std::fmt::Debug;
use std::hash::Hash;
use std::num::NonZeroU32;

use matchplan_runtime::rand_core::{Rng, SeedableRng};
use matchplan_runtime::{
    Amount, AnyPolicy, Candidate, Clock, Decision, Dispatcher, Error, FORMAT_VERSION, LoadError,
    Memory, NameList, Names, Plan, Policy, PolicyKind, Prices, Quote, Reason, RequestId,
    ResourceId, SaveGenerator, Scale, Section, Status, Step, TwoPick, Unit, XorShiftRng,
};

use crate::assert_counts_up;

const VANS: &[u8] = include_bytes!("../../golden/v1/returns.plan");
const TWO_PICK: &[u8] = include_bytes!("../../golden/v1/two-pick.plan");
const VAN: ResourceId = ResourceId(0);
const BIKE: Unit = ResourceId(1).unit(0);
const SHORT: RequestId = RequestId(0);

/// Code that is generic over the policy, with no more bounds than release 1.0 asked for.
fn describe<'a, P: Policy<'a>>(plan: &Plan<'a, P>) {
    assert_eq!(plan.policy(), PolicyKind::Prices);
    assert_eq!([plan.steps(), plan.requests(), plan.resources(), plan.units()], [72u32, 2, 2, 3]);
    assert_eq!([plan.capacity(VAN), plan.capacity(ResourceId(2))], [Some(2u32), None]);
    assert!(plan.is_on_shift(VAN, Step(0)) && plan.has_returns());
    assert!(!plan.is_plain() && !plan.is_prices_only() && !plan.is_replan());
    assert_eq!(plan.scale(), Some(Scale::new(-6)));
    assert!(plan.price(BIKE, Step(0)) > Some(Amount::from_ticks(0)));
    assert_eq!(plan.clock(), Clock::new(8 * 3600, 600, 72));
    let sizes = [plan.min_state_bytes(), plan.state_bytes(), plan.snapshot_bytes(), plan.size()];
    assert_eq!(sizes, [13usize, 15, 91, 2328]);
    assert!((1..=FORMAT_VERSION).contains(&plan.format_version()));
    let marks = [plan.checksum(), plan.instance_fingerprint(), plan.ids_fingerprint()];
    assert_eq!(marks, [0x10ad_fa1a_u32, 324_451, 942_665]);
    let names: Result<Option<Names<'a>>, LoadError> = plan.names();
    let Names { resources, steps, requests, .. } = names.unwrap().unwrap();
    let firsts = [resources, steps, requests].map(|mut list: NameList<'a>| list.next());
    assert_eq!(firsts, [Some("van"), Some("08:00"), Some("short")]);
}

#[test]
fn plans() {
    implements!([Clone + Debug]: Plan<'_>, Names<'_>, NameList<'_>, AnyPolicy<'_>, Prices<'_>, TwoPick<'_>);
    describe::<AnyPolicy<'_>>(&Plan::load(VANS).unwrap());
    describe(&Plan::load_only::<Prices>(VANS).unwrap());
    assert_eq!(Plan::load_only::<TwoPick>(VANS).err(), Some(LoadError::WrongPolicy));
    assert!(Plan::load_only::<TwoPick>(TWO_PICK).unwrap().is_plain());
    assert_eq!(
        LoadError::Malformed(Section::Body),
        matchplan_shared::LoadError::Malformed(matchplan_shared::Section::Body)
    );
}

fn decide<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>, R: Rng>(
    mut dispatcher: Dispatcher<'a, S, P, R>,
) -> Result<(), Error> {
    let _: (&'a Plan<'a, P>, u32) = (dispatcher.plan(), dispatcher.generator_mut().next_u32());
    dispatcher.turn_to_day(7u32)?;
    assert_eq!((dispatcher.day(), dispatcher.step()), (7u32, None));
    let decision: Decision = dispatcher.dispatch(Step(0), SHORT)?;
    assert_eq!((decision.unit(), decision.resource()), (Some(BIKE), Some(BIKE.resource)));
    assert_eq!(decision.reason(), Reason::BestSurplus);
    let Quote { value, price, .. } = decision.quote().unwrap();
    assert_eq!([value, price], [5_000_000, 538_395].map(Amount::from_ticks));
    const fn surplus(quote: Quote) -> i32 {
        quote.surplus()
    }
    assert_eq!(decision.quote().map(surplus), Some(4_461_605));

    let offered =
        const { Candidate::new(VAN, Amount::from_ticks(90_000_000)).busy_for(NonZeroU32::MIN) };
    let Candidate { resource, value, busy, .. } = offered;
    assert_eq!((resource, value.ticks(), busy), (VAN, 90_000_000, NonZeroU32::new(1)));
    assert_eq!(dispatcher.offer(Step(1), [offered])?.unit(), Some(VAN.unit(0)));
    assert_eq!(dispatcher.dispatch(Step(0), SHORT), Err(Error::BackInTime));

    // Both calls free a unit that is still out.
    dispatcher.turn_to_day(8)?;
    assert!(dispatcher.status(BIKE)?.is_free_at(Step(0)));
    dispatcher.hold(BIKE)?;
    let () = dispatcher.new_day();
    assert!(dispatcher.status(BIKE)?.is_free_at(Step(0)));
    Ok(())
}

#[test]
fn decisions() -> Result<(), Error> {
    implements!([Clone + Debug]: Dispatcher<'_, Vec<u8>>, Dispatcher<'_, Memory<1>, Prices<'_>>);
    implements!([Clone + Debug + Default + AsRef<[u8]> + AsMut<[u8]>]: Memory<1>);
    implements!([Copy + Debug + Eq]: Decision, Quote, Candidate, Status);
    let plan = Plan::load(VANS).unwrap();
    decide(Dispatcher::<Memory<15>>::new(&plan, 1u64)?)?;
    decide(Dispatcher::with_memory(&plan, [0; 13], 1u64)?)?;
    decide(Dispatcher::with_generator(&plan, &mut [0; 15][..], XorShiftRng::seed_from_u64(1))?)
}

fn report<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>, R>(
    dispatcher: &mut Dispatcher<'a, S, P, R>,
) -> Result<(), Error> {
    let facts = |Status { held, offline, back_at, .. }| (held, offline, back_at);
    dispatcher.hold(BIKE)?;
    dispatcher.set_offline(BIKE)?;
    assert_eq!(facts(dispatcher.status(BIKE)?), (true, true, Step(0)));
    dispatcher.set_online(BIKE)?;
    dispatcher.release(BIKE)?;
    assert_eq!(facts(dispatcher.status(BIKE)?), (false, false, Step(0)));
    dispatcher.set_return(BIKE, Step(9))
}

/// A generator of the firmware's own, which implements only what release 1.0 asked for.
struct Own([u8; 32]);

impl SaveGenerator for Own {
    fn save(&self) -> [u8; 32] {
        self.0
    }

    fn restore(&mut self, state: &[u8; 32]) -> bool {
        self.0 = *state;
        true
    }
}

fn reboot<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>, R: SaveGenerator>(
    before: &Dispatcher<'a, S, P, R>,
    after: &mut Dispatcher<'a, S, P, R>,
) -> Result<[u32; 2], LoadError> {
    assert_eq!(before.save(4u32, &mut []), Err(Error::BufferTooSmall { needed: 91 }));
    let mut buffer = [0; 91];
    let snapshot: &[u8] = before.save(4, &mut buffer).unwrap();
    Ok([after.restore(snapshot)?, after.resume([snapshot, &[0xff; 91]])?])
}

#[test]
fn events_and_snapshots() -> Result<(), Error> {
    let plan = Plan::load(VANS).unwrap();
    let start = || Dispatcher::with_memory(&plan, vec![0; 15], 1);
    let (mut before, mut after) = (start()?, start()?);
    report(&mut before)?;
    assert_eq!(reboot(&before, &mut after), Ok([4, 5]));
    assert_eq!(after.status(BIKE)?.back_at, Step(9));
    let (mut own, state) = (Own([0; 32]), SaveGenerator::save(before.generator_mut()));
    assert!(own.restore(&state) && SaveGenerator::restore(after.generator_mut(), &own.save()));
    Ok(())
}

#[test]
fn reasons_and_errors() {
    use Reason::*;
    implements!([Copy + Debug + Eq + Hash]: Reason);
    let reasons =
        [FirstPick, SecondPick, BestSurplus, NotPlanned, Unavailable, HeldBack, BelowPrice];
    let names = "first-pick second-pick best-surplus not-planned unavailable held-back below-price";
    assert_eq!(reasons.map(Reason::name).join(" "), names);
    assert_eq!(const { FirstPick.name() }, "first-pick");
    assert_counts_up(reasons.map(|reason| reason as usize));

    implements!([Copy + Eq + std::error::Error]: Error);
    for error in [
        Error::UnknownStep,
        Error::UnknownRequest,
        Error::UnknownResource,
        Error::BackInTime,
        Error::NeedsPrices,
        Error::NeedsValues,
        Error::NeedsReturns,
        Error::ReplanOver,
        Error::StateTooSmall { needed: 1usize },
        Error::BufferTooSmall { needed: 1usize },
    ] {
        assert!(!error.to_string().is_empty());
    }
}
