//! The calls that firmware makes. Each checks its arguments, reads the clock, asks the rule, and
//! writes at most one line of the ledger.

use super::calls::{
    Booking, Decision, Error, JobId, Move, Reason, Report, Request, Status, Unmatched,
};
use super::clock::{Clock, Trust};
use super::fleet::{Fleet, Trip};
use super::ledger::Entry;
use super::plan::{PlaceId, Plan, VehicleId};
use super::rule;
use super::storage::Storage;
use super::takeover;
use super::time::{DAY, Seconds, Time};

/// Runs a rolling plan, and keeps the ledger in RAM. A [`Journal`](crate::journal::Journal) around
/// it keeps the ledger through power cuts.
///
/// Each call takes the clock's reading. A step back frees no vehicle and stops no service, and a
/// wild jump forward is refused.
#[derive(Clone, Debug)]
pub struct Dispatcher<'a, S> {
    pub(crate) fleet: Fleet<'a, S>,
    pub(crate) next_job: JobId,
    pub(crate) clock: Clock,
    pub(crate) changed: Changed,
    longest_gap: Seconds,
    waits_for_reports: bool,
}

/// The entries that a journal has yet to record. The start of a shift is left out, since it
/// follows from the time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Changed {
    Nothing,
    One(VehicleId),
    /// The clock's past may have changed too.
    All,
}

impl<'a, S: Storage> Dispatcher<'a, S> {
    /// A dispatcher with every vehicle free at its stand.
    pub fn new(plan: Plan<'a>, storage: S) -> Result<Self, Error> {
        let too_small = Error::MemoryTooSmall { vehicles: plan.vehicles(), places: plan.places() };
        let fleet = Fleet::new(plan, storage).ok_or(too_small)?;
        Ok(Self {
            fleet,
            next_job: JobId::FIRST,
            clock: Clock::default(),
            changed: Changed::Nothing,
            longest_gap: Seconds(DAY),
            waits_for_reports: false,
        })
    }

    /// Sets whether, from its next job on, a vehicle takes no other job or move until a report says
    /// that this one is over. By default it is free when its booking says.
    pub fn set_wait_for_reports(&mut self, waits: bool) {
        self.waits_for_reports = waits;
    }

    /// Sets the most time that may pass between calls before it is an [`Error::ClockJump`].
    /// By default that is a day.
    pub fn set_longest_gap(&mut self, gap: Seconds) {
        self.longest_gap = gap;
    }

