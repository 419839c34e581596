//! How each vehicle could serve a request, and with what chance of being in time.

use matchplan_shared::format::rolling::records::Street;

use super::answers::{Error, Note};
use super::fleet::Fleet;
use super::ledger::{Activity, Prospect};
use super::money::Ticks;
use super::plan::{Leg, Needs, PlaceId, VehicleId};
use super::request::{Eta, Request};
use super::share::{Share, joint_doubt};
use super::storage::Storage;
use super::time::{Seconds, Time};

/// A request in the plan's own terms, with estimates for what it left out.
#[derive(Clone, Copy, Debug)]
pub struct Trip<'r> {
    /// The origin.
    pub from: PlaceId,
    /// The destination.
    pub to: PlaceId,
    /// What it pays. `None` if neither the request nor the plan says, and then it is not declined.
    pub value: Option<Ticks>,
    /// What prices add to its value: for its needs, and for where such trips end if `to` is a guess.
    pub premium: Ticks,
    /// How long it takes from the pickup.
    pub duration: Seconds,
    /// Where that is a guess, its standard deviation in 256ths of it.
    pub spread: Option<u8>,
    /// Its value counts if the vehicle is there within this.
    pub target: Seconds,
    /// The rider has gone after this.
    pub patience: Seconds,
    /// What the vehicle must have.
    pub needs: Needs,
    /// Vehicles that must not serve it.
    pub except: &'r [VehicleId],
    /// The caller's own times of arrival.
    pub etas: &'r [Eta],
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
    /// The chance that the rider is still there.
    pub met: Share,
    /// The value times the chance that it counts, less the cost of driving empty.
    pub profit: Ticks,
}

impl Offer {
    /// When the vehicle would be free again.
    #[inline]
    pub fn free_at(&self) -> Time {
        self.ends + self.after.seconds
    }
}

/// A way for a vehicle to get to the origin.
#[derive(Clone, Copy)]
struct Approach {
    sets_out: Time,
    leg: Leg,
    /// The standard deviation of the time at which it is there.
    doubt: u32,
}

