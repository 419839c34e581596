//! The exact online optimum, by dynamic programming over the states of the fleet.
//!
//! A state is a number with one digit for each resource, counting its units taken. A resource that
//! returns has a digit for each unit instead, counting the steps until it is free. Booking adds a
//! constant to the number, so each edge is a loop over runs of neighbouring states.

use rayon::prelude::*;

use crate::day::instance::Instance;
use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// Two tables of this many numbers take 256 MB.
const MOST_STATES: f64 = (1u64 << 24) as f64;
/// States times edges: about a minute on two cores.
const MOST_WORK: f64 = 1e11;
/// States that one thread takes at a time. They stay in the cache.
const CHUNK: usize = 1 << 12;

#[derive(Clone, Copy)]
struct Digit {
    stride: usize,
    radix: usize,
    /// For a unit that returns, the digits up to this one fall by 1 each step, and a higher one
    /// means gone for the day. `None` for a count of units taken.
    longest_busy: Option<usize>,
}

struct States {
    count: usize,
    /// The digits of each resource.
    digits: Vec<Vec<Digit>>,
}

/// The expected daily value of the best online policy.
///
/// Time and memory double with each resource, so an instance past about 20 is refused at once.
pub fn optimum(instance: &Instance, monitor: &dyn Monitor) -> Result<f64> {
    optimum_within(instance, MOST_WORK, monitor)
}

/// Like [`optimum`], refusing more than `most_work` states times edges.
pub(crate) fn optimum_within(
    instance: &Instance,
    most_work: f64,
    monitor: &dyn Monitor,
) -> Result<f64> {
    if instance.commitments.is_some() {
        return Err(Error::unsupported("the exact optimum is only for a whole day"));
    }
    let states = States::of(instance, most_work)?;
    let (mut value, mut later) = (vec![0.0; states.count], vec![0.0; states.count]);
    let aged = instance.has_returns().then(|| states.aged());
    for step in (0..instance.steps()).rev() {
        monitor.progress("finding the optimum", 1.0 - step as f64 / instance.steps() as f64, "");
        match &aged {
            Some(aged) => {
                later.iter_mut().zip(aged).for_each(|(v, &state)| *v = value[state as usize])
            }
            None => std::mem::swap(&mut value, &mut later),
        }
        value.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, value)| {
            states.back_up(instance, step, &later, chunk * CHUNK, value);
        });
    }
    Ok(value[0])
}

/// The busy time of `edge`, or `None` if its unit is not back before the day ends.
fn busy_within_day(instance: &Instance, step: usize, edge: usize) -> Option<usize> {
    instance
        .busy(edge)
        .map(|busy| busy.get() as usize)
        .filter(|busy| step + busy < instance.steps())
}

impl States {
    fn of(instance: &Instance, most_work: f64) -> Result<Self> {
        // For each resource: its edges, its longest busy time, and whether some edge has none.
        let mut uses = vec![(0, None, false); instance.resources.len()];
        for step in 0..instance.steps() {
            for edge in instance.edges_in(step) {
                let (edges, longest, for_good) = &mut uses[instance.resource_of(edge)];
                let busy = busy_within_day(instance, step, edge);
                (*edges, *longest, *for_good) =
                    (*edges + 1, busy.max(*longest), *for_good || busy.is_none());
            }
        }
        let (mut count, mut visits) = (1.0, (instance.demands() + instance.steps()) as f64);
        let mut digits = Vec::new();
        for (resource, (edges, longest_busy, for_good)) in instance.resources.iter().zip(uses) {
            let units = (resource.capacity as usize).min(edges);
            let (length, radix) = match longest_busy {
                Some(longest) => (units, longest + 1 + usize::from(for_good)),
                None => (units.min(1), units + 1),
            };
            visits += (edges * length) as f64;
            let mut own = Vec::new();
            for _ in 0..length {
                own.push(Digit { stride: count as usize, radix, longest_busy });
                count *= radix as f64;
                if count > MOST_STATES {
                    return Err(too_large(format!(
                        "over {:.0} million fleet states",
                        (MOST_STATES / 1e6).floor()
                    )));
                }
            }
            digits.push(own);
        }
        if count * visits > most_work {
            return Err(too_large(format!(
                "{:.0e} operations, past the limit of {most_work:e}",
                count * visits
            )));
        }
        Ok(Self { count: count as usize, digits })
    }

    /// What each state becomes when a step passes.
    fn aged(&self) -> Vec<u32> {
        let age = |state: usize| {
            let falls = |digit: &&Digit| {
                (1..=digit.longest_busy.unwrap_or(0))
                    .contains(&(state / digit.stride % digit.radix))
            };
            (state - self.digits.iter().flatten().filter(falls).map(|d| d.stride).sum::<usize>())
                as u32
        };
        (0..self.count).into_par_iter().map(age).collect()
    }

    /// Fills `value` for the states from `first` on, given what each state is worth `later`.
    fn back_up(
        &self,
        instance: &Instance,
        step: usize,
        later: &[f64],
        first: usize,
        value: &mut [f64],
    ) {
        let end = first + value.len();
        let declined = &later[first..end];
        value.copy_from_slice(declined);
        let mut best = declined.to_vec();
        for demand in instance.demands_of(step) {
            best.copy_from_slice(declined);
            for edge in instance.edges_of(demand) {
                for &Digit { stride, radix, longest_busy } in
                    &self.digits[instance.resource_of(edge)]
                {
                    // How many of the digit's values leave a unit free, and what booking adds.
                    let (free, added) = match longest_busy {
                        Some(_) => (1, busy_within_day(instance, step, edge).unwrap_or(radix - 1)),
                        None => (radix - 1, 1),
                    };
                    let (period, income) = (stride * radix, instance.value[edge]);
                    for run in (first / period * period..end).step_by(period) {
                        let (from, to) = (run.max(first), (run + stride * free).min(end));
                        if from < to {
                            let booked = &later[from + stride * added..];
                            for (best, &rest) in
                                best[from - first..to - first].iter_mut().zip(booked)
                            {
                                *best = if income + rest > *best { income + rest } else { *best };
                            }
                        }
                    }
                }
            }
            let p = instance.probability[demand];
            for ((value, best), declined) in value.iter_mut().zip(&best).zip(declined) {
                *value += p * (best - declined);
            }
        }
    }
}

fn too_large(need: String) -> Error {
    Error::limit(format_args!(
        "the exact optimum would need {need}; it handles about 20 resources, and `solve` gives \
         an upper bound at any size"
    ))
}
