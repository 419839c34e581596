//! The plain structs that cross the boundary.

use core::ffi::c_void;

use matchplan_runtime::rolling::{self, PlaceId, Reason, Unmatched, VehicleId};

use crate::{MATCHPLAN_NONE, Status};

/// What a rolling plan is, and the memory that it needs.
#[repr(C)]
pub struct RollingInfo {
    /// Its CRC-32, as `matchplan inspect` shows it.
    pub checksum: u32,
    /// The number of vehicles.
    pub vehicles: u32,
    /// The number of places.
    pub places: u32,
    /// The longest that a request waits for its vehicle, in seconds.
    pub max_wait: u32,
    /// The words of memory that a dispatcher needs for it.
    pub memory_words: usize,
    /// Whether a vehicle drives back to its stand after a job.
    pub returns: bool,
    /// Whether every request that some vehicle can serve is served.
    pub never_declines: bool,
    /// Whether it decides by prices, and not by the simple rule.
    pub has_prices: bool,
}

/// A trip that someone asks for.
#[repr(C)]
pub struct RollingTrip {
    /// The place where it starts.
    pub from: u32,
    /// The place where it ends.
    pub to: u32,
    /// It pays this times ten to the `exponent`, in the unit of the log's values.
    pub value: i32,
    /// For cents, -2.
    pub exponent: i8,
    /// How long it should take from the pickup.
    pub seconds: u32,
    /// Vehicles that must not serve it.
    pub except: *const u16,
    /// How many of those there are.
    pub except_count: usize,
}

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
            _ => Self::Unavailable,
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
    /// It is 0 if no vehicle can serve the request.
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

/// What the ledger says of a vehicle.
#[repr(C)]
pub struct RollingVehicleState {
    /// Where it is, or will be when it is next free.
    pub place: u32,
    /// From when it is free.
    pub free_at: u32,
    /// Its latest job, or `MATCHPLAN_NONE` if it has had none or has moved since.
    pub job: u32,
    /// Whether it is offline.
    pub offline: bool,
    /// Whether only a report can free it. `free_at` is then an estimate.
    pub held: bool,
}

/// A difference between the ledger and a plan that takes it over. Later releases may add some.
#[repr(i32)]
pub enum RollingChange {
    /// The plan lacks a vehicle, whose bookings are dropped.
    Removed = 0,
    /// The ledger lacks this vehicle, which starts free at its stand.
    Added = 1,
    /// The plan lacks this vehicle's place. It keeps its bookings, and ends them at its stand.
    Displaced = 2,
}

/// Hears of each difference, and may be null. `vehicle` is one of the new plan or, if it was
/// removed, the CRC-32 of its id. It must not call into this library.
pub type RollingListener =
    Option<unsafe extern "C" fn(context: *mut c_void, change: RollingChange, vehicle: u32)>;

pub(super) unsafe fn tell(listener: RollingListener, context: *mut c_void, unmatched: Unmatched) {
    let (change, vehicle) = match unmatched {
        Unmatched::Removed { key } => (RollingChange::Removed, key),
        Unmatched::Added(vehicle) => (RollingChange::Added, vehicle.0.into()),
        Unmatched::Displaced(vehicle) => (RollingChange::Displaced, vehicle.0.into()),
        _ => return,
    };
    if let Some(listener) = listener {
        // SAFETY: the header's contract.
        unsafe { listener(context, change, vehicle) };
    }
}

pub(super) fn vehicle_id(number: u32) -> Result<VehicleId, Status> {
    number.try_into().map(VehicleId).map_err(|_| Status::UnknownVehicle)
}

pub(super) fn place_id(number: u32) -> Result<PlaceId, Status> {
    number.try_into().map(PlaceId).map_err(|_| Status::UnknownPlace)
}
