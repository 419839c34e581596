//! Watching a world for TD errors: at each decision about a vehicle, what it proved to be worth,
//! less the price that it was given at the decision before.

use matchplan_runtime::rolling::internals::{
    self as runtime, Choice, Fleet, Leg, Outlook, Share, Ticks, Trip, Wait,
};
use matchplan_runtime::rolling::{News, PlaceId, Request, Seconds, Time, VehicleId};
use rand::RngExt;

use super::evidence::{Notes, TrackedMove};
use crate::random::Random;
use crate::rolling::encode::Encoder;
use crate::rolling::forecast::DAY;
use crate::rolling::heap::Heap;
use crate::rolling::world::{Driven, Observer, Office};

const WEEK: u32 = 7 * DAY;
/// Midnight on the first Monday of 1970.
pub(super) const FIRST_MONDAY: u32 = 4 * DAY;
/// A vehicle that is idle for this long is sent back to its stand. Without moves, the mistakes of
/// early rounds would otherwise strand the fleet for all later ones.
const STRANDED: Seconds = Seconds(DAY);

/// What is remembered of a vehicle between its decisions.
#[derive(Clone, Copy)]
pub(super) struct Watched {
    /// `None` while it is off duty, or has nothing left to earn in its shift.
    state: Option<State>,
    /// The stays in a row that it has made so far.
    stays: Option<NStepReturn>,
    /// It is not asked where to wait before this.
    next_ask: Time,
    /// When it last began a job, a move or a shift.
    last_active: Time,
}

/// Where its last decision left a vehicle.
#[derive(Clone, Copy)]
struct State {
    outlook: Outlook,
    /// A worth counts from the Monday of its own week.
    week: u32,
    /// The move that it is on, if a job can cut that short.
    tracked_move: Option<TrackedMove>,
    /// What it has earned since, in ticks: the cost of the part of that move which it did not drive.
    reward: f32,
}

/// Steps whose TD errors are summed, and laid on the state before the first.
#[derive(Clone, Copy)]
struct NStepReturn {
    first: Outlook,
    steps: f32,
    error: f32,
}

/// What a decision did with a vehicle.
#[derive(Clone, Copy)]
enum Action {
    /// It stays, as the prices say that it should.
    Stay,
    Move(TrackedMove),
    Other,
}

pub(super) struct Critic<'c> {
    pub(super) encoder: &'c Encoder<'c>,
    /// The share of the full chances with which idle vehicles explore.
    pub(super) exploration: f32,
    pub(super) notes: Notes<'c>,
    pub(super) vehicles: &'c mut [Watched],
    pub(super) random: &'c mut Random,
}

impl Watched {
    pub(super) fn new(now: Time) -> Self {
        Self { state: None, stays: None, next_ask: now, last_active: now }
    }
}

