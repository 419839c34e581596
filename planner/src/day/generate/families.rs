//! Seeded random instances of any size.

use matchplan_runtime::ResourceId;
use rand::RngExt;
use rand::seq::index;
use rand_distr::{Binomial, Exp1, StandardNormal};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::day::instance::{Instance, InstanceBuilder};
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::random::{self, Purpose, Random};

/// A kind of random instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Each edge exists independently, `degree` to a request on average, with a uniform value.
    Uniform,
    /// Requests choose resources in proportion to how often they were chosen before.
    Preferential,
    /// Requests reach resources within a radius in the unit square, and nearer is worth more.
    Geometric,
    /// Log-normal fares, served by the nearest stands at a discount for distance.
    City,
    /// Many cheap requests, then a short rush of scarcer, rich ones. Greedy does badly.
    Rush,
}

/// The size of a random instance. Start from `Sizes::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sizes {
    /// The number of resources. The default is 10.
    pub resources: usize,
    /// The number of steps. The default is 30.
    pub steps: usize,
    /// Requests in each step. The default is 1.
    pub requests: usize,
    /// Edges of a request, at most the number of resources. The default is 5.
    pub degree: usize,
}

impl Default for Sizes {
    fn default() -> Self {
        Self { resources: 10, steps: 30, requests: 1, degree: 5 }
    }
}

/// A random instance. The same family, sizes and seed always give the same one.
pub fn random_instance(family: Family, sizes: &Sizes, seed: u64) -> Result<Instance> {
    let &Sizes { resources, steps, requests, degree } = sizes;
    let degree = degree.min(resources);
    if [resources, steps, requests, degree].contains(&0) {
        refuse!("every size must be at least 1");
    }
    limits::UNITS.check(resources)?;
    limits::STEPS.check(steps)?;
    limits::EDGES.check(steps.saturating_mul(requests).saturating_mul(degree))?;

    let mut random = random::stream(seed, Purpose::Generation, 0);
    let stands = (0..resources).map(|resource| GeomWithData::new(random.random(), resource));
    let stands = RTree::bulk_load(stands.collect());
    let mut source =
        Source { family, resources, degree, stands, chosen: (0..resources).collect(), random };
    let mut builder = InstanceBuilder::new();
    for resource in 0..resources {
        builder.resource(&*format!("r{resource}"))?;
    }
    for step in 0..steps {
        builder.step(&format!("t{step}"))?;
        let rush = step >= steps - steps / 3;
        for (request, probability) in source.probabilities(requests, rush).into_iter().enumerate() {
            let edges = source.edges(rush)?.into_iter();
            let edges = edges.map(|(r, value)| (ResourceId(r as u32), (value * 1e4).round() / 1e4));
            builder.request(&format!("q{request}"), probability, edges)?;
        }
    }
    builder.build()
}

struct Source {
    family: Family,
    resources: usize,
    degree: usize,
    stands: RTree<GeomWithData<[f64; 2], usize>>,
    /// Each resource once, and once more for each time that it was chosen.
    chosen: Vec<usize>,
    random: Random,
}

impl Source {
    /// A step's chance of any arrival, split at random among its requests.
    fn probabilities(&mut self, requests: usize, rush: bool) -> Vec<f64> {
        let total = self.random.random_range(match self.family {
            Family::City => 0.05..0.95,
            Family::Rush if rush => 0.2..0.6,
            Family::Rush => 0.7..0.9,
            _ => 0.0..1.0,
        });
        let weights: Vec<f64> = (0..requests).map(|_| self.random.sample(Exp1)).collect();
        let sum: f64 = weights.iter().sum();
        weights.iter().map(|weight| (total * weight / sum * 1e8).floor() / 1e8).collect()
    }

    fn edges(&mut self, rush: bool) -> Result<Vec<(usize, f64)>> {
        let share = self.degree as f64 / self.resources as f64;
        Ok(match self.family {
            Family::Uniform => {
                let count = self
                    .random
                    .sample(Binomial::new(self.resources as u64, share).map_err(Error::input)?);
                self.any(count as usize, 0.0..1.0)
            }
            Family::Rush => self.any(self.degree, if rush { 5.0..15.0 } else { 1.0..2.0 }),
            Family::Preferential => {
                let mut picked = std::collections::BTreeSet::new();
                while picked.len() < self.degree {
                    picked.insert(self.chosen[self.random.random_range(0..self.chosen.len())]);
                }
                self.chosen.extend(&picked);
                picked.into_iter().map(|resource| (resource, self.random.random())).collect()
            }
            Family::Geometric => {
                let radius = (share / std::f64::consts::PI).sqrt();
                let near = self.nearest().take_while(|&(_, distance)| distance < radius);
                near.map(|(resource, distance)| (resource, 1.0 - distance / radius)).collect()
            }
            Family::City => {
                let fare = (2.5 + 0.7 * self.random.sample::<f64, _>(StandardNormal)).exp();
                let degree = self.degree;
                let near: Vec<_> = self.nearest().take(degree).collect();
                let farthest = near[degree - 1].1;
                near.into_iter()
                    .map(|(r, distance)| (r, fare * (1.0 - 0.3 * distance / farthest)))
                    .collect()
            }
        })
    }

    /// `count` different resources, with values drawn from `values`.
    fn any(&mut self, count: usize, values: std::ops::Range<f64>) -> Vec<(usize, f64)> {
        let picked = index::sample(&mut self.random, self.resources, count);
        picked.into_iter().map(|r| (r, self.random.random_range(values.clone()))).collect()
    }

    /// The resources by distance from a random place.
    fn nearest(&mut self) -> impl Iterator<Item = (usize, f64)> {
        let by_distance = self.stands.nearest_neighbor_iter_with_distance_2(self.random.random());
        by_distance.map(|(stand, squared)| (stand.data, squared.sqrt()))
    }
}
