//! Hashes that tie a plan to its instance. Stored plans hold them, so they must never change.

use std::num::NonZeroU32;

use xxhash_rust::xxh3::Xxh3;

use super::Instance;

struct Hasher(Xxh3);

impl Hasher {
    fn word(&mut self, word: u64) {
        self.0.update(&word.to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.word(text.len() as u64);
        self.0.update(text.as_bytes());
    }
}

impl Instance {
    /// Identifies the instance's content, whatever file format it came from.
    pub fn fingerprint(&self) -> u64 {
        if let Some(commitments) = &self.commitments {
            return commitments.forecast_fingerprint;
        }
        let mut hasher = self.hash_layout();
        self.request_ids.iter().for_each(|id| hasher.text(id));
        for resource in &self.resources {
            let [start, end] = resource.shift.unwrap_or([0, u32::MAX]).map(u64::from);
            hasher.word(start << 32 | end);
        }
        for (step, demand) in self.demands_by_step() {
            hasher.word((step as u64) << 32 | u64::from(self.demand_request[demand]));
            hasher.word(self.probability[demand].to_bits());
            hasher.word(self.edges_of(demand).len() as u64);
            for edge in self.edges_of(demand) {
                let busy = self.busy(edge).map_or(0, NonZeroU32::get);
                hasher.word(u64::from(busy) << 32 | u64::from(self.edge_resource[edge]));
                hasher.word(self.value[edge].to_bits());
            }
        }
        hasher.0.digest()
    }

    /// Identifies what gives a snapshot its meaning: the resources, capacities and steps.
    pub(crate) fn layout_fingerprint(&self) -> u32 {
        self.hash_layout().0.digest() as u32
    }

    fn hash_layout(&self) -> Hasher {
        let mut hasher = Hasher(Xxh3::new());
        hasher.word(self.resources.len() as u64);
        for resource in &self.resources {
            hasher.text(resource.id());
            hasher.word(resource.capacity.into());
        }
        hasher.word(self.steps() as u64);
        self.step_ids.iter().for_each(|id| hasher.text(id));
        hasher
    }
}
