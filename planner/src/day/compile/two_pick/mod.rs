//! Two-pick's tables, and a bound on what rounding them costs.
//!
//! Each pick probability is rounded *down*, so the tables hold an x' ≤ x that is itself feasible,
//! and the paper's proof applies to x' exactly. With y the sum of a unit's x' over earlier steps,
//! q = min(1, a / (1 − a y)) and an edge is late when y > (1 − a) / a, where a = 1/2 + c.

mod alias;

use matchplan_shared::format::day::TWO_PICK;
use matchplan_shared::format::day::records::two_pick::{
    Column, Entry, LATE, MAX_COLUMNS, entry_key,
};

use self::alias::AliasTable;
use super::Tables;
use crate::day::instance::Instance;
use crate::error::{Error, Result};
use crate::limits::{self, Limit};

/// The share of its x with which every edge is matched: 1/2 + c, with c = 0.01.
pub(crate) const PROVED_SHARE: f64 = 0.51;
/// With c = 0 no edge is late, so the second pick never counts: the one-pick rule.
pub(crate) const ONE_PICK_SHARE: f64 = 0.5;

const COLUMN_WORDS: usize = size_of::<Column>() / 4;
const PICKS: Limit =
    Limit::new(MAX_COLUMNS as usize - 1, "units that two-pick may choose among for one request");
/// q is stored to this precision, and the dummy's 0.51 to a finer one.
const COIN_ERROR: f64 = 1.0 / (1u64 << 31) as f64;

pub(crate) struct Compiled {
    pub(crate) tables: Tables,
    /// The proved floor under these very tables.
    pub(crate) guaranteed_value: f64,
}

pub(crate) fn check_covered(instance: &Instance) -> Result<()> {
    if instance.has_returns() {
        return Err(Error::unsupported(
            "two-pick's proof covers only resources that serve once, and this instance has \
             busy times; use the prices policy",
        ));
    }
    Ok(())
}

/// Compiles the rule that matches each edge with `share` of its `x`.
pub(crate) fn compile(instance: &Instance, x: &[f64], share: f64) -> Result<Compiled> {
    check_covered(instance)?;
    let free_units: Vec<Vec<u32>> = (instance.unit_starts().array_windows())
        .map(|&[start, end]| (start..end).filter(|&u| instance.free_from(u).is_some()).collect())
        .collect();
    let used_edges = |demand| instance.edges_of(demand).filter(|&edge| x[edge] > 0.0);
    let units_of = |edge| &free_units[instance.resource_of(edge)];
    let picks = |demand| used_edges(demand).map(|edge| units_of(edge).len()).sum::<usize>();
    let most_picks = (0..instance.demands()).map(picks).max().unwrap_or(0);
    PICKS.check(most_picks)?;
    limits::UNIT_EDGES.check((0..instance.demands()).map(picks).sum())?;
    let alias_bits = (COLUMN_WORDS * most_picks + 1).next_power_of_two().ilog2();

    let mut placed = Vec::new();
    let mut distributions: Vec<u32> = Vec::new();
    let mut used = vec![0.0; instance.units()];
    let mut floor = Floor::default();
    for step in 0..instance.steps() {
        let mut demands: Vec<usize> = instance.demands_of(step).filter(|&d| picks(d) > 0).collect();
        demands.sort_by_key(|&demand| instance.demand_request[demand]);
        let mut matched = Vec::new();
        for demand in demands {
            let p = instance.probability[demand];
            // The copies of a resource share its x equally.
            let outcomes: Vec<(usize, u32)> =
                used_edges(demand).flat_map(|e| units_of(e).iter().map(move |&u| (e, u))).collect();
            let shares =
                outcomes.iter().map(|&(edge, _)| x[edge] / p / units_of(edge).len() as f64);
            let table = AliasTable::new(&shares.collect::<Vec<_>>(), alias_bits);
            placed.push((step, demand, distributions.len()));
            for (column, &(edge, unit)) in outcomes.iter().enumerate() {
                let record: Column =
                    [table.cell(column), unit, acceptance(used[unit as usize], share)];
                distributions.extend(record);
                matched.push((unit, p * table.shares[column]));
                floor.value += share * p * table.shares[column] * instance.value[edge];
            }
            distributions.push(table.cell(outcomes.len()));
            floor.allow_for_coin(
                p,
                used_edges(demand).map(|e| instance.value[e]).fold(0.0, f64::max),
            );
        }
        matched.into_iter().for_each(|(unit, x)| used[unit as usize] += x);
    }
    let tables = index(instance, &placed, &distributions, alias_bits);
    Ok(Compiled { tables, guaranteed_value: floor.value.max(0.0) })
}

fn acceptance(used: f64, share: f64) -> u32 {
    let q = (share / (1.0 - share * used)).min(1.0);
    let late = share > ONE_PICK_SHARE && used > (1.0 - share) / share;
    ((q / COIN_ERROR) as u32 - 1) << 1 | if late { LATE } else { 0 }
}

/// The proved value. Run the exact rule and the stored one on the same draws: they part ways only
/// when a coin falls within [`COIN_ERROR`] of q, and after that a request loses its value at most.
#[derive(Default)]
struct Floor {
    value: f64,
    parted: f64,
}

impl Floor {
    fn allow_for_coin(&mut self, probability: f64, best_value: f64) {
        self.value -= (self.parted + COIN_ERROR) * probability * best_value;
        self.parted += probability * COIN_ERROR;
    }
}

/// Adds the rows and entries. `placed` holds the step, demand and offset of each distribution.
fn index(
    instance: &Instance,
    placed: &[(usize, usize, usize)],
    distributions: &[u32],
    alias_bits: u32,
) -> Tables {
    // Each request may take 16 bytes. Its entry and dummy take 12, and the rest is for rows, so
    // steps share rows only when most are empty, and only as far as their keys fit a word.
    let requests = instance.request_ids.len() as u32;
    let rows = |shift: u32| ((instance.steps() - 1) >> shift) + 1;
    let affordable = (4 * instance.demands() - 3 * placed.len()).max(1);
    let settled =
        |&shift: &u32| rows(shift) <= affordable || u64::from(requests) << (shift + 1) > 1 << 32;
    let row_shift = (0..31).find(settled).unwrap_or(31);

    let entries_at = rows(row_shift) + 1;
    let distributions_at = entries_at + 2 * placed.len() + 1;
    let row_start =
        |row| entries_at + 2 * placed.partition_point(|&(step, ..)| step >> row_shift < row);
    let mut words: Vec<u32> = (0..entries_at).map(|row| row_start(row) as u32).collect();
    words.extend(placed.iter().flat_map(|&(step, demand, offset)| -> Entry {
        [
            (distributions_at + offset) as u32,
            entry_key(step as u32, instance.demand_request[demand], requests, row_shift),
        ]
    }));
    words.push((distributions_at + distributions.len()) as u32);
    words.extend(distributions);
    Tables { policy: TWO_PICK, has_requests: true, row_shift, alias_bits, words }
}
