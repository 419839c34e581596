//! Saving and restoring a dispatcher, so that a reboot loses no booking.

use matchplan_shared::format::day::SnapshotBody;
use matchplan_shared::format::frame::{self, HEADER_BYTES};
use matchplan_shared::{LoadError, Section};

use crate::day::decision::Error;
use crate::day::dispatcher::Dispatcher;
use crate::day::generator::SaveGenerator;
use crate::day::policy::Policy;
use crate::table::index;

/// No snapshot is this long. A length that was torn while it was written over erased flash is.
const TORN_LENGTH: u32 = 1 << 27;

/// What [`Dispatcher::resume_checked`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Resumed {
    /// The sequence number for the next [`Dispatcher::save`]: 0 if nothing was restored.
    pub sequence: u32,
    /// Whether a slot was passed over that is neither sound nor blank.
    ///
    /// A save cut short leaves one, and loses nothing that was acted on. But so does damage to the
    /// newest snapshot, and then its last booking is lost. The bytes cannot tell which it was, so
    /// find out which units are out before sending any.
    pub fell_back: bool,
}

/// Whether nothing was written to `slot` since it was erased.
fn is_blank(slot: &[u8]) -> bool {
    [0, 0xff].iter().any(|erased| slot.iter().take(HEADER_BYTES).all(|byte| byte == erased))
}

impl<'a, S: AsRef<[u8]> + AsMut<[u8]>, P: Policy<'a>, R: SaveGenerator> Dispatcher<'a, S, P, R> {
    /// Writes the whole state into `buffer`, and returns the [`crate::Plan::snapshot_bytes`] used.
    ///
    /// To survive a power cut, store snapshot number `sequence` in slot `sequence % 2`, add one to it
    /// only once it is stored, and act on a decision only after that.
    pub fn save<'b>(&self, sequence: u32, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
        let state_layout = self.plan.state_layout();
        let snapshot = SnapshotBody {
            plan: self.plan.checksum(),
            layout: self.plan.layout,
            sequence,
            day: self.day,
            next_step: self.bookings.next_step,
            state_layout,
            generator: self.generator.save(),
            state: self.bookings.bytes(),
        };
        snapshot.encode(buffer).ok_or(Error::BufferTooSmall { needed: self.plan.snapshot_bytes() })
    }

    /// Takes on the state of a snapshot, and returns its sequence number.
    ///
    /// The snapshot must be of this plan or, for a re-plan, of the plan that it follows. Padding
    /// may follow it. After an error the state is as it was.
    pub fn restore(&mut self, snapshot: &[u8]) -> Result<u32, LoadError> {
        self.adopt(&SnapshotBody::decode(snapshot)?)
    }

    /// Restores the newer of two slots' snapshots, passing over one that is torn or erased.
    /// Returns the sequence number for the next [`Self::save`]: 0 if nothing was ever saved.
    ///
    /// An error means that there are bookings which cannot be restored, so going on could send a
    /// unit twice: they are of another plan or a later release, need more memory, or are damaged in
    /// both slots. Slots must start out erased, to all zeros or all ones.
    ///
    /// Damage to the newer snapshot looks like a torn save. [`Self::resume_checked`] reports both.
    pub fn resume(&mut self, slots: [&[u8]; 2]) -> Result<u32, LoadError> {
        self.resume_checked(slots).map(|resumed| resumed.sequence)
    }

    /// Like [`Self::resume`], and also says whether it fell back past a damaged slot.
    pub fn resume_checked(&mut self, slots: [&[u8]; 2]) -> Result<Resumed, LoadError> {
        let snapshots = slots.map(SnapshotBody::decode);
        let fell_back = snapshots
            .iter()
            .zip(slots)
            .any(|(snapshot, slot)| snapshot.is_err() && !is_blank(slot));
        let newest = match snapshots {
            [Ok(a), Ok(b)] if b.sequence.wrapping_sub(a.sequence) as i32 > 0 => b,
            // Not torn, but past reading: it may be the newer.
            [Err(error), _] if frame::is_whole(slots[0]) => return Err(error),
            [_, Err(error)] if frame::is_whole(slots[1]) => return Err(error),
            [Ok(snapshot), _] | [_, Ok(snapshot)] => snapshot,
            [Err(error @ LoadError::Truncated { needed, found: 1.. }), _]
                if needed < index(TORN_LENGTH) =>
            {
                return Err(error);
            }
            // At most the very first save was begun.
            _ if is_blank(slots[1]) => return Ok(Resumed { sequence: 0, fell_back }),
            [_, Err(error)] => return Err(error),
        };
        Ok(Resumed { sequence: self.adopt(&newest)?.wrapping_add(1), fell_back })
    }

    fn check(&self, snapshot: &SnapshotBody<'_>) -> Result<(), LoadError> {
        let plan = self.plan;
        let of_parent = plan.is_replan()
            && plan.parent == snapshot.plan
            && plan.start_step <= snapshot.next_step;
        if !(of_parent || snapshot.plan == plan.checksum()) || snapshot.layout != plan.layout {
            return Err(LoadError::WrongPlan);
        }
        if snapshot.state_layout != plan.state_layout() || snapshot.next_step > plan.steps() {
            return Err(LoadError::Malformed(Section::State));
        }
        Ok(())
    }

    fn adopt(&mut self, snapshot: &SnapshotBody<'_>) -> Result<u32, LoadError> {
        self.check(snapshot)?;
        let state = snapshot.state_layout.trimmed(snapshot.state);
        if state.len() > self.bookings.bytes().len() {
            return Err(LoadError::StateTooSmall { needed: state.len() });
        }
        if !self.generator.restore(&snapshot.generator) {
            return Err(LoadError::Malformed(Section::State));
        }
        self.bookings.reset(snapshot.next_step, state);
        self.day = snapshot.day;
        Ok(snapshot.sequence)
    }
}
