//! The records of a plan's tables, in little-endian 32-bit words.

/// `[first unit, shift start, shift end]` for each resource, then one more for the unit count.
pub type FleetRecord = [u32; 3];

/// Whether `step` is in the shift `start..end`, which wraps around the day if `start > end`.
#[inline]
pub const fn on_shift(start: u32, end: u32, step: u32) -> bool {
    step.wrapping_sub(start) < end.wrapping_sub(start)
}

/// Two-pick's tables. Offsets count words from the start of the tables.
///
/// ```text
/// | row offsets, and an end | entries, and an end | distributions |
/// ```
pub mod two_pick {
    /// `[offset of its distribution, key]`: a request that may be served in a step. The
    /// distribution ends where the next entry's begins.
    pub type Entry = [u32; 2];

    /// `[cell, unit, acceptance]`: an edge, and one column of its request's alias table. A
    /// distribution is its columns and then one more cell, the dummy's. A cell's alias is an offset
    /// within the distribution. The acceptance holds q above the late flag.
    pub type Column = [u32; 3];

    /// The late flag of an acceptance.
    pub const LATE: u32 = 1;

    /// The dummy accepts a draw up to this word, so with probability 0.51.
    pub const DUMMY_ACCEPTANCE: u32 = 2_190_433_320;

    /// The most columns of one distribution, the dummy's included. Offsets in it fit 16 bits.
    pub const MAX_COLUMNS: u32 = (1 << 16) / 3;

    /// The key under which a row lists a request.
    #[inline]
    pub const fn entry_key(step: u32, request: u32, requests: u32, row_shift: u32) -> u32 {
        let within_row = step - (step >> row_shift << row_shift);
        within_row.wrapping_mul(requests).wrapping_add(request)
    }
}

/// The prices policy's tables. Offsets count records of the table that they point into.
///
/// ```text
/// | head | scarcity | nodes | bases | slots | edges | busy times |
/// ```
pub mod prices {
    /// `[tick exponent, period rate, nodes, bases, slots, edges]`: the last four are counts.
    pub type Head = [u32; 6];

    /// `[per unit, offset]`: every price gains `per_unit * unavailable - offset`, in wrapping
    /// signed arithmetic. The table has every period's first word, then every period's second.
    pub type Scarcity = [u32; 2];
    pub const PERIODS: usize = 32;

    /// The period that holds `step`. A multiplication keeps it in range without a check.
    #[inline]
    pub const fn period(step: u32, rate: u32) -> usize {
        (step.wrapping_mul(rate) >> (32 - PERIODS.ilog2())) as usize
    }

    /// `[start, intercept, slope]`: from step `start` on, a price is `intercept - slope * step`.
    /// If the slope is [`LINK`], the intercept is a later node that holds those steps.
    pub type Piece = [u32; 3];
    pub const LINK: u32 = 1 << 31;

    /// Pieces in order of their starts. Node n is the root of unit n's curve.
    pub type Node = [Piece; PIECES];
    pub const PIECES: usize = 8;

    /// `[request, first edge, end of edges]`, found at a step's base plus the request's number.
    pub type Slot = [u32; 3];

    /// The request of a slot that no step uses, and the start of a piece that no step reaches.
    pub const VACANT: u32 = u32::MAX;

    /// `[resource, value]`: an edge of a value list.
    pub type Edge = [u32; 2];
}
