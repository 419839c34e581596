//! One pass over the edges: the smoothed bound and its gradient.
//!
//! The kink (z)⁺ of the recursion becomes the largest s z − τ (s − c)² / 2 over s in 0..1, reached
//! at s = clamp(c + z / τ). Here τ is the smoothing times the edge's own scale, so that values of
//! any size are treated alike. Going backward gives V and s; going forward gives x = p f s.

use rayon::prelude::*;
use wide::f64x8;

use super::lanes::{Group, LANES};

/// The bound as a smooth function of λ.
pub(super) struct SmoothedBound<'a> {
    shards: Vec<Shard>,
    probability: &'a [f64],
    smoothing: f64,
}

struct Shard {
    groups: Vec<Group>,
    /// Σ x for each demand, and one more for the padding.
    served: Vec<f64>,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    rates: Vec<f64x8>,
    /// Going backward, V at each row. Going forward, the units that enter there.
    by_row: Vec<[f64; LANES]>,
}

impl<'a> SmoothedBound<'a> {
    pub(super) fn new(shards: Vec<Vec<Group>>, probability: &'a [f64], smoothing: f64) -> Self {
        let shard = |groups| Shard {
            groups,
            served: vec![0.0; probability.len() + 1],
            scratch: Scratch::default(),
        };
        Self { shards: shards.into_iter().map(shard).collect(), probability, smoothing }
    }

    /// The value at `duals`, which end with a spare zero, with the gradient in `gradient`.
    pub(super) fn evaluate(&mut self, duals: &[f64], gradient: &mut [f64]) -> f64 {
        let smoothing = self.smoothing;
        let pass = |Shard { groups, served, scratch }: &mut Shard| {
            served.fill(0.0);
            let mut worth = 0.0;
            for group in groups.iter() {
                worth += scratch.backward(group, duals, smoothing);
                scratch.forward(group, |row, x| {
                    for (&demand, x) in group.demands[row].iter().zip(x) {
                        served[demand as usize] += x;
                    }
                });
            }
            worth
        };
        let worths: Vec<f64> = match &mut self.shards[..] {
            [only] => vec![pass(only)],
            shards => shards.par_iter_mut().map(pass).collect(),
        };
        gradient[..self.probability.len()].copy_from_slice(self.probability);
        for shard in &self.shards {
            let served = &shard.served[..self.probability.len()];
            gradient.iter_mut().zip(served).for_each(|(gradient, served)| *gradient -= served);
        }
        worths.iter().sum::<f64>() + super::descent::dot(self.probability, duals)
    }
}

impl Scratch {
    /// Fills `rates`, and returns what the group's units are worth.
    #[inline]
    fn backward(&mut self, group: &Group, duals: &[f64], smoothing: f64) -> f64 {
        let returns = !group.back.is_empty();
        // Fetched in a loop of their own, where cache misses overlap and hold up no recursion.
        self.rates.clear();
        self.rates.extend(
            group.demands.iter().map(|row| {
                f64x8::from_array(std::array::from_fn(|lane| duals[row[lane] as usize]))
            }),
        );
        self.clear_rows(group);
        // `later` is V(t+1): it stays fixed while `worth` gathers the edges of step t.
        let (mut worth, mut later) = (f64x8::ZERO, f64x8::ZERO);
        let rows = group.rows.iter().zip(&mut self.rates);
        for (index, (row, dual_then_rate)) in rows.enumerate().rev() {
            let value = row.value.abs();
            let mut net = value - *dual_then_rate;
            if returns {
                let back = &group.back[index];
                net += f64x8::from_array(std::array::from_fn(|l| self.by_row[back[l] as usize][l]));
            }
            let (surplus, tau) = (net - later, row.scale * smoothing);
            let rate = (row.centre + surplus * (f64x8::ONE / tau))
                .fast_max(f64x8::ZERO)
                .fast_min(f64x8::ONE);
            let moved = rate - row.centre;
            worth += row.probability * (rate * surplus - tau * 0.5 * moved * moved);
            later = row.value.simd_lt(f64x8::ZERO).select(worth, later);
            *dual_then_rate = rate;
            if returns {
                self.by_row[index] = worth.to_array();
            }
        }
        let late: f64 = group.latecomers.iter().map(|&(row, lane)| self.by_row[row][lane]).sum();
        worth.to_array().iter().zip(group.initial).map(|(v, units)| v * units).sum::<f64>() + late
    }

    /// Calls `visit` with each row's number and x, under the `rates` of the last backward pass.
    #[inline]
    fn forward(&mut self, group: &Group, mut visit: impl FnMut(usize, [f64; LANES])) {
        let returns = !group.back.is_empty();
        self.clear_rows(group);
        group.latecomers.iter().for_each(|&(row, lane)| self.by_row[row][lane] += 1.0);
        // `free` is f(t): it stays fixed while the edges of step t draw on `left`.
        let (mut left, mut free) = (f64x8::from_array(group.initial), f64x8::ZERO);
        for (index, (row, &rate)) in group.rows.iter().zip(&self.rates).enumerate() {
            if returns {
                left += f64x8::from_array(self.by_row[index]);
            }
            free = row.value.simd_lt(f64x8::ZERO).select(left, free);
            let x = row.probability * rate * free;
            left -= x;
            if returns {
                for (lane, x) in x.to_array().into_iter().enumerate() {
                    self.by_row[group.back[index][lane] as usize][lane] += x;
                }
            }
            visit(index, x.to_array());
        }
    }

    fn clear_rows(&mut self, group: &Group) {
        self.by_row.clear();
        self.by_row.resize(group.back.len() + 1, [0.0; LANES]);
    }
}
