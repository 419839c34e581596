//! The model of the world: where vehicles are, and what each of them can do now.
//!
//! Everything here but the ledger follows from the ledger, the plan and the time. So a device that
//! reboots decides as one that did not.

use matchplan_shared::format::rolling::MAX_DISTRICTS;
use matchplan_shared::format::rolling::records::{Link, Place};

use super::calls::JobId;
use super::ledger::Entry;
use super::money::Ticks;
use super::plan::{Leg, LocalTime, PlaceId, Plan, VehicleId};
use super::storage::Storage;
use super::time::{Seconds, Time};

/// Crowds are counted afresh this often, and only corrected for bookings in between.
const RECOUNT_SECONDS: u32 = 60;

/// A request whose places are in the plan, and whose value is in its ticks.
#[derive(Clone, Copy, Debug)]
pub struct Trip<'r> {
    /// The origin.
    pub from: PlaceId,
    /// The destination.
    pub to: PlaceId,
    /// What it pays.
    pub value: Ticks,
    /// How long it takes from the pickup.
    pub duration: Seconds,
    /// Vehicles that must not serve it.
    pub except: &'r [VehicleId],
}

/// How one vehicle would serve a trip.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    /// The vehicle.
    pub vehicle: VehicleId,
    /// Where it would set out from.
    pub from: PlaceId,
    /// When it would.
    pub sets_out: Time,
    /// When it would be at the origin.
    pub pickup: Time,
    /// When it would be at the destination.
    pub ends: Time,
    /// The drive from there to where it is next free.
    pub after: Leg,
    /// The value, less the cost of driving empty.
    pub profit: Ticks,
}

impl Offer {
    /// When the vehicle would be free again.
    #[inline]
    pub fn free_at(&self) -> Time {
        self.ends + self.after.seconds
    }
}

/// What one vehicle adds to the crowds of the districts near its place.
#[derive(Clone, Copy)]
pub(super) struct Cover<'a> {
    links: &'a [Link; Place::LINKS],
    /// In 256ths.
    presence: u32,
}

impl Cover<'_> {
    const NONE: Self = Self { links: &[Link { district: 0, weight: 0 }; _], presence: 0 };

    /// What it adds to `district`, in 256ths of a vehicle.
    #[inline]
    pub(super) fn of(self, district: u8) -> u32 {
        let shared = self.links.iter().filter(|link| link.district == district);
        shared.map(|link| self.through(link)).sum()
    }

    #[inline]
    fn through(self, link: &Link) -> u32 {
        (u32::from(link.weight) * self.presence) >> 8
    }
}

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
    /// For each district, the vehicles that cover it, in 256ths.
    cover: [u32; MAX_DISTRICTS],
    storage: S,
}

impl<'a, S: Storage> Fleet<'a, S> {
    /// Every vehicle free at its stand, or `None` if `storage` is too small.
    pub fn new(plan: Plan<'a>, mut storage: S) -> Option<Self> {
        storage.resize(plan.vehicles(), plan.places()).then_some(())?;
        for (entry, vehicle) in storage.parts_mut().entries.iter_mut().zip(plan.body.vehicles) {
            *entry = Entry { place: PlaceId(vehicle.stand.get()), ..Entry::default() };
        }
        let (now, local, cover) = (Time(0), LocalTime::default(), [0; MAX_DISTRICTS]);
        let mut fleet =
            Self { plan, now, local, counted: now, shifts_hold_until: now, cover, storage };
        fleet.set_time(now);
        Some(fleet)
    }

