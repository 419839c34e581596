//! The rules that decide a request, behind one trait so that firmware can link just one.

mod prices;
mod two_pick;

use matchplan_shared::format::day::{Body, TWO_PICK};
use matchplan_shared::{LoadError, PolicyKind};

pub use prices::Prices;
pub use two_pick::TwoPick;

use crate::day::fleet::Fleet;

/// A policy that a [`crate::Plan`] can be loaded with: [`TwoPick`], [`Prices`] or [`AnyPolicy`].
/// It cannot be implemented outside this crate.
pub trait Policy<'a>: Linked<'a> {}

impl<'a, P: Linked<'a>> Policy<'a> for P {}

/// What [`Policy`] hides from users.
pub trait Linked<'a>: Sized {
    /// Takes this policy's tables and checks all that a decision relies on.
    fn load(body: &Body<'a>, fleet: &Fleet<'a>) -> Result<Self, LoadError>;

    /// For a single policy this is always the same variant, so the other's code is left out.
    fn rule(&self) -> Rule<'_, 'a>;
}

/// The rule of a loaded plan.
#[derive(Clone, Copy)]
pub enum Rule<'p, 'a> {
    TwoPick(&'p TwoPick<'a>),
    Prices(&'p Prices<'a>),
}

impl<'p, 'a> Rule<'p, 'a> {
    pub(crate) fn kind(self) -> PolicyKind {
        match self {
            Self::TwoPick(_) => PolicyKind::TwoPick,
            Self::Prices(_) => PolicyKind::Prices,
        }
    }

    #[inline]
    pub(crate) fn prices(self) -> Option<&'p Prices<'a>> {
        match self {
            Self::TwoPick(_) => None,
            Self::Prices(prices) => Some(prices),
        }
    }
}

impl<'a> Linked<'a> for TwoPick<'a> {
    fn load(body: &Body<'a>, fleet: &Fleet<'a>) -> Result<Self, LoadError> {
        if body.policy != TWO_PICK {
            return Err(LoadError::WrongPolicy);
        }
        Self::from_body(body, fleet.units).map_err(LoadError::Malformed)
    }

    #[inline]
    fn rule(&self) -> Rule<'_, 'a> {
        Rule::TwoPick(self)
    }
}

impl<'a> Linked<'a> for Prices<'a> {
    fn load(body: &Body<'a>, fleet: &Fleet<'a>) -> Result<Self, LoadError> {
        if body.policy == TWO_PICK {
            return Err(LoadError::WrongPolicy);
        }
        Self::from_body(body, fleet.units).map_err(LoadError::Malformed)
    }

    #[inline]
    fn rule(&self) -> Rule<'_, 'a> {
        Rule::Prices(self)
    }
}

/// Whichever policy the plan has. Firmware that uses it holds the code of all.
#[derive(Clone, Debug)]
pub struct AnyPolicy<'a>(Either<'a>);

#[derive(Clone, Debug)]
enum Either<'a> {
    TwoPick(TwoPick<'a>),
    Prices(Prices<'a>),
}

impl<'a> Linked<'a> for AnyPolicy<'a> {
    fn load(body: &Body<'a>, fleet: &Fleet<'a>) -> Result<Self, LoadError> {
        Ok(Self(match body.policy {
            TWO_PICK => Either::TwoPick(Linked::load(body, fleet)?),
            _ => Either::Prices(Linked::load(body, fleet)?),
        }))
    }

    #[inline]
    fn rule(&self) -> Rule<'_, 'a> {
        match &self.0 {
            Either::TwoPick(two_pick) => two_pick.rule(),
            Either::Prices(prices) => prices.rule(),
        }
    }
}
