//! Dates and places that lie apart from the rest, as a wrong clock or a swapped column puts them.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use crate::trips::days::usual_trips;
use crate::trips::place::{Place, Spot};
use crate::trips::{Day, Reading};

/// Strays are at most one part in this many of a log.
const STRAY_PART: u64 = 8;
/// A thin day is a quiet one, such as a Sunday, if it has full ones this near on both sides.
const QUIET_SPELL: i32 = 4;
const YEAR: i32 = 365;
/// Thin days are a slow season, such as a new site's first weeks, if there are three or more over
/// a week or more, none is further than this from the next, and one is as near to a full day.
const SLOW_SEASON_GAP: i32 = 14;
/// Days that are this many times thinner than usual come from wrong clocks, however many there are.
const FAR_THINNER: u64 = 500;
/// No fleet serves trips this far from all of its stands.
const FAR_KM: f64 = 300.0;

/// The days whose trips are strays, of all `days` with their counts of trips.
pub(super) fn stray_days(days: &BTreeMap<Day, u64>) -> HashSet<Day> {
    let (total, usual) = (days.values().sum::<u64>(), usual_trips(days.values().copied()));
    let list: Vec<(Day, u64)> = days.iter().map(|(&day, &trips)| (day, trips)).collect();
    let (Some(first), Some(last)) =
        (past_strays(list.iter(), total), past_strays(list.iter().rev(), total))
    else {
        return HashSet::default();
    };
    let is_thin = |trips: u64| trips * 20 <= usual && trips <= (usual / 100).max(2);
    let full: Vec<Day> = list.iter().filter(|day| !is_thin(day.1)).map(|day| day.0).collect();
    let is_quiet = |day: Day| {
        let (before, after) = full.split_at(full.partition_point(|&full| full < day));
        let is_near =
            |full: Option<&Day>| full.is_some_and(|full| (full.0 - day.0).abs() <= QUIET_SPELL);
        is_near(before.last()) && is_near(after.first())
    };
    let mut slow: HashSet<Day> = HashSet::default();
    let is_near = |a: Day, b: Day| (a.0 - b.0).abs() <= SLOW_SEASON_GAP;
    for season in list.chunk_by(|a, b| is_thin(a.1) && is_thin(b.1) && is_near(a.0, b.0)) {
        let [(start, _), _, .., (end, _)] = *season else { continue };
        let trips: u64 = season.iter().map(|day| day.1).sum();
        if end.0 - start.0 >= 7
            && trips * FAR_THINNER > usual * season.len() as u64
            && full.iter().any(|&day| is_near(day, start) || is_near(day, end))
        {
            slow.extend(season.iter().map(|day| day.0));
        }
    }
    let mut strays = HashSet::default();
    for run in list.chunk_by(|a, b| b.0.0 - a.0.0 == 1) {
        // More thin days in a row than there are full ones are the log, and those are festivals.
        let thin_days = run.iter().filter(|day| is_thin(day.1)).count();
        let is_the_log = thin_days > full.len().max(2);
        for &(day, trips) in run {
            let distance = (first.0 - day.0).max(day.0 - last.0);
            let is_far = distance > (3 * (last.0 - first.0)).max(30);
            let is_lone = distance > YEAR && run.len() <= 2;
            if (is_far && (is_lone || trips * 4 <= usual) || is_thin(trips) && !is_quiet(day))
                && !is_the_log
                && !slow.contains(&day)
            {
                strays.insert(day);
            }
        }
    }
    strays
}

/// The first of `days` that cannot be a stray, since too many trips lie before it.
fn past_strays<'a>(mut days: impl Iterator<Item = &'a (Day, u64)>, total: u64) -> Option<Day> {
    let mut passed = 0;
    let is_past = |(_, trips): &&(Day, u64)| {
        passed += trips;
        passed > total / STRAY_PART
    };
    days.find(is_past).map(|day| day.0)
}

/// Tells the places that lie far from a fleet.
pub(super) struct Area {
    stands: Vec<Place>,
    /// The answer for each square of half a degree so far.
    squares: HashMap<[i16; 2], bool>,
}

impl Area {
    pub(super) fn of(reading: &Reading<'_>) -> Self {
        let stands = reading.stands.iter().filter_map(|stand| stand.place(reading.zones));
        Self { stands: stands.collect(), squares: HashMap::default() }
    }

    /// A zone is never far, since the user listed it.
    pub(super) fn is_far(&mut self, spot: Spot) -> bool {
        let Spot::Point(Place(lat, lon)) = spot else { return false };
        let square = [lat, lon].map(|degrees| (degrees * 2.0) as i16);
        *self.squares.entry(square).or_insert_with(|| {
            let corner = Place(f64::from(square[0]) / 2.0, f64::from(square[1]) / 2.0);
            !self.stands.is_empty() && self.stands.iter().all(|stand| stand.km_to(corner) > FAR_KM)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn strays(days: impl IntoIterator<Item = (i32, u64)>) -> Vec<i32> {
        let days = days.into_iter().map(|(day, trips)| (Day(day), trips)).collect();
        let mut strays: Vec<i32> = stray_days(&days).into_iter().map(|day| day.0).collect();
        strays.sort_unstable();
        strays
    }

    #[test]
    fn wrong_clocks_and_spills_from_the_next_month_are_strays() {
        let month = || (100..130).map(|day| (day, 2000));
        let odd = [(-5000, 3000), (95, 1), (96, 1), (97, 3), (130, 1)];
        assert_eq!(strays(month().chain(odd)), [-5000, 95, 96, 97, 130]);
        assert_eq!(strays((0..20).map(|day| (day, 1)).chain([(9000, 1)])), [9000]);
    }

    #[test]
    fn quiet_scattered_and_ordinary_days_are_not() {
        let weekends = (0..26).map(|day| (day, if day % 7 < 5 { 80 } else { 1 }));
        assert_eq!(strays(weekends), [0; 0]);
        let new_site = (0..10).map(|day| (3 * day, 1)).chain((30..90).map(|day| (day, 20)));
        assert_eq!(strays(new_site), [0; 0]);
        assert_eq!(strays([3, 40, 41, 130, 290, 360].map(|day| (day, 300))), [0; 0]);
        assert_eq!(strays((0..20).map(|day| (day, if day == 4 { 2500 } else { 2 }))), [0; 0]);
        assert_eq!(strays((0..60).chain(800..805).map(|day| (day, 50))), [0; 0]);
    }
}
