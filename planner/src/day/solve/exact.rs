//! The exact solver: Clarabel, through good_lp.
//!
//! It solves for x / p, with values in units of the best single edge, so that neither the unit of
//! value nor a tiny probability reaches the solver as a badly scaled number.

use std::time::Instant;

use good_lp::solvers::{DualValues, SolutionWithDual};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};

use super::certificate::Certificate;
use super::program::{self, RowKind, Variable};
use super::{SolveOptions, Stop};
use crate::error::Result;
use crate::limits::Limit;
use crate::monitor::Monitor;

/// Factorisation needs hours and gigabytes well before this.
const EDGES: Limit = Limit::new(200_000, "edges for the exact solver; use the fast one");

/// The first is tight enough to place values a billion times below the largest. Clarabel now and
/// then breaks down on the way there, and the second is the fallback.
const TOLERANCES: [f64; 2] = [1e-13, 1e-9];

/// A gap this small needs no second attempt.
const EXACT_GAP: f64 = 1e-8;

pub(super) fn solve(
    best: &mut Certificate<'_>,
    options: &SolveOptions,
    monitor: &dyn Monitor,
) -> Result<Stop> {
    EDGES.check(best.instance.edge_count())?;
    monitor.progress("solving", 0.0, "exact solver");
    let start = Instant::now();
    let seconds_left = || {
        options
            .time_limit
            .map_or(f64::INFINITY, |t| t.saturating_sub(start.elapsed()).as_secs_f64())
    };
    for tolerance in TOLERANCES {
        if best.gap() > EXACT_GAP {
            attempt(best, tolerance, seconds_left());
        }
    }
    Ok(if best.gap() <= options.gap {
        Stop::Converged
    } else if seconds_left() == 0.0 {
        // An interrupted solve yields nothing, but repair alone finds a feasible x: by raising
        // zeros where resources serve once, and in any instance by lowering x = p.
        let instance = best.instance;
        for share in [0.0, 1.0] {
            let x = instance.edges().map(|edge| share * edge.probability).collect();
            best.submit(x, vec![0.0; instance.demands()]);
        }
        Stop::TimeLimit
    } else {
        Stop::Stalled
    })
}

fn attempt(best: &mut Certificate<'_>, tolerance: f64, seconds: f64) {
    let instance = best.instance;
    let unit = instance.value_unit();
    let probability: Vec<f64> = instance.edges().map(|edge| edge.probability).collect();
    let mut variables = ProblemVariables::new();
    let shares: Vec<_> = (probability.iter())
        .map(|&p| variables.add(if p > 0.0 { variable().min(0) } else { variable().clamp(0, 1) }))
        .collect();
    let mut free = Vec::new();
    let mut rows = Vec::new();
    program::for_each_row(instance, best.supply, |row| {
        let divisor = match row.kind {
            RowKind::Demand(demand) | RowKind::Availability(demand) => instance.probability[demand],
            RowKind::Balance => 1.0,
        };
        let mut sum = Expression::with_capacity(row.terms.len());
        for &(coefficient, term) in row.terms {
            match term {
                Variable::Match(e) => {
                    sum.add_mul(coefficient * probability[e] / divisor, shares[e])
                }
                Variable::Free(index) => {
                    free.resize_with(free.len().max(index + 1), || {
                        variables.add(variable().min(0))
                    });
                    sum.add_mul(coefficient / divisor, free[index]);
                }
            }
        }
        rows.push((row.kind, sum.leq(row.bound / divisor)));
    });
    let mut income = Expression::with_capacity(shares.len());
    for (edge, &share) in shares.iter().enumerate() {
        income.add_mul(probability[edge] * instance.value[edge] / unit, share);
    }

    let mut model = variables.maximise(income).using(good_lp::clarabel);
    model.settings().tol_gap_abs(tolerance).tol_gap_rel(tolerance).tol_feas(tolerance);
    model.settings().time_limit(seconds);
    let rows: Vec<_> =
        rows.into_iter().map(|(kind, row)| (kind, model.add_constraint(row))).collect();
    // The status is not evidence either way: good_lp calls some failures optimal.
    let Ok(mut solved) = model.solve() else { return };

    let x = shares.iter().zip(&probability).map(|(&share, p)| p * solved.value(share)).collect();
    let mut duals = vec![0.0; instance.demands()];
    let row_duals = solved.compute_dual();
    for (kind, row) in rows {
        if let RowKind::Demand(demand) = kind {
            duals[demand] = row_duals.dual(row) * unit / instance.probability[demand];
        }
    }
    best.submit(x, duals);
}
