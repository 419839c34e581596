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
        self.adopt(&self.check(snapshot)?)
    }

    /// Restores the newer of two slots' snapshots, passing over one that is torn, erased or of
    /// another plan. Returns its sequence number; the next [`Self::save`] takes one more.
    ///
    /// If neither will do, the error is the more telling of the two: [`LoadError::WrongPlan`]
    /// if either is a sound snapshot of another plan, and [`LoadError::WrongMagic`] only if neither
    /// is a snapshot at all.
    pub fn restore_newest(&mut self, slots: [&[u8]; 2]) -> Result<u32, LoadError> {
        let newest = match slots.map(|slot| self.check(slot)) {
            [Ok(a), Ok(b)] if b.sequence.wrapping_sub(a.sequence) as i32 > 0 => b,
            [Ok(snapshot), _] | [_, Ok(snapshot)] => snapshot,
            [_, Err(error @ LoadError::WrongPlan)]
            | [Err(LoadError::WrongMagic), Err(error)]
            | [Err(error), _] => return Err(error),
        };
        self.adopt(&newest)
    }

    fn check<'s>(&self, bytes: &'s [u8]) -> Result<SnapshotBody<'s>, LoadError> {
        let (plan, snapshot) = (self.plan, SnapshotBody::decode(bytes)?);
        let of_parent = plan.is_replan()
            && plan.parent == snapshot.plan
            && plan.start_step <= snapshot.next_step;
        if !(of_parent || snapshot.plan == plan.checksum()) || snapshot.layout != plan.layout {
            return Err(LoadError::WrongPlan);
        }
        if snapshot.state_layout != plan.state_layout() || snapshot.next_step > plan.steps {
            return Err(LoadError::Malformed(Section::State));
        }
        Ok(snapshot)
    }

    fn adopt(&mut self, snapshot: &SnapshotBody<'_>) -> Result<u32, LoadError> {
        let state = snapshot.state_layout.trimmed(snapshot.state);
        if state.len() > self.bookings.bytes().len() {
            return Err(LoadError::StateTooSmall { needed: state.len() });
        }
        if !self.generator.restore(&snapshot.generator) {
            return Err(LoadError::Malformed(Section::State));
        }
        self.bookings.reset(snapshot.state_layout, snapshot.next_step, state);
        Ok(snapshot.sequence)
    }
}
