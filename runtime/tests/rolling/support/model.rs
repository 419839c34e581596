//! The rules of a fleet in which all goes as booked, plainly. It checks answers exactly and follows
//! them, and knows nothing of prices, queues or flash.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::{Decision, JobId, Move, News, Reason, Status, VehicleId};
use matchplan_shared::format::rolling::records::Terms;

use super::town::{LEAST_PROFIT, Town, drive};
use super::traffic::{Answer, Ask, Call};

/// A vehicle, with the last job or move that it was given.
#[derive(Clone, Debug, Default)]
struct Cab {
    place: u32,
    job: Option<JobId>,
    starts: u32,
    /// With the drive back.
    ends: u32,
    is_offline: bool,
}

pub(crate) struct Model {
    town: Town,
    pub(crate) now: u32,
    /// In the plan's order.
    cabs: Vec<Cab>,
    last_job: u32,
}

impl Model {
    pub(crate) fn new(town: Town, now: u32) -> Self {
        let cab = |&number| Cab { place: town.stand(number), ..Cab::default() };
        Self { cabs: town.vehicles.iter().map(cab).collect(), town, now, last_job: 0 }
    }

    /// A vehicle begins a shift at its stand if it had the time to get there.
    pub(crate) fn wait(&mut self, seconds: u32) {
        for hour in (self.now / 3600 + 1..=(self.now + seconds) / 3600).map(|hour| hour * 3600) {
            for (&number, cab) in self.town.vehicles.iter().zip(&mut self.cabs) {
                let stand = self.town.stand(number);
                if self.town.shift_begins(number, hour.into())
                    && cab.ends + drive(cab.place, stand).0 <= hour
                {
                    cab.place = stand;
                }
            }
        }
        self.now += seconds;
    }

    /// Checks a call's answer, and takes it on.
    pub(crate) fn follow(&mut self, call: &Call, answer: Answer) {
        match (call, answer) {
            (Call::Request(ask), Answer::Decision(decision)) => self.request(ask, decision),
            (&Call::Idle(vehicle), Answer::Move(answer)) => self.idle(vehicle, answer),
            (Call::Tell(news @ (News::Offline(vehicle) | News::Online(vehicle))), _) => {
                self.cabs[usize::from(vehicle.0)].is_offline = matches!(news, News::Offline(_));
            }
            _ => panic!("{call:?} is beyond the model"),
        }
    }

    pub(crate) fn check(&self, statuses: &[Status]) {
        assert_eq!(statuses.len(), self.cabs.len());
        for (cab, status) in self.cabs.iter().zip(statuses) {
            let place = self.town.places[usize::from(status.place.0)];
            assert_eq!(
                (place, status.free_at.0.max(self.now), status.job, status.offline),
                (cab.place, cab.ends.max(self.now), cab.job, cab.is_offline),
                "at {}: {cab:?}",
                self.now,
            );
        }
    }

    fn is_on_duty(&self, vehicle: VehicleId) -> bool {
        let index = usize::from(vehicle.0);
        !self.cabs[index].is_offline
            && self.town.is_on_shift(self.town.vehicles[index], self.now.into())
    }

    fn request(&mut self, ask: &Ask, decision: Decision) {
        let [from, to] = [ask.from, ask.to].map(|place| self.town.places[usize::from(place.0)]);
        // Each vehicle that can serve it, with its wait and whether the simple rule would take it.
        let mut able = BTreeMap::new();
        for ((vehicle, &number), cab) in
            (0..).map(VehicleId).zip(&self.town.vehicles).zip(&self.cabs)
        {
            let (approach, cost) = drive(cab.place, from);
            let wait = cab.ends.saturating_sub(self.now) + approach;
            let has_room = cab.starts <= self.now;
            let may_serve = self.is_on_duty(vehicle) && !ask.except.contains(&vehicle);
            if may_serve && has_room && wait <= self.town.max_wait {
                let profit = ask.cents - cost - self.town.after_job(number, to).1.1;
                able.insert(vehicle, (wait, profit > LEAST_PROFIT));
            }
        }
        assert_eq!(decision.reason == Reason::Unavailable, able.is_empty(), "{able:?}");
        let is_simple = self.town.has(Terms::SIMPLE_RULE);
        // With returns, vehicles at one place differ in cost, and the rule asks only the first.
        let soonest_paying = (able.values().filter(|offer| offer.1).map(|offer| offer.0).min())
            .filter(|_| is_simple && !self.town.has(Terms::RETURNS));
        let Some(booking) = decision.booking else {
            assert!(able.is_empty() || !self.town.has(Terms::NEVER_DECLINES));
            return assert_eq!(soonest_paying, None);
        };
        let (wait, pays) = *able.get(&booking.vehicle).expect("the vehicle cannot serve it");
        assert_eq!(booking.wait.0, wait);
        assert!(soonest_paying.is_none_or(|soonest| soonest == wait));
        assert!(pays || !is_simple || self.town.has(Terms::NEVER_DECLINES));
        self.last_job += 1;
        assert_eq!(booking.job.0.get(), self.last_job);

        let index = usize::from(booking.vehicle.0);
        let (place, (way_back, _)) = self.town.after_job(self.town.vehicles[index], to);
        let ends = self.now + wait + ask.seconds.unwrap() + way_back;
        self.cabs[index].take(self.now, Some(booking.job), ends, place);
    }

    fn idle(&mut self, vehicle: VehicleId, answer: Move) {
        let is_on_duty = self.is_on_duty(vehicle);
        let (now, to) = (self.now, answer.to.map(|to| self.town.places[usize::from(to.0)]));
        let cab = &mut self.cabs[usize::from(vehicle.0)];
        let is_busy = cab.ends > now;
        assert_eq!(answer.reason == Reason::OffDuty, !is_on_duty);
        assert_eq!(answer.reason == Reason::Busy, is_on_duty && is_busy);
        if let Some(to) = to {
            assert!(is_on_duty && !is_busy && to != cab.place);
            cab.take(now, None, now + drive(cab.place, to).0, to);
        }
    }
}

impl Cab {
    fn take(&mut self, now: u32, job: Option<JobId>, ends: u32, place: u32) {
        *self = Self { place, job, starts: self.ends.max(now), ends, ..*self };
    }
}
