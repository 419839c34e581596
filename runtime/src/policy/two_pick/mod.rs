//! The two-pick policy: `tables` and `quick` find a request's distribution, and `rule` draws from it.

mod quick;
mod rule;
mod tables;

use matchplan_shared::format::{Body, TWO_PICK};
use matchplan_shared::{LoadError, PolicyKind, ResourceId};
use rand_core::Rng;

use self::quick::Quick;
use self::tables::Tables;
use super::{Prices, Rule};
use crate::bookings::Bookings;
use crate::decision::{Decision, Error, Reason};
use crate::fleet::Fleet;
use crate::plan::Plan;

/// The two-pick policy alone, for [`Plan::load_only`].
#[derive(Clone, Debug)]
pub struct TwoPick<'a> {
    quick: Quick<'a>,
    tables: Tables<'a>,
}

impl<'a> Rule<'a> for TwoPick<'a> {
    #[inline(always)]
    fn load(body: &Body<'a>, fleet: &Fleet<'a>) -> Result<Self, LoadError> {
        if body.policy != TWO_PICK {
            return Err(LoadError::WrongPolicy);
        }
        let tables = Tables::load(body, fleet.units).map_err(LoadError::Malformed)?;
        Ok(Self { quick: Quick::of(&tables, body.steps, fleet), tables })
    }

    fn kind(&self) -> PolicyKind {
        PolicyKind::TwoPick
    }

    #[inline(always)]
    fn prices(&self) -> Option<&Prices<'a>> {
        None
    }

    fn is_plain(&self) -> bool {
        self.quick.row(0).is_some()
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
        let Some(distribution) = self.quick.find(self.quick.row(step)?, request) else {
            return bookings.decline_unplanned(step, request < *requests);
        };
        bookings.next_step = step + 1;
        let (reason, unit) =
            rule::decide(distribution, self.tables.alias_mask, bookings, generator);
        Some(Decision { unit: ResourceId(unit).unit(0), ..Decision::declined(reason) })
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
        bookings.next_step = step + 1;
        let Some(distribution) = self.tables.find(step, request, plan.requests) else {
            return Ok(Decision::declined(Reason::NotPlanned));
        };
        let (reason, unit) =
            rule::decide(&distribution, self.tables.alias_mask, bookings, generator);
        Ok(Decision { unit: plan.fleet.unit_at(unit), ..Decision::declined(reason) })
    }
}
