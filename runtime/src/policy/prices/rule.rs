//! Choosing among free candidates. A candidate's *margin* is its value less its cost.

use matchplan_shared::Unit;
use matchplan_shared::format::records::prices::Scarcity;

use crate::decision::{Decision, Reason};

/// The margin when no candidate is free. A real one is a difference of amounts, and so larger.
const NONE_FREE: i32 = i32::MIN;

/// The first free candidate with the largest margin so far.
pub(super) struct Best<T> {
    pub(super) margin: i32,
    pub(super) choice: T,
}

impl<T> Best<T> {
    #[inline(always)]
    pub(super) fn none(placeholder: T) -> Self {
        Self { margin: NONE_FREE, choice: placeholder }
    }

    #[inline(always)]
    pub(super) fn consider(&mut self, margin: i32, choice: T) {
        if margin > self.margin {
            *self = Self { margin, choice };
        }
    }
}

/// What is added to every price when `unavailable` units are taken.
#[inline(always)]
pub(super) fn scarcity([per_unit, offset]: Scarcity, unavailable: u32) -> i32 {
    per_unit.wrapping_mul(unavailable).wrapping_sub(offset) as i32
}

/// Serves the request with the best candidate, calling `book`, if its margin beats the `scarcity`.
#[inline(always)]
pub(super) fn settle(
    margin: i32,
    scarcity: i32,
    value: u32,
    unit: Unit,
    book: impl FnOnce(),
) -> Decision {
    let reason = if margin > scarcity {
        book();
        Reason::BestSurplus
    } else if margin == NONE_FREE {
        Reason::Unavailable
    } else {
        Reason::BelowPrice
    };
    Decision { unit, value, surplus: margin.wrapping_sub(scarcity), reason }
}
