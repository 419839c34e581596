//! Calls as values, and seeded random ones.

use matchplan_runtime::XorShiftRng;
use matchplan_runtime::journal::Error;
use matchplan_runtime::rand_core::{Rng, SeedableRng};
use matchplan_runtime::rolling::{
    Decision, JobId, Money, Move, PlaceId, Plan, Report, Request, Seconds, Time, VehicleId,
};

use super::{Device, Ram};

pub(crate) struct Dice(XorShiftRng);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(XorShiftRng::seed_from_u64(seed))
    }

    pub(crate) fn below(&mut self, bound: u32) -> u32 {
        ((u64::from(self.0.next_u32()) * u64::from(bound)) >> 32) as u32
    }

    pub(crate) fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u32) as usize]
    }

    /// Some of `items`, which include the first `kept`, in any order.
    pub(crate) fn some_of(&mut self, items: u32, kept: u32) -> Vec<u32> {
        let mut some: Vec<_> = (0..items).filter(|&item| item < kept || !self.one_in(5)).collect();
        some.sort_by_cached_key(|_| self.0.next_u32());
        some
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Call {
    Request { from: PlaceId, to: PlaceId, cents: i32, seconds: u32, except: Vec<VehicleId> },
    Idle(VehicleId),
    Report(Report),
    Offline(VehicleId, bool),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Answer {
    Decision(Decision),
    Move(Move),
    Done,
}

/// A dispatcher and a journal have the same calls, but no trait in common.
macro_rules! make {
    ($call:expr, $on:expr, $now:expr) => {
        Ok(match *$call {
            Call::Request { from, to, cents, seconds, ref except } => {
                let request = Request::new(from, to, Money::cents(cents), Seconds(seconds));
                Answer::Decision($on.request($now, &request.except(except))?)
            }
            Call::Idle(vehicle) => Answer::Move($on.idle($now, vehicle)?),
            Call::Report(report) => $on.report($now, &report).map(|()| Answer::Done)?,
            Call::Offline(v, true) => $on.set_offline($now, v).map(|()| Answer::Done)?,
            Call::Offline(v, false) => $on.set_online($now, v).map(|()| Answer::Done)?,
        })
    };
}

impl Call {
    /// A call that only reads the clock: a report on a job that never was.
    pub(crate) fn tick() -> Self {
        Self::Report(Report::new(VehicleId(0), Some(JobId(core::num::NonZeroU32::MAX))))
    }

    pub(crate) fn on_ram(&self, ram: &mut Ram, now: u32) -> Result<Answer, Error> {
        make!(self, ram, Time(now))
    }

    pub(crate) fn on_device(&self, device: &mut Device, now: u32) -> Result<Answer, Error> {
        make!(self, device, Time(now))
    }

    /// Any call. Reports are on any of the last `jobs`, so many are late or repeated.
    pub(crate) fn random(dice: &mut Dice, plan: &Plan<'_>, jobs: &[(VehicleId, JobId)]) -> Self {
        let vehicle = VehicleId(dice.below(plan.vehicles().into()) as u16);
        let [from, to] = [(); 2].map(|()| PlaceId(dice.below(plan.places().into()) as u16));
        let recent = &jobs[jobs.len().saturating_sub(2 * usize::from(plan.vehicles()))..];
        match dice.below(20) {
            0..9 => {
                let (cents, seconds) = (dice.below(2500) as i32 - 100, dice.below(60) * 30);
                let except = if dice.one_in(4) { vec![vehicle] } else { vec![] };
                Self::Request { from, to, cents, seconds, except }
            }
            9..14 if !recent.is_empty() => {
                let (vehicle, job) = dice.pick(recent);
                let report = Report::new(vehicle, Some(job).filter(|_| !dice.one_in(10)))
                    .after(Seconds(dice.pick(&[0, 0, 0, 60, 600])));
                Self::Report(if dice.one_in(3) { report.at(to) } else { report })
            }
            19 => Self::Offline(vehicle, dice.one_in(8)),
            _ => Self::Idle(vehicle),
        }
    }
}

/// Notes the job that `answer` books, if any.
pub(crate) fn note_job(jobs: &mut Vec<(VehicleId, JobId)>, answer: Answer) {
    if let Answer::Decision(Decision { booking: Some(booking), .. }) = answer {
        jobs.push((booking.vehicle, booking.job));
    }
}
