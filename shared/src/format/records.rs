//! The fixed-size records of a plan's tables. `W` is a little-endian 32-bit word.

/// `[first unit, shift start, shift end]` for each resource, then one more for the unit count.
pub type FleetRecord<W> = [W; 3];

/// Whether `step` is in the shift `start..end`, which wraps around the day if `start > end`.
#[inline]
pub const fn on_shift(start: u32, end: u32, step: u32) -> bool {
    step.wrapping_sub(start) < end.wrapping_sub(start)
}

/// `[key, first column, the dummy's cell]`: a request that two-pick may serve in a step.
pub type Entry<W> = [W; 3];

/// `[cell, unit, acceptance]`: an edge of two-pick, and one column of its request's alias table.
/// The acceptance word holds q in its upper 31 bits and the late flag in the lowest.
pub type Column<W> = [W; 3];

/// The late flag of an acceptance word.
pub const LATE: u32 = 1;

/// The dummy accepts a draw up to this word, so with probability 0.51.
pub const DUMMY_ACCEPTANCE: u32 = 2_190_433_320;

/// The most columns of one alias table, the dummy's included.
pub const MAX_COLUMNS: u32 = 0xffff;

/// The key under which a row lists a request.
#[inline]
pub const fn entry_key(step: u32, request: u32, requests: u32, row_shift: u8) -> u32 {
    let within_row = step - (step >> row_shift << row_shift);
    within_row.wrapping_mul(requests).wrapping_add(request)
}

/// `[key, intercept, slope]`: from the key's step on, a price is `intercept - slope * step`.
pub type Piece<W> = [W; 3];

/// A curve of at most this many pieces is searched without a loop. The table ends with
/// `WINDOW - 1` spare pieces, so that a window never leaves it.
pub const WINDOW: usize = 16;

/// A piece's key. The unit's low byte on top makes keys rise from one curve into the next, so a
/// search may look past the end of a curve without knowing its length.
#[inline]
pub const fn piece_key(unit: u32, step: u32) -> u32 {
    unit << 24 | step
}

/// `[per unit, offset, per step]`: every price gains
/// `per_unit * unavailable - offset - per_step * step`, in wrapping signed arithmetic.
pub type Scarcity<W> = [W; 3];

/// `[request, first edge, end of edges]`, found at a step's base plus the request's number.
pub type Slot<W> = [W; 3];

/// The request of a slot that no step uses.
pub const VACANT: u32 = u32::MAX;

/// `[resource, value]`: an edge of a value list.
pub type ListEdge<W> = [W; 2];
