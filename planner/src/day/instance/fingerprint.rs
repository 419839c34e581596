//! Hashes that tie a plan to its instance. Stored plans hold them, so they must never change.

use std::num::NonZeroU32;

use xxhash_rust::xxh3::Xxh3;

use super::Instance;

/// Three bytes as a varint. Fingerprints guard against mix-ups, and miss one in two million.
const BITS: u32 = 21;

struct Hasher(Xxh3);

impl Hasher {
    fn word(&mut self, word: u64) {
        self.0.update(&word.to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.word(text.len() as u64);
        self.0.update(text.as_bytes());
    }

    fn finish(self) -> u32 {
        (self.0.digest() >> (64 - BITS)) as u32
    }
}

impl Instance {
    /// Identifies the instance's content, whatever file format it came from. Its plans hold this
    /// as their [`matchplan_runtime::Plan::instance_fingerprint`].
    pub fn fingerprint(&self) -> u32 {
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
        hasher.finish()
    }

    /// Identifies what gives a snapshot its meaning: the resources, capacities and steps.
    pub(crate) fn layout_fingerprint(&self) -> u32 {
        self.hash_layout().finish()
    }

    /// Identifies the order of the ids, which gives firmware's numbers their meaning.
    pub(crate) fn ids_fingerprint(&self, with_requests: bool) -> u32 {
        let mut hasher = Hasher(Xxh3::new());
        hasher.word((self.resources.len() as u64) << 32 | self.steps() as u64);
        self.resources.iter().for_each(|resource| hasher.text(resource.id()));
        let requests = self.request_ids.iter().filter(|_| with_requests);
        self.step_ids.iter().chain(requests).for_each(|id| hasher.text(id));
        hasher.finish()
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
