//! Generators whose state can go into a snapshot.

use matchplan_shared::format::day::GENERATOR_BYTES;
use rand_core::SeedableRng;
use rand_xorshift::XorShiftRng;

/// A generator that a snapshot can hold. One without state, such as a hardware source, can
/// save zeros.
pub trait SaveGenerator {
    /// The state, padded with zeros.
    fn save(&self) -> [u8; 32];

    /// Takes on a saved state. Returns `false`, and changes nothing, if it is not a valid one.
    fn restore(&mut self, state: &[u8; 32]) -> bool;
}

impl SaveGenerator for XorShiftRng {
    fn save(&self) -> [u8; GENERATOR_BYTES] {
        // Serde is the crate's only window on its four words. They take 20 bytes at most.
        let mut varints = [0; 20];
        let words: [u32; 4] = postcard::to_slice(self, &mut varints)
            .and_then(|bytes| postcard::from_bytes(bytes))
            .unwrap_or_default();
        let mut state = [0; GENERATOR_BYTES];
        for (bytes, word) in state.as_chunks_mut().0.iter_mut().zip(words) {
            *bytes = word.to_le_bytes();
        }
        state
    }

    fn restore(&mut self, state: &[u8; GENERATOR_BYTES]) -> bool {
        match *state.as_chunks().0 {
            // The all-zero state would yield zeros for ever.
            [seed, padding] if seed != [0; 16] && padding == [0; 16] => {
                *self = Self::from_seed(seed);
                true
            }
            _ => false,
        }
    }
}