impl<S: Storage> Fleet<'_, S> {
    /// `request`, whose ids are in the plan, as the rule sees it now.
    pub fn trip<'r>(&self, request: &Request<'r>) -> Trip<'r> {
        let (plan, &Request { from, given, needs, except, etas, waited, .. }) =
            (self.plan(), request);
        let priority = request.priority.and_then(|id| plan.priority_record(id));
        let usual = plan.usual_trip(from).filter(|_| !given.to);
        let to = if given.to { request.to } else { usual.map_or(from, |it| PlaceId(it.to.get())) };
        let fare = given.value.then(|| plan.ticks(request.value));
        let value =
            fare.or(priority.map(|it| Ticks(it.worth.get() as i32))).or_else(|| match usual {
                Some(usual) => Some(Ticks(usual.value.get().into())),
                None => plan.usual_value(from, to),
            });
        let guess = (!given.duration).then(|| match usual {
            Some(usual) => (plan.pace(self.local()).of(Seconds(usual.seconds.get())), usual.spread),
            None => plan.job_length(from, to, fare, self.local()),
        });
        let target = priority.map_or(plan.target_wait(), |it| Seconds(it.target_wait.get().into()));
        let onward = usual.map_or(0, |it| i32::from(it.onward.get()));
        let for_needs = plan.street().filter(|_| needs != Needs::NONE);
        let left = |limit: Seconds| Seconds(limit.0.saturating_sub(waited.0));
        Trip {
            from,
            to,
            value,
            premium: Ticks(onward + for_needs.map_or(0, |it| i32::from(it.need_premium.get()))),
            duration: guess.map_or(request.duration, |(duration, _)| duration),
            spread: guess.map(|(_, spread)| spread),
            target: left(target.min(plan.max_wait())),
            patience: left(plan.max_wait()),
            needs,
            except,
            etas,
        }
    }

    /// Calls `weigh` with the offer of each vehicle that has an ETA, and then, from each place in
    /// reach, with that of the first vehicle of each class that can serve `trip`. Nearer places come
    /// first. `weigh` returns the latest pickup that it still cares for.
    #[inline(never)]
    pub(super) fn offers(&self, trip: &Trip<'_>, weigh: &mut dyn FnMut(&Offer) -> Time) {
        let (plan, parts, now) = (self.plan(), self.parts(), self.now());
        let mut latest = now + trip.patience;
        for eta in trip.etas.iter().filter(|eta| self.is_on_duty(eta.vehicle)) {
            let prospect = self.prospect(eta.vehicle);
            if let Some(offer) = self.offer(trip, eta.vehicle, &prospect, self.by_eta(trip, eta)) {
                latest = latest.min(weigh(&offer));
            }
        }
        let (pace, has_classes) = (plan.pace(self.local()), !plan.body.class_advantages.is_empty());
        for record in plan.approaches(trip.from) {
            // Most places have no vehicle, and their drives need not be read.
            let queue = parts.queue_at(PlaceId(record.place.get()));
            if queue.is_empty() {
                continue;
            }
            let (leg, mut classes_offered) = (Leg::read(record, pace), 0u8);
            if now + leg.seconds > latest {
                break;
            }
            for &vehicle in queue {
                // Those behind it are later still.
                let Some(prospect) =
                    parts.prospect(vehicle).filter(|it| it.ready + leg.seconds <= latest)
                else {
                    break;
                };
                let class = 1 << (plan.class(vehicle) % 8);
                if classes_offered & class == 0
                    && trip.etas.iter().all(|eta| eta.vehicle != vehicle)
                    && let Some(offer) =
                        self.offer(trip, vehicle, prospect, self.by_leg(prospect, leg))
                {
                    latest = latest.min(weigh(&offer));
                    classes_offered |= class;
                    if !has_classes {
                        break;
                    }
                }
            }
        }
    }

    #[inline]
    fn by_leg(&self, prospect: &Prospect, leg: Leg) -> Approach {
        let sets_out = prospect.sets_out(self.now());
        let of_start = if sets_out > self.now() { prospect.doubt.into() } else { 0 };
        let of_drive = (leg.seconds.0 * u32::from(self.plan().drive_spread())) >> 8;
        Approach { sets_out, leg, doubt: joint_doubt(of_start, of_drive) }
    }

    /// The caller's router knows where the vehicle is. It cannot shorten a job whose end was given.
    fn by_eta(&self, trip: &Trip<'_>, eta: &Eta) -> Approach {
        let (plan, prospect, now) = (self.plan(), self.prospect(eta.vehicle), self.now());
        let pickup = now + Seconds(eta.seconds.into());
        let sets_out = match prospect.activity {
            Activity::Empty | Activity::Roaming => now,
            Activity::Working => prospect.sets_out(now),
            Activity::AwaitingReport => prospect.sets_out(now).min(pickup),
        };
        let known = plan.approach(prospect.place, trip.from).or(plan.approaches(trip.from).last());
        let cost = Ticks(known.map_or(0, |leg| leg.cost.get().into()));
        let leg = Leg { place: prospect.place, seconds: pickup.since(sets_out), cost };
        // A router is taken to be twice as sure as the plan's table.
        let of_drive = (u32::from(eta.seconds) * u32::from(plan.drive_spread())) >> 9;
        let of_start = if sets_out > now { u32::from(prospect.doubt) / 2 } else { 0 };
        Approach { sets_out, leg, doubt: joint_doubt(of_start, of_drive) }
    }

    /// `None` if `vehicle` may not or cannot serve `trip` that way.
    #[inline]
    fn offer(
        &self,
        trip: &Trip<'_>,
        vehicle: VehicleId,
        prospect: &Prospect,
        Approach { sets_out, leg, doubt }: Approach,
    ) -> Option<Offer> {
        let (plan, now, pickup) = (self.plan(), self.now(), sets_out + leg.seconds);
        let wait = pickup.since(now);
        if wait > trip.patience
            || prospect.full_until > now
            || (plan.sends_nearest() && !prospect.is_empty(now))
            || !plan.is_fit(vehicle, trip.needs)
            || trip.except.contains(&vehicle)
        {
            return None;
        }
        let chance = |limit: Seconds| Share::chance_within(limit.0, wait.0, doubt);
        let on_time = chance(trip.target);
        let met = if trip.target < trip.patience { chance(trip.patience) } else { on_time };
        let is_too_unlikely =
            |it: &Street| on_time.0 < it.least_chance.into() || met.0 < it.least_met.into();
        if plan.street().is_some_and(is_too_unlikely) {
            return None;
        }
        let after = plan.after_job(vehicle, trip.to, self.local())?;
        Some(Offer {
            vehicle,
            from: leg.place,
            sets_out,
            pickup,
            ends: pickup + trip.duration,
            after,
            met,
            profit: Ticks(on_time.of_large(trip.value.unwrap_or_default().0))
                - leg.cost
                - after.cost,
        })
    }

    /// How `vehicle` serves a `trip` that it is assigned, however far away it is.
    pub(super) fn assigned(
        &self,
        trip: &Trip<'_>,
        vehicle: VehicleId,
        prospect: &Prospect,
        now: Time,
    ) -> Result<Offer, Error> {
        let (plan, from, sets_out) = (self.plan(), prospect.place, prospect.sets_out(now));
        let pickup = match trip.etas.iter().find(|eta| eta.vehicle == vehicle) {
            Some(eta) => sets_out.max(now + Seconds(eta.seconds.into())),
            None => sets_out + plan.drive(from, trip.from, self.local()),
        };
        let after = plan.after_job(vehicle, trip.to, self.local()).ok_or(Error::NoWayBack)?;
        let (ends, met, profit) = (pickup + trip.duration, Share::WHOLE, Ticks(0));
        Ok(Offer { vehicle, from, sets_out, pickup, ends, after, met, profit })
    }

    /// What kept every vehicle from `trip`, which has no offer.
    #[inline(never)]
    pub(super) fn obstacle(&self, trip: &Trip<'_>) -> Note {
        let (plan, now) = (self.plan(), self.now());
        let mut is_offered_otherwise = false;
        if !trip.except.is_empty() {
            self.offers(&Trip { except: &[], ..*trip }, &mut |_| {
                is_offered_otherwise = true;
                now
            });
        }
        let is_fit = |vehicle: &VehicleId| plan.is_fit(*vehicle, trip.needs);
        let may_serve = |vehicle: &&VehicleId| is_fit(vehicle) && !trip.except.contains(vehicle);
        let is_idle = |vehicle: &VehicleId| self.prospect(*vehicle).is_empty(now);
        let mut in_reach = plan.approaches(trip.from).iter().flat_map(|leg| {
            self.parts().queue_at(PlaceId(leg.place.get())).iter().filter(may_serve)
        });
        let on_duty = || self.on_duty().iter();
        if is_offered_otherwise {
            Note::Excepted
        } else if in_reach.any(|vehicle| !is_idle(vehicle)) {
            Note::Busy
        } else if on_duty().filter(may_serve).any(is_idle) {
            Note::TooFar
        } else if on_duty().any(|vehicle| may_serve(&vehicle)) {
            Note::Busy
        } else if on_duty().any(is_fit) {
            Note::Excepted
        } else if (0..plan.vehicles()).any(|vehicle| is_fit(&VehicleId(vehicle))) {
            Note::OffDuty
        } else {
            Note::Unfit
        }
    }
}
