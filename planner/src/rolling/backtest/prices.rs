//! A plan's prices in money, hour by hour.

use matchplan_runtime::rolling::internals::{Between, Outlook, Share};
use matchplan_runtime::rolling::{PlaceId, Plan};

use super::tally::HOURS;

const HOUR: usize = 3600;
const DAY: usize = HOURS * HOUR;
const WHOLE: Share = Share(256);
/// Monday to Friday are taken from this day of the week, and weekends from that.
const WEDNESDAY: usize = 2;
const SATURDAY: usize = 5;

#[derive(Clone, Debug)]
pub(in crate::rolling) struct HourlyPrices {
    /// For each hour, and each place, the worth of a vehicle that stands idle there amid the usual
    /// crowd. Only differences within an hour mean anything.
    pub(in crate::rolling) places: Vec<Vec<f64>>,
    /// On weekdays and at weekends, what it costs the fleet to give up a vehicle at the first place
    /// for each hour.
    pub(in crate::rolling) time: [Vec<f64>; 2],
}

impl HourlyPrices {
    pub(super) fn of(plan: &Plan<'_>) -> Option<Self> {
        let terms = plan.body().terms;
        let worth = |place: u16, second_of_week: usize| {
            let row = between(second_of_week % DAY, terms.rows.get());
            let (bucket, next_bucket) = plan.buckets_around((second_of_week / DAY) as u32, row);
            let outlook = Outlook {
                place: PlaceId(place),
                period: between(second_of_week, terms.periods.get()),
                bucket,
                next_bucket,
                on_shift: WHOLE,
                ..Outlook::default()
            };
            f64::from(plan.worth(&outlook).0) * 10f64.powi(terms.tick_exponent.into())
        };
        let at_places = |hour: usize| {
            let middle = WEDNESDAY * DAY + hour * HOUR + HOUR / 2;
            let places = (0..).zip(plan.body().places);
            places
                .map(|(id, place)| worth(id, middle + usize::from(place.idle_delay.get())))
                .collect()
        };
        let in_week = |hour: usize| worth(0, hour * HOUR);
        let through = |day: usize| {
            (day * HOURS..(day + 1) * HOURS).map(|hour| in_week(hour) - in_week(hour + 1)).collect()
        };
        plan.has_prices().then(|| Self {
            places: (0..HOURS).map(at_places).collect(),
            time: [WEDNESDAY, SATURDAY].map(through),
        })
    }
}

/// Where a time lies in a table that has `parts` entries for each day.
fn between(second: usize, parts: u16) -> Between {
    let whole = usize::from(Between::WHOLE);
    let position = (second as u64 * u64::from(parts) * whole as u64 / DAY as u64) as usize;
    Between { index: (position / whole) as u16, past: (position % whole) as u16 }
}
