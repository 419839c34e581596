//! Rolling plans: for fleets that move, around the clock.

// The stages, in the order in which data flows. None imports one below it.
mod setting;
mod travel;

mod forecast;

mod fit;

mod layout;

mod encode;

mod world;

mod learn;
mod simple_rule;

mod planning;
mod run;
mod summary;

mod backtest;
mod export;

mod report;

pub use backtest::{
    Backtest, BacktestOptions, FleetSizes, GreedyMatch, Service, Takings, backtest,
};
pub use encode::strip;
pub use export::export;
pub use fit::{DriveSource, FitOptions, Fitted, FittedDrives, fit};
pub use forecast::{Forecast, is_forecast};
pub use planning::{PlanOptions, Planned, plan};
pub use run::{ReplayOptions, replay};
#[doc(hidden)]
pub use run::{device, replay_on};
pub use setting::{AfterJob, Told};
pub use simple_rule::{IdleRule, SimpleRule};
#[doc(hidden)]
pub use summary::Summary;
pub use summary::is_plan;
