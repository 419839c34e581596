//! A true world for a dispatcher to hear of: cabs that drive faster or slower than the plan says,
//! riders who call off, drivers who refuse or are hailed, and a radio that cannot be trusted.
//! It knows nothing of the ledger.

use std::collections::{BTreeMap, VecDeque};

use matchplan_runtime::rolling::{
    Booking, Key, News, Note, Pickup, PlaceId, Report, Seconds, VehicleId,
};

use super::town::{Town, drive};
use super::traffic::{Answer, Ask, Call, Dice};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Habits {
    /// The mean seconds between requests.
    pub(crate) request_every: u32,
    pub(crate) radio: Radio,
    /// Whether every cab gives its position each minute, and not only those on a move.
    pub(crate) all_give_positions: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Radio {
    Perfect,
    /// Messages are lost, late and repeated, and so overtake each other. Each is timed on arrival.
    Poor,
    /// The same, but news keeps the time at which it was sent, if that is under ten minutes ago.
    Backdating,
}

/// A call, and the time that it bears.
#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub(crate) time: u32,
    pub(crate) call: Call,
}

/// A drive between places, by their numbers.
#[derive(Clone, Copy)]
struct Leg {
    starts: u32,
    ends: u32,
    from: u32,
    to: u32,
    is_move: bool,
}

/// Where a cab stands once it has driven its `legs`.
struct Cab {
    place: u32,
    legs: VecDeque<Leg>,
}

pub(crate) struct World {
    pub(crate) town: Town,
    pub(crate) now: u32,
    pub(crate) dice: Dice,
    habits: Habits,
    cabs: Vec<Cab>,
    /// By time of arrival, and then in the order sent.
    on_air: BTreeMap<(u32, u64), Message>,
    sent: u64,
    next_request: u32,
    next_minute: u32,
}

impl World {
    pub(crate) fn new(town: Town, habits: Habits, seed: u64, now: u32) -> Self {
        let (dice, cabs, on_air) = (Dice::new(seed), Vec::new(), BTreeMap::new());
        let (next_request, next_minute) = (now, now);
        let mut world = Self {
            town: town.clone(),
            now,
            dice,
            habits,
            cabs,
            on_air,
            sent: 0,
            next_request,
            next_minute,
        };
        world.switch(town);
        world
    }

    /// Goes on in another town. What is on the air is lost, and each cab drives to its stand.
    pub(crate) fn switch(&mut self, town: Town) {
        let cab = |&number| Cab { place: town.stand(number), legs: VecDeque::new() };
        (self.cabs, self.town) = (town.vehicles.iter().map(cab).collect(), town);
        self.on_air.clear();
    }

    /// Lets time pass until the dispatcher hears something.
    pub(crate) fn next(&mut self) -> Message {
        loop {
            let arrival = self.on_air.first_key_value().map_or(u32::MAX, |(&(time, _), _)| time);
            self.now = arrival.min(self.next_request).min(self.next_minute);
            if self.now == arrival {
                return self.on_air.pop_first().unwrap().1;
            } else if self.now == self.next_request {
                self.next_request += self.dice.below(2 * self.habits.request_every + 1);
                let (from, ask) = (self.any_place(), self.ask());
                self.send(self.now, Call::Request(Ask { from, ..ask }));
            } else {
                self.next_minute += 60;
                (0..self.cabs.len() as u16).for_each(|cab| self.each_minute(VehicleId(cab)));
            }
        }
    }

    /// Has the cabs do as they are told.
    pub(crate) fn obey(&mut self, call: &Call, answer: Answer) {
        match (call, answer) {
            (Call::Request(ask) | Call::Assign(_, ask), Answer::Decision(decision)) => {
                if let Some(booking) =
                    decision.booking.filter(|_| decision.note != Some(Note::Repeat))
                {
                    self.serve(ask, booking, matches!(call, Call::Assign(..)));
                }
            }
            (&Call::Idle(vehicle), Answer::Move(answer)) if self.is_free(vehicle) => {
                if let Some(to) = answer.to {
                    self.drive_to(vehicle, to, None, true);
                }
            }
            _ => {}
        }
    }

    fn serve(&mut self, ask: &Ask, Booking { vehicle, job, .. }: Booking, is_hail: bool) {
        let cancel = Call::Tell(News::Cancel(vehicle, Some(job)));
        let soon = self.now + self.dice.below(200);
        match self.dice.below(20) {
            0 => return self.send(soon, cancel),
            1 if !is_hail => {
                // The driver refuses, and the office asks for another.
                let ask = Ask { except: vec![vehicle], key: self.ask().key, ..ask.clone() };
                self.send(soon, cancel);
                return self.send(soon, Call::Request(ask));
            }
            _ => {}
        }
        let now = self.now;
        let cab = &mut self.cabs[usize::from(vehicle.0)];
        if let Some(leg) = cab.legs.pop_back_if(|leg| leg.is_move) {
            cab.place = leg.place_at(now);
        }
        let pickup = self.drive_to(vehicle, ask.from, None, false);
        // Now and then the rider has second thoughts about where to go.
        let to = if self.dice.one_in(10) { self.any_place() } else { ask.to };
        let ends = self.drive_to(vehicle, to, Some(ask.seconds.unwrap_or(900)), false);
        let report = Report::new(vehicle, Some(job)).at(to);
        self.send(pickup, Call::Tell(News::Pickup(Pickup::new(vehicle, Some(job)))));
        if self.dice.one_in(10) && ends > pickup + 120 {
            self.send(ends - 120, Call::Tell(News::Free(report.after(Seconds(120)))));
        }
        self.send(ends, Call::Tell(News::Free(report)));
        self.send(ends + 5, Call::Idle(vehicle));
    }

