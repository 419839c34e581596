//! Telling a place that the plan serves worse from one that was only unlucky.

use super::takings::{Service, Takings};

/// A place that loses fewer requests than this, or a smaller share of them, is served as well.
const LEAST_LOSS: f64 = 3.0;
const LEAST_LOST_SHARE: f64 = 0.01;
/// The chance that any place at all is called worse, where none is.
const FALSE_ALARMS: f64 = 0.025;

/// Compares the requests reached in time under the plan and under greedy, at many places at once.
#[derive(Clone, Copy)]
pub(in crate::rolling) struct LossTest {
    /// A difference counts from this many standard errors.
    errors: f64,
}

impl LossTest {
    /// Those of `places` that could show a loss share the chance of a false alarm equally, which is
    /// Bonferroni's correction.
    pub(in crate::rolling) fn over(places: &[(String, Takings)]) -> Self {
        let tested = places.iter().filter(|(_, place)| place.requests as f64 >= LEAST_LOSS);
        Self { errors: normal_beyond(FALSE_ALARMS / tested.count().max(1) as f64) }
    }

    pub(in crate::rolling) fn is_worse(self, place: &Takings) -> bool {
        let variance = |it: &Service| it.on_time() as f64 * (1.0 - place.share_on_time(it));
        let chance = self.errors * (variance(&place.plan) + variance(&place.greedy)).sqrt();
        let loss = place.greedy.on_time() as f64 - place.plan.on_time() as f64;
        loss >= chance.max(LEAST_LOSS).max(LEAST_LOST_SHARE * place.requests as f64)
    }

    pub(in crate::rolling) fn is_better(self, place: &Takings) -> bool {
        self.is_worse(&Takings { plan: place.greedy, greedy: place.plan, ..*place })
    }
}

/// The value that a standard normal exceeds with `chance`, which is at most a half. Hastings'
/// approximation is good to 0.003.
fn normal_beyond(chance: f64) -> f64 {
    let t = (-2.0 * chance.ln()).sqrt();
    t - (2.30753 + 0.27061 * t) / (1.0 + (0.99229 + 0.04481 * t) * t)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_worse(places: usize, requests: u64, [plan, greedy]: [u64; 2]) -> bool {
        let [plan, greedy] = [plan, greedy].map(|served| Service { served, ..Service::default() });
        let place = Takings { requests, plan, greedy, ..Takings::default() };
        LossTest::over(&vec![(String::new(), place); places]).is_worse(&place)
    }

    #[test]
    fn a_place_is_served_worse_only_beyond_chance() {
        // Near a half of 100, a standard error of the difference is 7 requests.
        assert!(is_worse(1, 100, [42, 57]) && !is_worse(1, 100, [44, 57]));
        assert!(!is_worse(1, 100, [57, 42]) && is_worse(1, 1000, [980, 1000]));
        assert!(!is_worse(1, 2, [0, 2]) && !is_worse(1, 0, [0, 0]));
    }

    #[test]
    fn among_many_places_a_loss_must_be_larger() {
        // With 250 places, each has a chance of 0.0001, which is 3.719 standard errors.
        assert!(!is_worse(250, 100, [38, 62]) && is_worse(250, 100, [37, 63]));
        for (chance, tabled) in [(0.025, 1.960), (0.001, 3.090), (0.0001, 3.719)] {
            assert!((normal_beyond(chance) - tabled).abs() < 0.004, "{chance}");
        }
    }
}
