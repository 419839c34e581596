//! The calls that firmware makes. Each checks its arguments, asks the rule, and writes at most one
//! line of the ledger.

use core::num::NonZeroU32;

use super::calls::{Booking, Decision, Error, JobId, Move, Reason, Report, Request, Status};
use super::fleet::{Fleet, Trip};
use super::ledger::Entry;
use super::money::Ticks;
use super::plan::{Leg, PlaceId, Plan, VehicleId};
use super::rule;
use super::storage::Storage;
use super::time::{Seconds, Time};

/// Runs a rolling plan, and keeps the ledger.
#[derive(Clone, Debug)]
pub struct Dispatcher<'a, S> {
    fleet: Fleet<'a, S>,
    next_job: JobId,
}

impl<'a, S: Storage> Dispatcher<'a, S> {
    /// A dispatcher with every vehicle free at its stand.
    pub fn new(plan: Plan<'a>, storage: S) -> Result<Self, Error> {
        let too_small = Error::MemoryTooSmall { vehicles: plan.vehicles(), places: plan.places() };
        let fleet = Fleet::new(plan, storage).ok_or(too_small)?;
        Ok(Self { fleet, next_job: JobId(NonZeroU32::MIN) })
    }

    /// The plan in use.
    pub fn plan(&self) -> &Plan<'a> {
        self.fleet.plan()
    }

    /// What the ledger says of `vehicle`, as of the last call.
    pub fn status(&self, vehicle: VehicleId) -> Result<Status, Error> {
        let Entry { place, free_at, job, offline, .. } = self.entry(vehicle)?;
        Ok(Status { place, free_at, job, offline })
    }

    /// Books a vehicle for `request`, or declines it.
    pub fn request(&mut self, now: Time, request: &Request<'_>) -> Result<Decision, Error> {
        let &Request { from, to, value, duration, except } = request;
        let (from, to) = (self.known(from)?, self.known(to)?);
        except.iter().try_for_each(|&vehicle| self.entry(vehicle).map(drop))?;
        let now = self.advance(now);

        let trip = Trip { from, to, value: self.plan().ticks(value), duration, except };
        let Some(choice) = rule::best_offer(&self.fleet, &trip) else {
            return Ok(Decision { booking: None, reason: Reason::Unavailable, surplus: None });
        };
        let (offer, surplus) = (choice.offer, Some(self.plan().money(choice.surplus)));
        if !choice.is_taken(self.plan()) {
            return Ok(Decision { booking: None, reason: Reason::BelowPrice, surplus });
        }
        let job = self.next_job;
        self.next_job = JobId(job.0.checked_add(1).unwrap_or(NonZeroU32::MIN));
        self.fleet.write(offer.vehicle, self.fleet.entry_after(&offer, Some(job)));
        let booking = Booking { vehicle: offer.vehicle, job, wait: offer.pickup.since(now) };
        let reason = if choice.pays() { Reason::BestSurplus } else { Reason::NeverDeclines };
        Ok(Decision { booking: Some(booking), reason, surplus })
    }

    /// Says where `vehicle` should wait, and books the move if that is elsewhere.
    /// Ask when it becomes free, and every few minutes while it stays so.
    pub fn idle(&mut self, now: Time, vehicle: VehicleId) -> Result<Move, Error> {
        self.entry(vehicle)?;
        let (now, entry) = (self.advance(now), self.entry(vehicle)?);
        let stay = |reason| Ok(Move { to: None, reason });
        if !self.fleet.is_on_duty(vehicle) {
            return stay(Reason::OffDuty);
        } else if entry.free_at > now {
            return stay(Reason::Busy);
        }
        let leg = rule::best_wait(&self.fleet, vehicle, entry.place);
        if leg.place == entry.place {
            return stay(Reason::BestHere);
        }
        self.fleet.write(vehicle, entry.on_move(now, leg));
        Ok(Move { to: Some(leg.place), reason: Reason::BetterElsewhere })
    }

    /// Takes news of when and where a job ends, sooner or later than was booked.
    ///
    /// A report on a job that the vehicle has since left behind frees nothing.
    pub fn report(&mut self, now: Time, report: &Report) -> Result<(), Error> {
        self.entry(report.vehicle)?;
        let way_back = |place| self.plan().after_job(report.vehicle, place).ok_or(Error::NoWayBack);
        let after = report.place.map(|place| self.known(place).and_then(way_back)).transpose()?;
        let (now, entry) = (self.advance(now), self.entry(report.vehicle)?);
        if report.job.is_none() || report.job == entry.job {
            let booked =
                Leg { place: entry.place, seconds: Seconds(entry.way_back.into()), cost: Ticks(0) };
            self.fleet.write(
                report.vehicle,
                entry.ending(now + report.remaining, after.unwrap_or(booked)),
            );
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

    fn mark(&mut self, now: Time, vehicle: VehicleId, offline: bool) -> Result<(), Error> {
        self.entry(vehicle)?;
        self.advance(now);
        self.fleet.write(vehicle, Entry { offline, ..self.entry(vehicle)? });
        Ok(())
    }

    /// Moves on to `now`, and returns the ledger's time, which never goes back.
    fn advance(&mut self, now: Time) -> Time {
        self.fleet.set_time(now.max(self.fleet.now()));
        self.fleet.now()
    }

    fn entry(&self, vehicle: VehicleId) -> Result<Entry, Error> {
        self.fleet.entry(vehicle).copied().ok_or(Error::UnknownVehicle)
    }

    fn known(&self, place: PlaceId) -> Result<PlaceId, Error> {
        if place.0 < self.plan().places() { Ok(place) } else { Err(Error::UnknownPlace) }
    }
}
