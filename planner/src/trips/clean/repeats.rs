//! Rows that are about the same trip: duplicates, and refunds.

use std::collections::{BTreeMap, VecDeque};

use foldhash::HashMap;

use crate::trips::place::Spot;
use crate::trips::rows::row::{Refund, Row, bits, hash};

const SAMPLED_IDS: usize = 1024;
/// With more different times than this to an id, on average, the ids are of vehicles or stations.
const TIMES_PER_TRIP: f64 = 1.5;

/// The least hashes of the ids, which are a fair sample of them in any order of rows.
#[derive(Default)]
pub(super) struct IdSample {
    /// The first few different instants of each.
    instants: BTreeMap<u64, Vec<i64>>,
}

impl IdSample {
    pub(super) fn add(&mut self, id: u64, instant: i64) {
        let is_full = self.instants.len() == SAMPLED_IDS;
        if is_full && self.instants.last_key_value().is_some_and(|(&most, _)| id > most) {
            return;
        }
        let instants = self.instants.entry(id).or_default();
        if instants.len() < 16 && !instants.contains(&instant) {
            instants.push(instant);
        }
        if self.instants.len() > SAMPLED_IDS {
            self.instants.pop_last();
        }
    }

    /// Whether an id stands for one trip in the whole log.
    pub(super) fn are_unique(&self) -> bool {
        let times: usize = self.instants.values().map(Vec::len).sum();
        times as f64 <= TIMES_PER_TRIP * self.instants.len() as f64
    }
}

/// A charger or a meter that gets no answer sends a trip's start again within this many seconds.
const RESENT_WITHIN: i64 = 600;

/// The trips with an id that started lately.
#[derive(Default)]
pub(super) struct Recent {
    /// The instant, the value and the seconds of each id's.
    by_id: HashMap<u64, (i64, Option<f64>, Option<f64>)>,
    in_order: VecDeque<(i64, u64)>,
}

impl Recent {
    /// Whether a trip with this id and value has just started, and ends or lasts alike. Rows must
    /// come in order of time.
    pub(super) fn is_resent(&mut self, id: u64, row: &Row) -> bool {
        while let Some((_, old)) =
            self.in_order.pop_front_if(|it| it.0 < row.instant - RESENT_WITHIN)
        {
            self.by_id.remove(&old);
        }
        let seconds = row.length.either();
        let &mut (instant, value, first_seconds) = self.by_id.entry(id).or_insert_with(|| {
            self.in_order.push_back((row.instant, id));
            (row.instant, row.value, seconds)
        });
        let later = (row.instant - instant) as f64;
        let ends_alike = seconds.map(|seconds| seconds + later) == first_seconds;
        later > 0.0 && value == row.value && (ends_alike || seconds == first_seconds)
    }
}

/// The refunds that have not met their trips yet.
#[derive(Default)]
pub(in crate::trips) struct Refunds {
    /// The instant and amount of each id's.
    by_id: HashMap<u64, Vec<(i64, f64)>>,
    /// How many there are of each time, place and amount. New York's taxis void a fare in this way.
    by_likeness: HashMap<u64, u32>,
}

/// More refunds of one id are not looked at, since it is then no trip's.
const MOST_PER_ID: usize = 16;

fn likeness(instant: i64, origin: Spot, amount: f64) -> u64 {
    hash([instant as u64, bits(origin), amount.to_bits()])
}

impl Refunds {
    pub(in crate::trips) fn add(&mut self, &Refund { id, instant, origin, amount }: &Refund) {
        if let Some(id) = id {
            let refunds = self.by_id.entry(id).or_default();
            if refunds.contains(&(instant, amount)) {
                return;
            } else if refunds.len() < MOST_PER_ID {
                refunds.push((instant, amount));
            }
        }
        if let Some(origin) = origin {
            *self.by_likeness.entry(likeness(instant, origin, amount)).or_default() += 1;
        }
    }

    /// Whether a refund takes back exactly the `value` of `row`, whose `id` is given if it can be
    /// trusted. That refund is then used up.
    pub(super) fn reverse(&mut self, row: &Row, id: Option<u64>, value: f64) -> bool {
        let by_id = id.and_then(|id| self.by_id.get_mut(&id)).and_then(|refunds| {
            refunds.iter().position(|refund| refund.1 == value).map(|at| refunds.remove(at).0)
        });
        if self.by_likeness.is_empty() {
            return by_id.is_some();
        }
        let alike =
            self.by_likeness.get_mut(&likeness(by_id.unwrap_or(row.instant), row.origin, value));
        let was_alike = alike.filter(|count| **count > 0).map(|count| *count -= 1).is_some();
        by_id.is_some() || was_alike
    }

    /// The sum of the refunds with this id that are smaller than `value`, which are then used up.
    pub(super) fn take_partial(&mut self, id: u64, value: f64) -> f64 {
        let Some(refunds) = self.by_id.get_mut(&id) else { return 0.0 };
        refunds.sort_by(|a, b| a.1.total_cmp(&b.1));
        refunds.extract_if(.., |refund| refund.1 < value).map(|refund| refund.1).sum()
    }
}
