//! Exact values by plain enumeration. Slow, and short enough to check by eye.

use std::collections::HashMap;

use super::spec::{Demand, Link, Spec};

pub(crate) const NEVER: u32 = u32::MAX;

/// A moment of a day: the next step, and the step from which each unit is free.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Moment {
    pub(crate) step: u32,
    pub(crate) free_from: Vec<u32>,
}

impl Moment {
    pub(crate) fn dawn(spec: &Spec) -> Self {
        Self { step: 0, free_from: vec![0; spec.units().len()] }
    }

    pub(crate) fn is_free(&self, unit: usize) -> bool {
        self.free_from[unit] <= self.step
    }

    /// A step later. Past return times are forgotten, so that equal fleets compare equal.
    pub(crate) fn idle(&self) -> Self {
        let step = self.step + 1;
        let free_from = self.free_from.iter().map(|&from| if from <= step { 0 } else { from });
        Self { step, free_from: free_from.collect() }
    }

    /// A step later, with `unit` sent along `link`.
    pub(crate) fn booking(&self, unit: usize, link: Link) -> Self {
        assert!(self.is_free(unit), "unit {unit} is matched twice at {self:?}");
        let mut booked = self.clone();
        booked.free_from[unit] = link.busy.map_or(NEVER, |steps| self.step + steps);
        booked.idle()
    }
}

/// What the best online policy earns in a day.
pub(crate) fn online_optimum(spec: &Spec) -> f64 {
    online_optimum_from(spec, &Moment::dawn(spec))
}

pub(crate) fn online_optimum_from(spec: &Spec, start: &Moment) -> f64 {
    Search::new(spec, false).value(start)
}

/// What always taking the free resource of highest value earns in a day.
pub(crate) fn greedy(spec: &Spec) -> f64 {
    Search::new(spec, true).value(&Moment::dawn(spec))
}

struct Search<'a> {
    spec: &'a Spec,
    demands: Vec<Vec<Demand>>,
    greedy: bool,
    known: HashMap<Moment, f64>,
}

impl<'a> Search<'a> {
    fn new(spec: &'a Spec, greedy: bool) -> Self {
        Self { spec, demands: spec.demands(), greedy, known: HashMap::new() }
    }

    fn value(&mut self, now: &Moment) -> f64 {
        if let Some(&value) = self.known.get(now) {
            return value;
        }
        let Some(demands) = self.demands.get(now.step as usize).cloned() else { return 0.0 };
        let declined = self.value(&now.idle());
        let mut value = declined;
        for demand in demands {
            // What each choice earns now, and in all.
            let mut choices = vec![(0.0, declined)];
            for (_, link) in demand.edges {
                if let Some(unit) = self.spec.copies(link.resource).find(|&u| now.is_free(u)) {
                    choices.push((link.value, link.value + self.value(&now.booking(unit, link))));
                }
            }
            let merit = |&(now, in_all): &(f64, f64)| if self.greedy { now } else { in_all };
            let best = choices.iter().max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap();
            value += demand.probability * (best.1 - declined);
        }
        self.known.insert(now.clone(), value);
        value
    }
}

/// The mean over all days of the best assignment of the day, for single units that serve once.
pub(crate) fn hindsight(spec: &Spec) -> f64 {
    /// `best[set]` is the most that the requests so far earn from the resources in `set`.
    fn mean(steps: &[Vec<Demand>], best: &[f64]) -> f64 {
        let Some((demands, later)) = steps.split_first() else { return best[best.len() - 1] };
        let with = |demand: &Demand, set: usize| {
            let usable = demand.edges.iter().filter(|(_, link)| set >> link.resource & 1 == 1);
            usable.map(|(_, l)| l.value + best[set ^ 1 << l.resource]).fold(best[set], f64::max)
        };
        let arrived = demands.iter().map(|demand| {
            let best: Vec<f64> = (0..best.len()).map(|set| with(demand, set)).collect();
            demand.probability * mean(later, &best)
        });
        let quiet = 1.0 - demands.iter().map(|demand| demand.probability).sum::<f64>();
        arrived.sum::<f64>() + quiet * mean(later, best)
    }
    mean(&spec.demands(), &vec![0.0; 1 << spec.fleet.len()])
}
