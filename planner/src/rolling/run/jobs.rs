//! Which vehicle has which job, so that a report may name a resource and leave its copy to the job.

use foldhash::HashMap;
use matchplan_runtime::rolling::{JobId, VehicleId};

/// Like the ledger, it knows each vehicle's latest two jobs.
#[derive(Default)]
pub(super) struct Jobs(HashMap<VehicleId, [JobId; 2]>);

impl Jobs {
    pub(super) fn add(&mut self, vehicle: VehicleId, job: JobId) {
        let jobs = self.0.entry(vehicle).or_insert([job; 2]);
        *jobs = [job, jobs[0]];
    }

    pub(super) fn holder(&self, job: JobId, among: &[VehicleId]) -> Option<VehicleId> {
        let holds =
            |vehicle: &VehicleId| self.0.get(vehicle).is_some_and(|jobs| jobs.contains(&job));
        among.iter().copied().find(holds)
    }
}
