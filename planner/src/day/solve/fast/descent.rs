//! Projected L-BFGS: minimises a smooth convex function over λ ≥ 0.

use std::collections::VecDeque;

/// How many past moves shape the direction.
const MEMORY: usize = 5;
/// The share of the promised decrease that a step must deliver.
const SUFFICIENT: f64 = 1e-4;
const MOST_BACKTRACKS: usize = 20;

/// The dot product over the shorter slice, in eight running sums so that it vectorises.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<8>(), b[..length].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add_scaled(to: &mut [f64], factor: f64, vector: &[f64]) {
    to.iter_mut().zip(vector).for_each(|(to, v)| *to += factor * v);
}

/// A move, and the change of gradient that came with it.
#[derive(Default)]
struct Pair {
    moved: Vec<f64>,
    turned: Vec<f64>,
    curvature: f64,
}

pub(super) struct Descent {
    point: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
    /// A guess at the inverse Hessian's diagonal, up to `gain`.
    reach: Vec<f64>,
    gain: f64,
    history: VecDeque<Pair>,
    direction: Vec<f64>,
    trial: Vec<f64>,
    trial_gradient: Vec<f64>,
}

impl Descent {
    /// Starts at zero.
    pub(super) fn new(reach: Vec<f64>) -> Self {
        let zeros = || vec![0.0; reach.len()];
        Self {
            value: 0.0,
            gradient: zeros(),
            point: zeros(),
            gain: 1.0,
            history: VecDeque::new(),
            direction: zeros(),
            trial: zeros(),
            trial_gradient: zeros(),
            reach,
        }
    }

    /// Starts over from the current point, because the function has changed.
    pub(super) fn restart(&mut self, function: &mut impl FnMut(&[f64], &mut [f64]) -> f64) {
        self.value = function(&self.point, &mut self.gradient);
        self.history.clear();
    }

    pub(super) fn point(&self) -> &[f64] {
        &self.point
    }

    /// Takes one step, and returns whether any decreased the function.
    pub(super) fn step(&mut self, function: &mut impl FnMut(&[f64], &mut [f64]) -> f64) -> bool {
        self.choose_direction();
        let mut length = 1.0;
        for _ in 0..MOST_BACKTRACKS {
            let moves = self.point.iter().zip(&self.direction);
            self.trial.iter_mut().zip(moves).for_each(|(t, (x, d))| *t = (x - length * d).max(0.0));
            let promised = dot(&self.gradient, &self.point) - dot(&self.gradient, &self.trial);
            if promised <= 0.0 {
                length *= 0.1;
                continue;
            }
            let value = function(&self.trial, &mut self.trial_gradient);
            let delivered = self.value - value;
            if delivered >= SUFFICIENT * promised {
                self.accept(value);
                return true;
            }
            // The minimum of the parabola through what is known.
            length *= (0.5 * promised / (promised - delivered)).clamp(0.05, 0.5);
        }
        self.gain = 1.0;
        !std::mem::take(&mut self.history).is_empty()
    }

    /// The two-loop recursion, on the variables that their bound does not hold back.
    fn choose_direction(&mut self) {
        let Self { point, gradient, direction, history, .. } = self;
        let mask = |x: f64, g: f64, d: f64| if x <= 0.0 && g > 0.0 { 0.0 } else { d };
        let state = || point.iter().zip(gradient.iter());
        direction.iter_mut().zip(state()).for_each(|(d, (&x, &g))| *d = mask(x, g, g));
        let mut weights = [0.0; MEMORY];
        for (pair, weight) in history.iter().zip(&mut weights).rev() {
            *weight = dot(&pair.moved, direction) / pair.curvature;
            add_scaled(direction, -*weight, &pair.turned);
        }
        direction.iter_mut().zip(&self.reach).for_each(|(d, reach)| *d *= self.gain * reach);
        for (pair, weight) in history.iter().zip(weights) {
            let correction = weight - dot(&pair.turned, direction) / pair.curvature;
            add_scaled(direction, correction, &pair.moved);
        }
        direction.iter_mut().zip(state()).for_each(|(d, (&x, &g))| *d = mask(x, g, *d));
    }

    fn accept(&mut self, value: f64) {
        let full = self.history.len() == MEMORY;
        let mut pair = self.history.pop_front_if(|_| full).unwrap_or_default();
        pair.moved.clear();
        pair.moved.extend(self.trial.iter().zip(&self.point).map(|(new, old)| new - old));
        pair.turned.clear();
        let gradients = self.trial_gradient.iter().zip(&self.gradient).zip(&pair.moved);
        // A variable that rests on its bound says nothing about the curvature among the others.
        pair.turned.extend(
            gradients.map(|((new, old), &moved)| if moved == 0.0 { 0.0 } else { new - old }),
        );
        pair.curvature = dot(&pair.moved, &pair.turned);
        let scaled = pair.turned.iter().zip(&self.reach);
        self.direction.iter_mut().zip(scaled).for_each(|(d, (turned, reach))| *d = turned * reach);
        let gain = pair.curvature / dot(&self.direction, &pair.turned);
        if gain > 0.0 && gain.is_finite() {
            self.gain = gain;
            self.history.push_back(pair);
        }
        self.value = value;
        std::mem::swap(&mut self.point, &mut self.trial);
        std::mem::swap(&mut self.gradient, &mut self.trial_gradient);
    }
}
