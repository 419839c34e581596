//! One copy of the fleet, played under the runtime's rule, which notes where prices miss.

use matchplan_runtime::rolling::internals::{self as runtime, Entry, Fleet, Leg, Outlook, Ticks};
use matchplan_runtime::rolling::{Plan, Seconds, Storage, Time, VehicleId};
use rand::RngExt;

use super::days::Days;
use super::evidence::{Evidence, Notes};
use super::tables::{Shape, Tables};
use crate::random::{self, Purpose, Random};
use crate::rolling::forecast::{DAY, Trip};
use crate::rolling::world::{self, ASK_SECONDS, Heap};

const WEEK: u32 = 7 * DAY;
/// Midnight on the first Monday of 1970.
const FIRST_MONDAY: u32 = 4 * DAY;
/// A vehicle that stays idle is asked this many times in a period.
const ASKS_IN_A_PERIOD: f32 = 3.0;
/// Up to this many asks at which it stays count as one decision. Each alone would compare a price
/// almost with itself, and learning would creep.
const ASKS_IN_A_SPELL: usize = 4;
/// How often an idle vehicle stays, or makes any of its moves, whatever the prices say. Otherwise a
/// price that is wrongly low would never be tried, and so never be put right.
const TRIAL_STAYS: f32 = 0.1;
const TRIAL_MOVES: f32 = 0.05;
/// A vehicle that is idle for this long is put back at its stand. Without moves, the mistakes of
/// early rounds would otherwise strand the fleet for all later ones.
const STRANDED: Seconds = Seconds(DAY);

pub(super) struct Lane {
    pub(super) evidence: Evidence,
    random: Random,
    now: Time,
    /// The ledger, between rounds.
    entries: Vec<Entry>,
    /// The rest of today's trips, latest first. `None` before the first day is drawn.
    trips: Option<Vec<Trip>>,
    vehicles: Vec<Watched>,
}

#[derive(Clone, Copy, Default)]
struct Watched {
    /// Its outlook after its last decision, and the week in which that was.
    last: Option<(Outlook, u32)>,
    spell: Option<Spell>,
    next_ask: Time,
}

/// Decisions in a row that count as one.
#[derive(Clone, Copy)]
struct Spell {
    first: Outlook,
    decisions: usize,
    misses: f32,
}

/// What all lanes share in a round.
#[derive(Clone, Copy)]
pub(super) struct Round<'r> {
    pub(super) plan: Plan<'r>,
    pub(super) ticks: crate::ticks::Ticks,
    pub(super) shape: &'r Shape,
    pub(super) numbers: &'r Tables<f32>,
    pub(super) days: &'r Days<'r>,
    pub(super) length: Seconds,
}

impl Lane {
    /// `start` is in seconds from Monday.
    pub(super) fn new(seed: u64, number: u32, start: u32, shape: &Shape) -> Self {
        Self {
            evidence: Evidence::new(shape),
            random: random::stream(seed, Purpose::Tuning, number.into()),
            now: Time(FIRST_MONDAY + start),
            entries: Vec::new(),
            trips: None,
            vehicles: Vec::new(),
        }
    }

    /// Plays on, from where the last round left it.
    pub(super) fn play(&mut self, round: Round<'_>) {
        let Self { evidence, random, now, entries, trips, vehicles } = self;
        let mut fleet = world::fleet_of(round.plan);
        fleet.rewrite(round.plan, *now, |heap| {
            heap.parts_mut().entries.iter_mut().zip(&*entries).for_each(|(to, from)| *to = *from);
        });
        vehicles.resize(round.plan.vehicles().into(), Watched::default());
        let notes = Notes { shape: round.shape, numbers: round.numbers, evidence };
        let mut game = Game { fleet, notes, random, vehicles };

        let end = *now + round.length;
        while *now < end {
            let (second, is_first_day) = (now.0 % DAY, trips.is_none());
            let today = trips.get_or_insert_default();
            if second == 0 || is_first_day {
                round.days.draw(((now.0 - FIRST_MONDAY) / DAY % 7) as usize, game.random, today);
                today.retain(|trip| trip.second >= second);
            }
            game.fleet.set_time(*now);
            game.watch_idle();
            let mut length = ASK_SECONDS;
            if game.fleet.on_duty().is_empty() {
                let quiet = game.fleet.next_shift_change().min(end).since(*now).0.min(DAY - second);
                length = length.max(quiet - quiet % ASK_SECONDS);
            }
            while let Some(trip) = today.pop_if(|trip| trip.second < second + length) {
                game.fleet.set_time(*now + Seconds(trip.second - second));
                game.offer(&world::in_ticks(&trip, round.ticks));
            }
            *now = *now + Seconds(length);
        }
        *entries = game.fleet.entries().to_vec();
    }
}

/// A lane within a round.
struct Game<'g> {
    fleet: Fleet<'g, Heap>,
    notes: Notes<'g>,
    random: &'g mut Random,
    vehicles: &'g mut [Watched],
}

