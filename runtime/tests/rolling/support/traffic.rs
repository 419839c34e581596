//! Calls as values, and seeded random ones.

use matchplan_runtime::XorShiftRng;
use matchplan_runtime::journal::Error;
use matchplan_runtime::rand_core::{Rng, SeedableRng};
use matchplan_runtime::rolling::{
    Decision, JobId, Key, Money, Move, News, Note, Pickup, PlaceId, Plan, Report, Request, Seconds,
    Time, VehicleId,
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

    pub(crate) fn vehicle(&mut self, plan: &Plan<'_>) -> VehicleId {
        VehicleId(self.below(plan.vehicles().into()) as u16)
    }

    /// Some of `items`, which include the first `kept`, in any order.
    pub(crate) fn some_of(&mut self, items: u32, kept: u32) -> Vec<u32> {
        let mut some: Vec<_> = (0..items).filter(|&item| item < kept || !self.one_in(5)).collect();
        some.sort_by_cached_key(|_| self.0.next_u32());
        some
    }
}

/// A request that owns its parts.
#[derive(Clone, Debug)]
pub(crate) struct Ask {
    pub(crate) from: PlaceId,
    pub(crate) to: PlaceId,
    pub(crate) cents: i32,
    /// Without it, only a report ends the job.
    pub(crate) seconds: Option<u32>,
    pub(crate) key: Option<Key>,
    pub(crate) except: Vec<VehicleId>,
}

impl Ask {
    fn request(&self) -> Request<'_> {
        let mut request =
            Request::at(self.from).ending_at(self.to).paying(Money::cents(self.cents));
        request.key = self.key;
        self.seconds
            .map_or(request, |seconds| request.lasting(Seconds(seconds)))
            .except(&self.except)
    }

    /// A request with a duration and no key, as all were in release 2.
    pub(crate) fn random(dice: &mut Dice, plan: &Plan<'_>) -> Self {
        let [from, to] = [(); 2].map(|()| PlaceId(dice.below(plan.places().into()) as u16));
        let (cents, seconds) = (dice.below(2500) as i32 - 100, Some(dice.below(60) * 30));
        let except = if dice.one_in(4) { vec![dice.vehicle(plan)] } else { vec![] };
        Self { from, to, cents, seconds, key: None, except }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Call {
    Request(Ask),
    Assign(VehicleId, Ask),
    Idle(VehicleId),
    Tell(News),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Answer {
    Decision(Decision),
    Move(Move),
    Note(Note),
}

/// A dispatcher and a journal have the same calls, but no trait in common.
macro_rules! make {
    ($call:expr, $on:expr, $now:expr) => {
        Ok(match $call {
            Call::Request(ask) => Answer::Decision($on.request($now, &ask.request())?),
            Call::Assign(vehicle, ask) => {
                Answer::Decision($on.assign($now, *vehicle, &ask.request())?)
            }
            Call::Idle(vehicle) => Answer::Move($on.idle($now, *vehicle)?),
            Call::Tell(news) => Answer::Note($on.tell($now, news)?),
        })
    };
}

impl Call {
    /// A call that only reads the clock: news of a job that never was.
    pub(crate) fn tick() -> Self {
        Self::Tell(News::Cancel(VehicleId(0), Some(JobId(core::num::NonZeroU32::MAX))))
    }

    pub(crate) fn set_offline(vehicle: VehicleId, is_offline: bool) -> Self {
        Self::Tell(if is_offline { News::Offline(vehicle) } else { News::Online(vehicle) })
    }

    pub(crate) fn on_ram(&self, ram: &mut Ram, now: u32) -> Result<Answer, Error> {
        make!(self, ram, Time(now))
    }

    pub(crate) fn on_device(&self, device: &mut Device, now: u32) -> Result<Answer, Error> {
        make!(self, device, Time(now))
    }

    /// Any call, whether or not it could be true. News is of any of the last `jobs`, so much of it
    /// is late or repeated.
    pub(crate) fn random(dice: &mut Dice, plan: &Plan<'_>, jobs: &[(VehicleId, JobId)]) -> Self {
        let mut ask = Ask::random(dice, plan);
        ask.seconds = ask.seconds.filter(|_| !dice.one_in(4));
        ask.key = Key::new(u64::from(dice.below(50)).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let recent = &jobs[jobs.len().saturating_sub(2 * usize::from(plan.vehicles()))..];
        let named = (!recent.is_empty() && !dice.one_in(8)).then(|| dice.pick(recent));
        let (vehicle, job) = (named.map_or(dice.vehicle(plan), |it| it.0), named.map(|it| it.1));
        let (place, seconds) =
            (dice.one_in(3).then_some(ask.to), Seconds(dice.pick(&[0, 0, 0, 60, 600])));
        Self::Tell(match dice.below(20) {
            0..6 => return Self::Request(ask),
            6 => return Self::Assign(vehicle, ask),
            7..10 => return Self::Idle(vehicle),
            10 => return Self::set_offline(vehicle, dice.one_in(8)),
            11..15 => {
                let report = Report::new(vehicle, job).after(seconds);
                News::Free(place.map_or(report, |place| report.at(place)))
            }
            15..17 => {
                let mut pickup = Pickup::new(vehicle, job);
                (pickup.to, pickup.duration) = (place, Some(seconds).filter(|it| it.0 > 0));
                News::Pickup(pickup)
            }
            17 => News::Cancel(vehicle, job),
            _ => News::Position(vehicle, ask.from),
        })
    }
}

/// Notes the job that `answer` books, if any.
pub(crate) fn note_job(jobs: &mut Vec<(VehicleId, JobId)>, answer: Answer) {
    if let Answer::Decision(Decision { booking: Some(booking), .. }) = answer {
        jobs.push((booking.vehicle, booking.job));
    }
}
