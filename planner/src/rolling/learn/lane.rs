//! One copy of the fleet, played under the runtime's rule, which notes where prices miss.

use matchplan_runtime::rolling::internals::{self as runtime, Entry, Fleet, Leg, Outlook, Ticks};
use matchplan_runtime::rolling::{Plan, Seconds, Storage, Time, VehicleId};
use rand::RngExt;

use super::days::Days;
use super::tables::{Evidence, Learner};
use crate::random::{self, Purpose, Random};
use crate::rolling::forecast::{DAY, Trip};
use crate::rolling::world::{self, ASK_SECONDS, Heap};

const WEEK: u32 = 7 * DAY;
/// Midnight on the first Monday of 1970.
const FIRST_MONDAY: u32 = 4 * DAY;
/// A vehicle that stays idle is asked this many times in a period.
const ASKS_IN_A_PERIOD: u32 = 3;
/// How often an idle vehicle stays, or makes any of its moves, whatever the prices say. Otherwise a
/// price that is wrongly low would never be tried, and so never be put right.
const ASKS_IN_A_SPELL: usize = 4;
const ASK_GAP: usize = 1;
const TRIAL_STAYS: f32 = 0.1;
const TRIAL_MOVES: f32 = 0.05;

pub(super) struct Lane {
    pub(super) evidence: Evidence,
    random: Random,
    now: Time,
    /// The ledger, between rounds.
    entries: Vec<Entry>,
    /// The rest of today's trips, latest first, or `None` before the first day is drawn.
    trips: Option<Vec<Trip>>,
    vehicles: Vec<Watched>,
}

#[derive(Clone, Copy, Default)]
struct Watched {
    /// Its outlook after its last decision, and the week in which that was.
    last: Option<(Outlook, u32)>,
    /// An outlook since which it has only stood idle, with the misses and the asks since then.
    spell: Option<(Outlook, f32, usize)>,
    next_ask: Time,
}

impl Lane {
    /// `start` is in seconds from Monday.
    pub(super) fn new(seed: u64, number: u32, start: u32, learner: &Learner<'_>) -> Self {
        Self {
            evidence: learner.no_evidence(),
            random: random::stream(seed, Purpose::Tuning, number.into()),
            now: Time(FIRST_MONDAY + start),
            entries: Vec::new(),
            trips: None,
            vehicles: vec![Watched::default(); learner.encoder.setting.vehicles.len()],
        }
    }

    /// Plays on for `seconds`.
    pub(super) fn play(
        &mut self,
        plan: Plan<'_>,
        days: &Days<'_>,
        learner: &Learner<'_>,
        seconds: u32,
    ) {
        let mut fleet = world::fleet_of(plan);
        fleet.rewrite(plan, self.now, |heap| {
            heap.parts_mut()
                .entries
                .iter_mut()
                .zip(&self.entries)
                .for_each(|(to, from)| *to = *from);
        });
        let (end, mut trips) = (self.now + Seconds(seconds), self.trips.take());
        let mut game = Game { fleet, learner, lane: self };
        while game.lane.now < end {
            let (now, second) = (game.lane.now, game.lane.now.0 % DAY);
            let is_new_day = second == 0 || trips.is_none();
            let today = trips.get_or_insert_default();
            if is_new_day {
                days.draw(
                    ((now.0 - FIRST_MONDAY) / DAY % 7) as usize,
                    &mut game.lane.random,
                    today,
                );
                today.retain(|trip| trip.second >= second);
            }
            game.fleet.set_time(now);
            let mut length = ASK_SECONDS;
            game.watch_idle();
            if game.fleet.on_duty().is_empty() {
                let quiet = game.fleet.next_shift_change().min(end).since(now).0.min(DAY - second);
                length = length.max(quiet - quiet % ASK_SECONDS);
            }
            while let Some(trip) = today.pop_if(|trip| trip.second < second + length) {
                game.fleet.set_time(now + Seconds(trip.second - second));
                game.offer(&trip);
            }
            game.lane.now = now + Seconds(length);
        }
        game.lane.entries.clear();
        game.lane.entries.extend(game.fleet.entries());
        self.trips = trips;
    }
}

/// A lane within a round.
struct Game<'g, 'p> {
    fleet: Fleet<'p, Heap>,
    learner: &'g Learner<'g>,
    lane: &'g mut Lane,
}

