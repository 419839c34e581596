//! Every public item of `matchplan-shared`.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::num::NonZeroU32;

use matchplan_shared::{
    Amount, Clock, FORMAT_VERSION, LoadError, PolicyKind, RequestId, ResourceId, Scale, Section,
    Step, Unit,
};

use crate::assert_counts_up;

#[test]
fn ids() {
    implements!([Copy + Debug + Ord + Hash]: Step, RequestId, ResourceId, Unit, Amount);
    implements!([Copy + Debug + Eq + Hash]: PolicyKind, Scale, Clock);
    let Unit { resource: ResourceId(resource), copy } = const { ResourceId(3).unit(1) };
    assert_eq!([resource, copy, Step(4).0, RequestId(5).0], [3u32, 1, 4, 5]);
    let names: [&'static str; 2] =
        const { [PolicyKind::TwoPick.name(), PolicyKind::Prices.name()] };
    assert_eq!(names, ["two-pick", "prices"]);
    assert_counts_up([PolicyKind::TwoPick as usize, PolicyKind::Prices as usize]);
}

#[test]
fn amounts() {
    assert_eq!(const { Amount::MAX.ticks() }, 2_147_483_647u32);
    assert_eq!(Amount::default(), const { Amount::from_ticks(0) });
    assert_eq!(const { Scale::new(-3).exponent() }, -3i32);
    let amount: Amount = Scale::new(-3).amount(1250u32, -2i32);
    assert_eq!((amount.ticks(), Scale::new(-3).digits(amount, -1i32)), (12_500, 125u32));
}

#[test]
fn clocks() {
    const fn parts(clock: Clock) -> [u32; 3] {
        [clock.start(), clock.step_seconds(), Clock::DAY]
    }
    let clock = Clock::new(3600u32, 600u32, 6u32).unwrap();
    assert_eq!(parts(clock), [3600, 600, 86_400]);
    assert_eq!([4200u32, 0].map(|second| clock.step_at(second)), [Some(Step(1)), None]);
    assert_eq!(clock.busy_steps(1500u32), NonZeroU32::new(3).unwrap());
}

#[test]
fn errors() {
    implements!([Copy + Eq + Error]: LoadError);
    implements!([Copy + Debug + Eq]: Section);
    use Section::{Body, Edges, Fleet, Names, Prices, Requests, State};
    assert_counts_up([Body, Fleet, Requests, Edges, Prices, State, Names].map(|s| s as usize));
    for error in [
        LoadError::Truncated { needed: 2usize, found: 1usize },
        LoadError::WrongMagic,
        LoadError::UnsupportedVersion { found: 99u32, supported: FORMAT_VERSION },
        LoadError::Damaged,
        LoadError::Malformed(Body),
        LoadError::WrongPolicy,
        LoadError::WrongPlan,
        LoadError::StateTooSmall { needed: 1usize },
    ] {
        assert!(!error.to_string().is_empty());
    }
}
