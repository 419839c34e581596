//! A small table of the drives between any two places, for those beyond the longest wait.

use matchplan_runtime::rolling::PlaceId;
use matchplan_shared::format::rolling::U16;
use matchplan_shared::format::rolling::records::Leg;

use crate::rolling::forecast::Trip;
use crate::rolling::setting::Setting;

/// With no more places than this, each is a hub and the table is exact. It then takes 18 KB.
const MOST_HUBS: usize = 96;
/// An ideal plan with more places needs the table only for news, and gets a coarser one.
const IDEAL_HUBS: usize = 32;

#[derive(Clone)]
pub(in crate::rolling) struct Hubs {
    /// For each place, the hub that stands for it.
    pub(in crate::rolling) of_places: Vec<u8>,
    /// From each hub to each.
    pub(in crate::rolling) drives: Vec<U16>,
    count: usize,
}

impl Hubs {
    /// Each next hub is the place whose trips are worst served by the hubs so far.
    pub(super) fn of<'t>(setting: &Setting, trips: impl Iterator<Item = &'t Trip>) -> Self {
        let places = setting.places.len();
        let mut ends = vec![1.0f64; places];
        trips.flat_map(|trip| [trip.from, trip.to]).for_each(|end| ends[usize::from(end.0)] += 1.0);
        let count = match places {
            ..=MOST_HUBS => places,
            _ if setting.rules.ideal => IDEAL_HUBS,
            _ => MOST_HUBS,
        };
        let seconds =
            |from, to| setting.travel.get(from, to).map_or(1e6, |it| f64::from(it.seconds));
        let (mut hubs, mut nearest) = (Vec::new(), vec![(f64::MAX.sqrt(), 0); places]);
        for number in 0..count as u8 {
            // The root keeps the outskirts from having no hub at all.
            let loss = |&place: &PlaceId| {
                ends[usize::from(place.0)].sqrt() * nearest[usize::from(place.0)].0
            };
            let hub =
                setting.place_ids().max_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or_default();
            for (place, nearest) in setting.place_ids().zip(&mut nearest) {
                let gap = if place == hub {
                    0.0
                } else {
                    1.0 + seconds(place, hub) + seconds(hub, place)
                };
                if gap < nearest.0 {
                    *nearest = (gap, number);
                }
            }
            hubs.push(hub);
        }
        let drive = |from, to| (seconds(from, to) as u16).into();
        Self {
            of_places: nearest.into_iter().map(|(_, hub)| hub).collect(),
            drives: hubs
                .iter()
                .flat_map(|&from| hubs.iter().map(move |&to| drive(from, to)))
                .collect(),
            count,
        }
    }

    /// The usual seconds of a drive as a plan has them, if it has any.
    pub(super) fn usual_drive(&self, setting: &Setting, from: PlaceId, to: PlaceId) -> Option<u32> {
        let exact = setting.travel.get(from, to).map(|drive| drive.seconds);
        exact.filter(|&seconds| seconds <= longest_approach(setting)).or_else(|| {
            let [from, to] =
                [from, to].map(|place| usize::from(self.of_places[usize::from(place.0)]));
            let seconds = self.drives[from * self.count + to].get();
            (seconds != Leg::NO_ROUTE)
                .then(|| u32::from(seconds).max(u32::from(setting.rules.max_wait) + 1))
        })
    }
}

/// The usual time of the longest drive that a plan needs exactly: any within the longest wait, and
/// any other that is likely enough to be in time at the quickest hour.
pub(in crate::rolling) fn longest_approach(setting: &Setting) -> u32 {
    let (travel, chance) = (&setting.travel, setting.rules.least_chance().max(0.5));
    let quickest = f64::from(travel.paces.iter().copied().fold(1.0, f32::min));
    // The logistic curve stands in for the normal distribution.
    let with_luck = ((1.0 - chance) / chance).powf(travel.spread / 1.702);
    (f64::from(setting.rules.max_wait) * (with_luck / quickest).max(1.0)) as u32
}
