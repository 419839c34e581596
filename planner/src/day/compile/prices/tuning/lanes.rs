//! Arithmetic on a block of 64 simulated days at once.
//!
//! A set of days is a `u64`, with a bit for each. A number that differs by day is [`Lanes`].

use wide::f32x8;

/// The days in a block.
pub(super) const DAYS: usize = 64;
pub(crate) const VECTORS: usize = DAYS / 8;

/// A number for each day.
pub(crate) type Lanes = [f32x8; VECTORS];

/// For each byte, a lane of ones wherever it has a bit.
static BYTE_MASKS: [f32x8; 256] = {
    let mut masks = [f32x8::ZERO; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut lanes, mut bit) = ([0.0; 8], 0);
        while bit < 8 {
            lanes[bit] = f32::from_bits(if byte >> bit & 1 == 1 { u32::MAX } else { 0 });
            bit += 1;
        }
        masks[byte] = f32x8::from_array(lanes);
        byte += 1;
    }
    masks
};

/// Which lanes of `vector` are among `days`.
#[inline(always)]
pub(crate) fn mask(days: u64, vector: usize) -> f32x8 {
    BYTE_MASKS[(days >> (8 * vector)) as u8 as usize]
}

/// The days on which `test` holds.
#[inline(always)]
pub(super) fn days_where(test: impl Fn(usize) -> f32x8) -> u64 {
    (0..VECTORS).fold(0, |days, vector| days | u64::from(test(vector).to_bitmask()) << (8 * vector))
}

#[inline(always)]
pub(super) fn least(lanes: &Lanes) -> f32 {
    let least = lanes.iter().fold(lanes[0], |least, &vector| least.fast_min(vector));
    least
        .to_array()
        .into_iter()
        .fold(f32::MAX, |least, lane| if lane < least { lane } else { least })
}

/// Adds the lanes in a fixed order, which a vector reduction does not promise.
#[inline(always)]
pub(crate) fn sum(lanes: f32x8) -> f32 {
    let [a, b, c, d, e, f, g, h] = lanes.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}
