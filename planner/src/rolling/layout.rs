//! The shape of a plan before it has prices: its tick, its parts of the day, and its districts.

use matchplan_runtime::Scale;
use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::MAX_DISTRICTS;
use matchplan_shared::format::rolling::records::{Link, Place};

use super::forecast::{DAY, LoggedDay};
use super::setting::Setting;
use crate::ticks::Ticks;

/// The mean value is from this many ticks to ten times as many: fine enough to tell vehicles apart,
/// and coarse enough for 16-bit tables.
const LEAST_MEAN_TICKS: f64 = 400.0;
/// Distance is counted in longest waits, plus what the drive costs in mean values: a vehicle does
/// not cover a place that it cannot afford to reach. Districts' centres lie at least this far apart,
const DISTRICT_GAP: f64 = 0.5;
/// and a vehicle covers those within this.
const DISTRICT_REACH: f64 = 2.0;
/// The plan's spans, in mean durations of a job. See `Terms` for what each does.
const PRESENCE_SPAN: f64 = 2.0;
const CROWD_SPAN: f64 = 12.0;
const SHIFT_END_SPAN: f64 = 2.0;

#[derive(Clone)]
pub(super) struct Layout {
    pub(super) ticks: Ticks,
    /// The mean value of a trip, in ticks.
    pub(super) mean_value: f64,
    /// The parts of a day for earnings, which change quickly,
    pub(super) periods: u16,
    /// and for the tables by place, which are many.
    pub(super) rows: u16,
    pub(super) presence_span: u32,
    pub(super) crowd_span: u32,
    pub(super) shift_end_span: u32,
    /// For each place, its share of the trips' origins.
    pub(super) demand: Vec<f64>,
    /// For each district, its share of them.
    pub(super) districts: Vec<f64>,
    /// For each place, the districts that a vehicle there covers.
    pub(super) links: Vec<[Link; Place::LINKS]>,
}

impl Layout {
    /// `days` hold at least one trip.
    pub(super) fn of(setting: &Setting, days: &[&LoggedDay]) -> Self {
        let (mut demand, mut value, mut seconds) = (vec![0.0; setting.places.len()], 0.0, 0.0);
        let share = 1.0 / days.iter().map(|day| day.trips.len()).sum::<usize>() as f64;
        for trip in days.iter().flat_map(|day| &day.trips) {
            demand[usize::from(trip.from.0)] += share;
            value += share * trip.value;
            seconds += share * f64::from(trip.seconds);
        }
        let exponent = (value / LEAST_MEAN_TICKS).log10().floor().clamp(-120.0, 120.0);
        let ticks = Ticks::of(Scale::new(exponent as i32));
        let worked = seconds_on_shift(setting);
        let span = |durations: f64| (durations * seconds).max(120.0) as u32;
        let (districts, links) = districts(setting, &demand, value);
        Self {
            ticks,
            mean_value: ticks.count(value),
            periods: (DAY / (worked / 32).clamp(120, 900)) as u16,
            rows: (DAY / (worked / 8).clamp(900, 3600)) as u16,
            presence_span: span(PRESENCE_SPAN),
            crowd_span: span(CROWD_SPAN),
            shift_end_span: span(SHIFT_END_SPAN),
            demand,
            districts,
            links,
        }
    }

    /// The places in falling order of demand.
    pub(super) fn busiest(&self) -> Vec<PlaceId> {
        by_demand(&self.demand)
    }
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

/// Puts districts around the busiest places that are not too close together. Returns their demand,
/// and each place's links to those that it covers best.
fn districts(
    setting: &Setting,
    demand: &[f64],
    mean_value: f64,
) -> (Vec<f64>, Vec<[Link; Place::LINKS]>) {
    let wait = f64::from(setting.rules.max_wait.max(1));
    let distance = |from, to| match setting.travel.get(from, to) {
        _ if from == to => 0.0,
        Some(drive) => {
            f64::from(drive.seconds) / wait
                + setting.rules.cost_per_km * f64::from(drive.km) / mean_value
        }
        None => f64::INFINITY,
    };
    let mut centres: Vec<PlaceId> = Vec::new();
    for place in by_demand(demand) {
        if centres.len() < MAX_DISTRICTS
            && centres.iter().all(|&c| distance(place, c) > DISTRICT_GAP)
        {
            centres.push(place);
        }
    }
    let mut districts = vec![0.0; centres.len()];
    for (place, demand) in setting.place_ids().zip(demand) {
        let distances = centres.iter().map(|&centre| distance(centre, place)).enumerate();
        if let Some((nearest, _)) = distances.min_by(|a, b| a.1.total_cmp(&b.1)) {
            districts[nearest] += demand;
        }
    }
    let links_of = |place| {
        let link = |(district, &centre)| {
            let weight = (256.0 * (1.0 - distance(place, centre) / DISTRICT_REACH)) as u8;
            Link { district, weight }
        };
        let mut links: Vec<Link> = (0..).zip(&centres).map(link).collect();
        let matters =
            |link: &Link| f64::from(link.weight) * districts[usize::from(link.district)].sqrt();
        links.sort_by(|a, b| matters(b).total_cmp(&matters(a)));
        std::array::from_fn(|rank| links.get(rank).copied().unwrap_or_default())
    };
    let links = setting.place_ids().map(links_of).collect();
    (districts, links)
}
