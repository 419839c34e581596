//! Warnings about a log or fleet that reads without error, but is probably not what was meant.

use super::pool::Pool;
use crate::day::terms::Terms;
use crate::monitor::Monitor;
use crate::trips::days::Days;
use crate::trips::fleet::Vehicle;

/// Fewer trips than this can look odd by chance.
const ENOUGH_TRIPS: f64 = 50.0;
/// No stand lies this far from every trip that it is meant to serve.
const FAR_KM: f64 = 200.0;
/// How many vehicles a warning names.
const NAMED: usize = 5;

pub(super) fn about_trips(all: &Pool, monitor: &dyn Monitor) {
    let within = |hours: std::ops::RangeInclusive<usize>| all.by_hour[hours].iter().sum::<f64>();
    if all.logged >= ENOUGH_TRIPS && within(0..=0) + within(13..=23) == 0.0 && within(1..=3) > 0.0 {
        monitor.warning(
            "every trip is between 01:00 and 12:59; if AM and PM are in a column of their own, \
             join it to the times",
        );
    }
}

/// The log's reader has said that the times are rounded. This says what follows for the figures.
pub(super) fn about_rounding(days: &Days, terms: &Terms, monitor: &dyn Monitor) {
    if days.rounding.is_some() && terms.has_returns() {
        monitor.warning(
            "the forecast spreads trips with rounded times over their hour, so a plan may expect \
             more than they earn as logged; a backtest shows them both ways",
        );
    }
}

/// Judges by the trips and not by their kinds, of which a few need not come near every stand.
pub(super) fn about_fleet(fleet: &[Vehicle], pools: &[Pool], terms: &Terms, monitor: &dyn Monitor) {
    let mut doubtful: Vec<(&Vehicle, f64)> = Vec::new();
    for (resource, (vehicle, stand)) in fleet.iter().zip(&terms.stands).enumerate() {
        let km_to = |pool: &Pool| stand.km_to(pool.place());
        let has_work = pools.iter().any(|pool| {
            let km = km_to(pool);
            km <= FAR_KM && terms.job(resource, km, pool.value(), pool.seconds()).is_some()
        });
        if !has_work {
            doubtful.push((vehicle, pools.iter().map(km_to).fold(f64::MAX, f64::min)));
        }
    }
    if doubtful.is_empty() {
        return;
    }
    let mut names: Vec<String> = (doubtful.iter().take(NAMED))
        .map(|(vehicle, km)| format!("{:?} ({km:.1} km)", vehicle.id))
        .collect();
    names.extend((doubtful.len() > NAMED).then(|| format!("{} more", doubtful.len() - NAMED)));
    monitor.warning(&format!(
        "far from every kind of trip in the forecast: {}; check lat and lon",
        names.join(", ")
    ));
}
