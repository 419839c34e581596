#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

// Foundations.
mod error;
mod files;
mod gain;
mod limits;
mod monitor;
mod random;
mod ticks;

// The stages, in the order in which data flows. None imports one below it.
mod instance;

pub mod generate;
mod trips;

mod fit;

mod solve;

mod compile;

mod encode;

mod export;
mod replay;
mod simulate;
mod yardsticks;

mod backtest;
mod compare;
mod planning;

mod report;

// Rolling plans have stages of their own, on the same foundations and trips.
pub mod rolling;

pub use backtest::{Backtest, BacktestOptions, Takings, backtest, backtest_log};
pub use compare::{CompareOptions, Comparison, Method, Outcome, compare};
pub use encode::strip;
pub use error::{Error, ErrorKind, Result};
pub use export::{ExportOptions, Language, export};
pub use files::{read_file, write_atomically};
pub use fit::{FitOptions, Fitted, SimpleRule, fit, fit_log};
pub use gain::Gain;
pub use instance::{Edge, Instance, InstanceBuilder, NamedEdge, Resource};
pub use matchplan_runtime as runtime;
pub use monitor::{Monitor, Silent};
pub use planning::{Guarantee, PlanOptions, Planned, plan};
pub use replay::replay;
#[doc(hidden)]
pub use replay::{device, replay_on};
#[doc(hidden)]
pub use report::Figure;
pub use simulate::{Estimate, SimulateOptions, simulate};
pub use solve::{Solution, SolveOptions, Solver, Stop, solve, write_lp};
pub use trips::{
    ColumnNames, DateOrder, Day, LogOptions, LogSummary, Skipped, TripLog, TripRecord,
};
pub use yardsticks::optimum::optimum;
