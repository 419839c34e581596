//! Rolling plans: for fleets that move, around the clock.

// The stages, in the order in which data flows. None imports one below it.
mod heap;
mod money;
mod setting;
mod travel;
mod tuning;

mod forecast;

mod fit;

mod layout;

mod encode;

mod world;

mod judging;

mod baseline;
mod learn;

mod planning;
mod summary;

pub mod live;

mod run;

mod backtest;
mod export;

mod report;

#[cfg(feature = "cli")]
pub(crate) use backtest::Goal;
pub use backtest::{
    Backtest, BacktestOptions, FleetSizes, GreedyMatch, Group, Percentiles, Recorded, Service,
    Takings, Waits, backtest,
};
pub use baseline::{IdleRule, SimpleRule};
pub use encode::strip;
pub use export::export;
pub use fit::{DriveSource, FitOptions, Fitted, FittedDrives, fit};
pub use forecast::{Forecast, is_forecast};
#[doc(hidden)]
pub use live::device;
pub use live::{DispatchOptions, Dispatcher};
pub use planning::{PlanOptions, Planned, plan};
#[doc(hidden)]
pub use run::replay_on;
pub use run::{ReplayOptions, replay};
pub use setting::{AfterJob, Told};
#[doc(hidden)]
pub use summary::Summary;
pub use summary::is_plan;
#[doc(hidden)]
pub use tuning::Tuning;
