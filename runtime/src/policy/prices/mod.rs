//! The prices rule: take the free resource with the largest value less price, if that is positive.
//!
//! With P(t) for what a unit is worth if it is free after step t, booking it in step t costs P(t),
//! or P(t) − P(t + d − 1) if it is back after d steps. A scarcity term, the same for all units,
//! raises the price when more of the fleet is taken than the forecast expects.

mod curves;
mod lists;
mod rule;

use matchplan_shared::format::{Body, PolicyFields};
use matchplan_shared::{LoadError, PolicyKind, Scale, Section};
use rand_core::Rng;

use self::curves::Curves;
use self::lists::Lists;
use super::Rule;
use crate::bookings::Bookings;
use crate::decision::{Candidate, Decision, Error, Reason};
use crate::fleet::Fleet;
use crate::plan::Plan;
use crate::words::{Tables, Unaligned};

/// The prices policy alone, for [`Plan::load_only`].
#[derive(Clone, Debug)]
pub struct Prices<'a> {
    pub(crate) scale: Scale,
    form: Form<'a>,
}

#[derive(Clone, Debug)]
enum Form<'a> {
    /// Aligned tables, short curves, and resources that are single units and serve once.
    Plain(Curves<'a, u32>, Lists<'a, u32>),
    General(Curves<'a, Unaligned>, Lists<'a, Unaligned>),
}

impl<'a> Prices<'a> {
    #[inline(always)]
    pub(crate) fn units_return(&self) -> bool {
        matches!(&self.form, Form::General(curves, _) if curves.returns)
    }

    pub(crate) fn price(&self, unit: u32, step: u32) -> Option<u32> {
        match &self.form {
            Form::Plain(curves, _) => Some(Curves::price_in(curves.window(unit)?, unit, step)),
            Form::General(curves, _) => Some(curves.price(unit, step)),
        }
    }

    pub(crate) fn has_lists(&self) -> bool {
        match &self.form {
            Form::Plain(_, lists) => lists.is_present(),
            Form::General(_, lists) => lists.is_present(),
        }
    }

    #[inline(always)]
    pub(crate) fn offer<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        fleet: &Fleet<'a>,
        bookings: &mut Bookings<S>,
        step: u32,
        candidates: impl Iterator<Item = Candidate>,
    ) -> Result<Decision, Error> {
        match &self.form {
            Form::Plain(curves, _) => {
                let offers = candidates.map(|c| (c.resource.0, c.value.ticks()));
                rule::decide_plain(curves, bookings, step, offers)
            }
            Form::General(curves, _) => rule::decide(curves, fleet, bookings, step, candidates),
        }
    }
}

impl<'a> Rule<'a> for Prices<'a> {
    fn load(
        body: &Body<'a>,
        fleet: &Fleet<'a>,
        tables: &mut Tables<'a>,
    ) -> Result<Self, LoadError> {
        let PolicyFields::Prices(fields) = &body.policy else {
            return Err(LoadError::WrongPolicy);
        };
        let (curves, all_short) = Curves::load(body.steps, fields, fleet.units, tables)
            .ok_or(LoadError::Malformed(Section::Prices))?;
        let lists =
            Lists::load(body, fields, tables).ok_or(LoadError::Malformed(Section::Edges))?;
        let form = match (curves.aligned(), lists.aligned()) {
            (Some(curves), Some(lists)) if all_short && fleet.is_plain() && !fields.returns => {
                Form::Plain(curves, lists)
            }
            _ => Form::General(curves, lists),
        };
        Ok(Self { scale: Scale::new(fields.exponent), form })
    }

    fn kind(&self) -> PolicyKind {
        PolicyKind::Prices
    }

    #[inline(always)]
    fn prices(&self) -> Option<&Prices<'a>> {
        Some(self)
    }

    #[inline(always)]
    fn dispatch<P, S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        plan: &Plan<'a, P>,
        bookings: &mut Bookings<S>,
        _: &mut impl Rng,
        step: u32,
        request: u32,
    ) -> Result<Decision, Error> {
        match &self.form {
            Form::Plain(curves, lists) => {
                if let Some(edges) = lists.find(step, request)? {
                    return rule::decide_plain(curves, bookings, step, lists.offers(edges));
                }
            }
            Form::General(curves, lists) => {
                if let Some(edges) = lists.find(step, request)? {
                    let candidates = lists.candidates(edges);
                    return rule::decide(curves, &plan.fleet, bookings, step, candidates);
                }
            }
        }
        bookings.next_step = step + 1;
        Ok(Decision::declined(Reason::NotPlanned))
    }
}
