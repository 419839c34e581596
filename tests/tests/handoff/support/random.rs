//! Seeded random specs.

use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::spec::{Request, Spec};

pub(crate) type Random = Xoshiro256PlusPlus;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// `requests` in each step with `degree` edges each, and values from 1 to 10.
pub(crate) fn ordinary([resources, steps, requests, degree]: [usize; 4], seed: u64) -> Spec {
    let mut random = seeded(seed);
    let mut request = |name: usize| {
        let reached = index::sample(&mut random, resources, degree).into_iter();
        let values: Vec<_> = reached.map(|r| (r, random.random_range(1.0..10.0))).collect();
        Request::new(name, random.random_range(0.1..1.0) / requests as f64, &values)
    };
    let steps = (0..steps).map(|_| (0..requests).map(&mut request).collect()).collect();
    Spec { steps, ..Spec::new(resources) }
}

/// A small spec of rare rich requests, ties, near-certain arrivals and far-flung values.
pub(crate) fn hostile(seed: u64) -> Spec {
    let mut random = seeded(seed);
    let resources = random.random_range(1..=5);
    let (tied, decades) = (random.random_bool(0.4), [0.0, 1.0, 1.0, 6.0][seed as usize % 4]);
    let mut spec = Spec::new(resources);
    for _ in 0..random.random_range(2..=9) {
        let mut room: f64 = 1.0;
        let mut requests = Vec::new();
        for name in 0..random.random_range(1..=3) {
            let rarity = 10f64.powi(-random.random_range(1..=7));
            let (share, richness) = match random.random_range(0..6) {
                0 => (rarity, 1.0 / rarity),
                1 => (1.0 - rarity, 1.0),
                2 => (1.0, 1.0),
                3 => (0.5, 1.0),
                _ => (random.random(), 1.0),
            };
            let level = richness * 10f64.powf((decades * random.random::<f64>()).round());
            let degree = random.random_range(1..=resources);
            let reached = index::sample(&mut random, resources, degree).into_iter();
            let value = |r| (r, level * if tied { 1.0 } else { random.random_range(0.5..2.0) });
            requests.push(Request::new(
                name,
                room * share,
                &reached.map(value).collect::<Vec<_>>(),
            ));
            room *= 1.0 - share;
        }
        spec.steps.push(requests);
    }
    spec
}

impl Spec {
    /// Capacities of 1 to `most`, with `most` for the first resource.
    pub(crate) fn with_capacities(mut self, most: u32) -> Self {
        self.fleet.iter_mut().zip(0..).for_each(|(member, n)| member.capacity = most - n % most);
        self
    }

    /// Random shifts for all but the first resource. Some run through midnight.
    pub(crate) fn with_shifts(mut self, seed: u64) -> Self {
        let (mut random, steps) = (seeded(seed), self.steps.len() as u32);
        for member in &mut self.fleet[1..] {
            member.shift = Some((random.random_range(0..=steps), random.random_range(0..=steps)));
        }
        self
    }

    /// Busy times of 1 to `longest` on most edges. The others keep their unit for good.
    pub(crate) fn with_returns(self, longest: u32, seed: u64) -> Self {
        let mut random = seeded(seed);
        self.with_links(|link| {
            link.busy = random.random_bool(0.85).then(|| random.random_range(1..=longest));
        })
    }
}
