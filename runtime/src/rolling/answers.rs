//! What firmware hears back from a dispatcher.

use core::num::NonZeroU32;

use super::money::Money;
use super::plan::{PlaceId, VehicleId};
use super::request::Key;
use super::time::{Seconds, Time};

/// The number of a job. The first is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct JobId(pub NonZeroU32);

impl JobId {
    pub(crate) const FIRST: Self = Self(NonZeroU32::MIN);

    /// The number `count` after this one. The first follows the last, and no job is numbered all
    /// ones, which in C means none.
    pub(crate) fn plus(self, count: u32) -> Self {
        self.0.checked_add(count).filter(|&sum| sum < NonZeroU32::MAX).map_or(Self::FIRST, Self)
    }
}

/// The answer to a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[must_use = "the vehicle is booked, whether or not it is sent"]
pub struct Decision {
    /// The job that is now booked, or `None` if the request is declined.
    pub booking: Option<Booking>,
    /// Why.
    pub reason: Reason,
    /// The best vehicle's profit, less the later income that the plan expects to lose by sending
    /// it. `None` if no vehicle can serve the request.
    pub surplus: Option<Money>,
    /// What kept the vehicles from a request that is [`Reason::Unavailable`], or that the request
    /// is a [`Note::Repeat`].
    pub note: Option<Note>,
}

/// A job that a vehicle has been given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Booking {
    /// The vehicle to send.
    pub vehicle: VehicleId,
    /// The number by which reports name the job.
    pub job: JobId,
    /// How long the request waits for it.
    pub wait: Seconds,
}

/// The answer about an idle vehicle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[must_use = "the move is booked, whether or not the vehicle is sent"]
pub struct Move {
    /// Where it is now booked to drive, or `None` if it should stay.
    pub to: Option<PlaceId>,
    /// Why.
    pub reason: Reason,
}

/// Why a request or an idle vehicle got its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Reason {
    /// Served by the vehicle that gains the fleet most.
    BestSurplus,
    /// Served by the vehicle that loses the fleet least, since the plan never declines.
    NeverDeclines,
    /// Declined: every vehicle that could serve it is expected to earn more without it.
    BelowPrice,
    /// Declined: no vehicle can be there in time.
    Unavailable,
    /// The vehicle should move, since it is worth more elsewhere.
    BetterElsewhere,
    /// The vehicle should stay, since no move pays.
    BestHere,
    /// The vehicle is not idle: it is on a job or a move.
    Busy,
    /// The vehicle is offline or off shift.
    OffDuty,
    /// Served by the vehicle that the caller assigned.
    Assigned,
    /// Served by the nearest free vehicle, since the plan always sends that one.
    Nearest,
}

impl Reason {
    /// The name that `matchplan run` prints.
    pub const fn name(self) -> &'static str {
        match self {
            Self::BestSurplus => "best-surplus",
            Self::NeverDeclines => "never-declines",
            Self::BelowPrice => "below-price",
            Self::Unavailable => "unavailable",
            Self::BetterElsewhere => "better-elsewhere",
            Self::BestHere => "best-here",
            Self::Busy => "busy",
            Self::OffDuty => "off-duty",
            Self::Assigned => "assigned",
            Self::Nearest => "nearest",
        }
    }
}

/// What became of a piece of news, or why no vehicle was booked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Note {
    /// The ledger has taken the news.
    Taken,
    /// The ledger knew this already, and nothing has changed.
    Repeat,
    /// Not taken: the vehicle holds no such job.
    UnknownJob,
    /// Not taken: the job is known to be over.
    JobOver,
    /// Not taken: the vehicle is on no move.
    NoMove,
    /// The vehicles are on other jobs.
    Busy,
    /// Some vehicles are free, but too far away.
    TooFar,
    /// Every vehicle that could do the job is offline or off shift.
    OffDuty,
    /// Only vehicles that the request excepts could serve it.
    Excepted,
    /// No vehicle of the fleet has what the request needs.
    Unfit,
}

impl Note {
    /// The name that `matchplan run` prints.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Taken => "taken",
            Self::Repeat => "repeat",
            Self::UnknownJob => "unknown-job",
            Self::JobOver => "job-over",
            Self::NoMove => "no-move",
            Self::Busy => "busy",
            Self::TooFar => "too-far",
            Self::OffDuty => "off-duty",
            Self::Excepted => "excepted",
            Self::Unfit => "unfit",
        }
    }
}

/// What the ledger says of a vehicle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Status {
    /// Where it is, or will be when it is next free.
    pub place: PlaceId,
    /// From when it is free.
    pub free_at: Time,
    /// Its latest job, unless it has had none or has moved since.
    pub job: Option<JobId>,
    /// Whether it has been set offline.
    pub offline: bool,
    /// Whether only a report can free it. `free_at` is then an estimate.
    pub held: bool,
    /// Where it was last known to be.
    pub last_place: PlaceId,
    /// When that was.
    pub last_seen: Time,
    /// The jobs that it has yet to finish, in order.
    pub jobs: [Option<OpenJob>; 2],
    /// The end of the move that it is on.
    pub moving_to: Option<PlaceId>,
}

/// A job that is not over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct OpenJob {
    /// Its number, unless the ledger knows of it only from a [`Report`](super::Report).
    pub job: Option<JobId>,
    /// The caller's key.
    pub key: Option<Key>,
    /// The origin.
    pub from: PlaceId,
    /// The destination, as given or as guessed.
    pub to: PlaceId,
    /// When the vehicle is expected at the origin.
    pub pickup: Time,
    /// When the job is expected to end.
    pub ends: Time,
    /// Whether the rider is known to be aboard.
    pub aboard: bool,
}

/// A difference between the ledger and a plan that takes it over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Unmatched {
    /// The plan lacks a vehicle, whose bookings are dropped.
    Removed {
        /// The CRC-32 of its id, as zlib computes it.
        key: u32,
    },
    /// The ledger lacks this vehicle, which starts free at its stand.
    Added(VehicleId),
    /// The plan lacks the place of this vehicle. It keeps its bookings, and is taken to end them at
    /// its stand until a report says otherwise.
    Displaced(VehicleId),
}

/// Why a call was refused. The ledger is as it was before the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The plan has no such vehicle.
    #[error("the plan has no such vehicle")]
    UnknownVehicle,
    /// The plan has no such place.
    #[error("the plan has no such place")]
    UnknownPlace,
    /// Vehicles return, and the plan knows no way to this one's stand from the place reported.
    #[error("the plan has no way back to the vehicle's stand from there")]
    NoWayBack,
    /// The time is far ahead of the last one given. Call again with the right time or, if this
    /// one is right, after [`confirm_time`](super::Dispatcher::confirm_time).
    #[error("the clock has jumped far ahead, and the new time is not confirmed")]
    ClockJump,
    /// The dispatcher's memory is too small for the plan.
    #[error("the plan needs memory for {vehicles} vehicles and {places} places")]
    MemoryTooSmall {
        /// The vehicles in the plan.
        vehicles: u16,
        /// The places in the plan.
        places: u16,
    },
    /// The plan has no such priority.
    #[error("the plan has no such priority")]
    UnknownPriority,
}
