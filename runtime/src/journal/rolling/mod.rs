//! A rolling plan's dispatcher, with its ledger kept in flash.

// From the bottom up. None imports one below it.
mod fields;
mod payload;

mod version_2;

mod version_1;

mod load;
mod save;

mod host;

use core::ops::Range;

use self::version_2::Datum;
use super::banks::Starts;
use super::error::Error;
use super::flash::Flash;
use super::log::{self, Group, Log};
use super::record::Record;
use crate::rolling::{
    self, Decision, Dispatcher, Jump, Kind, Move, News, Note, Plan, Report, Request, Storage, Time,
    Unmatched, VehicleId,
};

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
    /// As of the last record.
    recorded: Datum,
    /// The clock's last jump, as recorded.
    recorded_jump: Jump,
}

impl<'a, S: Storage, F: Flash> Journal<'a, S, F> {
    /// A journal in `range` of `flash`, which it does not touch until [`Self::open`].
    ///
    /// The range is an even number of whole pages, erased before their first use. It must stay the
    /// same from boot to boot, unless [`Self::move_to`] changes it.
    pub fn new(dispatcher: Dispatcher<'a, S>, flash: F, range: Range<u32>) -> Result<Self, Error> {
        let journal = Self::for_reading(dispatcher, flash, range)?;
        journal.log.require_room(least_bytes(journal.dispatcher.plan(), journal.log.word()))?;
        Ok(journal)
    }

    /// Replaces the ledger with the one in flash. Erased flash gives a fleet free at its stands.
    ///
    /// It may have been recorded under any plan: `unmatched` hears of the differences, as in
    /// [`Dispatcher::switch_plan`]. After [`Error::Damaged`], go on with [`Self::recover`].
    pub fn open(&mut self, mut unmatched: impl FnMut(Unmatched)) -> Result<(), Error> {
        self.log.open()?;
        self.load(&mut unmatched).inspect_err(|_| self.log.close())
    }

    /// The part of [`Self::open`] that leaves the ledger alone.
    #[doc(hidden)]
    pub fn check_records(&mut self) -> Result<(), Error> {
        let checked = self.log.open();
        self.log.close();
        checked
    }

    /// Starts a new journal from what can still be read, with **every vehicle offline**.
    ///
    /// Bookings may be missing. So find out what each vehicle is doing, tell [`Self::report`]
    /// without naming a job, and then call [`Self::set_online`]. No job that it finds waits for a
    /// report: each ends by the clock.
    pub fn recover(&mut self) -> Result<(), Error> {
        self.salvage()?;
        self.log.compact_next();
        self.save()
    }

    /// The part of [`Self::recover`] that only reads.
    #[doc(hidden)]
    pub fn salvage(&mut self) -> Result<(), Error> {
        let found = [self.log.open(), self.load(&mut |_| {})];
        self.log.close();
        found.into_iter().try_for_each(Error::unless_recoverable)?;
        let dispatcher = &mut self.dispatcher;
        dispatcher.next_job = dispatcher.next_job.plus(LOST_JOBS);
        dispatcher.rewrite(dispatcher.fleet.now(), &mut |entries, _| {
            for entry in entries {
                entry.offline = true;
                // The report that would end a job may name one whose record is lost.
                for task in entry.tasks.iter_mut().flatten().filter(|task| !task.is_move()) {
                    task.kind = Kind::TimedJob;
                }
            }
        });
        Ok(())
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

    /// [`Dispatcher::assign`], recorded.
    pub fn assign(
        &mut self,
        now: Time,
        vehicle: VehicleId,
        request: &Request<'_>,
    ) -> Result<Decision, Error> {
        self.record(|dispatcher| dispatcher.assign(now, vehicle, request))
    }

    /// [`Dispatcher::tell`], recorded.
    pub fn tell(&mut self, now: Time, news: &News) -> Result<Note, Error> {
        self.record(|dispatcher| dispatcher.tell(now, news))
    }

    /// [`Dispatcher::idle`], recorded.
    pub fn idle(&mut self, now: Time, vehicle: VehicleId) -> Result<Move, Error> {
        self.record(|dispatcher| dispatcher.idle(now, vehicle))
    }

    /// [`Dispatcher::report`], recorded.
    pub fn report(&mut self, now: Time, report: &Report) -> Result<(), Error> {
        self.tell(now, &News::Free(*report)).map(drop)
    }

    /// [`Dispatcher::set_offline`], recorded.
    pub fn set_offline(&mut self, now: Time, vehicle: VehicleId) -> Result<(), Error> {
        self.tell(now, &News::Offline(vehicle)).map(drop)
    }

    /// [`Dispatcher::set_online`], recorded.
    pub fn set_online(&mut self, now: Time, vehicle: VehicleId) -> Result<(), Error> {
        self.tell(now, &News::Online(vehicle)).map(drop)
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
        self.log.erase_ahead(Self::most_bytes(&self.dispatcher, self.log.word()))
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
        let encode = &|number, payload: &mut [u8]| save::encode_whole(dispatcher, number, payload);
        log.move_to(
            range,
            least_bytes,
            &Group { records: 0..save::whole_records(dispatcher), encode },
        )?;
        self.mark_recorded();
        Ok(())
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
}

/// The least that a bank must hold. It is what version 1 asked, so that every range which held such
/// a journal is still accepted.
fn least_bytes(plan: &Plan<'_>, word: u32) -> u32 {
    (u32::from(plan.vehicles()) + 2) * Record::size(word, version_1::LONGEST)
}
