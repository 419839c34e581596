//! A plan's bytes, checked once and then read in place.

use matchplan_shared::format::day::{
    Body, MAX_STEPS, PRICES_WITH_RETURNS, SnapshotBody, StateLayout,
};
use matchplan_shared::format::frame::{self, HEADER_BYTES, PLAN_MAGIC};
use matchplan_shared::{
    Amount, Clock, LoadError, PolicyKind, ResourceId, Scale, Section, Step, Unit,
};

use crate::day::fleet::{Fleet, Member};
use crate::day::names::Names;
use crate::day::policy::{AnyPolicy, Policy, Prices, Rule};

/// A validated view of a plan's bytes, which stay where they are.
///
/// `P` is the policy whose code is linked: [`AnyPolicy`] from [`Plan::load`], or a single one
/// from [`Plan::load_only`].
#[derive(Clone, Debug)]
pub struct Plan<'a, P = AnyPolicy<'a>> {
    steps: u32,
    requests: u32,
    pub(crate) fleet: Fleet<'a>,
    policy: P,
    /// The state from which each day starts. Empty, and so all free, unless this is a re-plan.
    pub(crate) start_state: &'a [u8],
    pub(crate) start_step: u32,
    pub(crate) parent: u32,
    pub(crate) layout: u32,
    instance: u32,
    ids: u32,
    clock_start: u32,
    step_seconds: u32,
    names: &'a [u8],
    version: u32,
    checksum: u32,
    size: usize,
}

impl<'a> Plan<'a> {
    /// Checks a plan of any policy. The bytes may lie at any address, and padding may follow.
    /// Decisions are quickest when the address is a multiple of four.
    pub fn load(bytes: &'a [u8]) -> Result<Self, LoadError> {
        Self::load_only(bytes)
    }

    /// Like [`Plan::load`], but refuses all policies except `P`, whose code alone is linked.
    pub fn load_only<P: Policy<'a>>(bytes: &'a [u8]) -> Result<Plan<'a, P>, LoadError> {
        use LoadError::Malformed;
        let frame = frame::open(PLAN_MAGIC, bytes)?;
        let body = Body::decode(frame.body).ok_or(Malformed(Section::Body))?;
        if !(1..=MAX_STEPS).contains(&body.steps)
            || body.next_step > body.steps
            || body.policy > PRICES_WITH_RETURNS
            || body.tables.len() % 4 != 0
        {
            return Err(Malformed(Section::Body));
        }
        let fleet = Fleet::load(&body).ok_or(Malformed(Section::Fleet))?;
        let policy = P::load(&body, &fleet)?;
        let layout =
            StateLayout { units: fleet.units, returns: body.policy == PRICES_WITH_RETURNS };
        if !layout.is_addressable() {
            return Err(Malformed(Section::Fleet));
        }
        if !body.state.is_empty() && !layout.holds(body.state) {
            return Err(Malformed(Section::State));
        }
        Ok(Plan {
            steps: body.steps,
            requests: body.requests,
            fleet,
            policy,
            start_state: body.state,
            start_step: body.next_step,
            parent: body.parent,
            layout: body.layout,
            instance: body.instance,
            ids: body.ids,
            clock_start: body.clock_start,
            step_seconds: body.step_seconds,
            names: body.names,
            version: frame.version,
            checksum: frame.checksum,
            size: HEADER_BYTES + frame.body.len(),
        })
    }
}

