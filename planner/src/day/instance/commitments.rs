//! Planning the rest of a day: what a device has already promised.

use matchplan_shared::format::day::{SnapshotBody, StateLayout};

use super::Instance;
use crate::error::{Error, Result, refuse};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Commitments {
    /// The fingerprint of the whole-day forecast, so that a re-plan still matches its file.
    pub(super) forecast_fingerprint: u32,
    /// The checksum of the plan under which the snapshot was saved.
    pub(crate) parent: u32,
    pub(crate) next_step: u32,
    pub(crate) layout: StateLayout,
    pub(crate) state: Vec<u8>,
}

impl Instance {
    /// The rest of the day from a device's snapshot: past steps have no demand, and units that
    /// are booked, busy or offline stay so.
    ///
    /// The forecast may differ from the one that the device runs in its requests, probabilities
    /// and values, but needs the same resources, capacities and steps.
    pub fn resumed_from(mut self, snapshot: &[u8]) -> Result<Self> {
        let snapshot = SnapshotBody::decode(snapshot)
            .map_err(|error| Error::input(format_args!("not a usable snapshot: {error}")))?;
        if self.commitments.is_some() {
            refuse!("the instance already starts from a snapshot");
        }
        if snapshot.layout != self.layout_fingerprint()
            || snapshot.state_layout.units as usize != self.units()
            || snapshot.next_step as usize > self.steps()
        {
            refuse!(
                "the snapshot is of other resources, capacities or steps than the instance; \
                 a re-plan must keep all three, in the same order"
            );
        }
        if snapshot.state_layout.returns != self.has_returns() {
            refuse!(
                "resources return in one of the snapshot and the instance, but not in the other"
            );
        }
        self.commitments = Some(Commitments {
            forecast_fingerprint: self.fingerprint(),
            parent: snapshot.plan,
            next_step: snapshot.next_step,
            layout: snapshot.state_layout,
            state: snapshot.state_layout.trimmed(snapshot.state).to_vec(),
        });
        let past = self.step_starts[snapshot.next_step as usize] as usize;
        self.probability[..past].fill(0.0);
        Ok(self)
    }

    /// The step from which `unit` can take requests, or `None` if not today.
    pub(crate) fn free_from(&self, unit: u32) -> Option<u32> {
        self.commitments.as_ref().map_or(Some(0), |c| c.layout.free_from(&c.state, unit))
    }
}
