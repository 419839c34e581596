//! The plain structs that cross the boundary.

use core::num::NonZeroU32;

use matchplan_runtime::{self as runtime, Amount, ResourceId};

use crate::MATCHPLAN_NONE;

/// The rule by which a plan decides.
#[repr(i32)]
#[derive(Clone, Copy, Debug)]
pub enum Policy {
    /// The randomised rule with a proved floor.
    TwoPick = 0,
    /// The free resource whose value most exceeds its price.
    Prices = 1,
}

/// Why a request was served or declined. Later releases may add reasons.
#[repr(i32)]
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// Served by two-pick's first pick.
    FirstPick = 0,
    /// Served by two-pick's second pick.
    SecondPick = 1,
    /// Served by the resource with the best surplus.
    BestSurplus = 2,
    /// Declined: the plan has no edge for this request in this step, or the call failed.
    NotPlanned = 3,
    /// Declined: no candidate of any value is free, or two-pick's second pick is taken.
    Unavailable = 4,
    /// Declined by two-pick on purpose.
    HeldBack = 5,
    /// Declined: no free candidate earns more than its price.
    BelowPrice = 6,
}

/// What a plan is, and the memory that it needs.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Info {
    /// The format in which it was written.
    pub format_version: u32,
    /// Its policy.
    pub policy: Policy,
    /// Its CRC-32, as `matchplan inspect` shows it.
    pub checksum: u32,
    /// Equal to the exported `IDS_FINGERPRINT` if the exported ids suit this plan.
    pub ids_fingerprint: u32,
    /// The number of resources.
    pub resources: u32,
    /// The sum of their capacities.
    pub units: u32,
    /// The number of steps.
    pub steps: u32,
    /// The number of kinds of request.
    pub requests: u32,
    /// Under prices, a tick is ten to this power.
    pub tick_exponent: i32,
    /// When the first step begins, in seconds after midnight.
    pub clock_start: u32,
    /// The length of a step, or 0 without a clock.
    pub step_seconds: u32,
    /// Its size, without any padding after it.
    pub plan_bytes: usize,
    /// The least memory for the state.
    pub min_state_bytes: usize,
    /// The memory with which units can also go offline.
    pub state_bytes: usize,
    /// The size of a snapshot.
    pub snapshot_bytes: usize,
    /// Whether resources return.
    pub returns: bool,
    /// Whether requests must be offered with their values.
    pub prices_only: bool,
    /// Whether it covers the rest of one day, from the bookings of a snapshot.
    pub replan: bool,
}

/// The answer to a request.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    /// The resource that is now booked, or `MATCHPLAN_NONE` if the request is declined.
    pub resource: u32,
    /// Which of its copies, from 0, or `MATCHPLAN_NONE`.
    pub copy: u32,
    /// Why.
    pub reason: Reason,
    /// Under prices, the best free candidate's value in ticks. Otherwise `MATCHPLAN_NONE`.
    pub value: u32,
    /// Its price in ticks, or `MATCHPLAN_NONE`.
    pub price: u32,
    /// Value less price, or 0.
    pub surplus: i32,
}

impl Decision {
    /// What a failed call leaves.
    pub(crate) const FAILED: Self = Self {
        resource: MATCHPLAN_NONE,
        copy: MATCHPLAN_NONE,
        reason: Reason::NotPlanned,
        value: MATCHPLAN_NONE,
        price: MATCHPLAN_NONE,
        surplus: 0,
    };
}

impl From<runtime::Decision> for Decision {
    fn from(decision: runtime::Decision) -> Self {
        let (unit, reason, quote) = (decision.unit(), decision.reason(), decision.quote());
        Self {
            resource: unit.map_or(MATCHPLAN_NONE, |unit| unit.resource.0),
            copy: unit.map_or(MATCHPLAN_NONE, |unit| unit.copy),
            reason: match reason {
                runtime::Reason::FirstPick => Reason::FirstPick,
                runtime::Reason::SecondPick => Reason::SecondPick,
                runtime::Reason::BestSurplus => Reason::BestSurplus,
                runtime::Reason::Unavailable => Reason::Unavailable,
                runtime::Reason::HeldBack => Reason::HeldBack,
                runtime::Reason::BelowPrice => Reason::BelowPrice,
                _ => Reason::NotPlanned,
            },
            value: quote.map_or(MATCHPLAN_NONE, |quote| quote.value.ticks()),
            price: quote.map_or(MATCHPLAN_NONE, |quote| quote.price.ticks()),
            surplus: quote.map_or(0, runtime::Quote::surplus),
        }
    }
}

/// A resource that could serve a request whose values are known only on arrival.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// The resource.
    pub resource: u32,
    /// What it would earn, in ticks from `matchplan_plan_ticks`.
    pub value: u32,
    /// After how many steps it would be free again, from `matchplan_plan_busy_steps`.
    /// With 0 it stays booked for the day, so where resources return, always set it.
    /// A plan whose resources do not return ignores it.
    pub busy: u32,
}

impl From<&Candidate> for runtime::Candidate {
    fn from(&Candidate { resource, value, busy }: &Candidate) -> Self {
        let mut candidate = Self::new(ResourceId(resource), Amount::from_ticks(value));
        candidate.busy = NonZeroU32::new(busy);
        candidate
    }
}

/// What one copy of a resource is doing. It is free in a step from `back_at` on, if neither
/// flag is set and `matchplan_plan_on_shift` says that it works then.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct UnitState {
    /// The step at which it is back from its last job.
    pub back_at: u32,
    /// Whether it is booked with no known end: by `matchplan_hold`, or a job without a busy time.
    pub held: bool,
    /// Whether it is offline.
    pub offline: bool,
}
