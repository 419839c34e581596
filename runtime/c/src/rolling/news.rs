//! News from the street.

use matchplan_runtime::rolling::{News, Pickup, Report, Seconds, Time};

use super::answers::RollingNote;
use super::dispatcher::{Ledger, Rolling, forward};
use super::ids::{job_id, place_id, vehicle_id};
use crate::handle::Handle;
use crate::status::attempt;
use crate::{MATCHPLAN_NONE, Status};

/// What has happened to a vehicle, and so which fields of its news are read.
#[repr(i32)]
#[derive(Clone, Copy)]
pub enum RollingEvent {
    /// The rider of `job` is aboard. `place` and `seconds` may give where and how soon it ends.
    Pickup = 1,
    /// `job` has ended. `place` may give where, and `seconds` that it ends only after so long.
    Free = 2,
    /// `job` is off, and any other stands. With `MATCHPLAN_NONE`, the vehicle's move is off.
    Cancel = 3,
    /// It is at `place` now, which must be given. That ends no job.
    Position = 4,
    /// It takes no requests. Its bookings stand.
    Offline = 5,
    /// It takes requests again.
    Online = 6,
}

/// Something that has happened to a vehicle. Start from all zeros, and set what you know.
#[repr(C)]
pub struct RollingNews {
    /// A `matchplan_rolling_event`.
    pub event: i32,
    /// The vehicle.
    pub vehicle: u32,
    /// The job, which is never 0. `MATCHPLAN_NONE` stands for the vehicle's next job in a `PICKUP`,
    /// and for whatever it was given last in a `FREE`.
    pub job: u32,
    /// Whether `place` is given.
    pub has_place: bool,
    /// A place.
    pub place: u32,
    /// Whether `seconds` is given.
    pub has_seconds: bool,
    /// A time from now.
    pub seconds: u32,
}

impl RollingEvent {
    /// C may pass any number, which as a Rust enum would be undefined behaviour.
    fn of(number: i32) -> Result<Self, Status> {
        [Self::Pickup, Self::Free, Self::Cancel, Self::Position, Self::Offline, Self::Online]
            .into_iter()
            .find(|&event| event as i32 == number)
            .ok_or(Status::BadArgument)
    }
}

impl RollingNews {
    fn news(&self) -> Result<News, Status> {
        let (vehicle, job) = (vehicle_id(self.vehicle)?, job_id(self.job));
        let place = self.has_place.then(|| place_id(self.place)).transpose();
        let seconds = self.has_seconds.then_some(Seconds(self.seconds));
        Ok(match RollingEvent::of(self.event)? {
            RollingEvent::Pickup => {
                let mut pickup = Pickup::new(vehicle, job?);
                (pickup.to, pickup.duration) = (place?, seconds);
                News::Pickup(pickup)
            }
            RollingEvent::Free => {
                let mut report = Report::new(vehicle, job?).after(seconds.unwrap_or_default());
                report.place = place?;
                News::Free(report)
            }
            RollingEvent::Cancel => News::Cancel(vehicle, job?),
            RollingEvent::Position => News::Position(vehicle, place?.ok_or(Status::BadArgument)?),
            RollingEvent::Offline => News::Offline(vehicle),
            RollingEvent::Online => News::Online(vehicle),
        })
    }
}

/// Takes `news` from the street. `note`, which may be null, says whether the ledger took it, and if
/// not why. News of one booking re-times the other, and a repeat changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_tell(
    dispatcher: *mut Rolling,
    now: u32,
    news: *const RollingNews,
    note: *mut RollingNote,
) -> Status {
    // SAFETY: the header's contract.
    attempt(|| unsafe {
        RollingNote::give(note, None);
        let news = news.as_ref().ok_or(Status::BadArgument)?.news()?;
        let heard = forward!(Rolling::get_mut(dispatcher)?, tell(Time(now), &news))?;
        RollingNote::give(note, Some(heard));
        Ok(())
    })
}

/// Tells news with no note. A `place` of `MATCHPLAN_NONE` is not given.
unsafe fn tell(
    dispatcher: *mut Rolling,
    now: u32,
    event: RollingEvent,
    [vehicle, job, place, seconds]: [u32; 4],
) -> Status {
    let (event, has_place) = (event as i32, place != MATCHPLAN_NONE);
    let news = RollingNews { event, vehicle, job, has_place, place, has_seconds: true, seconds };
    // SAFETY: the header's contract.
    unsafe { matchplan_rolling_tell(dispatcher, now, &news, core::ptr::null_mut()) }
}

/// Tells a `FREE`: `job` of `vehicle` ends at `place`, `seconds` from now. A report on a job that
/// it has since left behind frees nothing. No job has the number 0.
///
/// With `MATCHPLAN_NONE`, the job is whatever it was given last, and the place is as booked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_report(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: u32,
    job: u32,
    place: u32,
    seconds: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, now, RollingEvent::Free, [vehicle, job, place, seconds]) }
}

/// Tells an `OFFLINE`: it keeps requests away from `vehicle`. Its bookings stand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_set_offline(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, now, RollingEvent::Offline, [vehicle, 0, 0, 0]) }
}

/// Tells an `ONLINE`, which ends `matchplan_rolling_set_offline`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_set_online(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { tell(dispatcher, now, RollingEvent::Online, [vehicle, 0, 0, 0]) }
}
