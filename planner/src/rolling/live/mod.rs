//! Going live: a dispatcher that owns its plan, keeps its ledger in a file, and records its trips.
//!
//! ```no_run
//! use matchplan::rolling::live::{DispatchOptions, Dispatcher, Event, Trip};
//!
//! let mut options = DispatchOptions::default();
//! options.journal = Some("ledger".into());
//! let plan = matchplan::read_file("city.plan")?;
//! let mut fleet = Dispatcher::open(plan, &options, &matchplan::Silent)?;
//!
//! let mut trip = Trip::default();
//! (trip.from, trip.value, trip.key) = (Some("harbour".into()), Some(21.5), Some("r-1".into()));
//! let now = fleet.parse_time("2024-02-01 08:00")?;
//! // By the time the answer comes, the booking would outlast a power cut.
//! let answer = fleet.answer(now, &Event::Request(trip))?;
//! println!("send {:?}", answer.vehicle);
//! fleet.close()?;
//! # Ok::<(), matchplan::Error>(())
//! ```

// From the bottom up. None imports one below it.
mod answer;
pub(super) mod clock;
#[doc(hidden)]
pub mod device;
pub(super) mod event;

pub(super) mod directory;

mod calls;

mod image;
mod locked;

mod journal_file;

mod ledger;
mod record;

pub(super) mod desk;

use matchplan_runtime::rolling::{Plan, Time};

pub use self::answer::{Answer, OpenJob, Place, Status};
use self::clock::Clock;
pub use self::desk::DispatchOptions;
use self::desk::{Desk, Host};
pub use self::event::{Event, Location, Progress, Trip};
#[doc(hidden)]
pub use self::event::{degrees, seconds};
use super::summary::is_plan;
use crate::error::{Result, refuse};
use crate::monitor::Monitor;

type HostDesk<'p> = Desk<'p, Host<'p>>;

self_cell::self_cell!(
    struct Owner {
        owner: Vec<u8>,
        #[covariant]
        dependent: HostDesk,
    }
);

/// Runs a rolling plan on this computer, exactly as a device would. Dropping it closes it.
pub struct Dispatcher(Owner);

/// Checks that `bytes` are a whole rolling plan.
fn load(bytes: &[u8]) -> Result<Plan<'_>> {
    if !is_plan(bytes) && matchplan_runtime::Plan::load(bytes).is_ok() {
        refuse!("this is a day plan, and a rolling plan is needed here");
    }
    Ok(Plan::load(bytes)?)
}

impl Dispatcher {
    /// Starts with the ledger in the journal, or else with every vehicle free at its stand.
    ///
    /// `monitor` hears of each difference between `plan` and the one that wrote the journal.
    pub fn open(plan: Vec<u8>, options: &DispatchOptions, monitor: &dyn Monitor) -> Result<Self> {
        Owner::try_new(plan, |bytes| Desk::open(load(bytes)?, options, monitor)).map(Self)
    }

    /// The plan in use.
    pub fn plan(&self) -> &Plan<'_> {
        &self.0.borrow_dependent().directories.plan
    }

    /// Answers `event`, once the journal and the record have what it changed.
    ///
    /// A bad event changes nothing. After an error of a file, a vehicle may be booked and not sent:
    /// repeat the request with its key.
    pub fn answer(&mut self, now: Time, event: &Event) -> Result<Answer> {
        self.0.with_dependent_mut(|_, desk| {
            let answer = desk.answer(now, event)?;
            desk.commit().map(|()| answer)
        })
    }

    /// Goes on under `plan`, which takes over the ledger by the ids of vehicles and places.
    /// After an error, the old plan stays in use.
    pub fn switch_plan(&mut self, plan: Vec<u8>, monitor: &dyn Monitor) -> Result<()> {
        self.0 = Owner::try_new(plan, |bytes| {
            let plan = load(bytes)?;
            self.0.with_dependent_mut(|_, desk| desk.hand_over(plan, monitor))
        })?;
        Ok(())
    }

    /// Completes the record of trips, and releases the files.
    pub fn close(mut self) -> Result<()> {
        self.0.with_dependent_mut(|_, desk| desk.close())
    }

    /// The time that `text` spells, as in a trip log. Without an offset, it is on the plan's clock.
    pub fn parse_time(&self, text: &str) -> Result<Time> {
        let (shown, lead) = clock::time_reader(self.plan(), None)?.read(text)?;
        self.time_of(shown, lead)
    }

    /// The time at which a clock shows `shown`, in seconds since 1970. That is the plan's clock,
    /// unless its `lead` over UTC is given. A plan with no time zone takes every time as shown.
    pub fn time_of(&self, shown: i64, lead: Option<i32>) -> Result<Time> {
        // Far beyond any valid time, and far from overflowing.
        let shown = shown.clamp(-(1 << 40), 1 << 40);
        Clock::of(self.plan()).time((shown, lead), self.0.borrow_dependent().latest)
    }

    /// `time` on the plan's clock, such as `2024-02-01 08:00:00+01:00`.
    pub fn show_time(&self, time: Time) -> String {
        Clock::of(self.plan()).show(time)
    }
}

impl Drop for Dispatcher {
    fn drop(&mut self) {
        // Whatever this fails to write is still in the files, for the next start.
        let _ = self.0.with_dependent_mut(|_, desk| desk.close());
    }
}
