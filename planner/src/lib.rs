#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
// Some helpers serve only an optional reader or solver. The full build finds code that is dead.
#![cfg_attr(not(all(feature = "parquet", feature = "excel", feature = "exact")), allow(dead_code))]

// The command is written like any other program, against the library's public paths.
#[cfg(feature = "cli")]
extern crate self as matchplan;

// Foundations.
mod directory;
mod error;
mod export;
mod files;
mod gain;
mod limits;
mod monitor;
mod random;
mod threshold;
mod ticks;

// What both kinds of plan read, and what both report with.
mod html;
mod trips;

// The two kinds of plan. Neither imports the other.
mod day;
pub mod rolling;

// What serves both kinds.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod generate;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod link;

pub use day::backtest::{Backtest, BacktestOptions, Takings, backtest, backtest_log};
pub use day::compare::{CompareOptions, Comparison, Method, Outcome, compare};
pub use day::encode::strip;
pub use day::export::export;
pub use day::fit::{FitOptions, Fitted, fit, fit_log};
pub use day::instance::{Edge, Instance, InstanceBuilder, NamedEdge, Resource};
pub use day::planning::{Guarantee, PlanOptions, Planned, plan};
pub use day::replay::replay;
#[doc(hidden)]
pub use day::replay::{device, replay_on};
pub use day::simulate::{Estimate, SimulateOptions, simulate};
pub use day::solve::{Solution, SolveOptions, Solver, Stop, solve, write_lp};
pub use day::yardsticks::optimum::optimum;
pub use error::{Error, ErrorKind, Result};
pub use export::{ExportOptions, Language};
pub use files::{read_file, write_atomically};
pub use gain::Gain;
#[doc(hidden)]
pub use html::Figure;
pub use matchplan_runtime as runtime;
pub use monitor::{Monitor, Silent};
pub use threshold::SimpleRule;
pub use trips::{
    ColumnNames, DateOrder, Day, LogOptions, LogSummary, Skipped, TableOptions, TripLog,
    TripRecord, TypicalTrip,
};
