//! Booking a vehicle: for a trip of which all is known, or for an order that says what it knows.

use matchplan_runtime::rolling::{
    Eta, Key, Money, Needs, PriorityId, Request, Seconds, Time, VehicleId,
};

use super::answers::{RollingDecision, RollingNote};
use super::dispatcher::{Ledger, Rolling, forward};
use super::ids::{place_id, vehicle_id};
use crate::Status;
use crate::handle::{Handle, array};
use crate::status::answer;

/// A trip of which all is known.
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

/// How soon the caller's own router says that a vehicle can be at an order's origin.
#[repr(C)]
pub struct RollingEta {
    /// The vehicle.
    pub vehicle: u16,
    /// The seconds from now.
    pub seconds: u16,
}

const _: () = assert!(size_of::<RollingEta>() == size_of::<Eta>());

/// What is known of a trip. Start from all zeros, as `{.from = place}` does, and set what you know.
/// The plan estimates the rest.
#[repr(C)]
pub struct RollingOrder {
    /// The place where it starts.
    pub from: u32,
    /// Whether `to` is given.
    pub has_to: bool,
    /// The place where it ends.
    pub to: u32,
    /// Whether `value` and `exponent` are given.
    pub has_value: bool,
    /// It pays this times ten to the `exponent`, in the unit of the log's values.
    pub value: i32,
    /// For cents, -2.
    pub exponent: i8,
    /// Whether `seconds` is given. Such a job ends by the clock, and any other only by a report.
    pub has_seconds: bool,
    /// How long it should take from the pickup.
    pub seconds: u32,
    /// Whether `priority` is given.
    pub has_priority: bool,
    /// It sets the target wait, and its worth stands in for a value that is not given.
    pub priority: u32,
    /// What the vehicle must have: results of `matchplan_rolling_plan_need`, joined with `|`.
    pub needs: u32,
    /// The seconds that it has waited already, if the caller has held it for want of a vehicle.
    pub waited: u32,
    /// The caller's own number for it, or 0. While a booking with this key is in the ledger, the
    /// order gets that booking's answer and books nothing.
    pub key: u64,
    /// Vehicles that must not serve it.
    pub except: *const u16,
    /// How many of those there are.
    pub except_count: usize,
    /// These replace the plan's own figures for their vehicles.
    pub etas: *const RollingEta,
    /// How many of those there are.
    pub eta_count: usize,
}

impl RollingTrip {
    unsafe fn request(&self) -> Result<Request<'_>, Status> {
        let (from, to) = (place_id(self.from)?, place_id(self.to)?);
        let value = Money::new(self.value, self.exponent);
        // SAFETY: the header's contract. A `VehicleId` is laid out as its `u16`.
        let except = unsafe { array(self.except.cast::<VehicleId>(), self.except_count)?.as_ref() };
        Ok(Request::new(from, to, value, Seconds(self.seconds)).except(except))
    }
}

impl RollingOrder {
    unsafe fn request(&self) -> Result<Request<'_>, Status> {
        let mut request = Request::at(place_id(self.from)?);
        if self.has_to {
            request = request.ending_at(place_id(self.to)?);
        }
        if self.has_value {
            request = request.paying(Money::new(self.value, self.exponent));
        }
        if self.has_seconds {
            request = request.lasting(Seconds(self.seconds));
        }
        if self.has_priority {
            let number = self.priority.try_into().map_err(|_| Status::UnknownPriority)?;
            request.priority = Some(PriorityId(number));
        }
        request.needs = Needs(self.needs.try_into().map_err(|_| Status::UnknownNeed)?);
        (request.key, request.waited) = (Key::new(self.key), Seconds(self.waited));
        // SAFETY: the header's contract. A `VehicleId` is laid out as its `u16`, and an `Eta` as
        // a `RollingEta`.
        unsafe {
            request.except = array(self.except.cast::<VehicleId>(), self.except_count)?.as_ref();
            request.etas = array(self.etas.cast::<Eta>(), self.eta_count)?.as_ref();
        }
        Ok(request)
    }
}

/// Books `vehicle`, or else the plan's choice, and answers through `decision` and `note`.
unsafe fn decide(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: Option<u32>,
    request: Result<Request<'_>, Status>,
    (decision, note): (*mut RollingDecision, *mut RollingNote),
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        RollingNote::give(note, None);
        answer(decision, RollingDecision::FAILED, || {
            let (ledger, now, request) = (Rolling::get_mut(dispatcher)?, Time(now), request?);
            let tick_exponent = ledger.dispatcher()?.plan().body().terms.tick_exponent;
            let decided = match vehicle {
                Some(vehicle) => forward!(ledger, assign(now, vehicle_id(vehicle)?, &request))?,
                None => forward!(ledger, request(now, &request))?,
            };
            RollingNote::give(note, decided.note);
            Ok(RollingDecision::new(decided, tick_exponent))
        })
    }
}

/// Books a vehicle for `order`, or declines it. `now` is always in seconds since 1970, UTC.
/// `note`, which may be null, says what kept the vehicles away, or that the order is a repeat.
/// After a failure, `decision` is a decline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_book(
    dispatcher: *mut Rolling,
    now: u32,
    order: *const RollingOrder,
    decision: *mut RollingDecision,
    note: *mut RollingNote,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        let request = order.as_ref().ok_or(Status::BadArgument).and_then(|it| it.request());
        decide(dispatcher, now, None, request, (decision, note))
    }
}

/// `matchplan_rolling_book`, but `vehicle` gets the job whatever the prices say: a street hail, or
/// a dispatcher's own choice. Only a vehicle that holds two jobs already is `UNAVAILABLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_assign(
    dispatcher: *mut Rolling,
    now: u32,
    vehicle: u32,
    order: *const RollingOrder,
    decision: *mut RollingDecision,
    note: *mut RollingNote,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        let request = order.as_ref().ok_or(Status::BadArgument).and_then(|it| it.request());
        decide(dispatcher, now, Some(vehicle), request, (decision, note))
    }
}

/// `matchplan_rolling_book` for a trip of which all is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchplan_rolling_request(
    dispatcher: *mut Rolling,
    now: u32,
    trip: *const RollingTrip,
    decision: *mut RollingDecision,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        let request = trip.as_ref().ok_or(Status::BadArgument).and_then(|it| it.request());
        decide(dispatcher, now, None, request, (decision, core::ptr::null_mut()))
    }
}
