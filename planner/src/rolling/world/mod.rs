//! The one simulator: vehicles on the street, under the real [`Dispatcher`].
//!
//! Learning, the expected income, the baselines and backtests all play it. A baseline is a plan that
//! holds the simple rule.
//!
//! The world knows each trip's duration and luck, so it works out what a booking leads to as soon as
//! that is made. The dispatcher hears of each part only when its time comes. In the ideal world
//! there is no luck, the request says all, and no news is needed.

mod days;
mod observer;
mod rides;
mod roads;
mod waiting;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use matchplan_runtime::rolling::{Dispatcher, News, PlaceId, Plan, Seconds, Time, VehicleId};

pub(super) use self::days::{DayResult, play_days};
pub(super) use self::observer::{Driven, Observer, Office, Outcome};
use self::roads::Roads;
use self::waiting::Stays;
use super::forecast::{Arrival, DAY, Forecast};
use super::heap::Heap;
use super::setting::Setting;
use crate::random::{self, Purpose, Random};

/// This often, moving vehicles report where they are, and idle ones ask where to wait.
pub(super) const TICK_SECONDS: u32 = 60;
const HAS_THESE_IDS: &str = "the plan is for this setting, and the world's clock is sound";

/// A fleet at work under one plan, through unbroken days.
pub(super) struct World<'s, 'p> {
    office: Office<'p>,
    street: Street<'s>,
}

/// All that is so, whether or not the dispatcher knows it.
struct Street<'s> {
    setting: &'s Setting,
    /// Whether requests come with a value.
    has_money: bool,
    roads: Roads<'s>,
    vehicles: Vec<Vehicle>,
    /// The vehicles that have a `motion`, and perhaps some that no longer do.
    moving: Vec<VehicleId>,
    /// News by its time and then its order of making, with its slot in `news`.
    due: BinaryHeap<Reverse<(Time, u64, usize)>>,
    news: Vec<News>,
    free_slots: Vec<usize>,
    news_made: u64,
    /// Calls that wait for a vehicle, the most urgent first.
    held: Vec<Call>,
    stays: Stays,
    next_tick: Option<Time>,
    /// Each request draws from this alone, so that it has the same luck under any plan.
    luck_of_requests: Random,
    luck_of_moves: Random,
}

/// Where and when a vehicle will really be free.
#[derive(Clone, Copy)]
struct Vehicle {
    /// On a move that can be cut short, where it last reported from.
    place: PlaceId,
    free_at: Time,
    motion: Option<Motion>,
}

/// A move that a job would cut short. It ends at the vehicle's `free_at`.
#[derive(Clone, Copy)]
struct Motion {
    from: PlaceId,
    to: PlaceId,
    start: Time,
}

/// A request, and how many times their usual time its two empty drives take.
#[derive(Clone, Copy)]
struct Call {
    arrival: Arrival,
    luck: [f32; 2],
}

impl<'s, 'p> World<'s, 'p> {
    /// `plan` must be for `setting`, which is that of `forecast` but perhaps for its vehicles.
    /// Worlds with the same `seed` have the same luck.
    pub(super) fn new(
        forecast: &Forecast,
        setting: &'s Setting,
        plan: Plan<'p>,
        seed: u64,
    ) -> Self {
        let mut office = Dispatcher::new(plan, Heap::default()).expect("the heap holds any plan");
        office.set_longest_gap(Seconds(u32::MAX));
        let at_stand = |it: &super::setting::Vehicle| Vehicle {
            place: it.stand,
            free_at: Time(0),
            motion: None,
        };
        let street = Street {
            setting,
            has_money: forecast.has_money,
            roads: Roads::new(setting),
            vehicles: setting.vehicles.iter().map(at_stand).collect(),
            moving: Vec::new(),
            due: BinaryHeap::new(),
            news: Vec::new(),
            free_slots: Vec::new(),
            news_made: 0,
            held: Vec::new(),
            stays: Stays::new(setting, &plan),
            next_tick: None,
            luck_of_requests: random::stream(seed, Purpose::Simulation, 0),
            luck_of_moves: random::stream(seed, Purpose::Simulation, 1),
        };
        Self { office, street }
    }

