//! One copy of the world, played through synthetic days while a critic watches.

use matchplan_runtime::rolling::{Plan, Seconds, Time};

use super::critic::{Critic, FIRST_MONDAY, Watched};
use super::days::Days;
use super::evidence::{Evidence, Notes};
use super::tables::{Shape, Tables};
use crate::random::{self, Purpose, Random};
use crate::rolling::encode::{Encoder, Moves};
use crate::rolling::forecast::{Arrival, DAY, Forecast, Trip};
use crate::rolling::tuning::Tuning;
use crate::rolling::world::World;
use crate::trips::Day;

pub(super) struct Rollout<'a> {
    pub(super) evidence: Evidence,
    world: World<'a, 'a>,
    random: Random,
    now: Time,
    /// The day that `trips` were drawn for.
    day: Option<Day>,
    /// The rest of that day's trips, latest first.
    trips: Vec<Trip>,
    vehicles: Vec<Watched>,
}

/// What all rollouts share in a round.
pub(super) struct Round<'r, 'a> {
    /// It holds the present prices.
    pub(super) plan: Plan<'r>,
    /// It outlives the round, so that a world can be kept for the next.
    pub(super) resting: Plan<'a>,
    pub(super) encoder: &'r Encoder<'r>,
    pub(super) tuning: &'r Tuning,
    pub(super) shape: &'r Shape,
    pub(super) parameters: &'r Tables<f32>,
    pub(super) moves: &'r Moves,
    pub(super) days: &'r Days<'r>,
    /// The share of the full chances with which idle vehicles explore.
    pub(super) exploration: f32,
    pub(super) length: Seconds,
}

impl<'a> Rollout<'a> {
    /// `start` is in seconds from Monday.
    pub(super) fn new(
        forecast: &'a Forecast,
        plan: Plan<'a>,
        (seed, number): (u64, u32),
        start: u32,
        shape: &Shape,
    ) -> Self {
        let (now, luck) =
            (Time(FIRST_MONDAY + start), random::derive(seed, Purpose::Selection, number.into()));
        let mut world = World::new(forecast, &forecast.setting, plan, luck);
        world.begin_at(now);
        Self {
            evidence: Evidence::new(shape),
            world,
            random: random::stream(seed, Purpose::Tuning, number.into()),
            now,
            day: None,
            trips: Vec::new(),
            vehicles: vec![Watched::new(now); plan.vehicles().into()],
        }
    }

    /// Plays on, from where the last round left it.
    pub(super) fn play(mut self, round: &Round<'_, 'a>) -> Self {
        let (mut world, end) = (self.world.under(round.plan), self.now + round.length);
        let Round { shape, parameters, moves, tuning, .. } = *round;
        let notes = Notes { shape, parameters, moves, tuning, evidence: &mut self.evidence };
        let mut critic = Critic {
            encoder: round.encoder,
            exploration: round.exploration,
            notes,
            vehicles: &mut self.vehicles,
            random: &mut self.random,
        };
        while self.now < end {
            let (day, midnight) = (Day((self.now.0 / DAY) as i32), self.now.0 - self.now.0 % DAY);
            if self.day.replace(day) != Some(day) {
                let weekday = ((self.now.0 - FIRST_MONDAY) / DAY % 7) as usize;
                round.days.draw(weekday, critic.random, &mut self.trips);
                self.trips.retain(|trip| midnight + trip.second >= self.now.0);
            }
            self.now = end.min(Time(midnight + DAY));
            while let Some(trip) = self.trips.pop_if(|trip| midnight + trip.second < self.now.0) {
                world
                    .offer(&Arrival { time: Time(midnight + trip.second), day, trip }, &mut critic);
            }
            world.play_until(Time(self.now.0 - 1), &mut critic);
        }
        self.world = world.under(round.resting);
        self
    }
}