impl<'a, P: Policy<'a>> Plan<'a, P> {
    /// The rule by which this plan decides.
    pub fn policy(&self) -> PolicyKind {
        self.rule().kind()
    }

    /// The number of steps in a day.
    pub fn steps(&self) -> u32 {
        self.steps
    }

    /// The number of kinds of request.
    pub fn requests(&self) -> u32 {
        self.requests
    }

    /// The number of resources.
    pub fn resources(&self) -> u32 {
        self.fleet.resources
    }

    /// The sum of all capacities.
    pub fn units(&self) -> u32 {
        self.fleet.units
    }

    /// The number of copies of `resource`, or `None` if there is no such resource.
    pub fn capacity(&self, resource: ResourceId) -> Option<u32> {
        self.fleet.member(resource).map(Member::units).map(|units| units.end - units.start)
    }

    /// Whether `resource` works in `step`. `false` for an unknown resource or step.
    pub fn is_on_shift(&self, resource: ResourceId, step: Step) -> bool {
        step.0 < self.steps && self.fleet.member(resource).is_some_and(|m| m.on_shift(step.0))
    }

    /// Whether a booked resource can be free again on the same day.
    pub fn has_returns(&self) -> bool {
        self.rule().prices().is_some_and(Prices::units_return)
    }

    /// Whether the plan is of the simplest kind: bytes at a multiple of four, resources that each
    /// serve once at any time, and tables with one row for each step or one node for each price.
    /// Other plans decide by the same code, and read a little more.
    pub fn is_plain(&self) -> bool {
        self.fleet.is_plain()
            && match self.rule() {
                Rule::TwoPick(rule) => rule.is_plain(),
                Rule::Prices(rule) => rule.is_plain(self.fleet.units),
            }
    }

    /// Whether requests must come with their values, through [`crate::Dispatcher::offer`].
    pub fn is_prices_only(&self) -> bool {
        self.rule().prices().is_some_and(|prices| !prices.has_lists())
    }

    /// Whether the plan starts from the commitments of an earlier plan's snapshot.
    pub fn is_replan(&self) -> bool {
        !self.start_state.is_empty()
    }

    /// The size of a tick, for a plan with prices.
    pub fn scale(&self) -> Option<Scale> {
        self.rule().prices().map(Prices::scale)
    }

    /// What `unit` is worth if it is still free after `step`, before the scarcity term.
    /// `None` for a plan without prices, or an unknown unit or step.
    pub fn price(&self, unit: Unit, step: Step) -> Option<Amount> {
        let number = self.fleet.number_of(unit).filter(|_| step.0 < self.steps)?;
        Some(Amount::from_ticks(self.rule().prices()?.price(number, step.0)))
    }

    /// How the time of day maps to steps, if the instance said so.
    pub fn clock(&self) -> Option<Clock> {
        Clock::new(self.clock_start, self.step_seconds, self.steps)
    }

    /// The names, or `None` in a stripped plan.
    ///
    /// Their text is checked here and not on loading, so that firmware without names needs no
    /// UTF-8 code.
    pub fn names(&self) -> Result<Option<Names<'a>>, LoadError> {
        if self.names.is_empty() {
            return Ok(None);
        }
        let names = Names::load(self.names, self.fleet.resources, self.steps, self.requests);
        names.map(Some).ok_or(LoadError::Malformed(Section::Names))
    }

    /// The least memory for a [`crate::Dispatcher`]: one bit for each unit, and four bytes more
    /// where units return.
    pub fn min_state_bytes(&self) -> usize {
        self.state_layout().minimal().max(self.start_state.len())
    }

    /// The memory with which units can also go offline: two more bits for each.
    pub fn state_bytes(&self) -> usize {
        self.state_layout().full()
    }

    /// The size of every snapshot under this plan.
    pub fn snapshot_bytes(&self) -> usize {
        SnapshotBody::size(self.state_layout())
    }

    /// The plan's size in bytes, without any padding after it.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The format in which the plan was written.
    pub fn format_version(&self) -> u32 {
        self.version
    }

    /// The plan's CRC-32, which also ties snapshots to it.
    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    /// Identifies the instance from which the plan was made.
    pub fn instance_fingerprint(&self) -> u32 {
        self.instance
    }

    /// Identifies how resources, steps and requests are numbered, even in a stripped plan.
    /// Firmware can compare it with the `IDS_FINGERPRINT` that was exported with its constants.
    ///
    /// Requests do not count in a plan that holds prices alone.
    pub fn ids_fingerprint(&self) -> u32 {
        self.ids
    }

    /// The steps from the start of one day to the start of the next, hours without a plan included.
    /// It rounds down, so that a unit carried over is never free early.
    pub(crate) fn steps_between_days(&self) -> u32 {
        self.clock().map_or(self.steps, |clock| Clock::DAY / clock.step_seconds())
    }

    pub(crate) fn rule(&self) -> Rule<'_, 'a> {
        self.policy.rule()
    }

    pub(crate) fn state_layout(&self) -> StateLayout {
        StateLayout { units: self.fleet.units, returns: self.has_returns() }
    }
}
