//! The learner's constants. `matchplan plan --tune NAME=VALUE` sets any of them, for a sweep.
//!
//! Money is in *mean values*: multiples of what a trip pays on average.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, refuse};

/// How prices are learnt. Nothing here is stable.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tuning {
    // How crowds of vehicles are counted. Distance is in target waits, plus what the drive costs in
    // mean values: a vehicle does not cover a place that it cannot afford to reach.
    /// The least distance between the centres of districts.
    pub(super) district_gap: f32,
    /// The distance within which a vehicle covers a district.
    pub(super) district_reach: f32,
    /// A vehicle that is busy for this long adds nothing to a crowd, in mean durations of a job.
    pub(super) presence_span: f32,
    /// The crowds of now say nothing about a time this far ahead, in the same unit.
    pub(super) crowd_span: f32,
    /// A vehicle's place counts for less and less in this last part of its shift, in the same unit.
    pub(super) shift_end_span: f32,

    /// The most seconds in a time bucket. Shorter ones follow the day better, and take more flash.
    pub(super) longest_bucket: f32,

    // How much is played.
    /// The most rounds. Each plays every rollout a while, and then updates the prices.
    pub(super) most_rounds: f32,
    /// The fewest rounds, however large the fleet.
    pub(super) least_rounds: f32,
    /// The work in a round, in requests and what takes as long. A round has at least one day's.
    pub(super) round_work: f32,
    /// The share of that in the ideal world, where there is no luck to average out.
    pub(super) ideal_round_share: f32,
    /// The most work in all rounds, in the same unit.
    pub(super) most_work: f32,
    /// The most work for each logged trip, in the same unit.
    pub(super) most_work_for_a_trip: f32,
    /// The share of a synthetic day's trips that are swapped for others like them.
    pub(super) swapped_trips: f32,

    // How step sizes shrink, so that the noise of single rounds averages out.
    /// The share of the rounds that take full steps.
    pub(super) full_steps_until: f32,
    /// The share of the rounds after which steps have their last size. Prices are judged then.
    pub(super) shrinking_until: f32,
    /// That last size, as a share of the full one.
    pub(super) last_step: f32,

    // Exploration. Without it, a price that is wrongly low would never be tried and put right.
    /// How often an idle vehicle is asked where to wait, in each period of the earnings.
    pub(super) asks_in_a_period: f32,
    /// The chance that it stays, whatever the prices say.
    pub(super) exploring_stays: f32,
    /// The chance that it makes any one of its moves.
    pub(super) exploring_moves: f32,
    /// The share of both chances that is left when steps have their last size.
    pub(super) last_exploration: f32,
    /// The most stays in a row that make one n-step return. Each alone would compare a price almost
    /// with itself, and learning would creep.
    pub(super) stays_in_a_return: f32,

    // Step sizes: the share of its mean TD error by which a parameter moves in a round.
    /// For advantages and idle delays. Several tables answer the same error, so more would overshoot.
    pub(super) step: f32,
    /// For earnings.
    pub(super) earnings_step: f32,
    /// For the share of a move's drive that is lost to work.
    pub(super) move_loss_step: f32,
    /// For the slopes of crowding. It is small because of herding: where most vehicles stand idle,
    /// a steeper slope gathers them, the herd becomes the usual crowd, and the slope steepens again.
    pub(super) slope_step: f32,
    /// For the usual crowds. It is small for the same reason.
    pub(super) usual_crowd_step: f32,
    /// No price moves by more than this in a round, in mean values. A small change sends hundreds
    /// of a large fleet elsewhere, and the errors then say little about a larger one.
    pub(super) most_step: f32,

    // How far little evidence is trusted.
    /// The share of the weight of evidence that carries over to the next round.
    pub(super) kept_weight: f32,
    /// A price moves as if it had this many more visits, all of them without error.
    pub(super) prior_visits: f32,
    /// The same for slopes and the losses of moves, whose visits weigh less.
    pub(super) slope_prior: f32,
    /// A crowd this near the usual one says little about a slope, in 256s of its measure. In a large
    /// fleet crowds hardly vary, and slopes would otherwise be set by whatever else is amiss.
    pub(super) crowd_noise: f32,
    /// A place with this many visits in a round goes half by them, and half by its best way out.
    pub(super) fallback_visits: f32,
    /// The step size towards that way out.
    pub(super) fallback_step: f32,

    // Where learning starts, and its bounds.
    /// The first slope of crowding, in mean values. A fleet that began with none would herd.
    pub(super) first_slope: f32,
    /// A fleet of more vehicles than this begins with a gentler slope, since its crowds differ more
    /// between hours than by chance.
    pub(super) small_fleet: f32,
    /// The steepest slope, in mean values.
    pub(super) most_slope: f32,
    /// A place's first advantage, in mean values, if all of the demand is within its reach.
    pub(super) first_advantage: f32,
    /// The first share of a move's drive that is lost to work, where a job can cut it short.
    pub(super) first_move_loss: f32,

    // The moves that a plan holds.
    /// How many are kept for each place.
    pub(super) moves_from_a_place: f32,
    /// How many times they are chosen afresh while prices are learnt.
    pub(super) choices_of_moves: f32,
    /// A move that is this much worse than the best counts 1/e as much, in mean values. Crowds may
    /// yet make it the best.
    pub(super) move_tolerance: f32,
    /// What a move must gain unless `--move-cost` says, in mean values. It keeps small errors of the
    /// prices from causing moves.
    pub(super) move_margin: f32,

    /// What a request with needs counts for beyond its value, in mean values. For income alone, a
    /// rare vehicle would take so many ordinary jobs that those who need it fared worse than before.
    pub(super) need_premium: f32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            district_gap: 0.5,
            district_reach: 2.0,
            presence_span: 2.0,
            crowd_span: 12.0,
            shift_end_span: 2.0,
            longest_bucket: 5400.0,
            most_rounds: 400.0,
            least_rounds: 100.0,
            round_work: 60_000.0,
            ideal_round_share: 0.5,
            most_work: 9e7,
            most_work_for_a_trip: 10_000.0,
            swapped_trips: 0.7,
            full_steps_until: 0.3,
            shrinking_until: 0.85,
            last_step: 0.1,
            asks_in_a_period: 3.0,
            exploring_stays: 0.1,
            exploring_moves: 0.05,
            last_exploration: 0.3,
            stays_in_a_return: 4.0,
            step: 0.1,
            earnings_step: 0.4,
            move_loss_step: 0.05,
            slope_step: 0.02,
            usual_crowd_step: 0.01,
            most_step: 0.02,
            kept_weight: 0.7,
            prior_visits: 3.0,
            slope_prior: 0.1,
            crowd_noise: 0.1,
            fallback_visits: 0.015,
            fallback_step: 0.2,
            first_slope: 0.3,
            small_fleet: 80.0,
            most_slope: 1.5,
            first_advantage: 0.5,
            first_move_loss: 0.5,
            moves_from_a_place: 12.0,
            choices_of_moves: 12.0,
            move_tolerance: 0.08,
            move_margin: 0.005,
            need_premium: 0.6,
        }
    }
}

impl Tuning {
    /// Takes a `setting` such as `step=0.2`.
    pub fn set(&mut self, setting: &str) -> Result<()> {
        let number =
            |text: &str| text.parse::<f32>().ok().filter(|it| it.is_finite() && *it >= 0.0);
        let Some((name, Some(value))) =
            setting.split_once('=').map(|(name, it)| (name, number(it)))
        else {
            refuse!("{setting:?} is not a name and a number from 0 up, as in step=0.2");
        };
        let mut fields = serde_json::to_value(&*self).map_err(Error::input)?;
        fields[name] = value.into();
        *self = serde_json::from_value(fields).map_err(Error::input)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_is_set_by_its_name() {
        let mut tuning = Tuning::default();
        tuning.set("slope_step=0.25").unwrap();
        assert_eq!((tuning.slope_step, tuning.step), (0.25, Tuning::default().step));
        for (setting, cause) in
            [("stride=1", "unknown field `stride`"), ("step=-1", "a number from 0 up")]
        {
            assert!(tuning.set(setting).unwrap_err().to_string().contains(cause), "{setting}");
        }
    }
}
