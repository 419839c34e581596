//! A rolling plan's dispatcher, with its ledger kept in flash.

use core::ops::Range;

use super::banks::Starts;
use super::error::Error;
use super::flash::Flash;
use super::header::Content;
use super::lines::{Line, MAX_LINE, Subject};
use super::log::{self, Group, Log};
use super::record::Record;
use crate::rolling::{
    self, Changed, Clock, Decision, Dispatcher, JobId, Move, Plan, Report, Request, Seconds,
    Storage, Time, Unmatched, VehicleId,
};

/// While nothing changes, the time is recorded this often, so that a reboot knows roughly when the
/// clock was last read.
const HEARTBEAT: Seconds = Seconds(600);
/// How many job numbers [`Journal::recover`] passes over, since lost records may have used them.
const LOST_JOBS: u32 = 1 << 20;

/// Checks that `plan` fits `memory` and a journal in `range` of `flash`, without taking either.
///
/// Firmware that keeps its old plan beside the new one can call this at boot, and fall back on the
/// old one. What `memory` holds is lost. While a journal is in use, call [`Journal::check_plan`].
pub fn check_fit(
    plan: &Plan<'_>,
    memory: &mut impl Storage,
    flash: &impl Flash,
    range: Range<u32>,
) -> Result<(), Error> {
    let (vehicles, places) = (plan.vehicles(), plan.places());
    if !memory.resize(vehicles, places) {
        return Err(rolling::Error::MemoryTooSmall { vehicles, places }.into());
    }
    let (starts, word) = (Starts::of(range, flash)?, flash.word_bytes());
    log::require_room(starts, word, least_bytes(plan, word))
}

/// A rolling plan's [`Dispatcher`] whose every call is recorded before it is answered.
#[derive(Debug)]
pub struct Journal<'a, S, F> {
    dispatcher: Dispatcher<'a, S>,
    log: Log<F>,
    /// The time in the last record.
    recorded: Time,
}

impl<'a, S: Storage, F: Flash> Journal<'a, S, F> {
    /// A journal in `range` of `flash`, which it does not touch until [`Self::open`].
    ///
    /// The range is an even number of whole pages, erased before their first use. It must stay the
    /// same from boot to boot, unless [`Self::move_to`] changes it.
    pub fn new(dispatcher: Dispatcher<'a, S>, flash: F, range: Range<u32>) -> Result<Self, Error> {
        let starts = Starts::of(range, &flash)?;
        let log = Log::new(flash, starts, Content::Ledger);
        log.require_room(least_bytes(dispatcher.plan(), log.word()))?;
        Ok(Self { dispatcher, log, recorded: Time(0) })
    }

    /// Replaces the ledger with the one in flash. Erased flash gives a fleet free at its stands.
    ///
    /// It may have been recorded under any plan: `unmatched` hears of the differences, as in
    /// [`Dispatcher::switch_plan`]. After [`Error::Damaged`], go on with [`Self::recover`].
    pub fn open(&mut self, mut unmatched: impl FnMut(Unmatched)) -> Result<(), Error> {
        self.log.open()?;
        self.load(&mut unmatched).inspect_err(|_| self.log.close())
    }

    /// Starts a new journal from what can still be read, with **every vehicle offline**.
    ///
    /// Bookings may be missing. So find out what each vehicle is doing, tell [`Self::report`]
    /// without naming a job, and then call [`Self::set_online`].
    pub fn recover(&mut self) -> Result<(), Error> {
        let found = [self.log.open(), self.load(&mut |_| {})];
        self.log.close();
        found.into_iter().try_for_each(Error::unless_recoverable)?;
        let dispatcher = &mut self.dispatcher;
        dispatcher.next_job = dispatcher.next_job.plus(LOST_JOBS);
        dispatcher.rewrite(dispatcher.fleet.now(), &mut |entries, _| {
            entries.iter_mut().for_each(|entry| entry.offline = true);
        });
        self.log.compact_next();
        self.save()
    }