impl Observer for Critic<'_> {
    const PLACES_VEHICLES: bool = true;

    fn booked(&mut self, office: &mut Office<'_>, request: &Request<'_>, choice: &Choice) {
        let (offer, vehicle) = (choice.offer, choice.offer.vehicle);
        // The runner-up is the best in a fleet that lacks the winner, crowds included.
        let runner_up = office.fleet_mut().without(vehicle, |fleet| {
            let trip = Trip { except: &[vehicle], ..fleet.trip(request) };
            runtime::best_offer(fleet, &trip)
                .filter(|other| other.reason(fleet.plan(), &trip).is_some())
        });
        let fleet = office.fleet();
        let appraiser = fleet.appraise(vehicle);
        let before = appraiser.worth(offer.from, offer.sets_out);
        let target = before + choice.surplus - runner_up.map_or(Ticks(0), |other| other.surplus);
        let next = appraiser.outlook(offer.after.place, offer.free_at());
        self.step(fleet, vehicle, target, next, Action::Other);
        self.vehicles[usize::from(vehicle.0)].last_active = offer.free_at();
    }

    /// A booking was priced by its mean over where the rider may go, and whether the rider waits.
    /// When news settles that, the state is replaced, and the difference is chance and no error.
    fn heard(&mut self, office: &Office<'_>, news: &News) {
        let (fleet, vehicle) = (office.fleet(), news.vehicle());
        if let (News::Pickup(_) | News::Cancel(..), Some(state)) =
            (news, &mut self.vehicles[usize::from(vehicle.0)].state)
            && fleet.is_on_duty(vehicle)
        {
            let prospect = fleet.prospect(vehicle);
            state.outlook =
                fleet.appraise(vehicle).outlook(prospect.bound_for, prospect.expected(fleet.now()));
            state.week = week_of(fleet.now());
        }
    }

    fn cut_short(&mut self, _: Time, vehicle: VehicleId, _: PlaceId, saved: Driven) {
        if let Some(state) = &mut self.vehicles[usize::from(vehicle.0)].state {
            state.reward += self.encoder.layout.ticks.count(saved.cost) as f32;
        }
    }

    /// Counts the time on duty, and closes the account of each vehicle whose shift is over.
    fn ticked(&mut self, office: &Office<'_>) {
        let (fleet, now) = (office.fleet(), office.fleet().now());
        self.notes.time_on_duty(now.0 - FIRST_MONDAY, fleet.on_duty());
        if fleet.on_duty().len() == self.vehicles.len() {
            return;
        }
        for vehicle in
            (0..fleet.plan().vehicles()).map(VehicleId).filter(|&it| !fleet.is_on_duty(it))
        {
            if self.vehicles[usize::from(vehicle.0)].state.is_some() {
                let done = fleet.appraise(vehicle).outlook(fleet.prospect(vehicle).bound_for, now);
                self.step(fleet, vehicle, fleet.plan().worth(&done), done, Action::Other);
            }
            self.vehicles[usize::from(vehicle.0)].last_active = now;
        }
    }

    fn place(&mut self, office: &Office<'_>, vehicle: VehicleId) -> Option<Leg> {
        let (fleet, watched) = (office.fleet(), &mut self.vehicles[usize::from(vehicle.0)]);
        let (now, place) = (fleet.now(), fleet.prospect(vehicle).place);
        if now < watched.next_ask {
            return None;
        } else if now.since(watched.last_active) > STRANDED {
            *watched = Watched::new(now);
            return fleet.plan().stand(vehicle).filter(|&stand| stand != place).map(Leg::staying);
        }
        let best = runtime::best_wait(fleet, vehicle, place);
        let taken = self.explore(fleet, place).unwrap_or(best);
        let appraiser = fleet.appraise(vehicle);
        // Exploring teaches what it leads to. What came before it is judged by the best choice.
        let target = appraiser.worth_of_waiting(best);
        let next = appraiser.outlook(taken.leg.place, now + taken.loss);
        let action = if taken.leg.place != place && self.notes.shape.tracks_moves {
            Action::Move(TrackedMove { from: place, leg: taken.leg })
        } else if [best.leg.place, taken.leg.place] == [place; 2] {
            Action::Stay
        } else {
            Action::Other
        };
        self.step(fleet, vehicle, target, next, action);

        let watched = &mut self.vehicles[usize::from(vehicle.0)];
        if taken.leg.place == place {
            let pause = self.notes.shape.period_seconds() / self.notes.tuning.asks_in_a_period;
            watched.next_ask = now + Seconds(pause as u32);
            return None;
        }
        watched.last_active = now + taken.leg.seconds;
        Some(taken.leg)
    }
}

impl Critic<'_> {
    /// Now and then, something for the vehicle at `place` to do whatever the prices say.
    fn explore(&mut self, fleet: &Fleet<'_, Heap>, place: PlaceId) -> Option<Wait> {
        let (tuning, draw) = (self.notes.tuning, self.random.random::<f32>() / self.exploration);
        if draw < tuning.exploring_stays {
            let stations = fleet.plan().body().stations;
            let may_stay =
                stations.is_empty() || stations.iter().any(|it| it.place.get() == place.0);
            may_stay.then_some(Wait::staying(place))
        } else if draw < tuning.exploring_stays + tuning.exploring_moves {
            let moves = || runtime::moves(fleet, place);
            moves().nth(self.random.random_range(0..moves().count().max(1)))
        } else {
            None
        }
    }

    /// Notes that the state of `vehicle` proved to be worth `target`, and that `action` has led to `next`.
    fn step(
        &mut self,
        fleet: &Fleet<'_, Heap>,
        vehicle: VehicleId,
        target: Ticks,
        next: Outlook,
        action: Action,
    ) {
        let (plan, week, watched) =
            (fleet.plan(), week_of(fleet.now()), &mut self.vehicles[usize::from(vehicle.0)]);
        if let Some(state) = watched.state {
            let weekly =
                plan.weekly_earnings(next.class).last().map_or(0, |earned| i64::from(earned.get()));
            let change = i64::from((target - plan.worth(&state.outlook)).0);
            let error = (change - i64::from(week - state.week) * weekly) as f32 + state.reward;
            self.notes.earnings(&state.outlook, error);

            let so_far = watched.stays.take().unwrap_or(NStepReturn {
                first: state.outlook,
                steps: 0.0,
                error: 0.0,
            });
            let sum =
                NStepReturn { steps: so_far.steps + 1.0, error: so_far.error + error, ..so_far };
            let goes_on = matches!(action, Action::Stay) && sum.first.idle == Share::WHOLE;
            if let Some(tracked_move) = state.tracked_move {
                self.notes.move_loss(&state.outlook, tracked_move, error);
            } else if goes_on && sum.steps < self.notes.tuning.stays_in_a_return {
                watched.stays = Some(sum);
            } else {
                let links = &plan.body().places[usize::from(sum.first.place.0)].links;
                self.notes.worth(&sum.first, links, sum.error);
            }
        }
        let tracked_move = if let Action::Move(it) = action { Some(it) } else { None };
        watched.state = (next.on_shift > Share(0)).then_some(State {
            outlook: next,
            week,
            tracked_move,
            reward: 0.0,
        });
        watched.next_ask = Time(0);
    }
}

fn week_of(time: Time) -> u32 {
    (time.0 - FIRST_MONDAY) / WEEK
}
