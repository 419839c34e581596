//! LP-Match as rows for a general solver, with as many nonzeros as there are edges, up to a factor.
//!
//! The paper sums all earlier x in each constraint. Here a running variable f, one for each
//! resource and step in which it has edges, carries that sum.

use crate::day::instance::Instance;
use crate::day::instance::supply::Supply;

/// A variable. All are at least 0.
#[derive(Clone, Copy)]
pub(super) enum Variable {
    /// The x of an edge.
    Match(usize),
    /// The f of a resource in a step, numbered in order of appearance.
    Free(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowKind {
    /// At most p of this demand is served.
    Demand(usize),
    /// An edge of this demand needs its resource free: x ≤ p f.
    Availability(usize),
    /// f is at most what the resource's previous step left, plus what came back. An inequality
    /// will do, since more f never hurts.
    Balance,
}

/// Σ coefficient × variable ≤ bound.
pub(super) struct Row<'a> {
    pub(super) kind: RowKind,
    pub(super) terms: &'a [(f64, Variable)],
    pub(super) bound: f64,
}

/// Calls `visit` with each row. Demands that never arrive have no rows and no variables.
pub(super) fn for_each_row(instance: &Instance, supply: &Supply, mut visit: impl FnMut(Row<'_>)) {
    use Variable::{Free, Match};
    let resources = instance.resources.len();
    // For each resource: its latest step and f, and the terms that lead to its next f.
    let mut latest = vec![(usize::MAX, 0); resources];
    let mut carried = vec![Vec::new(); resources];
    let mut units = supply.initial.clone();
    let entering = supply.entering();
    let mut returning = vec![Vec::new(); entering.len()];
    let mut free_count = 0;
    for (step, demand) in instance.demands_by_step() {
        let p = instance.probability[demand];
        for edge in instance.edges_of(demand) {
            let resource = instance.resource_of(edge);
            let terms: &mut Vec<_> = &mut carried[resource];
            if latest[resource].0 != step {
                terms.push((1.0, Free(free_count)));
                terms.append(returning.get_mut(edge).unwrap_or(&mut Vec::new()));
                let bound =
                    std::mem::take(&mut units[resource]) + entering.get(edge).unwrap_or(&0.0);
                visit(Row { kind: RowKind::Balance, terms, bound });
                *terms = vec![(-1.0, Free(free_count))];
                latest[resource] = (step, free_count);
                free_count += 1;
            }
            if p > 0.0 {
                let limit = [(1.0, Match(edge)), (-p, Free(latest[resource].1))];
                visit(Row { kind: RowKind::Availability(demand), terms: &limit, bound: 0.0 });
                terms.push((1.0, Match(edge)));
                if let Some(back) = supply.back(edge) {
                    returning[back].push((-1.0, Match(edge)));
                }
            }
        }
        let terms: Vec<_> = instance.edges_of(demand).map(|edge| (1.0, Match(edge))).collect();
        if p > 0.0 && !terms.is_empty() {
            visit(Row { kind: RowKind::Demand(demand), terms: &terms, bound: p });
        }
    }
}
