//! The vehicles at one moment: the ledger, and what follows from it.
//!
//! Everything here but the ledger follows from the ledger, the plan and the time. So a device that
//! reboots decides as one that did not.

use super::crowds::{Cover, Crowds, Others};
use super::ledger::{Activity, Context, Entry, Prospect};
use super::plan::{LocalTime, PlaceId, Plan, VehicleId};
use super::storage::{Parts, Storage};
use super::time::{Seconds, Time};

/// Crowds are counted afresh this often, and only corrected for bookings in between.
const RECOUNT_SECONDS: u32 = 60;
const NEVER: Time = Time(u32::MAX);

/// A plan's vehicles at one moment.
#[derive(Clone, Debug)]
pub struct Fleet<'a, S> {
    plan: Plan<'a>,
    now: Time,
    local: LocalTime,
    /// When the crowds were counted.
    counted: Time,
    /// Until then, the same vehicles are on shift.
    shifts_hold_until: Time,
    /// No tracked move ends by the clock before this.
    moves_last_until: Time,
    crowds: Crowds,
    /// How many vehicles on duty are free, or soon will be.
    supply: u32,
    storage: S,
}

impl<'a, S: Storage> Fleet<'a, S> {
    /// Every vehicle free at its stand, or `None` if `storage` is too small.
    pub(super) fn new(plan: Plan<'a>, mut storage: S) -> Option<Self> {
        storage.resize(plan.vehicles(), plan.places()).then_some(())?;
        for (entry, vehicle) in storage.parts_mut().entries.iter_mut().zip(plan.body.vehicles) {
            *entry = Entry::at(PlaceId(vehicle.stand.get()));
        }
        let now = Time(0);
        let mut fleet = Self {
            plan,
            now,
            local: LocalTime::default(),
            counted: now,
            shifts_hold_until: now,
            moves_last_until: NEVER,
            crowds: Crowds::EMPTY,
            supply: 0,
            storage,
        };
        fleet.set_time(now);
        Some(fleet)
    }

    /// Lets `change` rewrite the ledger in place, for `plan`, and then takes that plan on.
    /// It must leave the storage of that plan's size, and every entry at its places.
    pub(crate) fn rewrite<T>(
        &mut self,
        plan: Plan<'a>,
        now: Time,
        change: impl FnOnce(&mut S) -> T,
    ) -> T {
        let result = change(&mut self.storage);
        (self.plan, self.shifts_hold_until) = (plan, Time(0));
        self.set_time(now);
        result
    }

