//! Playing the tape under a plan or a baseline, and counting what happens.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::{PlaceId, Plan};

use super::takings::{Service, Takings};
use super::tape::Tape;
use crate::error::Result;
use crate::rolling::encode::Encoder;
use crate::rolling::forecast::{Arrival, DAY, Forecast};
use crate::rolling::layout::Layout;
use crate::rolling::setting::Setting;
use crate::rolling::simple_rule::SimpleRule;
use crate::rolling::world::{Event, World};
use crate::trips::Day;

pub(in crate::rolling) const HOURS: usize = 24;

/// How often each move was made, by its hour, its start and its end.
pub(in crate::rolling) type Moves = BTreeMap<(usize, PlaceId, PlaceId), u64>;

/// What one plan did.
pub(super) struct Tally {
    days: BTreeMap<Day, Count>,
    /// By place, and then by hour.
    places: Vec<[Count; HOURS]>,
    pub(super) moves: Moves,
}

#[derive(Clone, Copy, Default)]
struct Count {
    requests: u64,
    service: Service,
}

/// The tallies of the plan, greedy and the simple rule.
pub(super) type Tallies = [Tally; 3];

impl Tally {
    fn of(setting: &Setting, plan: Plan<'_>, tape: &Tape) -> Result<Self> {
        let places = vec![Default::default(); setting.places.len()];
        let mut tally = Self { days: BTreeMap::new(), places, moves: Moves::new() };
        let (mut world, mut day_before) = (World::new(setting, plan), None);
        tape.play(|arrival| {
            let day_before = day_before.replace(arrival.day).unwrap_or(arrival.day);
            world.offer(arrival.time, &arrival.trip, |it| tally.add(it, &arrival, day_before));
        })?;
        Ok(tally)
    }

    /// `event` is what became of `arrival`, or a move since the request before it.
    fn add(&mut self, event: Event, arrival: &Arrival, day_before: Day) {
        let mut service = Service { income: event.income(), ..Service::default() };
        let (mut day, mut second, mut place) =
            (arrival.day, arrival.trip.second, arrival.trip.from);
        let mut requests = 1;
        match event {
            Event::Served { wait, empty_km, .. } => {
                (service.served, service.wait_seconds) = (1, wait.0.into());
                service.empty_km = empty_km;
            }
            Event::Declined => {}
            Event::Moved { time, from, to, empty_km, .. } => {
                let ago = arrival.time.since(time).0;
                if ago > second {
                    day = day_before;
                }
                second = (second + DAY - ago % DAY) % DAY;
                (requests, place, service.empty_km) = (0, from, empty_km);
                *self.moves.entry((hour_of(second), from, to)).or_default() += 1;
            }
        }
        let by_place = &mut self.places[usize::from(place.0)][hour_of(second)];
        for count in [self.days.entry(day).or_default(), by_place] {
            count.requests += requests;
            count.service += service;
        }
    }

    pub(super) fn by_day(tallies: &Tallies) -> BTreeMap<Day, Takings> {
        let on = |day: &Day| takings(tallies.each_ref().map(|tally| tally.days[day]));
        tallies[0].days.keys().map(|day| (*day, on(day))).collect()
    }

    pub(super) fn at(tallies: &Tallies, hour: usize, place: usize) -> Takings {
        takings(tallies.each_ref().map(|tally| tally.places[place][hour]))
    }

    pub(super) fn total(&self) -> Service {
        let mut total = Service::default();
        self.days.values().for_each(|day| total += day.service);
        total
    }
}

fn hour_of(second: u32) -> usize {
    (second / 3600) as usize % HOURS
}

fn takings(counts: [Count; 3]) -> Takings {
    let [plan, greedy, simple_rule] = counts.map(|count| count.service);
    Takings { requests: counts[0].requests, plan, greedy, simple_rule }
}

/// Makes plans of simple rules, for a forecast's fleet or for one of another size.
pub(super) struct Baselines<'f> {
    pub(super) forecast: &'f Forecast,
    pub(super) layout: Layout,
}

impl<'f> Baselines<'f> {
    pub(super) fn new(forecast: &'f Forecast) -> Self {
        let days: Vec<_> = forecast.days.iter().collect();
        Self { forecast, layout: Layout::of(&forecast.setting, &days) }
    }

    pub(super) fn best_rule(&self) -> Result<SimpleRule> {
        SimpleRule::best(self.forecast, &Encoder::new(&self.forecast.setting, &self.layout)?)
    }

    /// The plan that holds `rule`. It is no draft, since the tape's times may be in UTC.
    pub(super) fn encode(&self, setting: &Setting, rule: SimpleRule) -> Result<Vec<u8>> {
        let encoder = Encoder::new(setting, &self.layout)?;
        encoder.finish(&rule.policy(&encoder), self.forecast.dates()[1])
    }

    pub(super) fn play(&self, setting: &Setting, rule: SimpleRule, tape: &Tape) -> Result<Tally> {
        Tally::of(setting, Plan::load(&self.encode(setting, rule)?)?, tape)
    }

    /// Plays `plan`, greedy and `rule`.
    pub(super) fn play_beside(
        &self,
        setting: &Setting,
        plan: Plan<'_>,
        rule: SimpleRule,
        tape: &Tape,
    ) -> Result<Tallies> {
        let play = |rule| self.play(setting, rule, tape);
        let (plan, (greedy, rule)) = rayon::join(
            || Tally::of(setting, plan, tape),
            || rayon::join(|| play(SimpleRule::greedy(setting)), || play(rule)),
        );
        Ok([plan?, greedy?, rule?])
    }
}