impl Game<'_, '_> {
    fn offer(&mut self, trip: &Trip) {
        let trip = world::in_ticks(trip, self.learner.encoder.layout.ticks);
        let taken = |fleet: &Fleet<'_, Heap>| {
            runtime::best_offer(fleet, &trip).filter(|choice| choice.is_taken(fleet.plan()))
        };
        let Some(offer) = taken(&self.fleet).map(|choice| choice.offer) else { return };
        let (vehicle, booked) = (offer.vehicle, self.fleet.entry_after(&offer, None));
        let after = self.fleet.outlook(vehicle, booked.place, booked.free_at);

        self.fleet.write(vehicle, Entry { offline: true, ..booked });
        let runner_up = taken(&self.fleet).map_or(Ticks(0), |choice| choice.surplus);
        self.fleet.write(vehicle, booked);
        self.note(
            vehicle,
            offer.profit - runner_up + self.fleet.plan().worth(&after),
            Some(after),
            false,
        );
    }

    /// Asks the idle vehicles that are due where to wait, and closes the account of those whose
    /// shift is over.
    fn watch_idle(&mut self) {
        let now = self.fleet.now();
        self.learner.note_time_on_duty(
            &mut self.lane.evidence,
            now.0 - FIRST_MONDAY,
            self.fleet.on_duty().len(),
        );
        for vehicle in (0..self.fleet.plan().vehicles()).map(VehicleId) {
            let number = usize::from(vehicle.0);
            let (entry, watched) = (&self.fleet.entries()[number], &self.lane.vehicles[number]);
            if !self.fleet.is_on_duty(vehicle) {
                if watched.last.is_some() {
                    self.note(vehicle, self.fleet.worth(vehicle, entry.place, now), None, false);
                }
            } else if entry.free_at <= now && watched.next_ask <= now {
                self.ask(vehicle, *entry);
            }
        }
    }

    fn ask(&mut self, vehicle: VehicleId, entry: Entry) {
        let (fleet, random) = (&self.fleet, &mut self.lane.random);
        let (now, best) = (fleet.now(), runtime::best_wait(fleet, vehicle, entry.place));
        let (draw, moves) = (random.random::<f32>(), || fleet.plan().moves(entry.place));
        let taken = if draw < TRIAL_STAYS {
            Leg::staying(entry.place)
        } else if draw < TRIAL_STAYS + TRIAL_MOVES {
            moves().nth(random.random_range(0..moves().count().max(1))).unwrap_or(best)
        } else {
            best
        };
        // A trial teaches what it leads to. What came before it is judged by the best choice.
        let worth = runtime::worth_of_waiting(fleet, vehicle, best);
        let after = fleet.outlook(vehicle, taken.place, now + taken.seconds);
        let stays = best.place == entry.place && taken.place == entry.place;
        self.note(vehicle, worth, Some(after), stays);
        if taken.place == entry.place {
            let period = DAY / u32::from(self.learner.encoder.layout.periods);
            self.lane.vehicles[usize::from(vehicle.0)].next_ask =
                now + Seconds(ASK_GAP as u32 * period / ASKS_IN_A_PERIOD);
        } else {
            self.fleet.write(vehicle, entry.on_move(now, taken));
        }
    }

    /// Notes that the last outlook of `vehicle` proved to be worth `outcome`, and has led to `next`.
    fn note(&mut self, vehicle: VehicleId, outcome: Ticks, next: Option<Outlook>, stays: bool) {
        let (plan, week) = (self.fleet.plan(), (self.fleet.now().0 - FIRST_MONDAY) / WEEK);
        let watched = &mut self.lane.vehicles[usize::from(vehicle.0)];
        if let Some((last, its_week)) = watched.last {
            // Worth counts from the Monday of its own week.
            let weekly = plan.body().earned.last().map_or(0.0, |earned| earned.get().into());
            let miss =
                f64::from((outcome - plan.worth(&last)).0) - f64::from(week - its_week) * weekly;
            self.learner.note_earned(&mut self.lane.evidence, &last, miss as f32);
            let (first, misses, asks) = watched.spell.take().unwrap_or((last, 0.0, 0));
            if stays && first.idle.0 == 256 && asks + 1 < ASKS_IN_A_SPELL {
                watched.spell = Some((first, misses + miss as f32, asks + 1));
            } else {
                self.learner.note_miss(&mut self.lane.evidence, &first, misses + miss as f32);
            }
        }
        // After its shift a vehicle has nothing more to earn, or to teach.
        let last = next.filter(|next| next.on_shift.0 > 0).map(|next| (next, week));
        *watched = Watched { last, spell: watched.spell, next_ask: Time(0) };
    }
}
