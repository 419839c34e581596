//! Counting what happens in a world: by day, hour, place, priority and need.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::{PlaceId, Time, VehicleId};

use super::takings::{Group, Service, Takings};
use super::waits::{Histogram, Waits};
use crate::rolling::forecast::{Arrival, DAY};
use crate::rolling::setting::Setting;
use crate::rolling::world::{Driven, Observer, Outcome};
use crate::trips::Day;

pub(in crate::rolling) const HOURS: usize = 24;
/// The places' histograms have about this many bins in all. Past that, their waits are rounded.
const BINS_FOR_PLACES: usize = 1 << 20;

/// How often each move was made, by its hour, its start and its end.
pub(in crate::rolling) type Moves = BTreeMap<(usize, PlaceId, PlaceId), u64>;

/// What one plan did.
pub(super) struct Tally {
    days: BTreeMap<Day, Count>,
    all: Part,
    hours: Vec<Part>,
    places: Vec<Part>,
    /// For each priority, and last for the requests with none.
    priorities: Vec<Part>,
    /// Likewise. A request counts under each of its needs.
    needs: Vec<Part>,
    /// By hour, and then by place.
    pub(super) requests: Vec<Vec<u64>>,
    pub(super) moves: Moves,
    /// The request before the one that is being offered, and that one.
    latest: [Option<Arrival>; 2],
}

#[derive(Clone, Copy, Default)]
struct Count {
    requests: u64,
    service: Service,
}

/// Some of the requests, with their waits.
#[derive(Clone)]
struct Part {
    count: Count,
    waits: Histogram,
}

impl Count {
    fn add(&mut self, other: Self) {
        self.requests += other.requests;
        self.service += other.service;
    }
}

impl Part {
    fn new(step: usize) -> Self {
        Self { count: Count::default(), waits: Histogram::new(step as u32) }
    }

    /// `one` is a single request or move.
    fn add(&mut self, one: Count) {
        self.count.add(one);
        if one.service.served > 0 {
            self.waits.add(one.service.wait_seconds as u32);
        }
    }
}

impl Tally {
    pub(super) fn new(setting: &Setting) -> Self {
        let (places, exact) = (setting.places.len(), Part::new(1));
        let step = (places * (usize::from(setting.rules.max_wait) + 1)).div_ceil(BINS_FOR_PLACES);
        Self {
            days: BTreeMap::new(),
            hours: vec![exact.clone(); HOURS],
            places: vec![Part::new(step); places],
            priorities: vec![exact.clone(); setting.priorities.len() + 1],
            needs: vec![exact.clone(); setting.needs.len() + 1],
            all: exact,
            requests: vec![vec![0; places]; HOURS],
            moves: Moves::new(),
            latest: [None; 2],
        }
    }

    /// To be called before the world is offered `arrival`.
    pub(super) fn expect(&mut self, arrival: Arrival) {
        self.latest = [self.latest[1].or(Some(arrival)), Some(arrival)];
    }

    pub(super) fn total(&self) -> Service {
        let mut total = Service::default();
        self.days.values().for_each(|day| total += day.service);
        total
    }

    fn add(&mut self, (day, second): (Day, u32), place: PlaceId, one: Count) {
        let (hour, place) = (hour_of(second), usize::from(place.0));
        self.days.entry(day).or_default().add(one);
        self.requests[hour][place] += one.requests;
        for part in [&mut self.all, &mut self.hours[hour], &mut self.places[place]] {
            part.add(one);
        }
    }

    /// The day on which something at `time` counts, and its second by the local clock. What happens
    /// between two logged days counts on the earlier.
    fn date(&self, time: Time) -> (Day, u32) {
        let [Some(before), Some(next)] = self.latest else { return (Day(0), 0) };
        let (ago, second) = (next.time.since(time).0, next.trip.second);
        (if ago > second { before.day } else { next.day }, (second + DAY - ago % DAY) % DAY)
    }
}

