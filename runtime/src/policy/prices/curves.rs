//! Prices over the day: a few straight pieces for each unit, and the scarcity term.

use matchplan_shared::Amount;
use matchplan_shared::format::PricesFields;
use matchplan_shared::format::records::{Piece, Scarcity, WINDOW, piece_key};

use crate::words::{Tables, Unaligned, Word, aligned, row_count, span};

#[derive(Clone, Copy, Debug)]
pub(super) struct Curves<'a, W> {
    /// The first piece of each unit, and one more for the end of the last.
    starts: &'a [W],
    pieces: &'a [Piece<W>],
    scarcity: &'a [Scarcity<W>],
    period_shift: u32,
    steps: u32,
    pub(super) returns: bool,
}

#[inline(always)]
fn price_on<W: Word>([_, intercept, slope]: &Piece<W>, step: u32) -> u32 {
    intercept.get().wrapping_sub(slope.get().wrapping_mul(step))
}

impl<'a> Curves<'a, Unaligned> {
    /// The checked curves, and whether each of them fits a [`WINDOW`].
    pub(super) fn load(
        steps: u32,
        fields: &PricesFields,
        units: u32,
        tables: &mut Tables<'a>,
    ) -> Option<(Self, bool)> {
        let curves = Self {
            starts: tables.words(units + 1)?,
            pieces: tables.records(fields.pieces)?,
            scarcity: tables.records(row_count(steps, fields.period_shift)?)?,
            period_shift: fields.period_shift.into(),
            steps,
            returns: fields.returns,
        };
        let mut all_short = true;
        for unit in 0..units {
            let curve = curves.curve(unit)?;
            all_short &= curve.len() <= WINDOW;
            Self::check_curve(curve, unit, steps)?;
        }
        let spare = curves.pieces.get(curves.starts.last()?.index()..)?;
        let closed = spare.len() == WINDOW - 1
            && spare.iter().all(|[key, ..]| key.get() == piece_key(units, 0));
        closed.then_some((curves, all_short))
    }

    /// A curve's pieces must cover the day in order, with prices that are amounts.
    fn check_curve(curve: &[Piece<Unaligned>], unit: u32, steps: u32) -> Option<()> {
        let mut end = steps.max(1);
        for piece @ [key, _, slope] in curve.iter().rev() {
            let start = key.get().wrapping_sub(piece_key(unit, 0));
            let fall = end.checked_sub(start)?.checked_sub(1)?.checked_mul(slope.get())?;
            (fall..=Amount::MAX.ticks()).contains(&price_on(piece, start)).then_some(())?;
            end = start;
        }
        (end == 0).then_some(())
    }

    fn curve(&self, unit: u32) -> Option<&'a [Piece<Unaligned>]> {
        self.pieces.get(span(self.starts, unit as usize)?)
    }

    /// What `unit` is worth if it is free after `step`: nothing once the day is over.
    pub(super) fn price(&self, unit: u32, step: u32) -> u32 {
        let Some(curve) = self.curve(unit).filter(|_| step < self.steps) else { return 0 };
        let begun = curve.partition_point(|[key, ..]| key.get() <= piece_key(unit, step));
        curve.get(begun.wrapping_sub(1)).map_or(0, |piece| price_on(piece, step))
    }

    pub(super) fn aligned(&self) -> Option<Curves<'a, u32>> {
        Some(Curves {
            // Without the end, the bounds check on a start also checks the unit.
            starts: aligned(self.starts.split_last()?.1)?,
            pieces: aligned(self.pieces)?,
            scarcity: aligned(self.scarcity)?,
            period_shift: self.period_shift,
            steps: self.steps,
            returns: self.returns,
        })
    }
}

impl<'a> Curves<'a, u32> {
    /// The pieces from the start of `unit`'s curve on, or `None` if there is no such unit.
    #[inline(always)]
    pub(super) fn window(&self, unit: u32) -> Option<&'a [Piece<u32>; WINDOW]> {
        self.pieces.get(self.starts.get(unit as usize)?.index()..)?.first_chunk()
    }

    /// The price of a short curve, by a binary search that is unrolled and needs no bounds checks.
    #[inline(always)]
    pub(super) fn price_in(window: &[Piece<u32>; WINDOW], unit: u32, step: u32) -> u32 {
        #[inline(always)]
        fn halve<const N: usize, const HALF: usize>(
            pieces: &[Piece<u32>; N],
            probe: u32,
        ) -> &[Piece<u32>; HALF] {
            let halves = pieces.as_chunks().0;
            let begun = probe.wrapping_sub(halves[1][0][0].get()) as i32 >= 0;
            if begun { &halves[1] } else { &halves[0] }
        }
        let probe = piece_key(unit, step);
        let quarter = halve::<8, 4>(halve::<16, 8>(window, probe), probe);
        let [piece] = halve::<2, 1>(halve::<4, 2>(quarter, probe), probe);
        price_on(piece, step)
    }
}

impl<W: Word> Curves<'_, W> {
    /// What is added to every price when `unavailable` units are taken.
    #[inline(always)]
    pub(super) fn scarcity(&self, step: u32, unavailable: u32) -> i32 {
        let Some([per_unit, offset, per_step]) =
            self.scarcity.get((step >> self.period_shift) as usize)
        else {
            return 0;
        };
        let expected = per_step.get().wrapping_mul(step).wrapping_add(offset.get());
        per_unit.get().wrapping_mul(unavailable).wrapping_sub(expected) as i32
    }
}
