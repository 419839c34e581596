//! The body of a snapshot. Its size depends on the plan alone, so it has no varints.
//!
//! ```text
//! 0      4        8          12    16          20      24        28          60
//! | plan | layout | sequence | day | next step | units | returns | generator | full state ...
//! ```

use super::StateLayout;
use crate::format::frame::{self, HEADER_BYTES, SNAPSHOT_MAGIC};
use crate::{LoadError, Section};

/// Room for a generator's state.
pub const GENERATOR_BYTES: usize = 32;
const WORDS: usize = 7;

#[derive(Clone, Copy, Debug)]
pub struct SnapshotBody<'a> {
    /// The checksum of the plan.
    pub plan: u32,
    /// The plan's layout fingerprint.
    pub layout: u32,
    pub sequence: u32,
    /// The caller's number for the day.
    pub day: u32,
    pub next_step: u32,
    pub state_layout: StateLayout,
    pub generator: [u8; GENERATOR_BYTES],
    pub state: &'a [u8],
}

impl<'a> SnapshotBody<'a> {
    /// The size of a snapshot, header included.
    pub const fn size(layout: StateLayout) -> usize {
        HEADER_BYTES + 4 * WORDS + GENERATOR_BYTES + layout.full()
    }

    pub fn decode(bytes: &'a [u8]) -> Result<Self, LoadError> {
        Self::from_body(frame::open(SNAPSHOT_MAGIC, bytes)?.body)
            .ok_or(LoadError::Malformed(Section::State))
    }

    fn from_body(body: &'a [u8]) -> Option<Self> {
        let (words, rest) = body.split_at_checked(4 * WORDS)?;
        let (&generator, state) = rest.split_first_chunk()?;
        let words: &[[u8; 4]; WORDS] = words.as_chunks().0.first_chunk()?;
        let [plan, layout, sequence, day, next_step, units, returns] =
            words.map(u32::from_le_bytes);
        let state_layout = StateLayout { units, returns: returns == 1 };
        let sound = state_layout.is_addressable()
            && returns <= 1
            && state.len() == state_layout.full()
            && state_layout.holds(state);
        sound.then_some(Self {
            plan,
            layout,
            sequence,
            day,
            next_step,
            state_layout,
            generator,
            state,
        })
    }

    /// Writes the snapshot at the start of `buffer`, or returns `None` if it does not fit.
    /// A minimal state is widened to the full one.
    pub fn encode<'b>(&self, buffer: &'b mut [u8]) -> Option<&'b [u8]> {
        let bytes = buffer.get_mut(..Self::size(self.state_layout))?;
        let (header, body) = bytes.split_first_chunk_mut()?;
        let StateLayout { units, returns } = self.state_layout;
        let Self { plan, layout, sequence, day, next_step, .. } = *self;
        let words =
            [plan, layout, sequence, day, next_step, units, returns.into()].map(u32::to_le_bytes);
        let mut content = words.as_flattened().iter().chain(&self.generator).chain(self.state);
        body.fill_with(|| content.next().copied().unwrap_or(0));
        *header = frame::header(SNAPSHOT_MAGIC, body);
        Some(bytes)
    }
}