    /// The same vehicles under `plan`, which lists the same vehicles and places.
    pub(super) fn under<'b>(self, plan: Plan<'b>) -> Fleet<'b, S> {
        let Self { now, local, counted, moves_last_until, crowds, supply, storage, .. } = self;
        let shifts_hold_until = Time(0);
        let mut fleet = Fleet {
            plan,
            now,
            local,
            counted,
            shifts_hold_until,
            moves_last_until,
            crowds,
            supply,
            storage,
        };
        fleet.set_time(now);
        fleet
    }

    /// The day of the week, from 0 for Monday, and the seconds since its midnight.
    #[inline]
    pub fn weekday_and_second(&self) -> (usize, u32) {
        (self.local.day as usize, self.local.second)
    }

    /// The plan.
    #[inline]
    pub fn plan(&self) -> &Plan<'a> {
        &self.plan
    }

    /// The moment.
    #[inline]
    pub fn now(&self) -> Time {
        self.now
    }

    #[inline]
    pub(super) fn local(&self) -> LocalTime {
        self.local
    }

    #[inline]
    pub(super) fn parts(&self) -> Parts<'_> {
        self.storage.parts()
    }

    #[inline]
    pub(super) fn context(&self, vehicle: VehicleId) -> Context<'_> {
        Context { plan: &self.plan, vehicle, now: self.now, local: self.local }
    }

    /// The ledger, as it was last written.
    #[inline]
    pub fn entries(&self) -> &[Entry] {
        self.parts().entries
    }

    /// The ledger's line for `vehicle`, as it was last written.
    #[inline]
    pub(crate) fn entry(&self, vehicle: VehicleId) -> Option<&Entry> {
        self.entries().get(usize::from(vehicle.0))
    }

    /// That line as it stands now.
    pub(super) fn settled(&self, vehicle: VehicleId) -> Option<Entry> {
        let mut entry = *self.entry(vehicle)?;
        entry.settle(&self.context(vehicle));
        Some(entry)
    }

    /// When and where `vehicle` is next free.
    #[inline]
    pub fn prospect(&self, vehicle: VehicleId) -> Prospect {
        self.parts().prospect(vehicle).copied().unwrap_or_default()
    }

    /// Whether `vehicle` is online and on shift.
    #[inline]
    pub fn is_on_duty(&self, vehicle: VehicleId) -> bool {
        self.entry(vehicle).is_some_and(|entry| !entry.offline)
            && self.plan.shift_left(vehicle, self.local) > Seconds(0)
    }

    /// The vehicles that are online and on shift, by the place that they would set out from.
    #[inline]
    pub fn on_duty(&self) -> &[VehicleId] {
        self.parts().on_duty()
    }

    /// The first moment at which other vehicles may be on shift than now.
    pub fn next_shift_change(&self) -> Time {
        self.shifts_hold_until
    }

    /// Goes to the moment `now`.
    pub(super) fn set_time(&mut self, now: Time) {
        let shifts_hold = (self.now..self.shifts_hold_until).contains(&now);
        if now == self.now && shifts_hold {
            return;
        }
        (self.now, self.local) = (now, self.plan.local(now));
        if !shifts_hold {
            self.queue_afresh();
        } else if now >= self.moves_last_until {
            self.end_tracked_moves();
        }
        let is_stale = !shifts_hold || now.since(self.counted).0 >= RECOUNT_SECONDS;
        if is_stale && self.counts_crowds() {
            self.count_crowds();
        }
    }

    /// Replaces the ledger's line for `vehicle` by a settled one, whose places are in the plan.
    pub(super) fn write(&mut self, vehicle: VehicleId, entry: &Entry) {
        let was_on_duty = self.is_on_duty(vehicle);
        if let Some(line) = self.storage.parts_mut().entries.get_mut(usize::from(vehicle.0)) {
            *line = *entry;
        }
        self.requeue(vehicle, entry, was_on_duty);
    }

    fn requeue(&mut self, vehicle: VehicleId, settled: &Entry, was_on_duty: bool) {
        let (prospect, is_on_duty) = (self.foresee(vehicle, settled), self.is_on_duty(vehicle));
        if was_on_duty {
            self.change_cover(vehicle, u32::wrapping_sub);
        }
        self.storage.parts_mut().requeue(vehicle, prospect, [was_on_duty, is_on_duty]);
        if is_on_duty {
            self.change_cover(vehicle, u32::wrapping_add);
        }
    }

    /// The prospect of a `settled` entry, which must be renewed if a tracked move ends by the clock.
    fn foresee(&mut self, vehicle: VehicleId, settled: &Entry) -> Prospect {
        let prospect = settled.prospect(&self.context(vehicle));
        if prospect.activity == Activity::Roaming {
            self.moves_last_until = self.moves_last_until.min(prospect.arrives);
        }
        prospect
    }

    fn end_tracked_moves(&mut self) {
        self.moves_last_until = NEVER;
        for vehicle in (0..self.plan.vehicles()).map(VehicleId) {
            let Prospect { activity, arrives, .. } = self.prospect(vehicle);
            if activity == Activity::Roaming && arrives > self.now {
                self.moves_last_until = self.moves_last_until.min(arrives);
            } else if activity == Activity::Roaming
                && let Some(entry) = self.settled(vehicle)
            {
                self.requeue(vehicle, &entry, self.is_on_duty(vehicle));
            }
        }
    }

    fn queue_afresh(&mut self) {
        self.shifts_hold_until = self.plan.next_shift_change(self.now, self.local);
        self.moves_last_until = NEVER;
        let mut on_duty = 0;
        for vehicle in (0..self.plan.vehicles()).map(VehicleId) {
            let Some(entry) = self.settled(vehicle) else { break };
            let (prospect, is_on_duty) = (self.foresee(vehicle, &entry), self.is_on_duty(vehicle));
            let parts = self.storage.parts_mut();
            if let Some(own) = parts.prospects.get_mut(usize::from(vehicle.0))
                && let Some(slot) = parts.queue.get_mut(on_duty)
            {
                (*own, *slot) = (prospect, vehicle);
                on_duty += usize::from(is_on_duty);
            }
        }
        self.storage.parts_mut().queue_afresh(on_duty);
    }

    /// The crowds of all vehicles but `vehicle`, which is on duty.
    #[inline]
    pub(super) fn others(&self, vehicle: VehicleId) -> Others<'_> {
        self.crowds.without(self.cover_by(vehicle))
    }

    /// How many vehicles on duty count by [`Self::is_supply`].
    #[inline]
    pub(super) fn supply(&self) -> u32 {
        self.supply
    }

    /// Whether `vehicle` could set out within the plan's span of presence.
    #[inline]
    pub(super) fn is_supply(&self, vehicle: VehicleId) -> bool {
        let busy = self.prospect(vehicle).ready.since(self.counted);
        busy.0 <= self.plan.body.terms.presence_span.get()
    }

    /// The districts that `vehicle` covers if it is on duty, and by how much: more, the nearer
    /// it will be and the sooner it is free.
    #[inline]
    fn cover_by(&self, vehicle: VehicleId) -> Cover<'a> {
        let of = |prospect: &Prospect| {
            let busy = prospect.expected(self.counted).since(self.counted);
            let links = &self.plan.body.places.get(usize::from(prospect.bound_for.0))?.links;
            Some(Cover { links, presence: self.plan.presence.left_after(busy).into() })
        };
        self.parts().prospect(vehicle).and_then(of).unwrap_or(Cover::NONE)
    }

    /// What `look` sees in crowds that lack `vehicle`, which is on duty.
    pub fn without<T>(&mut self, vehicle: VehicleId, look: impl FnOnce(&Self) -> T) -> T {
        self.change_cover(vehicle, u32::wrapping_sub);
        let seen = look(self);
        self.change_cover(vehicle, u32::wrapping_add);
        seen
    }

    #[inline]
    fn counts_crowds(&self) -> bool {
        self.plan.has_prices() || !self.plan.body.demand.is_empty()
    }

    #[inline]
    fn change_cover(&mut self, vehicle: VehicleId, change: impl Fn(u32, u32) -> u32) {
        if self.plan.has_prices() {
            self.crowds.change(self.cover_by(vehicle), change);
        } else {
            self.supply = change(self.supply, self.is_supply(vehicle).into());
        }
    }

    fn count_crowds(&mut self) {
        self.counted = Time(self.now.0 - self.now.0 % RECOUNT_SECONDS);
        let on_duty = self.on_duty().iter();
        if self.plan.has_prices() {
            self.crowds = Crowds::of(on_duty.map(|&vehicle| self.cover_by(vehicle)));
        } else {
            self.supply = on_duty.filter(|&&vehicle| self.is_supply(vehicle)).count() as u32;
        }
    }
}