    fn each_minute(&mut self, vehicle: VehicleId) {
        let (now, cab) = (self.now, &mut self.cabs[usize::from(vehicle.0)]);
        let is_on_move = cab.legs.front().is_some_and(|leg| leg.is_move);
        cab.legs.retain(|leg| leg.ends > now);
        let place = cab.legs.front().map_or(cab.place, |leg| leg.place_at(now));
        // A town may lack some of the places on the way.
        let places = (0..).map(PlaceId).zip(&self.town.places);
        let (place, _) = places.min_by_key(|(_, other)| other.abs_diff(place)).unwrap();
        let time = now + self.dice.below(5);
        if is_on_move || self.habits.all_give_positions {
            self.send(time, Call::Tell(News::Position(vehicle, place)));
        }
        if self.habits.radio == Radio::Perfect || !self.is_free(vehicle) {
            return;
        }
        match self.dice.below(200) {
            // A roll call makes up for reports that were lost.
            0..8 => self.send(time, Call::Tell(News::Free(Report::new(vehicle, None).at(place)))),
            8..12 => {
                let ask = Ask { from: place, ..self.ask() };
                self.send(time, Call::Assign(vehicle, ask));
            }
            12 => self.send(time, Call::set_offline(vehicle, true)),
            13..23 => self.send(time, Call::set_offline(vehicle, false)),
            23 => self.send(time, Call::Tell(News::Cancel(vehicle, None))),
            24..34 => self.send(time, Call::Idle(vehicle)),
            _ => {}
        }
    }

    fn is_free(&self, vehicle: VehicleId) -> bool {
        self.cabs[usize::from(vehicle.0)].legs.back().is_none_or(|leg| leg.ends <= self.now)
    }

    /// Adds a drive that takes between half and one and a half times its `usual` seconds, and
    /// gives its end.
    fn drive_to(
        &mut self,
        vehicle: VehicleId,
        to: PlaceId,
        usual: Option<u32>,
        is_move: bool,
    ) -> u32 {
        let (cab, to) =
            (&mut self.cabs[usize::from(vehicle.0)], self.town.places[usize::from(to.0)]);
        let usual = usual.unwrap_or(drive(cab.place, to).0);
        let starts = cab.legs.back().map_or(0, |leg| leg.ends).max(self.now);
        let ends = starts + usual / 2 + self.dice.below(usual) + 1;
        cab.legs.push_back(Leg { starts, ends, from: cab.place, to, is_move });
        cab.place = to;
        ends
    }

    fn any_place(&mut self) -> PlaceId {
        PlaceId(self.dice.below(self.town.places.len() as u32) as u16)
    }

    fn ask(&mut self) -> Ask {
        let (to, cents) = (self.any_place(), 500 + self.dice.below(3000) as i32);
        let seconds = Some(300 + self.dice.below(1200)).filter(|_| !self.dice.one_in(3));
        self.sent += 1;
        let key = Some(Key::of_text(&format!("r-{}", self.sent)));
        Ask { from: to, to, cents, seconds, key, except: vec![] }
    }

    fn send(&mut self, time: u32, call: Call) {
        let is_perfect = self.habits.radio == Radio::Perfect;
        let copies = if is_perfect { 1 } else { self.dice.pick(&[0, 1, 1, 1, 1, 1, 1, 1, 2, 3]) };
        for _ in 0..copies {
            let longest =
                if is_perfect { 0 } else { self.dice.pick(&[2, 2, 2, 2, 30, 30, 300, 3000]) };
            let delay = self.dice.below(longest);
            let is_backdated = self.habits.radio == Radio::Backdating
                && matches!(call, Call::Tell(_))
                && delay < 600;
            let message = Message {
                time: if is_backdated { time } else { time + delay },
                call: call.clone(),
            };
            self.sent += 1;
            self.on_air.insert((time + delay, self.sent), message);
        }
    }
}

impl Leg {
    fn place_at(&self, time: u32) -> u32 {
        let done = f64::from(time.saturating_sub(self.starts)) / f64::from(self.ends - self.starts);
        (f64::from(self.from) + done.min(1.0) * (f64::from(self.to) - f64::from(self.from))).round()
            as u32
    }
}