    /// Lets `change` rewrite the ledger in place, for `plan`, and then takes that plan on.
    /// It must leave the storage of that plan's size, and every entry at one of its places.
    pub fn rewrite<T>(&mut self, plan: Plan<'a>, now: Time, change: impl FnOnce(&mut S) -> T) -> T {
        let result = change(&mut self.storage);
        (self.plan, self.shifts_hold_until) = (plan, Time(0));
        self.set_time(now);
        result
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

    /// The ledger.
    #[inline]
    pub fn entries(&self) -> &[Entry] {
        self.storage.parts().entries
    }

    /// The ledger's line for `vehicle`.
    #[inline]
    pub fn entry(&self, vehicle: VehicleId) -> Option<&Entry> {
        self.entries().get(usize::from(vehicle.0))
    }

    /// Whether `vehicle` is online and on shift.
    #[inline]
    pub fn is_on_duty(&self, vehicle: VehicleId) -> bool {
        self.entry(vehicle).is_some_and(|entry| !entry.offline)
            && self.plan.shift_left(vehicle, self.local) > Seconds(0)
    }

    /// The vehicles that are online and on shift.
    #[inline]
    pub fn on_duty(&self) -> &[VehicleId] {
        self.storage.parts().on_duty()
    }

    /// The first moment at which other vehicles may be on shift than now.
    pub fn next_shift_change(&self) -> Time {
        self.shifts_hold_until
    }

    /// Goes to the moment `now`.
    pub fn set_time(&mut self, now: Time) {
        let shifts_hold = (self.now..self.shifts_hold_until).contains(&now);
        if now == self.now && shifts_hold {
            return;
        }
        (self.now, self.local) = (now, self.plan.local(now));
        if !shifts_hold {
            self.change_shifts();
        }
        let is_stale = !shifts_hold || now.since(self.counted).0 >= RECOUNT_SECONDS;
        if is_stale && self.plan.has_prices() {
            self.count_crowds();
        }
    }

    /// Replaces the ledger's line for `vehicle`. Its place must be in the plan.
    pub fn write(&mut self, vehicle: VehicleId, entry: Entry) {
        let was_on_duty = self.is_on_duty(vehicle);
        let is_on_duty = !entry.offline && self.plan.shift_left(vehicle, self.local) > Seconds(0);
        if was_on_duty {
            self.change_cover(vehicle, u32::wrapping_sub);
        }
        self.storage.parts_mut().replace(vehicle, entry, [was_on_duty, is_on_duty]);
        if is_on_duty {
            self.change_cover(vehicle, u32::wrapping_add);
        }
    }

    /// The ledger's line for the vehicle of `offer`, were it booked as `job`.
    #[inline]
    pub fn entry_after(&self, offer: &Offer, job: Option<JobId>) -> Entry {
        let entry = self.entry(offer.vehicle).copied().unwrap_or_default();
        entry.on_job(job, offer.sets_out, offer.ends, offer.after)
    }

    /// From each place in reach of `trip`, the offer of the first vehicle there that can serve it.
    #[inline]
    pub fn offers(&self, trip: &Trip<'_>) -> impl Iterator<Item = Offer> {
        let (parts, deadline) = (self.storage.parts(), self.now + self.plan.max_wait());
        // Most places have no vehicle, and their drives need not be read.
        let has_vehicles = move |place| !parts.queue_at(place).is_empty();
        self.plan.approaches(trip.from, has_vehicles).filter_map(move |approach| {
            for &vehicle in parts.queue_at(approach.place) {
                let entry = parts.entries.get(usize::from(vehicle.0))?;
                let sets_out = entry.free_at.max(self.now);
                let pickup = sets_out + approach.seconds;
                if pickup > deadline {
                    // Those behind it are later still.
                    break;
                }
                if entry.sets_out <= self.now
                    && !trip.except.contains(&vehicle)
                    && let Some(after) = self.plan.after_job(vehicle, trip.to)
                {
                    let (from, ends) = (approach.place, pickup + trip.duration);
                    let profit = trip.value - approach.cost - after.cost;
                    return Some(Offer { vehicle, from, sets_out, pickup, ends, after, profit });
                }
            }
            None
        })
    }

    /// The vehicles that cover `district`, in 256ths.
    #[inline]
    pub(super) fn cover(&self, district: u8) -> u32 {
        self.cover.get(usize::from(district)).copied().unwrap_or(0)
    }

    /// The districts that `vehicle` covers if it is on duty, and by how much: more, the nearer
    /// it will be and the sooner it is free.
    #[inline]
    pub(super) fn cover_by(&self, vehicle: VehicleId) -> Cover<'a> {
        let of = |entry: &Entry| {
            let presence = self.plan.presence.left_after(entry.free_at.since(self.counted));
            let links = &self.plan.body.places.get(usize::from(entry.place.0))?.links;
            Some(Cover { links, presence: presence.into() })
        };
        self.entry(vehicle).and_then(of).unwrap_or(Cover::NONE)
    }

    #[inline]
    fn change_cover(&mut self, vehicle: VehicleId, change: impl Fn(u32, u32) -> u32) {
        let own = self.cover_by(vehicle);
        for link in own.links {
            if let Some(cover) = self.cover.get_mut(usize::from(link.district)) {
                *cover = change(*cover, own.through(link));
            }
        }
    }

    fn count_crowds(&mut self) {
        self.counted = Time(self.now.0 - self.now.0 % RECOUNT_SECONDS);
        self.cover.fill(0);
        for position in 0..self.on_duty().len() {
            if let Some(&vehicle) = self.on_duty().get(position) {
                self.change_cover(vehicle, u32::wrapping_add);
            }
        }
    }

    /// Puts each vehicle that has been free since before its shift at its stand, and queues those
    /// on duty afresh.
    fn change_shifts(&mut self) {
        self.shifts_hold_until = self.plan.next_shift_change(self.now, self.local);
        self.storage.parts_mut().queue_ends.fill(0);
        for vehicle in (0..self.plan.vehicles()).map(VehicleId) {
            if let Some(start) = self.plan.shift_start(vehicle, self.now, self.local)
                && let Some(stand) = self.plan.stand(vehicle)
                && let Some(entry) =
                    self.storage.parts_mut().entries.get_mut(usize::from(vehicle.0))
                && entry.free_at < start
            {
                *entry = entry.ending(start, Leg::staying(stand));
            }
            if self.is_on_duty(vehicle) {
                self.storage.parts_mut().enqueue(vehicle);
            }
        }
    }
}
