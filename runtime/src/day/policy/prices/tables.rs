//! Splitting the prices policy's bytes into its tables.
//!
//! ```text
//! | head | scarcity | nodes | bases | slots | edges | busy times |
//! ```

use bytemuck::{Pod, Zeroable};
use matchplan_shared::format::day::records::prices::{PERIODS, period};
use matchplan_shared::format::day::{Body, PRICES_WITH_RETURNS};
use matchplan_shared::{Scale, Section};

use super::curves::Curves;
use super::lists::Lists;
use crate::table::{Word, take};

/// All that comes before the tables whose sizes vary.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Head {
    tick_exponent: Word,
    /// Turns a step into one of the day's periods.
    period_rate: Word,
    nodes: Word,
    bases: Word,
    slots: Word,
    edges: Word,
    /// For each period, what each unavailable unit adds to every price.
    scarcity_per_unit: [Word; PERIODS],
    /// What they add on an average day, which is taken off again.
    scarcity_offset: [Word; PERIODS],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tables<'a> {
    head: &'a Head,
    pub(super) returns: bool,
    pub(super) curves: Curves<'a>,
    pub(super) lists: Lists<'a>,
}

impl<'a> Tables<'a> {
    pub(super) fn load(body: &Body<'a>, units: u32) -> Result<Self, Section> {
        let tables = Self::split(body, units).ok_or(Section::Body)?;
        if !tables.curves.are_sound() {
            return Err(Section::Prices);
        }
        tables.lists.check(body.requests, body.resources)?;
        Ok(tables)
    }

    /// `None` unless the head's counts suit the plan, and the tables fill their bytes exactly.
    fn split(body: &Body<'a>, units: u32) -> Option<Self> {
        let (bytes, returns) = (&mut { body.tables }, body.policy == PRICES_WITH_RETURNS);
        let head: &Head = take(bytes, 1)?.first()?;
        let (nodes, bases, edges) = (head.nodes.get(), head.bases.get(), head.edges.get());
        let curves = Curves { nodes: take(bytes, nodes)?, steps: body.steps };
        let lists = Lists {
            bases: take(bytes, bases)?,
            slots: take(bytes, head.slots.get())?,
            edges: take(bytes, edges)?,
            busy_times: take(bytes, if returns { edges } else { 0 })?,
        };
        let fits = bytes.is_empty() && nodes >= units && (bases == 0 || bases == body.steps);
        fits.then_some(Self { head, returns, curves, lists })
    }

    pub(super) fn scale(&self) -> Scale {
        Scale::new(self.head.tick_exponent.get() as i32)
    }

    /// What is added to every price in `step`, when so many units are `unavailable`.
    #[inline]
    pub(super) fn scarcity(&self, step: u32, unavailable: u32) -> i32 {
        let period = period(step, self.head.period_rate.get());
        let added = self.head.scarcity_per_unit[period].get().wrapping_mul(unavailable);
        added.wrapping_sub(self.head.scarcity_offset[period].get()) as i32
    }
}
