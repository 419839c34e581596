//! Error codes.

use core::ffi::{CStr, c_char};

use matchplan_runtime::{Error, LoadError, rolling};

/// The outcome of a call. Later releases may add codes.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It worked.
    Ok = 0,
    /// A pointer is null, or a plan or dispatcher is not set up.
    BadArgument = 1,
    /// The plan or snapshot ends early.
    Truncated = 2,
    /// The bytes are no plan or snapshot at all, as in erased flash.
    WrongMagic = 3,
    /// The format is newer than this library.
    UnsupportedVersion = 4,
    /// The checksum does not match.
    Damaged = 5,
    /// The checksum matches, but the content breaks the format.
    Malformed = 6,
    /// The library was built without the plan's policy, or the plan is of the other kind.
    WrongPolicy = 7,
    /// The snapshot was saved under another plan.
    WrongPlan = 8,
    /// The state's memory is too small; the plan's info has the sizes.
    StateTooSmall = 9,
    /// The buffer is smaller than `snapshot_bytes`.
    BufferTooSmall = 10,
    /// The plan has no such step, or the time is outside its hours.
    UnknownStep = 11,
    /// The plan has no such request.
    UnknownRequest = 12,
    /// The plan has no such resource, or the resource no such copy.
    UnknownResource = 13,
    /// The step is before that of the day's last request, or the day before the current one.
    BackInTime = 14,
    /// The call needs a plan with prices.
    NeedsPrices = 15,
    /// The plan holds prices alone, so a request must be offered with its values.
    NeedsValues = 16,
    /// The plan's resources do not return.
    NeedsReturns = 17,
    /// The plan has no clock.
    NeedsClock = 18,
    /// The plan is a re-plan, and its one day has passed.
    ReplanOver = 19,
    /// The plan has no such vehicle.
    UnknownVehicle = 20,
    /// The plan has no such place.
    UnknownPlace = 21,
    /// The plan knows no way to the vehicle's stand from the place reported.
    NoWayBack = 22,
    /// The time is far ahead of the last one. If it is right, confirm it and call again.
    ClockJump = 23,
    /// A callback failed, or a write did not read back. The call may have taken effect, but its
    /// answer is withheld. Go on as usual.
    FlashFailed = 24,
    /// The journal's range is not two or more whole pages, or overlaps the one that it moves from,
    /// or a word is not from 1 to 32 bytes.
    FlashLayout = 25,
    /// Half of the journal's range cannot hold the whole state.
    FlashTooSmall = 26,
    /// A record that was once whole is damaged, so bookings may be missing.
    JournalDamaged = 27,
    /// The journal is of a later release, the other kind of plan, or another layout of flash.
    JournalIncompatible = 28,
    /// The journal has been neither opened nor recovered.
    JournalNotOpen = 29,
    /// The plan has no such priority.
    UnknownPriority = 30,
    /// The plan has no such need.
    UnknownNeed = 31,
    /// An erased page reads as zeros. Callbacks that invert every byte make such flash usable.
    FlashErasesToZero = 32,
    /// A page will not erase. The call fares as after `FLASH_FAILED`. Move the journal.
    FlashBadPage = 33,
}

impl From<LoadError> for Status {
    fn from(error: LoadError) -> Self {
        match error {
            LoadError::Truncated { .. } => Self::Truncated,
            LoadError::WrongMagic => Self::WrongMagic,
            LoadError::UnsupportedVersion { .. } => Self::UnsupportedVersion,
            LoadError::Damaged => Self::Damaged,
            LoadError::WrongPolicy => Self::WrongPolicy,
            LoadError::WrongPlan => Self::WrongPlan,
            LoadError::StateTooSmall { .. } => Self::StateTooSmall,
            _ => Self::Malformed,
        }
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::UnknownStep => Self::UnknownStep,
            Error::UnknownRequest => Self::UnknownRequest,
            Error::UnknownResource => Self::UnknownResource,
            Error::BackInTime => Self::BackInTime,
            Error::NeedsPrices => Self::NeedsPrices,
            Error::NeedsValues => Self::NeedsValues,
            Error::NeedsReturns => Self::NeedsReturns,
            Error::ReplanOver => Self::ReplanOver,
            Error::StateTooSmall { .. } => Self::StateTooSmall,
            Error::BufferTooSmall { .. } => Self::BufferTooSmall,
            _ => Self::BadArgument,
        }
    }
}

impl From<rolling::Error> for Status {
    fn from(error: rolling::Error) -> Self {
        match error {
            rolling::Error::UnknownVehicle => Self::UnknownVehicle,
            rolling::Error::UnknownPlace => Self::UnknownPlace,
            rolling::Error::UnknownPriority => Self::UnknownPriority,
            rolling::Error::NoWayBack => Self::NoWayBack,
            rolling::Error::ClockJump => Self::ClockJump,
            rolling::Error::MemoryTooSmall { .. } => Self::StateTooSmall,
            _ => Self::BadArgument,
        }
    }
}

/// Runs the body of a call, so that it can use `?`.
pub(crate) fn attempt(body: impl FnOnce() -> Result<(), Status>) -> Status {
    body().err().unwrap_or(Status::Ok)
}

/// Runs the body of a call that answers through `out`, which is checked first so that no booking
/// goes unreported. A failure writes `nothing`, so that an earlier answer cannot pass for this one.
pub(crate) unsafe fn answer<T>(
    out: *mut T,
    nothing: T,
    body: impl FnOnce() -> Result<T, Status>,
) -> Status {
    if out.is_null() {
        return Status::BadArgument;
    }
    let (value, status) = match body() {
        Ok(value) => (value, Status::Ok),
        Err(status) => (nothing, status),
    };
    // SAFETY: the header's contract.
    unsafe { out.write(value) };
    status
}

/// A short description of a status, as a static string.
#[unsafe(no_mangle)]
pub extern "C" fn matchplan_status_text(status: i32) -> *const c_char {
    const TEXTS: [&CStr; Status::FlashBadPage as usize + 1] = [
        c"ok",
        c"bad argument",
        c"truncated",
        c"wrong magic number",
        c"unsupported format version",
        c"damaged",
        c"malformed",
        c"policy not built in",
        c"snapshot of another plan",
        c"state too small",
        c"buffer too small",
        c"unknown step",
        c"unknown request",
        c"unknown resource",
        c"back in time",
        c"needs a plan with prices",
        c"needs live values",
        c"needs resources that return",
        c"needs a clock",
        c"re-plan is over",
        c"unknown vehicle",
        c"unknown place",
        c"no way back to the stand",
        c"clock jumped",
        c"flash failed",
        c"bad layout of flash",
        c"flash too small",
        c"journal damaged",
        c"journal incompatible",
        c"journal not open",
        c"unknown priority",
        c"unknown need",
        c"flash erases to zeros",
        c"page will not erase",
    ];
    TEXTS.get(status as usize).map_or(c"unknown status", |text| text).as_ptr()
}
