//! Day plans: for fleets that stay at their stands, one day at a time.

// The stages, in the order in which data flows. None imports one below it.
pub(crate) mod instance;

pub(crate) mod generate;
mod terms;

pub(crate) mod fit;

pub(crate) mod solve;

mod compile;

pub(crate) mod encode;

pub(crate) mod export;
pub(crate) mod replay;
pub(crate) mod simulate;
pub(crate) mod yardsticks;

pub(crate) mod backtest;
pub(crate) mod compare;
pub(crate) mod planning;

mod report;
