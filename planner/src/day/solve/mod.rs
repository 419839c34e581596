//! Solving LP-Match, whose value bounds what any online policy can earn.
//!
//! ```text
//! maximise Σ w x   subject to   Σ_i x_ik ≤ p_k,   0 ≤ x_ik ≤ p_k f_i(t)
//! ```
//!
//! Here k is a request in step t, and f_i(t) is resource i's capacity less the x of its earlier
//! edges that still keep it busy. No solver is trusted: every result goes through `certificate`.

mod certificate;
#[cfg(feature = "exact")]
mod exact;
mod fast;
mod lp_file;
mod program;
mod recursion;

use std::io::Write;
use std::time::Duration;

pub use lp_file::write_lp;

use self::certificate::Certificate;
#[cfg(feature = "exact")]
use self::exact::solve as solve_exactly;
use crate::day::instance::Instance;
use crate::day::instance::supply::Supply;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::files::csv_out::CsvOut;
use crate::monitor::Monitor;

/// Up to here the exact solver takes a fraction of a second.
const AUTO_EXACT_EDGES: usize = 2_000;

/// Below this, waking a thread costs more than it saves.
const THREAD_EDGES: usize = 50_000;

/// Runs both, side by side if `instance` is large enough.
fn both<A: Send, B: Send>(
    instance: &Instance,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if instance.edge_count() < THREAD_EDGES {
        (first(), second())
    } else {
        rayon::join(first, second)
    }
}

/// Which solver to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Exact for small instances, and fast for the rest.
    #[default]
    Auto,
    /// An interior-point method, to about nine digits. Slow past 10,000 edges. It needs the
    /// `exact` feature.
    Exact,
    /// A first-order method on the problem's own structure, to the gap asked for.
    Fast,
}

impl Solver {
    /// The name used on the command line and in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Exact => "exact",
            Self::Fast => "fast",
        }
    }
}

/// How to solve. Start from `SolveOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The solver.
    pub solver: Solver,
    /// Stop once `1 - lp_value / upper_bound` is at most this. The default is 1e-3.
    pub gap: f64,
    /// Stop after this long with the best result so far, which then depends on the machine.
    pub time_limit: Option<Duration>,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self { solver: Solver::Auto, gap: 1e-3, time_limit: None }
    }
}

/// Why a solver stopped. The result is feasible and its bound valid in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It reached the gap.
    Converged,
    /// Time ran out.
    TimeLimit,
    /// The gap stopped shrinking.
    Stalled,
}

impl Stop {
    /// The name used in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::TimeLimit => "time-limit",
            Self::Stalled => "stalled",
        }
    }
}

/// A feasible point of LP-Match, with a proof of how close it is to the optimum.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The value of [`Self::x`].
    pub lp_value: f64,
    /// No solution of the LP, and so no online policy, is worth more.
    pub upper_bound: f64,
    /// The match probability of each edge, in the order of [`Instance::edges`].
    pub x: Vec<f64>,
    /// The solver that ran: never [`Solver::Auto`].
    pub solver: Solver,
    /// Why it stopped.
    pub stop: Stop,
    /// The λ of each demand that gives `upper_bound`.
    pub(crate) duals: Vec<f64>,
}

impl Solution {
    /// `1 - lp_value / upper_bound`, or 0 when there is nothing to earn.
    pub fn gap(&self) -> f64 {
        certificate::gap(self.lp_value, self.upper_bound)
    }

    /// Writes CSV `step,request,resource,x` at full precision, leaving out zeros.
    pub fn write_csv(&self, instance: &Instance, out: &mut dyn Write) -> Result<()> {
        let mut out = CsvOut::new(out);
        out.row(["step", "request", "resource", "x"])?;
        for (edge, x) in instance.edges().zip(&self.x).filter(|&(_, &x)| x > 0.0) {
            out.row([edge.step, edge.request, edge.resource, &format!("{x:?}")])?;
        }
        out.flush()
    }
}

/// Solves LP-Match for `instance`.
pub fn solve(
    instance: &Instance,
    options: &SolveOptions,
    monitor: &dyn Monitor,
) -> Result<Solution> {
    if !(options.gap > 0.0 && options.gap < 1.0) {
        refuse!("the gap must be above 0 and below 1, not {}", options.gap);
    }
    let supply = Supply::of(instance);
    let mut best = Certificate::new(instance, &supply);
    let small = cfg!(feature = "exact") && instance.edge_count() <= AUTO_EXACT_EDGES;
    if options.solver == Solver::Exact || options.solver == Solver::Auto && small {
        let stop = solve_exactly(&mut best, options, monitor)?;
        if options.solver == Solver::Exact || stop != Stop::Stalled {
            if stop == Stop::Stalled && best.gap() > SolveOptions::default().gap {
                let cause = format!(
                    "the exact solver's result is verified only to a gap of {:.1e}; \
                     try the fast solver",
                    best.gap()
                );
                return Err(Error::new(ErrorKind::Solver, cause));
            }
            return Ok(best.into_solution(Solver::Exact, stop));
        }
    }
    let stop = fast::solve(&mut best, options, monitor);
    Ok(best.into_solution(Solver::Fast, stop))
}

#[cfg(not(feature = "exact"))]
fn solve_exactly(_: &mut Certificate<'_>, _: &SolveOptions, _: &dyn Monitor) -> Result<Stop> {
    Err(Error::feature_off("the exact solver", "exact"))
}
