//! Playing the tape under a plan or a baseline.

use matchplan_runtime::rolling::Plan;

use super::tally::{Tallies, Tally};
use super::tape::Tape;
use crate::error::Result;
use crate::rolling::baseline::{Baselines, SimpleRule};
use crate::rolling::encode::Encoder;
use crate::rolling::forecast::Forecast;
use crate::rolling::judging::Split;
use crate::rolling::layout::Layout;
use crate::rolling::setting::Setting;
use crate::rolling::world::World;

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
        self.tally(setting, Plan::load(&self.encode(setting, rule)?)?, tape)
    }

    /// Plays `plan` and both `baselines`.
    pub(super) fn play_beside(
        &self,
        plan: Plan<'_>,
        baselines: Baselines,
        tape: &Tape,
    ) -> Result<Tallies> {
        let setting = &self.forecast.setting;
        let play = |rule| self.play(setting, rule, tape);
        let (plan, (greedy, rule)) = rayon::join(
            || self.tally(setting, plan, tape),
            || rayon::join(|| play(baselines.greedy), || play(baselines.best)),
        );
        Ok(Tallies([plan?, greedy?, rule?]))
    }

    fn tally(&self, setting: &Setting, plan: Plan<'_>, tape: &Tape) -> Result<Tally> {
        let (mut world, mut tally) =
            (World::new(self.forecast, setting, plan, 0), Tally::new(setting));
        tape.play(|arrival| {
            tally.expect(arrival);
            world.offer(&arrival, &mut tally);
        })?;
        world.finish(&mut tally);
        Ok(tally)
    }
}