impl Game<'_> {
    fn offer(&mut self, trip: &runtime::Trip<'_>) {
        let taken = |fleet: &Fleet<'_, Heap>| {
            runtime::best_offer(fleet, trip).filter(|choice| choice.is_taken(fleet.plan()))
        };
        let Some(offer) = taken(&self.fleet).map(|choice| choice.offer) else { return };
        let (vehicle, booked) = (offer.vehicle, self.fleet.entry_after(&offer, None));
        let after = self.fleet.outlook(vehicle, booked.place, booked.free_at);

        // The runner-up is the best in a fleet that lacks the winner, crowds included.
        self.fleet.write(vehicle, Entry { offline: true, ..booked });
        let runner_up = taken(&self.fleet).map_or(Ticks(0), |choice| choice.surplus);
        self.fleet.write(vehicle, booked);
        let outcome = offer.profit - runner_up + self.fleet.plan().worth(&after);
        self.note(vehicle, outcome, after, false);
    }

    /// Asks the idle vehicles that are due where to wait, and closes the account of those whose
    /// shift is over.
    fn watch_idle(&mut self) {
        let now = self.fleet.now();
        self.notes.time_on_duty(now.0 - FIRST_MONDAY, self.fleet.on_duty().len());
        for vehicle in (0..self.fleet.plan().vehicles()).map(VehicleId) {
            let (entry, watched) = (
                self.fleet.entries()[usize::from(vehicle.0)],
                &self.vehicles[usize::from(vehicle.0)],
            );
            if !self.fleet.is_on_duty(vehicle) {
                if watched.last.is_some() {
                    let done = self.fleet.outlook(vehicle, entry.place, now);
                    self.note(vehicle, self.fleet.plan().worth(&done), done, false);
                }
            } else if entry.free_at <= now && watched.next_ask <= now {
                self.ask(vehicle, entry);
            }
        }
    }

    fn ask(&mut self, vehicle: VehicleId, entry: Entry) {
        let (fleet, now) = (&self.fleet, self.fleet.now());
        if now.since(entry.free_at) > STRANDED {
            let stand = fleet.plan().stand(vehicle).unwrap_or(entry.place);
            self.vehicles[usize::from(vehicle.0)] = Watched::default();
            return self.fleet.write(vehicle, entry.on_move(now, Leg::staying(stand)));
        }
        let (best, draw) =
            (runtime::best_wait(fleet, vehicle, entry.place), self.random.random::<f32>());
        let taken = if draw < TRIAL_STAYS {
            Leg::staying(entry.place)
        } else if draw < TRIAL_STAYS + TRIAL_MOVES {
            let moves = || fleet.plan().moves(entry.place);
            moves().nth(self.random.random_range(0..moves().count().max(1))).unwrap_or(best)
        } else {
            best
        };
        // A trial teaches what it leads to. What came before it is judged by the best choice.
        let outcome = runtime::worth_of_waiting(fleet, vehicle, best);
        let after = fleet.outlook(vehicle, taken.place, now + taken.seconds);
        self.note(vehicle, outcome, after, [best.place, taken.place] == [entry.place; 2]);
        if taken.place == entry.place {
            let pause = Seconds((self.notes.shape.period_seconds() / ASKS_IN_A_PERIOD) as u32);
            self.vehicles[usize::from(vehicle.0)].next_ask = now + pause;
        } else {
            self.fleet.write(vehicle, entry.on_move(now, taken));
        }
    }

    /// Notes that the last outlook of `vehicle` proved to be worth `outcome`, and has led to `next`.
    fn note(&mut self, vehicle: VehicleId, outcome: Ticks, next: Outlook, stays: bool) {
        let (plan, week) = (self.fleet.plan(), (self.fleet.now().0 - FIRST_MONDAY) / WEEK);
        let Watched { last, spell, next_ask } = &mut self.vehicles[usize::from(vehicle.0)];
        if let Some((last, its_week)) = *last {
            // A worth counts from the Monday of its own week.
            let weekly = plan.body().earned.last().map_or(0, |earned| i64::from(earned.get()));
            let miss = (i64::from((outcome - plan.worth(&last)).0)
                - i64::from(week - its_week) * weekly) as f32;
            self.notes.earned(&last, miss);

            let Spell { first, decisions, misses } =
                spell.take().unwrap_or(Spell { first: last, decisions: 0, misses: 0.0 });
            let (decisions, misses) = (decisions + 1, misses + miss);
            if stays && first.idle.0 == 256 && decisions < ASKS_IN_A_SPELL {
                *spell = Some(Spell { first, decisions, misses });
            } else {
                self.notes.worth(
                    &first,
                    &plan.body().places[usize::from(first.place.0)].links,
                    misses,
                );
            }
        }
        // After its shift a vehicle has nothing more to earn, or to teach.
        (*last, *next_ask) = ((next.on_shift.0 > 0).then_some((next, week)), Time(0));
    }
}
