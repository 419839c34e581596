//! Which stations cover which demand, for the rules of expected cover.
//! The runtime's `rule/cover.rs` has the formula.

use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::MAX_COVERING_STATIONS;
use matchplan_shared::format::rolling::records::{Cell, Link};

use crate::rolling::encode::{Encoder, Waits};
use crate::rolling::layout;

/// A station with a smaller chance of being in time does not cover a place.
const LEAST_CHANCE: f64 = 0.01;

/// A place's share of the demand, and the sites that cover it, each with its chance, nearest first.
struct Covered {
    share: f64,
    sites: Vec<(usize, f64)>,
}

fn covered(encoder: &Encoder<'_>, sites: &[PlaceId]) -> Vec<Covered> {
    let (setting, layout) = (encoder.setting, encoder.layout);
    // The logistic curve stands in for the normal distribution, to within 0.01.
    let chance = |seconds: u32| -> f64 {
        let within = |wait: f64| match setting.travel.spread {
            0.0 => f64::from(f64::from(seconds) <= wait),
            spread => 1.0 / (1.0 + (f64::from(seconds) / wait.max(1.0)).powf(1.702 / spread)),
        };
        layout::targets(setting, &layout.priority_shares)
            .map(|(wait, share)| share * within(wait))
            .sum()
    };
    let of_place = |(place, &share): (PlaceId, &f64)| {
        let drives = sites
            .iter()
            .enumerate()
            .filter_map(|(number, &site)| Some((setting.travel.get(site, place)?.seconds, number)));
        let mut drives: Vec<_> = drives.collect();
        drives.sort_unstable();
        let sites =
            drives.into_iter().take(Cell::MAX_LINKS).map(|(seconds, site)| (site, chance(seconds)));
        Covered { share, sites: sites.filter(|&(_, chance)| chance >= LEAST_CHANCE).collect() }
    };
    let all =
        setting.place_ids().zip(&layout.demand).filter(|&(_, &share)| share > 0.0).map(of_place);
    all.filter(|place| !place.sites.is_empty()).collect()
}

/// There are at most [`MAX_COVERING_STATIONS`] stations.
pub(super) fn tables(encoder: &Encoder<'_>) -> Waits {
    let stations: Vec<_> = encoder.stations().iter().map(|it| PlaceId(it.place.get())).collect();
    let (mut cells, mut links) = (Vec::new(), Vec::new());
    for Covered { share, sites } in covered(encoder, &stations) {
        cells.push(Cell {
            share: ((share * 65_536.0).round() as u16).into(),
            links: sites.len() as u8,
        });
        let link = |(site, chance): (usize, f64)| Link {
            district: site as u8,
            weight: (256.0 * chance) as u8,
        };
        links.extend(sites.into_iter().map(link));
    }
    Waits::Covering(cells, links)
}

/// The share of its time that a vehicle would be busy, were every request served.
pub(super) fn busy_share(encoder: &Encoder<'_>) -> f64 {
    let (setting, layout) = (encoder.setting, encoder.layout);
    let work = layout.daily_trips * (layout.mean_seconds + layout.target_wait / 2.0);
    (work / f64::from(layout::seconds_on_shift(setting)) / setting.vehicles.len() as f64)
        .clamp(0.05, 0.9)
}

/// A fixed place for each vehicle: among the stations, or else the busiest places. Each in turn goes
/// where it adds most expected cover, and then each is placed again, given the others.
pub(super) fn homes(encoder: &Encoder<'_>) -> Vec<PlaceId> {
    let (setting, stations) = (encoder.setting, encoder.stations());
    let (sites, room): (Vec<PlaceId>, Vec<u16>) = if stations.is_empty() {
        encoder
            .layout
            .busiest()
            .into_iter()
            .take(MAX_COVERING_STATIONS)
            .map(|it| (it, u16::MAX))
            .unzip()
    } else {
        stations.iter().map(|it| (PlaceId(it.place.get()), it.capacity.get())).unzip()
    };
    let (covered, busy) = (covered(encoder, &sites), busy_share(encoder));
    let (mut counts, mut chosen) = (vec![0u16; sites.len()], vec![None; setting.vehicles.len()]);
    for vehicle in (0..chosen.len()).cycle().take(2 * chosen.len()) {
        chosen[vehicle].into_iter().for_each(|site: usize| counts[site] -= 1);
        let gains = gains(&covered, &counts, busy);
        let with_room = (0..sites.len()).filter(|&site| counts[site] < room[site]);
        chosen[vehicle] = with_room.max_by(|&a, &b| gains[a].total_cmp(&gains[b]));
        chosen[vehicle].into_iter().for_each(|site| counts[site] += 1);
    }
    let homes = chosen.into_iter().zip(&setting.vehicles);
    homes.map(|(site, vehicle)| site.map_or(vehicle.stand, |site| sites[site])).collect()
}

/// What one more vehicle adds at each site, where there are `counts` already.
fn gains(covered: &[Covered], counts: &[u16], busy: f64) -> Vec<f64> {
    let all_busy: Vec<f64> = counts.iter().map(|&count| busy.powi(count.into())).collect();
    let mut gains = vec![0.0; counts.len()];
    for Covered { share, sites } in covered {
        let (mut offered, mut further) = ([0.0; Cell::MAX_LINKS], 0.0);
        for (&(site, chance), offered) in sites.iter().zip(&mut offered).rev() {
            further = (1.0 - all_busy[site]) * chance + all_busy[site] * further;
            *offered = further;
        }
        let mut reaches = share * (1.0 - busy);
        for (&(site, chance), offered) in sites.iter().zip(offered) {
            gains[site] += reaches * (chance - offered);
            reaches *= all_busy[site];
        }
    }
    gains
}
