//! The two-pick rule: Algorithm 1 of Papadimitriou, Pollner, Saberi and Wajc.
//!
//! Pick unit i with probability x / p, or the dummy with the rest. If it is free, it accepts with
//! probability q. Failing that, pick again, and take the second pick if it is free and late.
//! The dummy is always free, has q = 0.51 and is never late; when it accepts, the request is over.

mod tables;

use matchplan_shared::format::records::{DUMMY_ACCEPTANCE, LATE, entry_key};
use matchplan_shared::format::{Body, PolicyFields, StateLayout};
use matchplan_shared::{LoadError, PolicyKind};
use rand_core::Rng;

use self::tables::PickTables;
use super::{Prices, Rule};
use crate::bookings::Bookings;
use crate::decision::{Decision, Error, Reason};
use crate::fleet::Fleet;
use crate::plan::Plan;
use crate::words::{Tables, Unaligned, Word};

/// The two-pick policy alone, for [`Plan::load_only`].
#[derive(Clone, Debug)]
pub struct TwoPick<'a> {
    row_shift: u8,
    tables: Form<'a>,
}

#[derive(Clone, Debug)]
enum Form<'a> {
    Aligned(PickTables<'a, u32>),
    Unaligned(PickTables<'a, Unaligned>),
}

impl<'a> Rule<'a> for TwoPick<'a> {
    fn load(
        body: &Body<'a>,
        fleet: &Fleet<'a>,
        tables: &mut Tables<'a>,
    ) -> Result<Self, LoadError> {
        let PolicyFields::TwoPick(fields) = body.policy else {
            return Err(LoadError::WrongPolicy);
        };
        let checked = PickTables::load(body, fields, fleet.units, tables)?;
        let tables = checked.aligned().map_or(Form::Unaligned(checked), Form::Aligned);
        Ok(Self { row_shift: fields.row_shift, tables })
    }

    fn kind(&self) -> PolicyKind {
        PolicyKind::TwoPick
    }

    #[inline(always)]
    fn prices(&self) -> Option<&Prices<'a>> {
        None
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
        let row = (step >> self.row_shift) as usize;
        let key = entry_key(step, request, plan.requests, self.row_shift);
        let (reason, unit) = match &self.tables {
            Form::Aligned(tables) => decide(tables, row, key, bookings.bytes(), generator),
            Form::Unaligned(tables) => decide(tables, row, key, bookings.bytes(), generator),
        };
        if !matches!(reason, Reason::FirstPick | Reason::SecondPick) {
            return Ok(Decision::declined(reason));
        }
        bookings.take(unit);
        Ok(Decision { unit: plan.fleet.unit_at(unit), ..Decision::declined(reason) })
    }
}

/// The outcome and, if the request is served, the unit.
#[inline(always)]
fn decide<W: Word>(
    tables: &PickTables<'_, W>,
    row: usize,
    key: u32,
    state: &[u8],
    generator: &mut impl Rng,
) -> (Reason, u32) {
    let Some(distribution) = tables.find(row, key) else {
        return (Reason::NotPlanned, 0);
    };
    let (first, coin) = (distribution.pick(generator.next_u32()), generator.next_u32());
    match first {
        Some([_, unit, acceptance]) => {
            if coin <= acceptance.get() | LATE && !StateLayout::is_unavailable(state, unit.get()) {
                return (Reason::FirstPick, unit.get());
            }
        }
        None if coin <= DUMMY_ACCEPTANCE => return (Reason::HeldBack, 0),
        None => {}
    }
    match distribution.pick(generator.next_u32()) {
        Some([_, unit, _]) if StateLayout::is_unavailable(state, unit.get()) => {
            (Reason::Unavailable, 0)
        }
        Some([_, unit, acceptance]) if acceptance.get() & LATE != 0 => {
            (Reason::SecondPick, unit.get())
        }
        _ => (Reason::HeldBack, 0),
    }
}
