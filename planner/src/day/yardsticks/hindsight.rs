//! The best assignment of a day whose requests are all known: a maximum-weight matching.
//!
//! Assignment crates want a dense square matrix, while here each request has a few edges and
//! resources have capacities. So requests are added one at a time along a shortest augmenting
//! path, with a price on each resource that keeps path lengths non-negative.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A request's resources and values.
pub(crate) type Options = Vec<(usize, f64)>;

/// The best matching of the requests added so far.
pub(crate) struct Hindsight {
    room: Vec<u32>,
    price: Vec<f64>,
    /// The requests that each resource serves, with their value on it.
    served: Vec<Vec<(Options, f64)>>,
    /// For resources reached in the current search: the distance, and the request that would
    /// move there, as its resource and position or `None` for the new one.
    reached: Vec<(f64, Option<(usize, usize)>)>,
}

const UNREACHED: (f64, Option<(usize, usize)>) = (f64::INFINITY, None);

impl Hindsight {
    pub(crate) fn new(capacities: Vec<u32>) -> Self {
        let count = capacities.len();
        Self {
            room: capacities,
            price: vec![0.0; count],
            served: vec![Vec::new(); count],
            reached: vec![UNREACHED; count],
        }
    }

    pub(crate) fn value(&self) -> f64 {
        self.served.iter().flatten().fold(0.0, |sum, (_, value)| sum + value)
    }

    pub(crate) fn add(&mut self, request: Options) {
        let surplus = request.iter().map(|&(r, value)| value - self.price[r]).fold(0.0, f64::max);
        // The shortest way to end the path so far: a request drops out, or a resource has room.
        let (mut length, mut dropped, mut target) = (surplus, None, None);
        let mut search = Search::default();
        search.relax(&mut self.reached, &self.price, &request, surplus, None, length);
        while let Some(Reverse((bits, resource))) = search.queue.pop() {
            let distance = f64::from_bits(bits);
            if distance >= length {
                break;
            } else if distance > self.reached[resource].0 {
                continue;
            } else if self.room[resource] > 0 {
                (length, target) = (distance, Some(resource));
                break;
            }
            for (position, (options, value)) in self.served[resource].iter().enumerate() {
                let via = Some((resource, position));
                let drop_out = distance + (value - self.price[resource]).max(0.0);
                if drop_out < length {
                    (length, dropped) = (drop_out, via);
                }
                search.floor = distance;
                search.relax(&mut self.reached, &self.price, options, drop_out, via, length);
            }
        }
        if let Some(resource) = target {
            self.room[resource] -= 1;
        } else if let Some((resource, position)) = dropped {
            self.served[resource].swap_remove(position);
            target = Some(resource);
        }
        if let Some(resource) = target {
            self.shift_into(resource, request);
        }
        for resource in search.touched {
            self.price[resource] += (length - self.reached[resource].0).max(0.0);
            self.reached[resource] = UNREACHED;
        }
    }

    /// Moves each request on the path that ends at `resource` one place along.
    fn shift_into(&mut self, mut resource: usize, new: Options) {
        let entry = |options: Options, resource| {
            let value = options.iter().find(|option| option.0 == resource).map_or(0.0, |o| o.1);
            (options, value)
        };
        while let Some((from, position)) = self.reached[resource].1 {
            let (options, _) = self.served[from].swap_remove(position);
            self.served[resource].push(entry(options, resource));
            resource = from;
        }
        self.served[resource].push(entry(new, resource));
    }
}

#[derive(Default)]
struct Search {
    /// Non-negative floats are ordered as their bits are.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    touched: Vec<usize>,
    /// The distance being settled. Rounding must not lead to a shorter one, or paths could loop.
    floor: f64,
}

impl Search {
    /// Reaches the resources of a request that could drop out at distance `drop_out`.
    fn relax(
        &mut self,
        reached: &mut [(f64, Option<(usize, usize)>)],
        price: &[f64],
        options: &Options,
        drop_out: f64,
        via: Option<(usize, usize)>,
        longest: f64,
    ) {
        for &(resource, value) in options {
            let distance = (drop_out - (value - price[resource])).max(self.floor);
            if distance < longest && distance < reached[resource].0 {
                if reached[resource].0 == f64::INFINITY {
                    self.touched.push(resource);
                }
                reached[resource] = (distance, via);
                self.queue.push(Reverse((distance.to_bits(), resource)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::{Purpose, stream};

    fn brute_force(requests: &[Options], room: &mut [u32]) -> f64 {
        let Some((first, rest)) = requests.split_first() else { return 0.0 };
        let mut best = brute_force(rest, room);
        for &(resource, value) in first {
            if room[resource] > 0 {
                room[resource] -= 1;
                best = best.max(value + brute_force(rest, room));
                room[resource] += 1;
            }
        }
        best
    }

    #[test]
    fn it_equals_brute_force_with_capacities_and_ties() {
        let mut random = stream(0, Purpose::Generation, 0);
        for _ in 0..2000 {
            let mut room: Vec<u32> = (0..4).map(|_| random.random_range(0..3)).collect();
            let mut option = |r| {
                random.random_bool(0.6).then(|| (r, f64::from(random.random_range(1..9)) / 10.0))
            };
            let requests: Vec<Options> =
                (0..7).map(|_| (0..4).filter_map(&mut option).collect()).collect();
            let mut hindsight = Hindsight::new(room.clone());
            requests.iter().for_each(|request| hindsight.add(request.clone()));
            assert!((hindsight.value() - brute_force(&requests, &mut room)).abs() < 1e-12);
        }
    }
}