impl Observer for Tally {
    fn settled(&mut self, arrival: &Arrival, outcome: Outcome, driven: Driven) {
        let (income, trip) = (outcome.income(arrival, driven), arrival.trip);
        let mut service = Service { income, empty_km: driven.km, ..Service::default() };
        if let Outcome::OnTime { wait } | Outcome::Late { wait } = outcome {
            (service.served, service.wait_seconds) = (1, wait.0.into());
        }
        service.late = matches!(outcome, Outcome::Late { .. }).into();
        service.stood_up = (outcome == Outcome::StoodUp).into();
        let one = Count { requests: 1, service };
        self.add((arrival.day, trip.second), trip.from, one);

        let [no_priority, no_need] = [&self.priorities, &self.needs].map(|parts| parts.len() - 1);
        self.priorities[trip.priority.map_or(no_priority, usize::from)].add(one);
        let needs = (0..no_need).filter(|bit| trip.needs >> bit & 1 == 1);
        needs.chain((trip.needs == 0).then_some(no_need)).for_each(|it| self.needs[it].add(one));
    }

    fn moved(&mut self, now: Time, [from, to]: [PlaceId; 2], driven: Driven) {
        let date = self.date(now);
        *self.moves.entry((hour_of(date.1), from, to)).or_default() += 1;
        let service =
            Service { income: -driven.cost, empty_km: driven.km, moves: 1, ..Service::default() };
        self.add(date, from, Count { requests: 0, service });
    }

    fn cut_short(&mut self, now: Time, _: VehicleId, from: PlaceId, saved: Driven) {
        let service = Service { income: saved.cost, empty_km: -saved.km, ..Service::default() };
        self.add(self.date(now), from, Count { requests: 0, service });
    }
}

fn hour_of(second: u32) -> usize {
    (second / 3600) as usize % HOURS
}

/// The tallies of the plan, greedy and the simple rule.
pub(super) struct Tallies(pub(super) [Tally; 3]);

impl Tallies {
    pub(super) fn by_day(&self) -> BTreeMap<Day, Takings> {
        let on = |day: &Day| takings(self.0.each_ref().map(|tally| tally.days[day]));
        self.0[0].days.keys().map(|day| (*day, on(day))).collect()
    }

    pub(super) fn waits(&self) -> Waits {
        side_by_side(self.0.each_ref().map(|tally| &tally.all)).1
    }

    pub(super) fn by_hour(&self) -> (Vec<Takings>, Vec<Waits>) {
        self.each(|tally| &tally.hours).unzip()
    }

    pub(super) fn by_place(&self) -> (Vec<Takings>, Vec<Waits>) {
        self.each(|tally| &tally.places).unzip()
    }

    pub(super) fn by_priority(&self, setting: &Setting) -> Vec<Group> {
        let ids = setting.priorities.iter().map(|priority| priority.id.clone()).collect();
        groups(ids, self.each(|tally| &tally.priorities))
    }

    pub(super) fn by_need(&self, setting: &Setting) -> Vec<Group> {
        groups(setting.needs.clone(), self.each(|tally| &tally.needs))
    }

    fn each(&self, parts: fn(&Tally) -> &Vec<Part>) -> impl Iterator<Item = (Takings, Waits)> {
        let all = self.0.each_ref().map(parts);
        (0..all[0].len()).map(move |at| side_by_side(all.map(|parts| &parts[at])))
    }
}

fn takings(counts: [Count; 3]) -> Takings {
    let [plan, greedy, simple_rule] = counts.map(|count| count.service);
    Takings { requests: counts[0].requests, plan, greedy, simple_rule }
}

fn side_by_side(parts: [&Part; 3]) -> (Takings, Waits) {
    let [plan, greedy, simple_rule] = parts.map(|part| part.waits.percentiles());
    (takings(parts.map(|part| part.count)), Waits { plan, greedy, simple_rule })
}

/// The groups that have requests. `parts` has one for each of `ids`, and then one for the rest.
fn groups(ids: Vec<String>, parts: impl Iterator<Item = (Takings, Waits)>) -> Vec<Group> {
    if ids.is_empty() {
        return Vec::new();
    }
    let ids = ids.into_iter().map(Some).chain([None]);
    let groups = ids.zip(parts).map(|(id, (takings, waits))| Group { id, takings, waits });
    groups.filter(|group| group.takings.requests > 0).collect()
}
