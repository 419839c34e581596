//! Plans and calls that drive each policy down its longest paths.

use std::num::NonZeroU32;

use anyhow::Result;
use matchplan::device::Call;
use matchplan::{Edge, InstanceBuilder, PlanOptions, Resource, Silent};
use matchplan_runtime::{Candidate, Plan, PolicyKind, RequestId, ResourceId, Step};
use rand::distr::weighted::WeightedIndex;
use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Each step has 16 of 40 kinds of request, so finding one takes a real search.
const REQUESTS_IN_STEP: usize = 16;
const KINDS: usize = 40;
const STEPS: usize = 24;
const MOST_CANDIDATES: usize = 16;
const MOST_COPIES: usize = 3;

pub(crate) struct Workload {
    pub(crate) plan: Vec<u8>,
    pub(crate) calls: Vec<Call>,
    /// The number of candidates of each request among the calls.
    pub(crate) candidates: Vec<u32>,
}

/// A busy time of 2 to 9 steps, by the kind of request.
fn busy_steps(kind: usize) -> NonZeroU32 {
    NonZeroU32::MIN.saturating_add(1 + kind as u32 % 8)
}

/// A plan with capacities, shifts and, under prices, returns.
///
/// Most demand falls on ten resources, spread through the fleet. Each of the first ten steps all
/// but uses up a unit of one of them, which makes its later edges late.
pub(crate) fn build(policy: PolicyKind, resources: usize, days: usize) -> Result<Workload> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut builder = InstanceBuilder::new();
    for number in 0..resources {
        let resource = Resource::new(format!("r{number}"));
        let copies = 1 + number % MOST_COPIES;
        // A candidate that is on shift costs the most, so the shifts cover the day.
        builder.resource(resource.with_capacity(copies as u32).with_shift(0, STEPS as u32))?;
    }
    let mut requests = Vec::new();
    for step in 0..STEPS {
        builder.step(&format!("t{step}"))?;
        for kind in index::sample(&mut random, KINDS, REQUESTS_IN_STEP) {
            let (pool, stride) = if kind % 8 == 0 { (resources, 1) } else { (10, resources / 10) };
            let degree = random.random_range(1..=MOST_CANDIDATES.min(pool));
            let fare = random.random_range(5.0..9.0);
            let mut edges: Vec<(ResourceId, f64)> = (index::sample(&mut random, pool, degree)
                .into_iter())
            .map(|r| {
                (ResourceId((r * stride) as u32), fare + (r * stride) as f64 / resources as f64)
            })
            .collect();
            if step < 10 {
                let own = ResourceId((step * resources / 10) as u32);
                edges.retain(|edge| edge.0 != own);
                edges.truncate(MOST_CANDIDATES - 1);
                edges.push((own, 3.0 * fare));
            }
            let forecast = edges.iter().map(|&(resource, value)| match policy {
                PolicyKind::Prices => Edge::new(resource, value).busy_for(busy_steps(kind).get()),
                _ => Edge::new(resource, value),
            });
            builder.request(&format!("q{kind}"), 0.962 / REQUESTS_IN_STEP as f64, forecast)?;
            requests.push((kind, edges));
        }
    }
    let instance = builder.build()?;
    let mut options = PlanOptions::default();
    (options.policy, options.strip) = (Some(policy), true);
    let planned = matchplan::plan(&instance, &options, &Silent)?;
    // Two-pick's longest paths are on the requests that the LP serves, so those are favoured.
    let mut x = planned.solution.x.iter();
    let served: Vec<f64> =
        requests.iter().map(|(_, edges)| x.by_ref().take(edges.len()).sum()).collect();
    let plan = planned.bytes;
    let scale = Plan::load(&plan)?.scale();

    let (mut calls, mut candidates) = (Vec::new(), Vec::new());
    for day in 0..days {
        calls.push(Call::NewDay);
        // Days that start late meet a free fleet with late edges.
        for (step, requests) in
            requests.chunks(REQUESTS_IN_STEP).enumerate().skip(day % 4 * STEPS / 4)
        {
            let favourites =
                WeightedIndex::new(&served[step * REQUESTS_IN_STEP..][..REQUESTS_IN_STEP]).ok();
            let step = Step(step as u32);
            for call in 0..4 {
                let kind = match favourites.as_ref().filter(|_| call > 0) {
                    Some(favourites) => requests[random.sample(favourites)].0,
                    None => random.random_range(0..KINDS),
                };
                let edges =
                    requests.iter().find(|request| request.0 == kind).map_or(&[][..], |r| &r.1);
                let id = instance.request_ids().iter().position(|id| *id == format!("q{kind}"));
                candidates.push(edges.len() as u32);
                calls.push(match (scale.filter(|_| day % 3 == 0), id) {
                    (None, Some(id)) => Call::Dispatch(step, RequestId(id as u32)),
                    (Some(scale), _) => {
                        // In rising order, so that each candidate is a new best.
                        let mut live: Vec<Candidate> = (edges.iter())
                            .map(|&(resource, value)| {
                                Candidate::new(resource, scale.amount((value * 500.0) as u32, -2))
                                    .busy_for(busy_steps(kind))
                            })
                            .collect();
                        live.sort_by_key(|candidate| candidate.value);
                        Call::Offer(step, live)
                    }
                    (None, None) => anyhow::bail!("kind {kind} is in no step"),
                });
            }
        }
    }
    Ok(Workload { plan, calls, candidates })
}
