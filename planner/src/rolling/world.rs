//! Playing requests through the runtime's own fleet and rule, and keeping the accounts.
//!
//! Every income that the planner or a backtest reports comes from here, for plans and baselines
//! alike: a baseline is a plan that holds the simple rule.

use matchplan_runtime::Scale;
use matchplan_runtime::rolling::internals::{self as runtime, Entry, Fleet, Parts, PartsMut};
use matchplan_runtime::rolling::{PlaceId, Plan, Seconds, Storage, Time, VehicleId};
use matchplan_shared::format::rolling::MAX_TICKS;
use rand::RngExt;

use super::forecast::{DAY, Forecast, LoggedDay, Trip};
use super::setting::{AfterJob, Setting};
use crate::random::{self, Purpose};
use crate::ticks::Ticks;

/// Every idle vehicle is asked this often whether to move.
pub(super) const ASK_SECONDS: u32 = 60;

/// A dispatcher's memory on the host, for a plan of any size.
#[derive(Clone, Debug, Default)]
pub(super) struct Heap {
    entries: Vec<Entry>,
    queue: Vec<VehicleId>,
    queue_ends: Vec<u16>,
}

impl Storage for Heap {
    fn resize(&mut self, vehicles: u16, places: u16) -> bool {
        self.entries.resize(vehicles.into(), Entry::default());
        self.queue.resize(vehicles.into(), VehicleId::default());
        self.queue_ends.resize(places.into(), 0);
        true
    }

    #[inline]
    fn parts(&self) -> Parts<'_> {
        Parts { entries: &self.entries, queue: &self.queue, queue_ends: &self.queue_ends }
    }

    #[inline]
    fn parts_mut(&mut self) -> PartsMut<'_> {
        let Self { entries, queue, queue_ends } = self;
        PartsMut { entries, queue, queue_ends }
    }
}

/// Every vehicle of `plan`, free at its stand.
pub(super) fn fleet_of(plan: Plan<'_>) -> Fleet<'_, Heap> {
    Fleet::new(plan, Heap::default()).expect("the heap has room for any plan")
}

/// `trip` as the runtime sees it.
#[inline]
pub(super) fn in_ticks(trip: &Trip, ticks: Ticks) -> runtime::Trip<'static> {
    let value = runtime::Ticks((ticks.count(trip.value).min(MAX_TICKS.into()) + 0.5) as i32);
    runtime::Trip {
        from: trip.from,
        to: trip.to,
        value,
        duration: Seconds(trip.seconds),
        except: &[],
    }
}

/// Something that happened, with its true figures: they are not rounded to ticks.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Served { wait: Seconds, empty_km: f64, profit: f64 },
    Declined,
    Moved { time: Time, from: PlaceId, to: PlaceId, empty_km: f64, cost: f64 },
}

impl Event {
    pub(super) fn income(self) -> f64 {
        match self {
            Self::Served { profit, .. } => profit,
            Self::Declined => 0.0,
            Self::Moved { cost, .. } => -cost,
        }
    }
}

/// A fleet at work under one plan, through unbroken days.
pub(super) struct World<'a> {
    setting: &'a Setting,
    fleet: Fleet<'a, Heap>,
    ticks: Ticks,
    next_ask: Option<Time>,
}

impl<'a> World<'a> {
    /// `plan` must be for `setting`.
    pub(super) fn new(setting: &'a Setting, plan: Plan<'a>) -> Self {
        let ticks = Ticks::of(Scale::new(plan.body().terms.tick_exponent.into()));
        Self { setting, fleet: fleet_of(plan), ticks, next_ask: None }
    }

    /// Lets idle vehicles move until `now`, and then offers `trip`. `record` hears of each move,
    /// and last of the trip. Times must not go back.
    pub(super) fn offer(&mut self, now: Time, trip: &Trip, mut record: impl FnMut(Event)) {
        self.move_idle_until(now, &mut record);
        self.fleet.set_time(now);
        let choice = runtime::best_offer(&self.fleet, &in_ticks(trip, self.ticks));
        let Some(offer) = choice.filter(|c| c.is_taken(self.fleet.plan())).map(|c| c.offer) else {
            return record(Event::Declined);
        };
        self.fleet.write(offer.vehicle, self.fleet.entry_after(&offer, None));
        let mut empty_km = self.km(offer.from, trip.from);
        if self.setting.rules.after_job == AfterJob::Return {
            empty_km += self.km(trip.to, offer.after.place);
        }
        let profit = trip.value - self.setting.rules.cost_per_km * empty_km;
        record(Event::Served { wait: offer.pickup.since(now), empty_km, profit });
    }

    fn move_idle_until(&mut self, now: Time, record: &mut impl FnMut(Event)) {
        if !self.setting.has_moves() {
            return;
        }
        // Before the first request, and in a gap in the log, only the request's own day is played.
        let midnight = Time(now.0 - now.0 % DAY);
        let mut time = self.next_ask.filter(|&ask| now.since(ask).0 <= DAY).unwrap_or(midnight);
        while time <= now {
            self.fleet.set_time(time);
            for vehicle in (0..self.fleet.plan().vehicles()).map(VehicleId) {
                let entry = self.fleet.entries()[usize::from(vehicle.0)];
                if entry.free_at > time || !self.fleet.is_on_duty(vehicle) {
                    continue;
                }
                let leg = runtime::best_wait(&self.fleet, vehicle, entry.place);
                if leg.place != entry.place {
                    self.fleet.write(vehicle, entry.on_move(time, leg));
                    let (from, to) = (entry.place, leg.place);
                    let empty_km = self.km(from, to);
                    let cost = self.setting.rules.cost_per_km * empty_km;
                    record(Event::Moved { time, from, to, empty_km, cost });
                }
            }
            let Some(next) = time.0.checked_add(ASK_SECONDS) else { break };
            time = Time(next);
        }
        self.next_ask = Some(time);
    }

    fn km(&self, from: PlaceId, to: PlaceId) -> f64 {
        self.setting.travel.get(from, to).map_or(0.0, |drive| drive.km.into())
    }
}

/// What a draft `plan` earns on each of `days` of `forecast`, played one after another.
pub(super) fn daily_incomes(forecast: &Forecast, plan: Plan<'_>, days: &[LoggedDay]) -> Vec<f64> {
    let mut world = World::new(&forecast.setting, plan);
    let play = |day: &LoggedDay| {
        // The forecast's times are rounded down, and trips that share one did not come at once.
        let mut random = random::stream(0, Purpose::Judging, day.day.0 as u64);
        let mut timed: Vec<(u32, &Trip)> = (day.trips.iter())
            .map(|trip| {
                ((trip.second + random.random_range(0..forecast.resolution)).min(DAY - 1), trip)
            })
            .collect();
        timed.sort_by_key(|&(second, _)| second);
        let mut income = 0.0;
        for (second, trip) in timed {
            world.offer(Time(day.day.0 as u32 * DAY + second), trip, |event| {
                income += event.income()
            });
        }
        income
    };
    days.iter().map(play).collect()
}
