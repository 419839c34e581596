//! The exact probability that the paper's Algorithm 1 matches each edge, found by carrying the
//! distribution of the set of taken units through the day. Copies share their resource's x equally.

use super::SHARE;
use super::spec::{Demand, Spec};

/// The paper's rule, and ways to get it wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Paper,
    NoSecondPick,
    SecondPickTakesEarlyEdges,
    DummyAlwaysLeadsOn,
    DummyNeverLeadsOn,
}

/// One outcome of a pick, other than the dummy.
pub(crate) struct Pick {
    pub(crate) edge: usize,
    pub(crate) unit: usize,
    chance: f64,
    acceptance: f64,
    pub(crate) late: bool,
}

/// Each demand with its picks, by step.
pub(crate) fn picks(spec: &Spec, x: &[f64]) -> Vec<Vec<(Demand, Vec<Pick>)>> {
    let mut used = vec![0.0; spec.fleet.len()];
    let of_step = |demands: Vec<Demand>| {
        let before = used.clone();
        let of_demand = |demand: Demand| {
            let mut picks = Vec::new();
            for &(edge, link) in demand.edges.iter().filter(|&&(edge, _)| x[edge] > 0.0) {
                let copies = spec.copies(link.resource);
                let y = before[link.resource] / copies.len() as f64;
                let chance = x[edge] / demand.probability / copies.len() as f64;
                let (acceptance, late) =
                    (f64::min(1.0, SHARE / (1.0 - SHARE * y)), y > 0.49 / 0.51);
                picks.extend(copies.map(|unit| Pick { edge, unit, chance, acceptance, late }));
                used[link.resource] += x[edge];
            }
            (demand, picks)
        };
        demands.into_iter().map(of_demand).collect()
    };
    spec.demands().into_iter().map(of_step).collect()
}

/// The chance that each pick serves a request that has arrived.
pub(crate) fn chances(picks: &[Pick], is_free: impl Fn(usize) -> bool, rule: Rule) -> Vec<f64> {
    let refusal = |pick: &Pick| if is_free(pick.unit) { 1.0 - pick.acceptance } else { 1.0 };
    let dummy = 1.0 - picks.iter().map(|pick| pick.chance).sum::<f64>();
    let dummy_refusal = match rule {
        Rule::DummyAlwaysLeadsOn => 1.0,
        Rule::DummyNeverLeadsOn => 0.0,
        _ => 1.0 - SHARE,
    };
    let second = dummy * dummy_refusal + picks.iter().map(|p| p.chance * refusal(p)).sum::<f64>();
    let chance = |pick: &Pick| {
        let takes_second = match rule {
            Rule::NoSecondPick => false,
            Rule::SecondPickTakesEarlyEdges => true,
            _ => pick.late,
        };
        let taken = pick.acceptance + if takes_second { second } else { 0.0 };
        if is_free(pick.unit) { pick.chance * taken } else { 0.0 }
    };
    picks.iter().map(chance).collect()
}

/// The probability that each edge is matched in a day.
pub(crate) fn marginals(spec: &Spec, x: &[f64], rule: Rule) -> Vec<f64> {
    let mut matched = vec![0.0; x.len()];
    let mut mass = vec![0.0; 1 << spec.units().len()];
    mass[0] = 1.0;
    for step in picks(spec, x) {
        let before = mass.clone();
        for (taken, weight) in before.into_iter().enumerate() {
            for (demand, picks) in &step {
                let chances = chances(picks, |unit| taken >> unit & 1 == 0, rule);
                for (pick, chance) in picks.iter().zip(chances) {
                    let flow = weight * demand.probability * chance;
                    matched[pick.edge] += flow;
                    mass[taken] -= flow;
                    mass[taken | 1 << pick.unit] += flow;
                }
            }
        }
    }
    matched
}

/// Whether each edge is late.
pub(crate) fn lateness(spec: &Spec, x: &[f64]) -> Vec<bool> {
    let mut late = vec![false; x.len()];
    for pick in picks(spec, x).into_iter().flatten().flat_map(|(_, picks)| picks) {
        late[pick.edge] = pick.late;
    }
    late
}
