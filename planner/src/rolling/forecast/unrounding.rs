//! Spreading a log's rounded times within their period.
//!
//! As logged, a quarter hour's requests come at once, which flatters a dispatcher that picks among
//! them. Memory holds the first trips, until they show whether times are rounded, and then one
//! period's.

use std::collections::BTreeMap;

use super::Arrival;
use crate::error::Result;
use crate::random::{self, Purpose};
use crate::trips;
use crate::trips::days::DayCounter;

/// A log is judged by at most this many trips.
const FIRST_TRIPS: usize = 50_000;

enum State {
    Watching(Box<DayCounter>, Vec<Arrival>),
    Exact,
    /// To this many seconds.
    Rounded(u32),
}

/// Takes arrivals at times that never go back, and hands them on likewise.
pub(super) struct Unrounding<V> {
    visit: V,
    state: State,
    /// By their new time, their logged time and their rank among the trips logged then.
    waiting: BTreeMap<(u32, u32, u64), Arrival>,
    /// The latest logged time, and how many trips have had it.
    latest: (u32, u64),
}

impl<V: FnMut(Arrival) -> Result<()>> Unrounding<V> {
    /// Unless it `spreads`, it hands every arrival on as it is.
    pub(super) fn new(spreads: bool, visit: V) -> Self {
        let state =
            if spreads { State::Watching(Box::default(), Vec::new()) } else { State::Exact };
        Self { visit, state, waiting: BTreeMap::new(), latest: (0, 0) }
    }

    pub(super) fn push(&mut self, logged: &trips::Trip, arrival: Arrival) -> Result<()> {
        let State::Watching(counter, first) = &mut self.state else { return self.pass(arrival) };
        counter.add(logged);
        first.push(arrival);
        if first.len() == FIRST_TRIPS { self.judge() } else { Ok(()) }
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.judge()?;
        self.waiting.into_values().try_for_each(self.visit)
    }

    fn judge(&mut self) -> Result<()> {
        let State::Watching(counter, first) = &mut self.state else { return Ok(()) };
        let (counter, first) = (std::mem::take(counter), std::mem::take(first));
        self.state = counter.finish(|_| true).rounding.map_or(State::Exact, State::Rounded);
        first.into_iter().try_for_each(|arrival| self.pass(arrival))
    }

    fn pass(&mut self, mut arrival: Arrival) -> Result<()> {
        let State::Rounded(period) = self.state else { return (self.visit)(arrival) };
        let logged = arrival.time.0;
        while let Some(due) = self.waiting.first_entry().filter(|it| it.key().0 <= logged) {
            (self.visit)(due.remove())?;
        }
        let rank = if self.latest.0 == logged { self.latest.1 } else { 0 };
        self.latest = (logged, rank + 1);
        // The draw depends on the trip alone, so it is the same whichever dates are chosen.
        if arrival.trip.second.is_multiple_of(period) {
            let later = random::derive(logged.into(), Purpose::Judging, rank) % u64::from(period);
            arrival.time.0 += later as u32;
            arrival.trip.second += later as u32;
        }
        self.waiting.insert((arrival.time.0, logged, rank), arrival);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use matchplan_runtime::rolling::Time;

    use super::*;
    use crate::rolling::forecast::{DAY, Trip};
    use crate::trips::Day;

    #[test]
    fn each_trip_moves_within_its_own_period_and_all_stay_in_order() {
        let mut seen = Vec::new();
        let mut unrounding = Unrounding::new(true, |arrival| {
            seen.push(arrival);
            Ok(())
        });
        unrounding.state = State::Rounded(900);
        for number in 0..9600 {
            // The duration remembers the logged time.
            let (time, place) = (number / 50 * 900, Default::default());
            let trip = Trip {
                second: time % DAY,
                from: place,
                to: place,
                seconds: time,
                value: 1.0,
                needs: 0,
                priority: None,
            };
            unrounding
                .pass(Arrival { time: Time(time), day: Day((time / DAY) as i32), trip })
                .unwrap();
            assert!(unrounding.waiting.len() <= 50);
        }
        unrounding.finish().unwrap();
        assert!(seen.len() == 9600 && seen.is_sorted_by_key(|it| it.time));
        assert!(seen.iter().all(|it| it.trip.second == it.time.0 % DAY));
        let mut thirds = [0; 3];
        seen.iter().for_each(|it| thirds[(it.time.0 - it.trip.seconds) as usize / 300] += 1);
        assert!(thirds.iter().all(|count| (3000..3400).contains(count)), "{thirds:?}");
    }
}
