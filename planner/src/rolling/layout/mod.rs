//! The shape of a plan before it has prices: its tick, its parts of the day, its districts, and
//! what it expects of drives and trips.

mod districts;
mod estimates;
mod hubs;

use matchplan_runtime::Scale;
use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::records::{Link, Place};

use self::estimates::Estimates;
use self::hubs::Hubs;
pub(super) use self::hubs::longest_approach;
use super::forecast::{DAY, Forecast, LoggedDay};
use super::setting::Setting;
use super::travel::{HOURS, hour_of};
use super::tuning::Tuning;
use crate::ticks::Ticks;

/// The mean value is from this many ticks to ten times as many: fine enough to tell vehicles apart,
/// and coarse enough for 16-bit tables.
const LEAST_MEAN_TICKS: f64 = 400.0;
/// Rebalancing goes by the demand this many seconds ahead.
const LOOK_AHEAD: u32 = 900;
/// In that demand, a weekday's trip counts this much for weekends, and the other way round.
const OTHER_KIND_OF_DAY: f32 = 0.05;

#[derive(Clone)]
pub(super) struct Layout {
    pub(super) ticks: Ticks,
    /// The mean value of a trip, in ticks.
    pub(super) mean_value: f64,
    /// What a request with needs counts for beyond its value, in money.
    pub(super) need_premium: f64,
    /// The mean duration of a trip.
    pub(super) mean_seconds: f64,
    /// The mean of the trips' target waits.
    pub(super) target_wait: f64,
    /// The mean number of trips in a day.
    pub(super) daily_trips: f64,
    /// The parts of a day for earnings, which change quickly.
    pub(super) periods: u16,
    /// The parts of a day for the tables by place, which are many.
    pub(super) rows: u16,
    pub(super) presence_span: u32,
    pub(super) crowd_span: u32,
    pub(super) shift_end_span: u32,
    /// For each place, its share of the trips' origins.
    pub(super) demand: Vec<f64>,
    /// For each place, and each hour, its share of the trips that come from a quarter past it on.
    pub(super) coming_demand: Vec<[f32; HOURS]>,
    /// For each priority, its share of the trips.
    pub(super) priority_shares: Vec<f64>,
    pub(super) hubs: Hubs,
    pub(super) estimates: Estimates,
    /// For each district, its share of the trips' origins.
    pub(super) districts: Vec<f64>,
    /// For each place, the districts that a vehicle there covers.
    pub(super) links: Vec<[Link; Place::LINKS]>,
}

impl Layout {
    pub(super) fn of(forecast: &Forecast) -> Self {
        Self::tuned(forecast, &Tuning::default())
    }

    pub(super) fn tuned(forecast: &Forecast, tuning: &Tuning) -> Self {
        let setting = &forecast.setting;
        let mut days: Vec<&LoggedDay> = forecast.days.iter().filter(|day| day.is_usual()).collect();
        if days.iter().all(|day| day.trips.is_empty()) {
            days = forecast.days.iter().collect();
        }
        let trips = || days.iter().flat_map(|day| &day.trips);
        let (mut demand, mut value, mut seconds) = (vec![0.0; setting.places.len()], 0.0, 0.0);
        let (mut priority_shares, count) =
            (vec![0.0; setting.priorities.len()], trips().count() as f64);
        let (mut coming_demand, mut by_hour) =
            (vec![[0.0; HOURS]; setting.places.len()], [0u32; HOURS]);
        for (weekday, trip) in
            days.iter().flat_map(|day| day.trips.iter().map(|it| (day.weekday(), it)))
        {
            demand[usize::from(trip.from.0)] += 1.0 / count;
            value += trip.value / count;
            seconds += f64::from(trip.seconds) / count;
            trip.priority
                .into_iter()
                .for_each(|it| priority_shares[usize::from(it)] += 1.0 / count);
            let hour = hour_of(weekday, trip.second + DAY - LOOK_AHEAD);
            coming_demand[usize::from(trip.from.0)][hour] += 1.0;
            by_hour[hour] += 1;
        }
        for counts in &mut coming_demand {
            // An hour with few trips goes by the same hour on the other kind of day.
            let blend = |own: f32, other: f32| own + OTHER_KIND_OF_DAY * other;
            *counts = std::array::from_fn(|hour| {
                let other = (hour + HOURS / 2) % HOURS;
                let all = blend(by_hour[hour] as f32, by_hour[other] as f32);
                blend(counts[hour], counts[other]) / all.max(OTHER_KIND_OF_DAY)
            });
        }
        let target_wait =
            targets(setting, &priority_shares).map(|(wait, share)| wait * share).sum();
        let hubs = Hubs::of(setting, trips());
        let exponent = (value / LEAST_MEAN_TICKS).log10().floor().clamp(-120.0, 120.0);
        let ticks = Ticks::of(Scale::new(exponent as i32));
        let worked = seconds_on_shift(setting);
        let span = |durations: f32| (f64::from(durations) * seconds).max(120.0) as u32;
        let (districts, links) = districts::of(setting, &demand, value, target_wait, tuning);
        Self {
            ticks,
            mean_value: ticks.count(value),
            need_premium: if setting.is_mixed() {
                f64::from(tuning.need_premium) * value
            } else {
                0.0
            },
            mean_seconds: seconds,
            target_wait,
            daily_trips: count / days.len() as f64,
            periods: (DAY / (worked / 32).clamp(120, 900)) as u16,
            rows: (DAY / (worked / 8).clamp(900, tuning.longest_bucket.max(900.0) as u32)) as u16,
            presence_span: span(tuning.presence_span),
            crowd_span: span(tuning.crowd_span),
            shift_end_span: span(tuning.shift_end_span),
            demand,
            coming_demand,
            priority_shares,
            estimates: Estimates::of(setting, &days, &hubs, ticks),
            hubs,
            districts,
            links,
        }
    }

    /// The places in falling order of demand.
    pub(super) fn busiest(&self) -> Vec<PlaceId> {
        by_demand(&self.demand)
    }
}

/// Each target wait in seconds, with its share of the trips.
pub(super) fn targets(
    setting: &Setting,
    priority_shares: &[f64],
) -> impl Iterator<Item = (f64, f64)> {
    let rest = (setting.rules.target_wait.into(), 1.0 - priority_shares.iter().sum::<f64>());
    let waits = setting.priorities.iter().map(|priority| f64::from(priority.target_wait));
    waits.zip(priority_shares.iter().copied()).chain([rest])
}

fn by_demand(demand: &[f64]) -> Vec<PlaceId> {
    let mut places: Vec<PlaceId> = (0..demand.len() as u16).map(PlaceId).collect();
    places.sort_by(|a, b| demand[usize::from(b.0)].total_cmp(&demand[usize::from(a.0)]));
    places
}

/// For how long in a day any vehicle is on shift, to the minute.
pub(super) fn seconds_on_shift(setting: &Setting) -> u32 {
    let works = |second: u32| {
        setting
            .vehicles
            .iter()
            .any(|vehicle| (0..7).any(|weekday| vehicle.is_on_shift(weekday, second)))
    };
    60 * (0..DAY).step_by(60).filter(|&second| works(second)).count().max(1) as u32
}