    /// The dispatcher, for its plan and the status of vehicles.
    pub fn dispatcher(&self) -> &Dispatcher<'a, S> {
        &self.dispatcher
    }

    /// The flash, for what else is kept in it. Leave the journal's range alone.
    pub fn flash_mut(&mut self) -> &mut F {
        self.log.flash_mut()
    }

    /// [`Dispatcher::request`], recorded.
    pub fn request(&mut self, now: Time, request: &Request<'_>) -> Result<Decision, Error> {
        self.record(|dispatcher| dispatcher.request(now, request))
    }

    /// [`Dispatcher::idle`], recorded.
    pub fn idle(&mut self, now: Time, vehicle: VehicleId) -> Result<Move, Error> {
        self.record(|dispatcher| dispatcher.idle(now, vehicle))
    }

    /// [`Dispatcher::report`], recorded.
    pub fn report(&mut self, now: Time, report: &Report) -> Result<(), Error> {
        self.record(|dispatcher| dispatcher.report(now, report))
    }

    /// [`Dispatcher::set_offline`], recorded.
    pub fn set_offline(&mut self, now: Time, vehicle: VehicleId) -> Result<(), Error> {
        self.record(|dispatcher| dispatcher.set_offline(now, vehicle))
    }

    /// [`Dispatcher::set_online`], recorded.
    pub fn set_online(&mut self, now: Time, vehicle: VehicleId) -> Result<(), Error> {
        self.record(|dispatcher| dispatcher.set_online(now, vehicle))
    }

    /// [`Dispatcher::confirm_time`], recorded.
    pub fn confirm_time(&mut self, now: Time) -> Result<(), Error> {
        self.record(|dispatcher| dispatcher.confirm_time(now))
    }

    /// [`Dispatcher::correct_time`], recorded.
    pub fn correct_time(&mut self, now: Time) -> Result<(), Error> {
        self.record(|dispatcher| dispatcher.correct_time(now))
    }

    /// [`Dispatcher::switch_plan`]. It writes nothing, so until the next call a reboot finds every
    /// booking under either plan.
    pub fn switch_plan(
        &mut self,
        plan: Plan<'a>,
        unmatched: impl FnMut(Unmatched),
    ) -> Result<(), Error> {
        self.log.require_open()?;
        self.check_plan(&plan)?;
        self.dispatcher.switch_plan(plan, unmatched)?;
        self.log.compact_next();
        Ok(())
    }

    /// Checks that [`Self::switch_plan`] would take `plan`, and that a boot with it would find
    /// memory and flash enough. Call it before making `plan` the one to boot. It changes nothing.
    pub fn check_plan(&mut self, plan: &Plan<'_>) -> Result<(), Error> {
        self.log.require_room(least_bytes(plan, self.log.word()))?;
        Ok(self.dispatcher.check_memory(plan)?)
    }

    /// Erases one page that the next call might have to wait for, and says whether there was one.
    /// Call it while idle, until it says that there was none.
    pub fn erase_ahead(&mut self) -> Result<bool, Error> {
        self.log.erase_ahead(least_bytes(self.dispatcher.plan(), self.log.word()))
    }

    /// Writes the whole ledger to another `range` of the flash, and goes on there: after
    /// [`Error::BadPage`], or to make room for a larger plan. What that range held is lost.
    ///
    /// Make it the range to boot with **before the next call**. Until that call, either range has
    /// every answered booking. After an error the journal stays where it was.
    pub fn move_to(&mut self, range: Range<u32>) -> Result<(), Error> {
        self.log.require_open()?;
        let Self { dispatcher, log, .. } = self;
        let least_bytes = least_bytes(dispatcher.plan(), log.word());
        let encode = |number, payload: &mut [u8]| encode(dispatcher, number, payload);
        let records = 0..u32::from(dispatcher.plan().vehicles()) + 1;
        log.move_to(range, least_bytes, &Group { records, encode: &encode })
    }

    fn record<T>(
        &mut self,
        call: impl FnOnce(&mut Dispatcher<'a, S>) -> Result<T, rolling::Error>,
    ) -> Result<T, Error> {
        self.log.require_open()?;
        let answer = call(&mut self.dispatcher)?;
        self.save()?;
        Ok(answer)
    }

    #[inline(never)]
    fn save(&mut self) -> Result<(), Error> {
        let Self { dispatcher, log, .. } = self;
        let (time, vehicles) = (dispatcher.fleet.now(), u32::from(dispatcher.plan().vehicles()));
        let records = match dispatcher.changed {
            Changed::One(VehicleId(vehicle)) => vehicle.into()..u32::from(vehicle) + 1,
            Changed::All => 0..vehicles + 1,
            Changed::Nothing if log.must_compact() || time.since(self.recorded) >= HEARTBEAT => {
                vehicles..vehicles + 1
            }
            Changed::Nothing => return Ok(()),
        };
        let encode = &|number, payload: &mut [u8]| encode(dispatcher, number, payload);
        log.write(&Group { records, encode }, &Group { records: 0..vehicles + 1, encode })?;
        (dispatcher.changed, self.recorded) = (Changed::Nothing, time);
        Ok(())
    }

    /// Replays the log into the dispatcher. Even after an error, it leaves a ledger that holds.
    fn load(&mut self, unmatched: &mut dyn FnMut(Unmatched)) -> Result<(), Error> {
        let Self { dispatcher, log, .. } = self;
        let (mut time, mut next_job, mut clock) = (Time(0), JobId::FIRST, Clock::default());
        let (mut result, mut is_sound, mut differs) = (Ok(()), true, false);
        // No shift begins before time 0, so the entries stay as they are until the time is known.
        dispatcher.rewrite(Time(0), &mut |entries, plan| {
            entries.fill(rolling::vacant());
            // The first group names each vehicle once.
            let mut is_past_first = false;
            result = log.replay(&mut |record| {
                let Some(line) = Line::decode(record.payload) else { return is_sound = false };
                (time, next_job) = (line.time, line.next_job);
                match line.subject {
                    Subject::Clock(recorded) => clock = recorded,
                    Subject::Entry { vehicle_key: key, place_key, mut entry } => {
                        let vehicle = plan.vehicle_with_key(key);
                        if let Some(slot) = vehicle.and_then(|v| entries.get_mut(usize::from(v.0)))
                        {
                            entry.place = plan.place_or_lost(place_key);
                            *slot = entry;
                        } else if !is_past_first {
                            differs = true;
                            unmatched(Unmatched::Removed { key });
                        }
                    }
                }
                is_past_first |= record.ends_group;
            });
            rolling::settle(entries, plan, &mut |difference| {
                differs = true;
                if is_past_first {
                    unmatched(difference);
                }
            });
        });
        dispatcher.rewrite(time, &mut |_, _| {});
        (dispatcher.next_job, dispatcher.clock) = (next_job, clock);
        (dispatcher.changed, self.recorded) = (Changed::Nothing, time);
        if differs {
            log.compact_next();
        }
        result.and(if is_sound { Ok(()) } else { Err(Error::Damaged) })
    }
}

/// Writes the line of the vehicle with this `number`, or after the last vehicle the clock's.
fn encode(dispatcher: &Dispatcher<'_, impl Storage>, number: u32, payload: &mut [u8]) -> usize {
    let Dispatcher { fleet, next_job, clock, .. } = dispatcher;
    let (plan, vehicle) = (fleet.plan(), VehicleId(number as u16));
    let subject = fleet.entry(vehicle).map_or(Subject::Clock(*clock), |&entry| {
        let (vehicle_key, place_key) = (plan.vehicle_key(vehicle), plan.place_key(entry.place));
        Subject::Entry { vehicle_key, place_key, entry }
    });
    Line { time: fleet.now(), next_job: *next_job, subject }.encode(payload)
}

/// A bank must hold each vehicle's line, the clock's, and one change.
fn least_bytes(plan: &Plan<'_>, word: u32) -> u32 {
    (u32::from(plan.vehicles()) + 2) * Record::size(word, MAX_LINE)
}
