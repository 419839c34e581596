//! Playing the tape under a plan or a baseline, and counting what happens.

use std::collections::BTreeMap;

use matchplan_runtime::rolling::{PlaceId, Plan, Time, VehicleId};

use super::takings::{Service, Takings};
use super::tape::Tape;
use crate::error::Result;
use crate::rolling::baseline::{Baselines, SimpleRule};
use crate::rolling::encode::Encoder;
use crate::rolling::forecast::{Arrival, DAY, Forecast};
use crate::rolling::judging::Split;
use crate::rolling::layout::Layout;
use crate::rolling::setting::Setting;
use crate::rolling::world::{Driven, Observer, Outcome, World};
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
    /// The request before the one that is being offered, and that one.
    latest: [Option<Arrival>; 2],
}

#[derive(Clone, Copy, Default)]
struct Count {
    requests: u64,
    service: Service,
}

/// The tallies of the plan, greedy and the simple rule.
pub(super) type Tallies = [Tally; 3];

impl Tally {
    fn of(forecast: &Forecast, setting: &Setting, plan: Plan<'_>, tape: &Tape) -> Result<Self> {
        let places = vec![Default::default(); setting.places.len()];
        let mut tally =
            Self { days: BTreeMap::new(), places, moves: Moves::new(), latest: [None; 2] };
        let mut world = World::new(forecast, setting, plan, 0);
        tape.play(|arrival| {
            tally.latest = [tally.latest[1].or(Some(arrival)), Some(arrival)];
            world.offer(&arrival, &mut tally);
        })?;
        world.finish(&mut tally);
        Ok(tally)
    }

    fn add(&mut self, (day, second): (Day, u32), place: PlaceId, requests: u64, service: Service) {
        let by_place = &mut self.places[usize::from(place.0)][hour_of(second)];
        for count in [self.days.entry(day).or_default(), by_place] {
            count.requests += requests;
            count.service += service;
        }
    }

    /// The day on which something at `time` counts, and its second by the local clock. What happens
    /// between two logged days counts on the earlier.
    fn date(&self, time: Time) -> (Day, u32) {
        let [Some(before), Some(next)] = self.latest else { return (Day(0), 0) };
        let (ago, second) = (next.time.since(time).0, next.trip.second);
        (if ago > second { before.day } else { next.day }, (second + DAY - ago % DAY) % DAY)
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

impl Observer for Tally {
    fn settled(&mut self, arrival: &Arrival, outcome: Outcome, driven: Driven) {
        let income = outcome.income(arrival, driven);
        let mut service = Service { income, empty_km: driven.km, ..Service::default() };
        if let Outcome::OnTime { wait } | Outcome::Late { wait } = outcome {
            (service.served, service.wait_seconds) = (1, wait.0.into());
        }
        self.add((arrival.day, arrival.trip.second), arrival.trip.from, 1, service);
    }

    fn moved(&mut self, now: Time, [from, to]: [PlaceId; 2], driven: Driven) {
        let date = self.date(now);
        *self.moves.entry((hour_of(date.1), from, to)).or_default() += 1;
        self.add(
            date,
            from,
            0,
            Service { income: -driven.cost, empty_km: driven.km, ..Service::default() },
        );
    }

    fn cut_short(&mut self, now: Time, _: VehicleId, from: PlaceId, saved: Driven) {
        let service = Service { income: saved.cost, empty_km: -saved.km, ..Service::default() };
        self.add(self.date(now), from, 0, service);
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
pub(super) struct Rivals<'f> {
    pub(super) forecast: &'f Forecast,
    pub(super) layout: Layout,
}

impl<'f> Rivals<'f> {
    pub(super) fn new(forecast: &'f Forecast) -> Self {
        Self { forecast, layout: Layout::of(forecast) }
    }

    /// The same that planning chooses.
    pub(super) fn choose(&self) -> Result<Baselines> {
        let encoder = Encoder::new(&self.forecast.setting, &self.layout)?;
        Baselines::choose(self.forecast, &encoder, &Split::of(&self.forecast.days).learning())
    }

    /// The plan that holds `rule`. It is no draft, since the tape's times may be in UTC.
    pub(super) fn encode(&self, setting: &Setting, rule: SimpleRule) -> Result<Vec<u8>> {
        let encoder = Encoder::new(setting, &self.layout)?;
        encoder.finish(&rule.policy(&encoder), self.forecast.dates()[1])
    }

    pub(super) fn play(&self, setting: &Setting, rule: SimpleRule, tape: &Tape) -> Result<Tally> {
        Tally::of(self.forecast, setting, Plan::load(&self.encode(setting, rule)?)?, tape)
    }

    /// Plays `plan` and both `baselines`.
    pub(super) fn play_beside(
        &self,
        setting: &Setting,
        plan: Plan<'_>,
        baselines: Baselines,
        tape: &Tape,
    ) -> Result<Tallies> {
        let play = |rule| self.play(setting, rule, tape);
        let (plan, (greedy, rule)) = rayon::join(
            || Tally::of(self.forecast, setting, plan, tape),
            || rayon::join(|| play(baselines.greedy), || play(baselines.best)),
        );
        Ok([plan?, greedy?, rule?])
    }
}
