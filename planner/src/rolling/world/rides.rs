//! From a call to its outcome.

use matchplan_runtime::rolling::{
    Booking, Needs, News, Pickup, PlaceId, PriorityId, Report, Request, Seconds, Time, VehicleId,
};

use super::observer::{Driven, Observer, Outcome};
use super::{Call, HAS_THESE_IDS, Vehicle, World};
use crate::rolling::forecast::{Arrival, Trip};
use crate::rolling::money;
use crate::rolling::setting::{AfterJob, Setting, Told};

/// When a vehicle is freed, this many of the held calls are offered again. All are, each minute.
pub(super) const HELD_CALLS_FOR_A_VEHICLE: usize = 8;

impl World<'_, '_> {
    pub(super) fn take_call(&mut self, call: Call, now: Time, observer: &mut impl Observer) {
        if self.try_to_book(&call, now, observer) {
            return;
        }
        let (setting, held) = (self.street.setting, &mut self.street.held);
        if setting.rules.never_decline && !setting.rules.ideal {
            let turn = |Call { arrival: Arrival { trip, .. }, .. }: &Call| {
                let worth = trip.priority.map(|it| setting.priorities[usize::from(it)].worth);
                (target_wait(setting, trip), -worth.unwrap_or(0.0))
            };
            held.insert(held.partition_point(|other| turn(other) <= turn(&call)), call);
        } else {
            observer.settled(&call.arrival, Outcome::Declined, Driven::default());
        }
    }

    /// Offers the first `most` held calls again, and gives up those whose riders have gone.
    pub(super) fn offer_held_calls(
        &mut self,
        now: Time,
        most: usize,
        observer: &mut impl Observer,
    ) {
        if self.street.held.is_empty() {
            return;
        }
        let (mut held, mut offered) = (std::mem::take(&mut self.street.held), 0);
        let max_wait = Seconds(self.street.setting.rules.max_wait.into());
        held.retain(|call| {
            if now.since(call.arrival.time) > max_wait {
                observer.settled(&call.arrival, Outcome::Declined, Driven::default());
                return false;
            }
            offered += 1;
            offered > most || !self.try_to_book(call, now, observer)
        });
        self.street.held = held;
    }

    fn try_to_book(&mut self, call: &Call, now: Time, observer: &mut impl Observer) -> bool {
        let mut request = self.as_told(&call.arrival.trip);
        request.waited = now.since(call.arrival.time);
        let (decision, choice) = self.office.explain_request(now, &request).expect(HAS_THESE_IDS);
        let Some((booking, choice)) = decision.booking.zip(choice) else { return false };
        self.street.stays.forget();
        self.follow_shifts(booking.vehicle, choice.offer.from, now);
        self.cut_move_short(booking.vehicle, now, observer);
        observer.booked(&mut self.office, &request, &choice);
        let (outcome, driven) = self.ride(call, booking, now);
        observer.settled(&call.arrival, outcome, driven);
        true
    }

    /// What the dispatcher is told of `trip`.
    #[inline]
    fn as_told(&self, trip: &Trip) -> Request<'static> {
        let (rules, mut request) = (&self.street.setting.rules, Request::at(trip.from));
        (request.needs, request.priority) = (Needs(trip.needs), trip.priority.map(PriorityId));
        if rules.told == Told::Trip {
            request = request.ending_at(trip.to);
            if let Some(value) =
                money::of(trip.value).filter(|_| self.street.has_money || rules.ideal)
            {
                request = request.paying(value);
            }
        }
        if rules.ideal { request.lasting(Seconds(trip.seconds)) } else { request }
    }

    /// A vehicle that the ledger has put at its stand for a new shift has gone there in its own time.
    pub(super) fn follow_shifts(&mut self, vehicle: VehicleId, by_ledger: PlaceId, now: Time) {
        let (listed, real) = (
            &self.street.setting.vehicles[usize::from(vehicle.0)],
            &mut self.street.vehicles[usize::from(vehicle.0)],
        );
        if !listed.shifts.is_empty() && by_ledger == listed.stand && real.free_at <= now {
            real.place = listed.stand;
        }
    }

    /// Works out all that follows from `booking`. A vehicle does what it is given in order, however late.
    fn ride(
        &mut self,
        &Call { arrival, luck }: &Call,
        booking: Booking,
        now: Time,
    ) -> (Outcome, Driven) {
        let (street, trip, Booking { vehicle, job, .. }) =
            (&mut self.street, arrival.trip, booking);
        let (setting, before) = (street.setting, street.vehicles[usize::from(vehicle.0)]);
        let (sets_out, rider_leaves) =
            (before.free_at.max(now), arrival.time + Seconds(setting.rules.max_wait.into()));
        let cancel = (rider_leaves + Seconds(1), News::Cancel(vehicle, Some(job)));
        if sets_out > rider_leaves {
            street.schedule(cancel.0, cancel.1);
            return (Outcome::StoodUp, Driven::default());
        }

        let (drive, mut driven) =
            street.roads.drive(&self.office, [before.place, trip.from], luck[0]);
        let (there, wait) = (sets_out + drive, (sets_out + drive).since(arrival.time));
        let (outcome, mut place, mut free_at) = if there > rider_leaves {
            street.schedule(cancel.0, cancel.1);
            (Outcome::StoodUp, trip.from, there)
        } else {
            let (mut pickup, ends) =
                (Pickup::new(vehicle, Some(job)), there + Seconds(trip.seconds));
            pickup.to = Some(trip.to);
            street.schedule(there, News::Pickup(pickup));
            street.schedule(ends, News::Free(Report::new(vehicle, Some(job))));
            let is_on_time = wait.0 <= target_wait(setting, &trip).into();
            (
                if is_on_time { Outcome::OnTime { wait } } else { Outcome::Late { wait } },
                trip.to,
                ends,
            )
        };

        let returns = setting.rules.after_job == AfterJob::Return;
        if returns {
            let stand = setting.vehicles[usize::from(vehicle.0)].stand;
            let (drive, back) = street.roads.drive(&self.office, [place, stand], luck[1]);
            (place, free_at, driven) =
                (stand, free_at + drive, street.roads.driven(driven.km + back.km));
        }
        if setting.rules.positions && (returns || outcome == Outcome::StoodUp) {
            street.schedule(free_at, News::Position(vehicle, place));
        }
        street.vehicles[usize::from(vehicle.0)] = Vehicle { place, free_at, motion: None };
        (outcome, driven)
    }
}

/// The seconds within which the value of `trip` counts.
fn target_wait(setting: &Setting, trip: &Trip) -> u16 {
    trip.priority
        .map_or(setting.rules.target_wait, |it| setting.priorities[usize::from(it)].target_wait)
}
