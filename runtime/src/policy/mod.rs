//! The rules that decide a request, behind one trait so that firmware can link just one.

mod prices;
mod two_pick;

use matchplan_shared::format::{Body, TWO_PICK};
use matchplan_shared::{LoadError, PolicyKind};
use rand_core::Rng;

pub use prices::Prices;
pub use two_pick::TwoPick;

use crate::bookings::Bookings;
use crate::decision::{Decision, Error};
use crate::fleet::Fleet;
use crate::plan::Plan;

/// A policy that a [`Plan`] can be loaded with: [`TwoPick`], [`Prices`] or [`AnyPolicy`].
/// It cannot be implemented outside this crate.
pub trait Policy<'a>: Rule<'a> {}

impl<'a, P: Rule<'a>> Policy<'a> for P {}

/// What [`Policy`] hides from users.
pub trait Rule<'a>: Sized {
    /// Takes this policy's tables and checks all that a decision relies on.
    fn load(body: &Body<'a>, fleet: &Fleet<'a>) -> Result<Self, LoadError>;

    fn kind(&self) -> PolicyKind;

    fn prices(&self) -> Option<&Prices<'a>>;

    #[inline(always)]
    fn returns(&self) -> bool {
        self.prices().is_some_and(Prices::units_return)
    }

    /// Whether [`Self::quick`] decides this plan's requests.
    fn is_plain(&self) -> bool;

    /// Like [`Self::dispatch`] in few instructions, or `None`, with nothing changed, if the plan is
    /// not plain or the step or request is out of range.
    ///
    /// A plan is plain if it is aligned and each resource is one unit that serves once, at any time.
    fn quick<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        requests: &u32,
        bookings: &mut Bookings<S>,
        generator: &mut impl Rng,
        step: u32,
        request: u32,
    ) -> Option<Decision>;

    /// Decides a request whose step and id are in range, books its unit, and moves time on.
    fn dispatch<P, S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        plan: &Plan<'a, P>,
        bookings: &mut Bookings<S>,
        generator: &mut impl Rng,
        step: u32,
        request: u32,
    ) -> Result<Decision, Error>;
}

/// Whichever policy the plan has. Firmware that uses it holds the code of all.
#[derive(Clone, Debug)]
pub struct AnyPolicy<'a>(Either<'a>);

#[derive(Clone, Debug)]
enum Either<'a> {
    TwoPick(TwoPick<'a>),
    Prices(Prices<'a>),
}

impl<'a> Rule<'a> for AnyPolicy<'a> {
    fn load(body: &Body<'a>, fleet: &Fleet<'a>) -> Result<Self, LoadError> {
        Ok(Self(match body.policy {
            TWO_PICK => Either::TwoPick(Rule::load(body, fleet)?),
            _ => Either::Prices(Rule::load(body, fleet)?),
        }))
    }

    fn kind(&self) -> PolicyKind {
        match &self.0 {
            Either::TwoPick(policy) => policy.kind(),
            Either::Prices(policy) => policy.kind(),
        }
    }

    #[inline(always)]
    fn prices(&self) -> Option<&Prices<'a>> {
        match &self.0 {
            Either::TwoPick(_) => None,
            Either::Prices(prices) => Some(prices),
        }
    }

    fn is_plain(&self) -> bool {
        match &self.0 {
            Either::TwoPick(policy) => policy.is_plain(),
            Either::Prices(policy) => policy.is_plain(),
        }
    }

    #[inline(always)]
    fn quick<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        requests: &u32,
        bookings: &mut Bookings<S>,
        generator: &mut impl Rng,
        step: u32,
        request: u32,
    ) -> Option<Decision> {
        match &self.0 {
            Either::TwoPick(policy) => policy.quick(requests, bookings, generator, step, request),
            Either::Prices(policy) => policy.quick(requests, bookings, generator, step, request),
        }
    }

    #[inline(always)]
    fn dispatch<P, S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        plan: &Plan<'a, P>,
        bookings: &mut Bookings<S>,
        generator: &mut impl Rng,
        step: u32,
        request: u32,
    ) -> Result<Decision, Error> {
        match &self.0 {
            Either::TwoPick(policy) => policy.dispatch(plan, bookings, generator, step, request),
            Either::Prices(policy) => policy.dispatch(plan, bookings, generator, step, request),
        }
    }
}