    /// The same world, under a `plan` that differs only in its prices.
    pub(super) fn under<'q>(self, plan: Plan<'q>) -> World<'s, 'q> {
        World { office: self.office.under(plan), street: self.street }
    }

    /// Plays until `arrival`, and then offers it. Times must not go back.
    pub(super) fn offer(&mut self, arrival: &Arrival, observer: &mut impl Observer) {
        let now = arrival.time;
        // Before the first request, and in a gap in the log, only the request's own day is played.
        if self.street.next_tick.is_none_or(|tick| now.since(tick).0 > DAY) {
            self.finish(observer);
            let midnight = Time(now.0 - now.0 % DAY);
            let next = self.office.fleet().now().0.next_multiple_of(TICK_SECONDS);
            self.street.next_tick = Some(midnight.max(Time(next)));
        }
        self.play_until(now, observer);
        let luck = [(); 2].map(|()| self.street.roads.luck(&mut self.street.luck_of_requests));
        self.take_call(Call { arrival: *arrival, luck }, now, observer);
    }

    /// Has the world begin at `start`, which is a whole minute.
    pub(super) fn begin_at(&mut self, start: Time) {
        self.street.next_tick = Some(start);
    }

    /// Plays all that happens up to and including `end`, but for requests.
    pub(super) fn play_until(&mut self, end: Time, observer: &mut impl Observer) {
        loop {
            let tick = self.street.next_tick.filter(|&tick| tick <= end);
            if let Some((now, news)) = self.street.take_news_due(tick.unwrap_or(end)) {
                self.tell(now, &news, observer);
                if !matches!(news, News::Pickup(_)) {
                    self.offer_held_calls(now, rides::HELD_CALLS_FOR_A_VEHICLE, observer);
                }
            } else if let Some(now) = tick {
                self.tick(now, observer);
            } else {
                return;
            }
        }
    }

    /// Plays on until no call is held, so that every request has its outcome.
    pub(super) fn finish(&mut self, observer: &mut impl Observer) {
        while let Some(tick) = self.street.next_tick.filter(|_| !self.street.held.is_empty()) {
            self.play_until(tick, observer);
        }
    }

    fn tick(&mut self, now: Time, observer: &mut impl Observer) {
        self.office.confirm_time(now).expect(HAS_THESE_IDS);
        self.report_positions(now, observer);
        self.offer_held_calls(now, usize::MAX, observer);
        observer.ticked(&self.office);
        self.ask_idle_vehicles(now, observer);

        let (fleet, mut next) = (self.office.fleet(), now + Seconds(TICK_SECONDS));
        if fleet.on_duty().is_empty()
            && self.street.moving.is_empty()
            && self.street.held.is_empty()
        {
            let change = fleet.next_shift_change().0;
            next = next.max(Time(change - change % TICK_SECONDS).min(now + Seconds(DAY)));
        }
        self.street.next_tick = Some(next);
    }

    fn tell(&mut self, now: Time, news: &News, observer: &mut impl Observer) {
        // A rider may end where the plan knows no way back from, if the request did not say so.
        if self.office.tell(now, news).is_ok() {
            self.street.stays.forget();
            observer.heard(&self.office, news);
        }
    }
}

impl Street<'_> {
    /// Has the dispatcher hear `news` at `time`.
    fn schedule(&mut self, time: Time, news: News) {
        if self.setting.rules.ideal {
            return;
        }
        let slot = self.free_slots.pop().unwrap_or(self.news.len());
        match self.news.get_mut(slot) {
            Some(old) => *old = news,
            None => self.news.push(news),
        }
        self.news_made += 1;
        self.due.push(Reverse((time, self.news_made, slot)));
    }

    fn take_news_due(&mut self, by: Time) -> Option<(Time, News)> {
        let &Reverse((time, _, slot)) = self.due.peek().filter(|next| next.0.0 <= by)?;
        self.due.pop();
        self.free_slots.push(slot);
        Some((time, self.news[slot]))
    }
}
