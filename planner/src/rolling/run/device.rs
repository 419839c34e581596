//! The calls that a replay makes, so that the project's checks can send them to real firmware.
//! This module is not part of the stable API.
#![allow(missing_docs)]

use matchplan_runtime::rolling::{
    Dispatcher, Error as Refusal, JobId, Money, PlaceId, Reason, Report, Request, Seconds, Storage,
    Time, VehicleId,
};

use crate::error::{Error, Result};

#[derive(Clone, Debug)]
pub enum Call {
    Request {
        from: PlaceId,
        to: PlaceId,
        /// The arguments of [`Money::new`].
        value: (i32, i8),
        duration: Seconds,
        except: Vec<VehicleId>,
    },
    Idle(VehicleId),
    Report(Report),
    SetOffline(VehicleId),
    SetOnline(VehicleId),
}

/// The runtime's answers, in types that a driver of firmware can build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Request { booking: Option<Booking>, reason: Reason, surplus: Option<Money> },
    Idle { to: Option<PlaceId>, reason: Reason },
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Booking {
    pub vehicle: VehicleId,
    pub job: JobId,
    pub wait: Seconds,
}

pub trait Device {
    /// Confirms that the time is `now`, however far ahead that is, and then makes the call.
    fn call(&mut self, now: Time, call: &Call) -> Result<Answer>;
}

impl<S: Storage> Device for Dispatcher<'_, S> {
    fn call(&mut self, now: Time, call: &Call) -> Result<Answer> {
        answer(self, now, call).map_err(Error::input)
    }
}

fn answer<S: Storage>(
    dispatcher: &mut Dispatcher<'_, S>,
    now: Time,
    call: &Call,
) -> Result<Answer, Refusal> {
    dispatcher.confirm_time(now)?;
    match *call {
        Call::Request { from, to, value: (digits, exponent), duration, ref except } => {
            let request = Request::new(from, to, Money::new(digits, exponent), duration);
            let decision = dispatcher.request(now, &request.except(except))?;
            let booking = decision.booking.map(|it| Booking {
                vehicle: it.vehicle,
                job: it.job,
                wait: it.wait,
            });
            return Ok(Answer::Request {
                booking,
                reason: decision.reason,
                surplus: decision.surplus,
            });
        }
        Call::Idle(vehicle) => {
            let advice = dispatcher.idle(now, vehicle)?;
            return Ok(Answer::Idle { to: advice.to, reason: advice.reason });
        }
        Call::Report(ref report) => dispatcher.report(now, report)?,
        Call::SetOffline(vehicle) => dispatcher.set_offline(now, vehicle)?,
        Call::SetOnline(vehicle) => dispatcher.set_online(now, vehicle)?,
    }
    Ok(Answer::Done)
}
