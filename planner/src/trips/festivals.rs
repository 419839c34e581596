//! Days that are no guide to the others.

use super::Day;
use super::days::LoggedDay;

/// A festival has this many times the trips of the median day, and this many standard deviations
/// more, so that chance makes none in a thin log.
const FESTIVAL_TIMES: f64 = 3.0;
const FESTIVAL_DEVIATIONS: f64 = 5.0;
/// Busy days that are more than this share of all are part of the usual demand.
const MOST_FESTIVALS: f64 = 1.0 / 3.0;

/// The days that are far busier than the rest and do not come every week, and the mean trips of the
/// other whole days.
pub(crate) fn festivals(days: &[LoggedDay]) -> (Vec<&LoggedDay>, f64) {
    let whole = || days.iter().filter(|day| !day.is_partial());
    let mut counts: Vec<u64> = whole().map(|day| day.trips).filter(|&trips| trips > 0).collect();
    counts.sort_unstable();
    let Some(&median) = counts.get(counts.len() / 2) else { return (Vec::new(), 0.0) };
    let least = FESTIVAL_TIMES * median as f64 + FESTIVAL_DEVIATIONS * (median as f64).sqrt();
    let trips_on = |day: Day| {
        days.binary_search_by_key(&day, |logged| logged.day).ok().map(|at| days[at].trips)
    };
    // Two festivals may fall a week apart, so most of the weeks around must be as busy.
    let is_weekly = |busy: &LoggedDay| {
        let weeks = [-21, -14, -7, 7, 14, 21].map(|offset| trips_on(Day(busy.day.0 + offset)));
        let alike = weeks.iter().flatten().filter(|&&trips| 2 * trips >= busy.trips).count();
        2 * alike > weeks.iter().flatten().count()
    };
    let mut festivals: Vec<&LoggedDay> =
        days.iter().filter(|day| day.trips as f64 > least && !is_weekly(day)).collect();
    if festivals.len() as f64 > MOST_FESTIVALS * days.len() as f64 {
        festivals.clear();
    }
    let is_usual = |day: &&LoggedDay| festivals.binary_search_by_key(&day.day, |f| f.day).is_err();
    let (trips, count) =
        whole().filter(is_usual).fold((0, 0), |(trips, count), day| (trips + day.trips, count + 1));
    (festivals, trips as f64 / f64::from(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(count: i32, trips_on: impl Fn(i32) -> u64) -> Vec<i32> {
        let day = |day| LoggedDay { day: Day(day), trips: trips_on(day), covered: 0..86_400 };
        let days: Vec<LoggedDay> = (0..count).map(day).collect();
        festivals(&days).0.iter().map(|festival| festival.day.0).collect()
    }

    #[test]
    fn rare_crowds_are_festivals_but_weekends_and_seasons_are_not() {
        assert_eq!(found(21, |day| if (8..11).contains(&day) { 250 } else { 10 }), [8, 9, 10]);
        assert_eq!(found(28, |day| if day == 3 || day == 10 { 250 } else { 10 }), [3, 10]);
        let weekly = |day| if day % 7 == 5 { 100 } else { 10 };
        assert!(found(21, weekly).is_empty());
        assert_eq!(found(21, |day| if day == 12 { 900 } else { weekly(day) }), [12]);
        assert!(found(10, |day| if day < 4 { 250 } else { 10 }).is_empty());
        assert!(found(21, |day| if day == 4 { 7 } else { 1 }).is_empty());
    }
}
