//! Saving and restoring a dispatcher, so that a reboot loses no booking.

use matchplan_shared::format::SnapshotBody;
use matchplan_shared::{LoadError, Section};

use crate::decision::Error;
use crate::dispatcher::Dispatcher;
use crate::generator::SaveGenerator;
use crate::policy::Policy;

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
    /// unit twice: they are of another plan, need more memory, or both slots are damaged.
    pub fn resume(&mut self, slots: [&[u8]; 2]) -> Result<u32, LoadError> {
        let newest = match slots.map(SnapshotBody::decode) {
            [Ok(a), Ok(b)] if b.sequence.wrapping_sub(a.sequence) as i32 > 0 => b,
            [Ok(snapshot), _] | [_, Ok(snapshot)] => snapshot,
            // Slot 1 is still blank, so at most the very first save was begun.
            [_, Err(LoadError::WrongMagic | LoadError::Truncated { found: 0, .. })] => {
                return Ok(0);
            }
            [_, Err(error)] => return Err(error),
        };
        Ok(self.adopt(&newest)?.wrapping_add(1))
    }

    fn check(&self, snapshot: &SnapshotBody<'_>) -> Result<(), LoadError> {
        let plan = self.plan;
        let of_parent = plan.is_replan()
            && plan.parent == snapshot.plan
            && plan.start_step <= snapshot.next_step;
        if !(of_parent || snapshot.plan == plan.checksum()) || snapshot.layout != plan.layout {
            return Err(LoadError::WrongPlan);
        }
        if snapshot.state_layout != plan.state_layout() || snapshot.next_step > plan.steps {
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
        self.bookings.reset(snapshot.state_layout, snapshot.next_step, state);
        self.day = snapshot.day;
        Ok(snapshot.sequence)
    }
}
