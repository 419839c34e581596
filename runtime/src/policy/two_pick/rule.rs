//! Algorithm 1 of Papadimitriou, Pollner, Saberi and Wajc.
//!
//! Pick unit i with probability x / p, or the dummy with the rest. If it is free, it accepts with
//! probability q. Failing that, pick again, and take the second pick if it is late and free.
//! The dummy is always free, has q = 0.51 and is never late; when it accepts, the request is over.

use matchplan_shared::format::records::two_pick::{DUMMY_ACCEPTANCE, LATE};
use rand_core::Rng;

use crate::bookings::Bookings;
use crate::decision::Reason;

/// The words of one request's alias table: `[cell, unit, acceptance]` for each edge, then the
/// dummy's cell.
pub(super) trait Distribution {
    fn length(&self) -> u32;

    /// The cell at `offset`.
    fn cell(&self, offset: u32) -> Option<u32>;

    /// The unit and acceptance of the column at `offset`, or `None` for the dummy's.
    fn edge(&self, offset: u32) -> Option<(u32, u32)>;

    /// The edge that `draw` picks, in constant time.
    #[inline(always)]
    fn pick(&self, alias_mask: u32, draw: u32) -> Option<(u32, u32)> {
        self.edge(self.picked_offset(alias_mask, draw)?)
    }

    /// The high word of `draw × columns` is a column, and the low word is tested against its cell.
    #[inline(always)]
    fn picked_offset(&self, alias_mask: u32, draw: u32) -> Option<u32> {
        let columns = columns(self.length());
        // By halves, since a Cortex-M0 has no long multiply.
        let high = ((draw >> 16) * columns + (((draw & 0xffff) * columns) >> 16)) >> 16;
        let cell = self.cell(3 * high)?;
        Some(if draw.wrapping_mul(columns) | alias_mask < cell {
            3 * high
        } else {
            cell & alias_mask
        })
    }
}

/// The number of columns in 3 n + 1 words, the dummy's included, without a division.
#[inline(always)]
pub(super) fn columns(length: u32) -> u32 {
    (length.wrapping_mul(0xaaab) >> 17) + 1
}

/// Returns the outcome and, if the request is served, the unit that is now booked.
#[inline(always)]
pub(super) fn decide<S: AsRef<[u8]> + AsMut<[u8]>>(
    distribution: &(impl Distribution + ?Sized),
    alias_mask: u32,
    bookings: &mut Bookings<S>,
    generator: &mut impl Rng,
) -> (Reason, u32) {
    // Always three draws: together they cost less than apart, and the time varies less.
    let (first, coin, second) = (generator.next_u32(), generator.next_u32(), generator.next_u32());
    match distribution.pick(alias_mask, first) {
        Some((unit, acceptance)) if coin <= acceptance | LATE && bookings.take(unit) => {
            return (Reason::FirstPick, unit);
        }
        None if coin <= DUMMY_ACCEPTANCE => return (Reason::HeldBack, 0),
        _ => {}
    }
    match distribution.pick(alias_mask, second) {
        Some((unit, acceptance)) if acceptance & LATE != 0 => {
            if bookings.take(unit) {
                (Reason::SecondPick, unit)
            } else {
                (Reason::Unavailable, 0)
            }
        }
        _ => (Reason::HeldBack, 0),
    }
}

#[cfg(test)]
mod tests {
    use matchplan_shared::format::records::two_pick::MAX_COLUMNS;

    #[test]
    fn columns_are_counted_exactly_up_to_the_limit() {
        assert!((1..=MAX_COLUMNS).all(|count| super::columns(3 * count - 2) == count));
    }
}
