//! Rolling plans: for fleets that move, around the clock.

// The stages, in the order in which data flows. None imports one below it.
mod setting;
mod travel;

mod forecast;

mod layout;

mod encode;

mod world;

mod learn;
mod simple_rule;

mod backtest;
mod planning;

mod report;

pub use backtest::*;
pub use encode::strip;
pub use forecast::Forecast;
pub use planning::{PlanOptions, Planned, plan};
pub use setting::AfterJob;
pub use simple_rule::{IdleRule, SimpleRule};
