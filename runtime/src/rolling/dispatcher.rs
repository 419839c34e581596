//! The calls that firmware makes. Each checks its arguments, reads the clock, asks the rule, and
//! writes at most one line of the ledger.

use super::answers::{Booking, Decision, Error, JobId, Move, Note, OpenJob, Reason, Status};
use super::clock::{Change, Clock, Trust};
use super::fleet::Fleet;
use super::ledger::{Context, Entry, FirstAnswer, Kind, Stage, Task};
use super::money::Money;
use super::news::{News, Pickup, Report};
use super::offers::{Offer, Trip};
use super::plan::{Leg, PlaceId, Plan, VehicleId};
use super::request::{Key, Request};
use super::rule::{self, Choice};
use super::storage::Storage;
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
    /// Whether a journal has yet to record the clock's past.
    pub(crate) clock_changed: bool,
    longest_gap: Seconds,
    waits_for_reports: bool,
}

/// The entries that a journal has yet to record. Whatever follows from the time is left out, such
/// as the start of a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Changed {
    Nothing,
    /// One entry, which was last recorded as `before`.
    One {
        vehicle: VehicleId,
        before: Entry,
    },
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
            clock_changed: false,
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
        let (entry, prospect) = (self.entry(vehicle)?, self.fleet.prospect(vehicle));
        let mut jobs = entry.open_tasks().filter(|it| !it.is_move() && !it.is_reported_over());
        let open_job = |task: &Task| OpenJob {
            job: task.job,
            key: task.key,
            from: task.origin,
            to: task.destination,
            pickup: task.pickup,
            ends: task.ends,
            aboard: task.stage == Stage::Aboard,
        };
        Ok(Status {
            place: prospect.bound_for,
            free_at: prospect.arrives,
            job: entry.tasks[1].and_then(|task| task.job),
            offline: entry.offline,
            held: entry.open_tasks().any(Task::awaits_report),
            last_place: entry.place,
            last_seen: entry.seen,
            jobs: [jobs.next(), jobs.next()].map(|task| task.map(open_job)),
            moving_to: entry.open_tasks().find(|it| it.is_move()).map(|task| task.destination),
        })
    }

    /// Books a vehicle for `request`, or declines it.
    pub fn request(&mut self, now: Time, request: &Request<'_>) -> Result<Decision, Error> {
        Ok(self.explain_request(now, request)?.0)
    }

    /// [`Self::request`], and the choice that led to a new booking.
    #[doc(hidden)]
    #[inline]
    pub fn explain_request(
        &mut self,
        now: Time,
        request: &Request<'_>,
    ) -> Result<(Decision, Option<Choice>), Error> {
        self.check(request)?;
        self.advance(now, Trust::Unchecked)?;
        if let Some(decision) = request.key.and_then(|key| self.answer_again(key)) {
            return Ok((decision, None));
        }
        let trip = self.fleet.trip(request);
        let Some(choice) = rule::best_offer(&self.fleet, &trip) else {
            return Ok((unavailable(self.fleet.obstacle(&trip)), None));
        };
        let surplus = self.plan().money(choice.surplus);
        let Some(reason) = choice.reason(self.plan(), &trip) else {
            let (reason, surplus) = (Reason::BelowPrice, Some(surplus));
            return Ok((Decision { booking: None, reason, surplus, note: None }, None));
        };
        let mut entry = self.entry(choice.offer.vehicle)?;
        if choice.offer.sets_out <= self.fleet.now() {
            entry.cut_move(&self.fleet.context(choice.offer.vehicle));
        }
        let offer = self.as_stamped(choice.offer, now);
        Ok((self.book(entry, request.key, &trip, &offer, (reason, surplus)), Some(choice)))
    }

    /// Gives `vehicle` the job of `request`, whatever the prices say: a street hail, or a
    /// dispatcher's own choice. It drops any move, and comes after any job that the vehicle has.
    /// Only a vehicle that holds two jobs already is [`Reason::Unavailable`].
    pub fn assign(
        &mut self,
        now: Time,
        vehicle: VehicleId,
        request: &Request<'_>,
    ) -> Result<Decision, Error> {
        self.check(request)?;
        self.known_vehicle(vehicle)?;
        let (stamp, now) = (now, self.advance(now, Trust::Unchecked)?);
        if let Some(decision) = request.key.and_then(|key| self.answer_again(key)) {
            return Ok(decision);
        }
        let (trip, mut entry) = (self.fleet.trip(request), self.entry(vehicle)?);
        let context = self.fleet.context(vehicle);
        entry.make_room(&context);
        if entry.open_tasks().count() == 2 {
            return Ok(unavailable(Note::Busy));
        }
        let offer = self.fleet.assigned(&trip, vehicle, &entry.prospect(&context), now)?;
        let offer = self.as_stamped(offer, stamp);
        Ok(self.book(entry, request.key, &trip, &offer, (Reason::Assigned, Money::cents(0))))
    }

    /// Says where `vehicle` should wait, and books the move if that is elsewhere.
    /// Ask when it becomes free, and every few minutes while it stays so.
    pub fn idle(&mut self, now: Time, vehicle: VehicleId) -> Result<Move, Error> {
        self.known_vehicle(vehicle)?;
        let now = self.advance(now, Trust::Unchecked)?;
        let (prospect, stay) =
            (self.fleet.prospect(vehicle), |reason| Ok(Move { to: None, reason }));
        if !self.fleet.is_on_duty(vehicle) {
            return stay(Reason::OffDuty);
        } else if !prospect.is_idle(now) {
            return stay(Reason::Busy);
        }
        let leg = rule::best_wait(&self.fleet, vehicle, prospect.place).leg;
        if leg.place == prospect.place {
            return stay(Reason::BestHere);
        }
        self.send(vehicle, leg)?;
        Ok(Move { to: Some(leg.place), reason: Reason::BetterElsewhere })
    }

    /// Books the idle `vehicle` on the move `leg`, whatever the rule says.
    #[doc(hidden)]
    pub fn send(&mut self, vehicle: VehicleId, leg: Leg) -> Result<(), Error> {
        let mut entry = self.entry(vehicle)?;
        entry.push(Task::moving(self.known(leg.place)?, self.fleet.now(), leg.seconds));
        self.write(vehicle, entry);
        Ok(())
    }

    /// Takes `news` from the street, and says whether the ledger took it. News of one booking
    /// re-times the other, and a repeat changes nothing.
    pub fn tell(&mut self, now: Time, news: &News) -> Result<Note, Error> {
        let vehicle = self.known_vehicle(news.vehicle())?;
        match *news {
            News::Position(_, place) => self.known(place).map(drop)?,
            News::Free(Report { place: Some(end), .. })
            | News::Pickup(Pickup { to: Some(end), .. }) => {
                let after = self.plan().after_job(vehicle, self.known(end)?, self.fleet.local());
                after.ok_or(Error::NoWayBack)?;
            }
            _ => {}
        }
        self.advance(now, Trust::Unchecked)?;
        let mut entry = self.entry(vehicle)?;
        let note = entry.hear(news, now.min(self.fleet.now()), &self.fleet.context(vehicle));
        if note == Note::Taken {
            self.write(vehicle, entry);
        }
        Ok(note)
    }

    /// [`Self::tell`] with [`News::Free`]: when and where a job ends, sooner or later than was booked.
    pub fn report(&mut self, now: Time, report: &Report) -> Result<(), Error> {
        self.tell(now, &News::Free(*report)).map(drop)
    }

    /// Keeps requests away from `vehicle` until [`Self::set_online`]. Its bookings stand.
    pub fn set_offline(&mut self, now: Time, vehicle: VehicleId) -> Result<(), Error> {
        self.tell(now, &News::Offline(vehicle)).map(drop)
    }

    /// Ends [`Self::set_offline`].
    pub fn set_online(&mut self, now: Time, vehicle: VehicleId) -> Result<(), Error> {
        self.tell(now, &News::Online(vehicle)).map(drop)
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

    /// [`Self::switch_plan`] for a plan with the same vehicles and places, of any lifetime.
    #[doc(hidden)]
    pub fn under<'b>(self, plan: Plan<'b>) -> Dispatcher<'b, S> {
        let Self { fleet, next_job, clock, changed, clock_changed, longest_gap, waits_for_reports } =
            self;
        let fleet = fleet.under(plan);
        Dispatcher {
            fleet,
            next_job,
            clock,
            changed,
            clock_changed,
            longest_gap,
            waits_for_reports,
        }
    }

    /// The fleet behind the answers, for the planner.
    #[doc(hidden)]
    #[inline]
    pub fn fleet(&self) -> &Fleet<'a, S> {
        &self.fleet
    }

    /// The same, to change. No journal hears of that.
    #[doc(hidden)]
    #[inline]
    pub fn fleet_mut(&mut self) -> &mut Fleet<'a, S> {
        &mut self.fleet
    }

    /// A job that begins at once dates from the `stamp` of its request, which may have come late.
    /// News that follows it is then not taken for older.
    #[inline]
    fn as_stamped(&self, offer: Offer, stamp: Time) -> Offer {
        let begins_at_once = offer.sets_out <= self.fleet.now();
        Offer {
            sets_out: if begins_at_once { stamp.min(offer.sets_out) } else { offer.sets_out },
            ..offer
        }
    }

    /// Adds the job of `offer` to `entry`, which has room for it.
    fn book(
        &mut self,
        mut entry: Entry,
        key: Option<Key>,
        trip: &Trip<'_>,
        offer: &Offer,
        (reason, surplus): (Reason, Money),
    ) -> Decision {
        let kind = match trip.spread {
            _ if self.waits_for_reports => Kind::HeldJob,
            Some(_) => Kind::GuessedJob,
            None => Kind::TimedJob,
        };
        let wait = offer.pickup.since(self.fleet.now()).0.min(u16::MAX.into()) as u16;
        let (surplus_digits, surplus_exponent) = surplus.parts();
        let (job, answer) =
            (self.next_job, FirstAnswer { surplus_digits, surplus_exponent, reason, wait });
        entry.push(Task {
            job: Some(job),
            key,
            destination: trip.to,
            pickup: offer.pickup,
            ends: offer.ends,
            way_back: offer.after.seconds.0.min(u16::MAX.into()) as u16,
            spread: trip.spread.unwrap_or(0),
            answer,
            ..Task::new(kind, trip.from, offer.sets_out)
        });
        self.next_job = job.plus(1);
        self.write(offer.vehicle, entry);
        answer.decision(offer.vehicle, job)
    }

    /// The answer that was given to the booking with `key`, if the ledger holds one.
    fn answer_again(&self, key: Key) -> Option<Decision> {
        (0..).map(VehicleId).zip(self.fleet.entries()).find_map(|(vehicle, entry)| {
            let task = entry.tasks.iter().flatten().find(|task| task.key == Some(key))?;
            Some(Decision { note: Some(Note::Repeat), ..task.answer.decision(vehicle, task.job?) })
        })
    }

    /// Takes a reading of the clock, and returns the ledger's time.
    #[inline(never)]
    fn advance(&mut self, reading: Time, trust: Trust) -> Result<Time, Error> {
        let (readings, before) = ([self.fleet.now(), reading], self.clock);
        let (now, change) = self.clock.read(readings, trust, self.longest_gap)?;
        self.clock_changed |= self.clock.has_news_since(&before);
        match change {
            None => self.fleet.set_time(now),
            Some(change) => self.follow(change, now),
        }
        Ok(now)
    }

    /// Re-times the ledger for a `change` of the clock, which reads `now`.
    #[cold]
    fn follow(&mut self, change: Change, now: Time) {
        let (before, local) = (self.fleet.now(), self.fleet.local());
        self.rewrite(now, &mut |entries, plan| {
            for (vehicle, entry) in (0..).map(VehicleId).zip(entries) {
                // What ended by a stray time has not ended.
                if !matches!(change, Change::JumpUndone { .. }) {
                    entry.settle(&Context { plan, vehicle, now: before, local });
                }
                *entry = change.apply(*entry, now);
            }
        });
    }

    /// Lets `change` rewrite the whole ledger, as of `now`.
    #[inline(never)]
    pub(crate) fn rewrite(&mut self, now: Time, change: &mut dyn FnMut(&mut [Entry], &Plan<'_>)) {
        let plan = *self.plan();
        self.fleet.rewrite(plan, now, |storage| change(storage.parts_mut().entries, &plan));
        self.changed = Changed::All;
    }

    fn write(&mut self, vehicle: VehicleId, mut entry: Entry) {
        entry.settle(&self.fleet.context(vehicle));
        match (&self.changed, self.fleet.entry(vehicle)) {
            (Changed::Nothing, Some(&before)) => self.changed = Changed::One { vehicle, before },
            (Changed::One { vehicle: changed, .. }, _) if *changed == vehicle => {}
            _ => self.changed = Changed::All,
        }
        self.fleet.write(vehicle, &entry);
    }

    /// Drops up to `count` finished tasks of each vehicle, oldest first, to save room in a journal.
    pub(crate) fn forget_finished(&mut self, count: usize) {
        let (now, local) = (self.fleet.now(), self.fleet.local());
        self.rewrite(now, &mut |entries, plan| {
            for (vehicle, entry) in (0..).map(VehicleId).zip(entries) {
                entry.settle(&Context { plan, vehicle, now, local });
                let tasks = entry.tasks.iter_mut().take(count);
                tasks
                    .take_while(|task| !task.is_some_and(|it| it.is_open()))
                    .for_each(|task| *task = None);
            }
        });
    }

    fn entry(&self, vehicle: VehicleId) -> Result<Entry, Error> {
        self.fleet.settled(vehicle).ok_or(Error::UnknownVehicle)
    }

    fn check(&self, request: &Request<'_>) -> Result<(), Error> {
        self.known(request.from).and(self.known(request.to))?;
        if request.priority.is_some_and(|priority| self.plan().priority_record(priority).is_none())
        {
            return Err(Error::UnknownPriority);
        }
        let mut named = request.except.iter().chain(request.etas.iter().map(|eta| &eta.vehicle));
        named.try_for_each(|&vehicle| self.known_vehicle(vehicle).map(drop))
    }

    fn known_vehicle(&self, vehicle: VehicleId) -> Result<VehicleId, Error> {
        if vehicle.0 < self.plan().vehicles() { Ok(vehicle) } else { Err(Error::UnknownVehicle) }
    }

    fn known(&self, place: PlaceId) -> Result<PlaceId, Error> {
        if place.0 < self.plan().places() { Ok(place) } else { Err(Error::UnknownPlace) }
    }
}

fn unavailable(note: Note) -> Decision {
    Decision { booking: None, reason: Reason::Unavailable, surplus: None, note: Some(note) }
}

impl FirstAnswer {
    fn decision(self, vehicle: VehicleId, job: JobId) -> Decision {
        let surplus = Money::new(self.surplus_digits, self.surplus_exponent);
        Decision {
            booking: Some(Booking { vehicle, job, wait: Seconds(self.wait.into()) }),
            reason: self.reason,
            surplus: (self.reason != Reason::Assigned).then_some(surplus),
            note: None,
        }
    }
}
