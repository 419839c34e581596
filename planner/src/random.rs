//! Independent, reproducible random streams.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) type Random = Xoshiro256PlusPlus;

/// What a stream is for. Days that judge a plan must not be days that shaped it.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Tuning = 1,
    Selection = 2,
    Judging = 3,
    Simulation = 4,
    Generation = 5,
}

/// Stream number `index` for a purpose. Tying streams to units of work, not to threads, keeps
/// results the same on any number of threads.
pub(crate) fn stream(seed: u64, purpose: Purpose, index: u64) -> Random {
    Random::seed_from_u64(derive(seed, purpose, index))
}

/// The seed of a [`stream`].
pub(crate) fn derive(seed: u64, purpose: Purpose, index: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64([seed, purpose as u64, index].map(u64::to_le_bytes).as_flattened())
}
