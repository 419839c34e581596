//! The two-pick policy: Algorithm 1 of Papadimitriou, Pollner, Saberi and Wajc.
//!
//! Pick unit i with probability x / p, or the dummy with the rest. If it is free, it accepts with
//! probability q. Failing that, pick again, and take the second pick if it is late and free.
//! The dummy is always free, has q = 0.51 and is never late; when it accepts, the request is over.

mod distribution;
mod tables;

use matchplan_shared::Section;
use matchplan_shared::format::day::Body;
use matchplan_shared::format::day::records::two_pick::DUMMY_ACCEPTANCE;
use rand_core::Rng;

use self::distribution::Pick;
use self::tables::Tables;
use crate::day::bookings::Bookings;
use crate::day::decision::{Decision, Reason};
use crate::day::fleet::Fleet;

/// The two-pick policy alone, for [`crate::Plan::load_only`].
#[derive(Clone, Debug)]
pub struct TwoPick<'a> {
    tables: Tables<'a>,
}

impl<'a> TwoPick<'a> {
    pub(super) fn from_body(body: &Body<'a>, units: u32) -> Result<Self, Section> {
        Ok(Self { tables: Tables::load(body, units)? })
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.tables.is_plain()
    }

    /// Decides a forecast request, and books the unit that serves it.
    pub(crate) fn dispatch<S: AsRef<[u8]> + AsMut<[u8]>>(
        &self,
        fleet: &Fleet<'_>,
        bookings: &mut Bookings<S>,
        generator: &mut impl Rng,
        step: u32,
        request: u32,
    ) -> Decision {
        let Some(distribution) = self.tables.distribution(step, request) else {
            return Decision::declined(Reason::NotPlanned);
        };
        // The format fixes three draws for a request, whether or not all are used.
        let (first, coin, second) =
            (generator.next_u32(), generator.next_u32(), generator.next_u32());
        let is_free = |unit| !bookings.is_unavailable(unit);

        let (unit, reason) = match distribution.pick(first) {
            Pick::Edge(edge) if is_free(edge.unit) && edge.accepts(coin) => {
                (edge.unit, Reason::FirstPick)
            }
            Pick::Dummy if coin <= DUMMY_ACCEPTANCE => return Decision::declined(Reason::HeldBack),
            _ => match distribution.pick(second) {
                Pick::Edge(edge) if edge.is_late() && is_free(edge.unit) => {
                    (edge.unit, Reason::SecondPick)
                }
                Pick::Edge(edge) if edge.is_late() => {
                    return Decision::declined(Reason::Unavailable);
                }
                _ => return Decision::declined(Reason::HeldBack),
            },
        };
        bookings.book(unit, None);
        Decision::served(fleet.unit(unit), reason)
    }
}