    /// The plan in use.
    pub fn plan(&self) -> &Plan<'a> {
        self.fleet.plan()
    }

    /// What the ledger says of `vehicle`, as of the last call.
    pub fn status(&self, vehicle: VehicleId) -> Result<Status, Error> {
        let entry @ Entry { place, free_at, job, offline, .. } = self.entry(vehicle)?;
        Ok(Status { place, free_at, job, offline, held: entry.is_held() })
    }

    /// Books a vehicle for `request`, or declines it.
    pub fn request(&mut self, now: Time, request: &Request<'_>) -> Result<Decision, Error> {
        let &Request { from, to, value, duration, except } = request;
        let (from, to) = (self.known(from)?, self.known(to)?);
        except.iter().try_for_each(|&vehicle| self.entry(vehicle).map(drop))?;
        let now = self.advance(now, Trust::Unchecked)?;

        let trip = Trip { from, to, value: self.plan().ticks(value), duration, except };
        let Some(choice) = rule::best_offer(&self.fleet, &trip) else {
            return Ok(Decision { booking: None, reason: Reason::Unavailable, surplus: None });
        };
        let (offer, surplus) = (choice.offer, Some(self.plan().money(choice.surplus)));
        if !choice.is_taken(self.plan()) {
            return Ok(Decision { booking: None, reason: Reason::BelowPrice, surplus });
        }
        let job = self.next_job;
        self.next_job = job.plus(1);
        let entry = self.fleet.entry_after(&offer, Some(job));
        self.write(offer.vehicle, if self.waits_for_reports { entry.held() } else { entry });
        let booking = Booking { vehicle: offer.vehicle, job, wait: offer.pickup.since(now) };
        let reason = if choice.pays() { Reason::BestSurplus } else { Reason::NeverDeclines };
        Ok(Decision { booking: Some(booking), reason, surplus })
    }

    /// Says where `vehicle` should wait, and books the move if that is elsewhere.
    /// Ask when it becomes free, and every few minutes while it stays so.
    pub fn idle(&mut self, now: Time, vehicle: VehicleId) -> Result<Move, Error> {
        self.entry(vehicle)?;
        let (now, entry) = (self.advance(now, Trust::Unchecked)?, self.entry(vehicle)?);
        let stay = |reason| Ok(Move { to: None, reason });
        if !self.fleet.is_on_duty(vehicle) {
            return stay(Reason::OffDuty);
        } else if entry.free_at > now || entry.is_held() {
            return stay(Reason::Busy);
        }
        let leg = rule::best_wait(&self.fleet, vehicle, entry.place);
        if leg.place == entry.place {
            return stay(Reason::BestHere);
        }
        self.write(vehicle, entry.on_move(now, leg));
        Ok(Move { to: Some(leg.place), reason: Reason::BetterElsewhere })
    }

    /// Takes news of when and where a job ends, sooner or later than was booked.
    ///
    /// A report on a job that the vehicle has since left behind frees nothing. If it says that the
    /// job before the vehicle's latest job or move runs late, that is put back by as much.
    pub fn report(&mut self, now: Time, report: &Report) -> Result<(), Error> {
        let &Report { vehicle, job, place, remaining } = report;
        self.entry(vehicle)?;
        let way_back = |place| self.plan().after_job(vehicle, place).ok_or(Error::NoWayBack);
        let after = place.map(|place| self.known(place).and_then(way_back)).transpose()?;
        let (now, entry) = (self.advance(now, Trust::Unchecked)?, self.entry(vehicle)?);
        if job.is_none() || job == entry.job {
            self.write(vehicle, entry.latest_reported(now, remaining, after));
        } else if job == entry.earlier_job {
            self.write(vehicle, entry.earlier_reported(now, remaining, after));
        }
        Ok(())
    }

    /// Keeps requests away from `vehicle` until [`Self::set_online`]. Its bookings stand.
    pub fn set_offline(&mut self, now: Time, vehicle: VehicleId) -> Result<(), Error> {
        self.mark(now, vehicle, true)
    }

    /// Ends [`Self::set_offline`].
    pub fn set_online(&mut self, now: Time, vehicle: VehicleId) -> Result<(), Error> {
        self.mark(now, vehicle, false)
    }

    /// Vouches for a time that was refused as an [`Error::ClockJump`]: that long has really passed,
    /// as when the device was off for weeks. If this is a mistake, the true time still works.
    pub fn confirm_time(&mut self, now: Time) -> Result<(), Error> {
        self.advance(now, Trust::Confirmed).map(drop)
    }

    /// Says that the clock was wrong and has just been set to `now`, forward or back. No time has
    /// passed since the last call, so every booking keeps the time that it had left.
    pub fn correct_time(&mut self, now: Time) -> Result<(), Error> {
        self.advance(now, Trust::Corrected).map(drop)
    }

    /// Goes on under `plan`, which takes over the ledger by the ids of vehicles and places.
    ///
    /// `unmatched` hears of each that the plans do not share. From here on, every [`VehicleId`] and
    /// [`PlaceId`] is one of the new plan.
    pub fn switch_plan(
        &mut self,
        plan: Plan<'a>,
        mut unmatched: impl FnMut(Unmatched),
    ) -> Result<(), Error> {
        let (old, now) = (*self.plan(), self.fleet.now());
        let (vehicles, places) = (plan.vehicles(), plan.places());
        // Trying the memory under the old plan leaves all as it was if it is too small.
        let fits = self.fleet.rewrite(old, now, |storage| {
            let fits = storage.resize(vehicles.max(old.vehicles()), places);
            storage.resize(old.vehicles(), old.places()) && fits
        });
        if !fits {
            return Err(Error::MemoryTooSmall { vehicles, places });
        }
        self.fleet.rewrite(plan, now, |storage| {
            storage.resize(vehicles.max(old.vehicles()), places);
            takeover::reorder(storage, [&old, &plan], &mut unmatched);
            storage.resize(vehicles, places);
            takeover::settle(storage.parts_mut().entries, &plan, &mut unmatched);
        });
        Ok(())
    }

    fn mark(&mut self, now: Time, vehicle: VehicleId, offline: bool) -> Result<(), Error> {
        self.entry(vehicle)?;
        self.advance(now, Trust::Unchecked)?;
        self.write(vehicle, Entry { offline, ..self.entry(vehicle)? });
        Ok(())
    }

    /// Takes a reading of the clock, and returns the ledger's time.
    fn advance(&mut self, reading: Time, trust: Trust) -> Result<Time, Error> {
        let readings = [self.fleet.now(), reading];
        let (now, change) = self.clock.read(readings, trust, self.longest_gap)?;
        match change {
            None => self.fleet.set_time(now),
            Some(change) => self.rewrite(now, &mut |entries, _| {
                entries.iter_mut().for_each(|entry| *entry = change.apply(*entry));
            }),
        }
        Ok(now)
    }

    /// Lets `change` rewrite the whole ledger, as of `now`.
    #[inline(never)]
    pub(crate) fn rewrite(&mut self, now: Time, change: &mut dyn FnMut(&mut [Entry], &Plan<'_>)) {
        let plan = *self.plan();
        self.fleet.rewrite(plan, now, |storage| change(storage.parts_mut().entries, &plan));
        self.changed = Changed::All;
    }

    fn write(&mut self, vehicle: VehicleId, entry: Entry) {
        if self.fleet.entry(vehicle) != Some(&entry) {
            self.fleet.write(vehicle, entry);
            let is_first = self.changed == Changed::Nothing;
            self.changed = if is_first { Changed::One(vehicle) } else { Changed::All };
        }
    }

    fn entry(&self, vehicle: VehicleId) -> Result<Entry, Error> {
        self.fleet.entry(vehicle).copied().ok_or(Error::UnknownVehicle)
    }

    fn known(&self, place: PlaceId) -> Result<PlaceId, Error> {
        if place.0 < self.plan().places() { Ok(place) } else { Err(Error::UnknownPlace) }
    }
}
