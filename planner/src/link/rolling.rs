//! The host's end of the link under a rolling plan. `runtime/firmware/src/rolling.rs` defines it.

use std::io;
use std::num::NonZeroU32;

use matchplan_runtime::rolling::{JobId, Money, PlaceId, Plan, Reason, Seconds, Time, VehicleId};

use super::pipe::{ABSENT, Link};
use crate::rolling::device::{Answer, Booking, Call, Device};

const REQUEST: u32 = 0;
const IDLE: u32 = 1;
const REPORT: u32 = 2;
const SET_OFFLINE: u32 = 3;
const SET_ONLINE: u32 = 4;
const CONFIRM_TIME: u32 = 5;
const REBOOT: u32 = 9;

const REASONS: [Reason; 8] = [
    Reason::BestSurplus,
    Reason::NeverDeclines,
    Reason::BelowPrice,
    Reason::Unavailable,
    Reason::BetterElsewhere,
    Reason::BestHere,
    Reason::Busy,
    Reason::OffDuty,
];

/// A running device with a rolling plan.
pub struct RollingLink {
    link: Link,
    tick_exponent: i8,
    waits_for_reports: bool,
}

impl RollingLink {
    /// Has a device that has just started erase its journal, and open it.
    pub fn new(mut link: Link, plan: &Plan<'_>, waits_for_reports: bool) -> io::Result<Self> {
        link.exchange(&[true.into(), waits_for_reports.into()])?;
        Ok(Self { link, tick_exponent: plan.body().terms.tick_exponent, waits_for_reports })
    }

    /// Makes the device lose its RAM, and waits until it has read its journal.
    pub fn reboot(&mut self) -> io::Result<()> {
        self.link.exchange(&message(REBOOT, Time(0), &[]))?;
        self.link.exchange(&[false.into(), self.waits_for_reports.into()]).map(drop)
    }

    /// Reads the words that a probe sends after each reply.
    pub fn measurements(&mut self) -> io::Result<[u32; 6]> {
        self.link.exchange(&[])
    }

    /// Makes a call without first confirming the time.
    pub fn ask(&mut self, now: Time, call: &Call) -> io::Result<Answer> {
        let [_, reason, subject, job, wait, surplus] =
            self.link.exchange(&self.encode(now, call))?;
        let reason = REASONS.get(reason as usize).copied();
        let reason = reason.ok_or_else(|| io::Error::other("the device gave an unknown reason"));
        let subject = u16::try_from(subject).ok();
        Ok(match call {
            Call::Request { .. } => {
                let (reason, surplus) = (reason?, Money::new(surplus as i32, self.tick_exponent));
                let booking = subject.zip(NonZeroU32::new(job)).map(|(vehicle, job)| Booking {
                    vehicle: VehicleId(vehicle),
                    job: JobId(job),
                    wait: Seconds(wait),
                });
                let surplus = (reason != Reason::Unavailable).then_some(surplus);
                Answer::Request { booking, reason, surplus }
            }
            Call::Idle(_) => Answer::Idle { to: subject.map(PlaceId), reason: reason? },
            _ => Answer::Done,
        })
    }

    fn encode(&self, now: Time, call: &Call) -> Vec<u32> {
        match *call {
            Call::Request { from, to, value: (digits, exponent), duration, ref except } => {
                // Without repeats, they fit any device that holds the fleet.
                let except = std::collections::BTreeSet::from_iter(except);
                let trip = [from.0.into(), to.0.into(), duration.0];
                let money =
                    [digits, exponent.into(), self.tick_exponent.into()].map(i32::cast_unsigned);
                let fields = [&trip[..], &money, &[except.len() as u32]].concat();
                let mut words = message(REQUEST, now, &fields);
                words.extend(except.iter().map(|vehicle| u32::from(vehicle.0)));
                words
            }
            Call::Idle(vehicle) => message(IDLE, now, &[vehicle.0.into()]),
            Call::Report(report) => {
                let place = report.place.map_or(ABSENT, |place| place.0.into());
                let job = report.job.map_or(0, |job| job.0.get());
                message(REPORT, now, &[report.vehicle.0.into(), place, report.remaining.0, job])
            }
            Call::SetOffline(vehicle) => message(SET_OFFLINE, now, &[vehicle.0.into()]),
            Call::SetOnline(vehicle) => message(SET_ONLINE, now, &[vehicle.0.into()]),
        }
    }
}

fn message(code: u32, now: Time, fields: &[u32]) -> Vec<u32> {
    let mut words = [&[code, now.0], fields].concat();
    words.resize(9, 0);
    words
}

impl Device for RollingLink {
    fn call(&mut self, now: Time, call: &Call) -> crate::Result<Answer> {
        self.link.exchange(&message(CONFIRM_TIME, now, &[]))?;
        Ok(self.ask(now, call)?)
    }
}
