//! What C hears back about a request, an idle vehicle or a piece of news.

use matchplan_runtime::rolling::{self, Note, Reason};

use crate::MATCHPLAN_NONE;

/// Why a request or an idle vehicle got its answer. Later releases may add reasons.
#[repr(i32)]
#[derive(Clone, Copy)]
pub enum RollingReason {
    /// Served by the vehicle that gains the fleet most.
    BestSurplus = 0,
    /// Served by the vehicle that loses the fleet least, since the plan never declines.
    NeverDeclines = 1,
    /// Declined: every vehicle that could serve it is expected to earn more without it.
    BelowPrice = 2,
    /// Declined: no vehicle can be there in time.
    Unavailable = 3,
    /// The vehicle should move, since it is worth more elsewhere.
    BetterElsewhere = 4,
    /// The vehicle should stay, since no move pays.
    BestHere = 5,
    /// The vehicle is on a job or a move.
    Busy = 6,
    /// The vehicle is offline or off shift.
    OffDuty = 7,
    /// The call failed, and its status says why.
    Failed = 8,
    /// Served by the vehicle that the caller assigned.
    Assigned = 9,
    /// Served by the nearest free vehicle, since the plan always sends that one.
    Nearest = 10,
}

impl From<Reason> for RollingReason {
    fn from(reason: Reason) -> Self {
        match reason {
            Reason::BestSurplus => Self::BestSurplus,
            Reason::NeverDeclines => Self::NeverDeclines,
            Reason::BelowPrice => Self::BelowPrice,
            Reason::BetterElsewhere => Self::BetterElsewhere,
            Reason::BestHere => Self::BestHere,
            Reason::Busy => Self::Busy,
            Reason::OffDuty => Self::OffDuty,
            Reason::Assigned => Self::Assigned,
            Reason::Nearest => Self::Nearest,
            _ => Self::Unavailable,
        }
    }
}

/// What became of a piece of news, or why no vehicle was booked. Later releases may add notes.
#[repr(i32)]
#[derive(Clone, Copy)]
pub enum RollingNote {
    /// There is nothing to add, or the call failed.
    None = 0,
    /// The ledger has taken the news.
    Taken = 1,
    /// The ledger knew this already, and nothing has changed.
    Repeat = 2,
    /// Not taken: the vehicle holds no such job.
    UnknownJob = 3,
    /// Not taken: the job is known to be over.
    JobOver = 4,
    /// Not taken: the vehicle is on no move.
    NoMove = 5,
    /// The vehicles are on other jobs.
    Busy = 6,
    /// Some vehicles are free, but too far away.
    TooFar = 7,
    /// Every vehicle that could do the job is offline or off shift.
    OffDuty = 8,
    /// Only vehicles that the order excepts could serve it.
    Excepted = 9,
    /// No vehicle of the fleet has what the order needs.
    Unfit = 10,
}

impl RollingNote {
    /// Writes `note` to `out`, unless that is null.
    pub(super) unsafe fn give(out: *mut Self, note: Option<Note>) {
        let note = match note {
            Some(Note::Taken) => Self::Taken,
            Some(Note::Repeat) => Self::Repeat,
            Some(Note::UnknownJob) => Self::UnknownJob,
            Some(Note::JobOver) => Self::JobOver,
            Some(Note::NoMove) => Self::NoMove,
            Some(Note::Busy) => Self::Busy,
            Some(Note::TooFar) => Self::TooFar,
            Some(Note::OffDuty) => Self::OffDuty,
            Some(Note::Excepted) => Self::Excepted,
            Some(Note::Unfit) => Self::Unfit,
            _ => Self::None,
        };
        if !out.is_null() {
            // SAFETY: the header's contract.
            unsafe { out.write(note) };
        }
    }
}

/// The answer to a request.
#[repr(C)]
pub struct RollingDecision {
    /// The vehicle that is now booked, or `MATCHPLAN_NONE` if the request is declined.
    pub vehicle: u32,
    /// The number by which reports name the job, or `MATCHPLAN_NONE`.
    pub job: u32,
    /// The seconds that the request waits for the vehicle, or `MATCHPLAN_NONE`.
    pub wait: u32,
    /// Why.
    pub reason: RollingReason,
    /// The best vehicle's profit less its price is this times ten to the `surplus_exponent`.
    /// It is 0 if no vehicle can serve the request, or one was assigned.
    pub surplus: i32,
    /// The plan chooses it.
    pub surplus_exponent: i8,
}

impl RollingDecision {
    /// cbindgen:ignore
    pub(super) const FAILED: Self = Self {
        vehicle: MATCHPLAN_NONE,
        job: MATCHPLAN_NONE,
        wait: MATCHPLAN_NONE,
        reason: RollingReason::Failed,
        surplus: 0,
        surplus_exponent: 0,
    };

    pub(super) fn new(decision: rolling::Decision, surplus_exponent: i8) -> Self {
        let [vehicle, job, wait] = (decision.booking)
            .map_or([MATCHPLAN_NONE; 3], |it| [it.vehicle.0.into(), it.job.0.get(), it.wait.0]);
        let surplus = decision.surplus.map_or(0, |surplus| surplus.digits(surplus_exponent));
        Self { vehicle, job, wait, reason: decision.reason.into(), surplus, surplus_exponent }
    }
}

/// The answer about an idle vehicle.
#[repr(C)]
pub struct RollingMove {
    /// The place to which it is now booked to drive, or `MATCHPLAN_NONE` if it should stay.
    pub to: u32,
    /// Why.
    pub reason: RollingReason,
}
