//! The calls of a day on which little goes as booked. News names jobs by their numbers, so a real
//! dispatcher answers each call as it is made.

use std::collections::BTreeMap;

use matchplan::rolling::device::{Answer, Booking, Call, Device, Trip};
use matchplan_runtime::rolling::{
    Eta, Key, Needs, News, Pickup, PlaceId, PriorityId, Reason, Report, Seconds, Time, VehicleId,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Fleet;

/// A call that is yet to be made.
enum Pending {
    /// A request or an assignment, and the trip as it will really go.
    Order(Call, Trip),
    Other(Call),
}

pub(crate) struct Street<'a> {
    fleet: Fleet<'a>,
    luck: Xoshiro256PlusPlus,
    /// By time, and then in the order in which they were added.
    agenda: BTreeMap<(Time, usize), Pending>,
    added: usize,
}

impl<'a> Street<'a> {
    pub(crate) fn new(fleet: Fleet<'a>, trips: Vec<(Time, Trip)>) -> Self {
        let luck = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut street = Self { fleet, luck, agenda: BTreeMap::new(), added: 0 };
        for (number, (now, trip)) in (1..).zip(trips) {
            street.order(now, Trip { key: Key::new(number), ..trip });
            street.chatter(now);
        }
        street
    }

    fn add(&mut self, time: Time, pending: Pending) {
        self.added += 1;
        self.agenda.insert((time, self.added), pending);
    }

    fn ask(&mut self, time: Time, call: Call) {
        self.add(time, Pending::Other(call));
    }

    /// A radio sends some news twice.
    fn tell(&mut self, time: Time, news: News) {
        self.ask(time, Call::Tell(news));
        if self.happens(5) {
            self.ask(time + Seconds(20), Call::Tell(news));
        }
    }

    fn happens(&mut self, percent: u32) -> bool {
        self.luck.random_ratio(percent, 100)
    }

    fn around(&mut self, usual: Seconds) -> Seconds {
        Seconds((f64::from(usual.0) * self.luck.random_range(0.7..1.4)) as u32)
    }

    fn any_vehicle(&mut self) -> VehicleId {
        VehicleId(self.luck.random_range(0..self.fleet.plan().vehicles()))
    }

    /// Asks for `truth`, and tells only some of it.
    fn order(&mut self, now: Time, truth: Trip) {
        let body = self.fleet.plan().body();
        let (priorities, needs, mut told) =
            (body.priorities.len(), body.needs.len(), truth.clone());
        if self.happens(70) {
            told.duration = None;
        }
        if self.happens(15) {
            (told.to, told.value, told.duration) = (None, None, None);
        }
        if self.happens(10) {
            let (vehicle, seconds) = (self.any_vehicle(), self.luck.random_range(30..900));
            told.etas.push(Eta { vehicle, seconds });
        }
        if priorities > 0 && self.happens(80) {
            told.priority = Some(PriorityId(self.luck.random_range(0..priorities) as u8));
        }
        if needs > 0 && self.happens(25) {
            told.needs = Needs(self.luck.random_range(1..1 << needs) as u16);
        }
        let call = if self.happens(4) {
            Call::Assign(self.any_vehicle(), told)
        } else {
            Call::Request(told)
        };
        self.add(now, Pending::Order(call.clone(), truth.clone()));
        if self.happens(5) {
            self.add(now + Seconds(15), Pending::Order(call, truth));
        }
    }

    /// What some vehicle says meanwhile.
    fn chatter(&mut self, now: Time) {
        let vehicle = self.any_vehicle();
        self.ask(now, Call::Idle(vehicle));
        if self.happens(10) {
            self.ask(now, Call::Status(vehicle));
        }
        if self.happens(2) {
            self.tell(now, News::Offline(vehicle));
            self.tell(now + Seconds(900), News::Online(vehicle));
        }
    }

    fn follow_order(&mut self, now: Time, told: &Trip, truth: Trip, answer: Answer) {
        match answer {
            Answer::Decision { booking: Some(booking), note: None, .. } if self.happens(8) => {
                // The driver refuses, and the rider asks again.
                let later = now + Seconds(40);
                self.tell(later, News::Cancel(booking.vehicle, Some(booking.job)));
                let again = Trip { except: vec![booking.vehicle], key: None, ..told.clone() };
                self.add(later, Pending::Order(Call::Request(again), truth));
            }
            Answer::Decision { booking: Some(booking), note: None, .. } => {
                self.serve(now, booking, told, &truth);
            }
            Answer::Decision { reason: Reason::Unavailable, .. } if self.happens(20) => {
                let held = Trip { waited: Seconds(told.waited.0 + 60), ..told.clone() };
                self.add(now + Seconds(60), Pending::Order(Call::Request(held), truth));
            }
            _ => {}
        }
    }

    fn serve(
        &mut self,
        now: Time,
        Booking { vehicle, job, wait }: Booking,
        told: &Trip,
        truth: &Trip,
    ) {
        let duration = self.around(truth.duration.unwrap_or(Seconds(600)));
        let aboard = now + self.around(wait);
        let mut pickup = Pickup::new(vehicle, Some(job));
        pickup.to = truth.to.filter(|_| told.to.is_none());
        pickup.duration = self.happens(20).then_some(duration);
        if self.happens(90) {
            self.tell(aboard, News::Pickup(pickup));
        }
        if self.happens(10) {
            self.tell(aboard + Seconds(duration.0 / 2), News::Position(vehicle, truth.from));
        }
        // An end is lost only where the clock makes up for it, lest the fleet dwindle.
        if told.duration.is_none() || self.happens(95) {
            self.tell(aboard + duration, News::Free(Report::new(vehicle, Some(job))));
        }
        self.ask(aboard + duration, Call::Idle(vehicle));
    }

    /// Has `vehicle`, which is sent `to` a place, say where it is on the way.
    fn follow_move(&mut self, now: Time, vehicle: VehicleId, to: PlaceId) {
        let Ok(status) = self.fleet.status(vehicle) else { return };
        let drive = self.around(status.free_at.since(now));
        self.tell(now + Seconds(drive.0 / 3), News::Position(vehicle, status.last_place));
        let news = if self.happens(10) {
            News::Cancel(vehicle, None)
        } else {
            News::Position(vehicle, to)
        };
        self.tell(now + Seconds(drive.0 * 2 / 3), news);
    }
}

impl Iterator for Street<'_> {
    type Item = (Time, Call);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let ((now, _), pending) = self.agenda.pop_first()?;
            let (call, truth) = match pending {
                Pending::Order(call, truth) => (call, Some(truth)),
                Pending::Other(call) => (call, None),
            };
            // A call that is refused, as for want of a way back, would end a replay.
            let Ok(answer) = self.fleet.call(now, &call) else { continue };
            match (&call, truth, answer) {
                (Call::Request(told) | Call::Assign(_, told), Some(truth), _) => {
                    self.follow_order(now, told, truth, answer);
                }
                (&Call::Idle(vehicle), _, Answer::Move { to: Some(to), .. }) => {
                    self.follow_move(now, vehicle, to);
                }
                _ => {}
            }
            return Some((now, call));
        }
    }
}
