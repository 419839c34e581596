//! Rolling plans: for fleets that move, around the clock.
//!
//! Firmware gives a [`Dispatcher`] each [`Request`] and gets a vehicle. It asks about an idle
//! vehicle, and gets a place to wait. The [`Plan`] is only read. What changes is the ledger, which
//! says where each vehicle was last known to be and what it has been given to do. [`News`] from the
//! street keeps it true.
//! A [`Journal`](crate::journal::Journal) keeps it through power cuts.
//!
//! ```
//! use matchplan_runtime::journal::{Error, Journal};
//! use matchplan_runtime::rolling::{
//!     self, Dispatcher, Memory, Money, Plan, Report, Request, Seconds, Time,
//! };
//! # use matchplan_runtime::journal::{Flash, FlashFailed};
//! # struct Chip<'m>(&'m mut [u8]);
//! # impl Flash for Chip<'_> {
//! #     fn word_bytes(&self) -> u32 { 4 }
//! #     fn page_bytes(&self) -> u32 { 1024 }
//! #     fn read_words(&mut self, at: u32, bytes: &mut [u8]) -> Result<(), FlashFailed> {
//! #         Ok(bytes.copy_from_slice(&self.0[at as usize..][..bytes.len()]))
//! #     }
//! #     fn write_words(&mut self, at: u32, bytes: &[u8]) -> Result<(), FlashFailed> {
//! #         Ok(self.0[at as usize..][..bytes.len()].copy_from_slice(bytes))
//! #     }
//! #     fn erase_page(&mut self, at: u32) -> Result<(), FlashFailed> {
//! #         Ok(self.0[at as usize..][..1024].fill(0xff))
//! #     }
//! # }
//! # let mut cells = [0xff; 8192];
//!
//! // A synthetic town of two cabs and three zones.
//! let plan = Plan::load(include_bytes!("../../town.plan"))?;
//! let (station, harbour) = (plan.place("zone-0").unwrap(), plan.place("zone-2").unwrap());
//!
//! // `Chip` stands for any `embedded_storage` NOR flash driver.
//! let boot = |flash| {
//!     let dispatcher = Dispatcher::new(plan, Memory::<2, 3>::new())?;
//!     let mut journal = Journal::new(dispatcher, flash, 0..8192)?;
//!     match journal.open(|difference| println!("the plan has changed: {difference:?}")) {
//!         // This sets every cab offline, until it is known what each is doing.
//!         Err(Error::Damaged) => journal.recover()?,
//!         other => other?,
//!     }
//!     Ok::<_, Error>(journal)
//! };
//! let mut journal = boot(Chip(&mut cells))?;
//!
//! // By the time the answer comes, the booking is in flash.
//! let noon = Time(1_767_614_400);
//! let trip = Request::new(station, harbour, Money::cents(1850), Seconds(600));
//! let booking = journal.request(noon, &trip)?.booking.expect("the trip pays");
//! # let mut cells = <[u8; 8192]>::try_from(&*journal.flash_mut().0)?;
//!
//! // The power fails, and comes back with a wild reading of the clock.
//! let mut journal = boot(Chip(&mut cells))?;
//! assert_eq!(journal.dispatcher().status(booking.vehicle)?.job, Some(booking.job));
//! let wild = journal.request(Time(2_085_978_496), &trip);
//! assert_eq!(wild, Err(Error::Rolling(rolling::Error::ClockJump)));
//!
//! // The cab arrives, says so, and asks where to wait.
//! let arrival = noon + Seconds(540);
//! journal.report(arrival, &Report::new(booking.vehicle, Some(booking.job)))?;
//! assert_eq!(journal.dispatcher().status(booking.vehicle)?.free_at, arrival);
//! if let Some(place) = journal.idle(arrival, booking.vehicle)?.to {
//!     println!("drive to {place:?}");
//! }
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```

// From the bottom up. None imports one below it.
mod money;
mod share;
mod sort;
mod time;

mod plan;

mod request;

mod answers;

mod news;

mod ledger;
mod storage;

mod clock;
mod crowds;

mod roster;

mod fleet;

mod offers;
mod worth;

mod rule;

mod dispatcher;

mod takeover;

pub use answers::{
    Booking, Decision, Error, JobId, Move, Note, OpenJob, Reason, Status, Unmatched,
};
pub use dispatcher::Dispatcher;
pub use money::Money;
pub use news::{News, Pickup, Report};
pub use plan::{Coordinates, Labels, Names, Needs, PlaceId, Plan, PriorityId, VehicleId};
pub use request::{Eta, Key, Request};
pub use storage::{Memory, Storage};
pub use time::{Seconds, Time};

pub(crate) use self::{
    clock::{Clock, ClockState, Jump},
    dispatcher::Changed,
    ledger::{Entry, FirstAnswer, Kind, Stage, Task},
    takeover::{Directory, settle, vacant},
};

/// The newest format of rolling plans that this release reads, and the one that it writes.
pub const FORMAT_VERSION: u32 = matchplan_shared::format::rolling::VERSION;

/// What lies behind a [`Dispatcher`]'s answers, so that the planner can learn prices by watching the
/// code that devices run. Nothing here is stable.
#[doc(hidden)]
pub mod internals {
    pub use super::fleet::Fleet;
    pub use super::ledger::{Entry, Prospect};
    pub use super::money::Ticks;
    pub use super::offers::{Offer, Trip};
    pub use super::plan::{Between, Leg};
    pub use super::rule::{Choice, Wait, best_offer, best_wait, moves};
    pub use super::share::Share;
    pub use super::storage::{Parts, PartsMut, Rank};
    pub use super::worth::{Appraiser, Outlook};
}
