//! The districts in which crowds of vehicles are counted.

use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::MAX_DISTRICTS;
use matchplan_shared::format::rolling::records::{Link, Place};

use super::by_demand;
use crate::rolling::setting::Setting;
use crate::rolling::tuning::Tuning;

/// Puts districts around the busiest places that are not too close together. Returns their demand,
/// and each place's links to those that it covers best.
pub(super) fn of(
    setting: &Setting,
    demand: &[f64],
    mean_value: f64,
    target_wait: f64,
    tuning: &Tuning,
) -> (Vec<f64>, Vec<[Link; Place::LINKS]>) {
    let wait = target_wait.max(1.0);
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
            && centres.iter().all(|&c| distance(place, c) > tuning.district_gap.into())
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
            let weight =
                (256.0 * (1.0 - distance(place, centre) / f64::from(tuning.district_reach))) as u8;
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
