//! The edges laid out for vector instructions: eight resources side by side, each in time order.
//!
//! Given λ, each resource is its own small recursion, so a row of eight edges is one vector step.
//! Resources of similar length share a group, and groups are dealt to shards, which threads take.

use std::cmp::Reverse;

use wide::f64x8;

use super::centres::Centres;
use crate::day::instance::Instance;
use crate::day::instance::supply::Supply;

pub(super) const LANES: usize = 8;

/// A shard must be worth a thread's wake-up.
const SHARD_EDGES: usize = 30_000;
const MOST_SHARDS: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Row {
    /// Negated on a resource's first edge in a step. Padding has value 1 and probability 0.
    pub(super) value: f64x8,
    pub(super) probability: f64x8,
    /// What the smoothing is a share of.
    pub(super) scale: f64x8,
    /// The acceptance rate towards which smoothing pulls.
    pub(super) centre: f64x8,
}

pub(super) struct Group {
    pub(super) rows: Vec<Row>,
    /// Padding points one past the last demand.
    pub(super) demands: Vec<[u32; LANES]>,
    /// The row at which each edge's unit enters again, or one past the last. Empty without returns.
    pub(super) back: Vec<[u32; LANES]>,
    pub(super) initial: [f64; LANES],
    /// The row and lane of each unit that starts the day busy.
    pub(super) latecomers: Vec<(usize, usize)>,
}

/// Lays out the edges in play, with values divided by `unit`.
///
/// The number of shards depends on the edges alone, so sums are the same on any machine.
pub(super) fn lay_out(
    instance: &Instance,
    supply: &Supply,
    centres: &Centres,
    unit: f64,
) -> Vec<Vec<Group>> {
    let mut lengths = vec![0; instance.resources.len()];
    // For an edge out of play, this is the row of its resource's next edge in play.
    let row_of: Vec<u32> = (instance.edge_resource.iter().zip(&centres.in_play))
        .map(|(&resource, &in_play)| {
            let row = lengths[resource as usize];
            lengths[resource as usize] += u32::from(in_play);
            row
        })
        .collect();
    let mut order: Vec<usize> = (0..lengths.len()).filter(|&r| lengths[r] > 0).collect();
    order.sort_by_key(|&resource| Reverse(lengths[resource]));

    let mut seat = vec![(0, 0); lengths.len()];
    let mut groups = Vec::new();
    for members in order.chunks(LANES) {
        let mut group = Group::padding(instance, lengths[members[0]]);
        for (lane, &resource) in members.iter().enumerate() {
            seat[resource] = (groups.len(), lane);
            group.initial[lane] = supply.initial[resource];
        }
        groups.push(group);
    }
    let mut latest_step = vec![usize::MAX; lengths.len()];
    for (step, demand) in instance.demands_by_step() {
        for edge in instance.edges_of(demand).filter(|&edge| centres.in_play[edge]) {
            let (resource, row) = (instance.resource_of(edge), row_of[edge] as usize);
            let (group, lane) = (&mut groups[seat[resource].0], seat[resource].1);
            let first = std::mem::replace(&mut latest_step[resource], step) != step;
            // The range keeps quotients of values finite; the certificate uses the true ones.
            let [value, scale] =
                [instance.value[edge], centres.scale(demand, instance.value[edge])]
                    .map(|value| (value / unit).clamp(1e-100, 1e100));
            group.rows[row].scale.as_mut_array()[lane] = scale;
            group.rows[row].value.as_mut_array()[lane] = if first { -value } else { value };
            group.rows[row].probability.as_mut_array()[lane] = instance.probability[demand];
            group.rows[row].centre.as_mut_array()[lane] = centres.rates[edge];
            group.demands[row][lane] = demand as u32;
            if let Some(back) = supply.back(edge) {
                group.back[row][lane] = row_of[back];
            }
        }
    }
    for &(edge, _) in &supply.latecomers {
        let (resource, row) = (instance.resource_of(edge as usize), row_of[edge as usize]);
        if row < lengths[resource] {
            groups[seat[resource].0].latecomers.push((row as usize, seat[resource].1));
        }
    }

    // Each shard has a sum for every demand, so it needs edges enough to pay for those.
    let edges: usize = lengths.iter().map(|&length| length as usize).sum();
    let worthwhile = edges / SHARD_EDGES.max(instance.demands() / 2);
    let count = 1 << worthwhile.clamp(1, MOST_SHARDS).ilog2();
    let mut shards: Vec<Vec<Group>> = (0..count).map(|_| Vec::new()).collect();
    for (index, group) in groups.into_iter().enumerate() {
        shards[index % count].push(group);
    }
    shards
}

impl Group {
    fn padding(instance: &Instance, length: u32) -> Self {
        let rows = length as usize;
        let row = Row {
            value: f64x8::ONE,
            probability: f64x8::ZERO,
            scale: f64x8::ONE,
            centre: f64x8::ZERO,
        };
        Self {
            rows: vec![row; rows],
            demands: vec![[instance.demands() as u32; LANES]; rows],
            back: vec![[length; LANES]; if instance.has_returns() { rows } else { 0 }],
            initial: [0.0; LANES],
            latecomers: Vec::new(),
        }
    }
}
