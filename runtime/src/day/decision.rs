//! What goes into a decision, and what comes out.

use core::num::NonZeroU32;

use matchplan_shared::{Amount, ResourceId, Unit};

/// The answer to a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use = "the unit is booked, whether or not it is sent"]
pub struct Decision {
    unit: Option<Unit>,
    reason: Reason,
    quote: Option<Quote>,
}

impl Decision {
    /// The unit that is now booked, or `None` if the request is declined.
    #[inline]
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// The resource of [`Self::unit`].
    #[inline]
    pub fn resource(&self) -> Option<ResourceId> {
        self.unit.map(|unit| unit.resource)
    }

    /// Why.
    #[inline]
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// Under prices, the terms of the best free candidate, whether or not it was good enough.
    #[inline]
    pub fn quote(&self) -> Option<Quote> {
        self.quote
    }

    pub(crate) const fn served(unit: Unit, reason: Reason) -> Self {
        Self { unit: Some(unit), reason, quote: None }
    }

    pub(crate) const fn declined(reason: Reason) -> Self {
        Self { unit: None, reason, quote: None }
    }

    pub(crate) const fn quoting(self, quote: Quote) -> Self {
        Self { quote: Some(quote), ..self }
    }
}

/// Why a request was served or declined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Reason {
    /// Served by two-pick's first pick.
    FirstPick,
    /// Served by two-pick's second pick.
    SecondPick,
    /// Served by the free resource whose value most exceeds its price.
    BestSurplus,
    /// Declined: the plan has no edge for this request in this step.
    NotPlanned,
    /// Declined: under prices no candidate of any value is free; under two-pick the second pick
    /// would have served, but is taken.
    Unavailable,
    /// Declined by two-pick on purpose, to keep resources for later requests.
    HeldBack,
    /// Declined: no free candidate earns more than its price.
    BelowPrice,
}

impl Reason {
    /// The name that `matchplan run` prints.
    pub const fn name(self) -> &'static str {
        match self {
            Self::FirstPick => "first-pick",
            Self::SecondPick => "second-pick",
            Self::BestSurplus => "best-surplus",
            Self::NotPlanned => "not-planned",
            Self::Unavailable => "unavailable",
            Self::HeldBack => "held-back",
            Self::BelowPrice => "below-price",
        }
    }
}

/// What a resource would earn from a request, and what the plan asks for giving it up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Quote {
    /// The request's value on this resource.
    pub value: Amount,
    /// The later income that the plan expects to lose by booking it.
    pub price: Amount,
}

impl Quote {
    /// The price stays within the range of an amount, which never changes the sign of the surplus
    /// from that of the decision.
    pub(crate) const fn with_surplus(value: Amount, surplus: i32) -> Self {
        Self { value, price: Amount::from_ticks(value.ticks().saturating_sub_signed(surplus)) }
    }

    /// Value less price, in ticks. The request is served when this is positive.
    #[inline]
    pub const fn surplus(self) -> i32 {
        self.value.ticks() as i32 - self.price.ticks() as i32
    }
}

/// A resource that could serve a request whose values are known only on arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Candidate {
    /// The resource.
    pub resource: ResourceId,
    /// What it would earn.
    pub value: Amount,
    /// After how many steps it would be free again, or `None` for not today.
    /// A plan whose resources do not return ignores it.
    pub busy: Option<NonZeroU32>,
}

impl Candidate {
    /// A candidate that would stay booked for the rest of the day.
    ///
    /// **Where resources return, follow it with [`Self::busy_for`]**, or each serves only once.
    #[inline]
    pub const fn new(resource: ResourceId, value: Amount) -> Self {
        Self { resource, value, busy: None }
    }

    /// The same candidate, free again after `steps`.
    #[inline]
    #[must_use]
    pub const fn busy_for(self, steps: NonZeroU32) -> Self {
        Self { busy: Some(steps), ..self }
    }
}

/// Why a call was refused. The state is as it was before the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The plan has no such step.
    #[error("the plan has no such step")]
    UnknownStep,
    /// The plan has no such request.
    #[error("the plan has no such request")]
    UnknownRequest,
    /// The plan has no such resource, or the resource no such copy.
    #[error("the plan has no such resource or copy")]
    UnknownResource,
    /// The step is before that of the day's last request, or the day before the current one.
    #[error("the call goes back in time")]
    BackInTime,
    /// Live values were offered to a two-pick plan.
    #[error("live values need a plan with the prices policy")]
    NeedsPrices,
    /// A request was named by id to a plan that holds prices alone.
    #[error("the plan holds prices alone, so a request must come with its values")]
    NeedsValues,
    /// A return was reported to a plan whose resources serve once.
    #[error("the plan's resources do not return")]
    NeedsReturns,
    /// The plan is a re-plan, and its one day has passed.
    #[error("the re-plan's day is over, so a whole-day plan is needed")]
    ReplanOver,
    /// The dispatcher's memory cannot hold the state.
    #[error("the state needs {needed} bytes of memory")]
    StateTooSmall {
        /// The bytes needed.
        needed: usize,
    },
    /// The buffer cannot hold a snapshot.
    #[error("a snapshot needs a buffer of {needed} bytes")]
    BufferTooSmall {
        /// The bytes needed.
        needed: usize,
    },
}
